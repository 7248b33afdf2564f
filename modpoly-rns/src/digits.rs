//! The constants of Garner's rule, with balanced digits.
//!
//! A number in `(-Q/2, Q/2)` is `e0 + p0 e1 + p0 p1 e2 + ...` for just one choice of digits with `|e| < p / 2`. So
//! digits are exact, and they centre and round by themselves. A row holds `e + (p - 1) / 2`, which is not negative;
//! the addend of each sum makes up for that.

use alloc::vec;
use alloc::vec::Vec;
use modpoly_core::modular::{inverse_mod, mul_mod};
use modpoly_core::records::{Terms, WeightedSum};

/// `factor` times `1, p0, p0 p1, ...` up to the product of all the primes, modulo `modulus`.
pub(crate) fn place_values(primes: &[u64], factor: u64, modulus: u64) -> Vec<u64> {
    let mut values = vec![factor % modulus];
    primes.iter().for_each(|&prime| values.push(mul_mod(values[values.len() - 1], prime, modulus)));
    values
}

/// A sum of residues and of balanced digits, modulo one number.
pub(crate) struct Linear {
    pub modulus: u64,
    /// The row of the operand that it takes, with its weight.
    pub residue: Option<(usize, u64)>,
    /// The first row of digits, and the weights from there on.
    pub digits: Terms,
}

impl Linear {
    /// `factor` times one residue.
    pub fn of_residue(row: usize, factor: u64, prime: u64) -> Self {
        Self { modulus: prime, residue: Some((row, factor % prime)), digits: Terms::default() }
    }

    /// Zero.
    pub fn zero(modulus: u64) -> Self {
        Self { modulus, residue: None, digits: Terms::default() }
    }

    /// Adds `factor` times the number whose digits for these primes start at this row, after all rows so far.
    pub fn plus(mut self, factor: u64, first: usize, primes: &[u64]) -> Self {
        if self.digits.weights.is_empty() {
            self.digits.first = first;
        }
        if !primes.is_empty() {
            self.digits.weights.resize(first - self.digits.first, 0);
            self.digits.weights.extend(&place_values(primes, factor, self.modulus)[..primes.len()]);
        }
        self
    }

    /// Takes off the number of those digits, and divides by the product of their primes. The modulus is another prime.
    pub fn above(self, first: usize, primes: &[u64]) -> Self {
        let prime = self.modulus;
        self.plus(prime - 1, first, primes).over(primes)
    }

    /// Divides by the product of some primes. The modulus is another prime.
    pub fn over(mut self, primes: &[u64]) -> Self {
        let prime = self.modulus;
        let inverse = inverse_mod(place_values(primes, 1, prime)[primes.len()], prime);
        let weights =
            self.residue.iter_mut().map(|residue| &mut residue.1).chain(&mut self.digits.weights);
        weights.for_each(|weight| *weight = mul_mod(*weight, inverse, prime));
        self
    }
}

/// The sums that give the rows of digits, in order.
#[derive(Default)]
pub(crate) struct Digits(pub Vec<WeightedSum>);

impl Digits {
    /// The sum on the rows as they are held.
    pub fn sum(&self, Linear { modulus, residue, digits }: Linear) -> WeightedSum {
        let biases = digits.weights.iter().zip(self.0.iter().skip(digits.first));
        let addend = biases.fold(0, |sum, (&weight, row)| {
            (sum + modulus - mul_mod(weight, row.modulus / 2, modulus)) % modulus
        });
        let operands = residue.map(|(first, weight)| Terms { first, weights: vec![weight] });
        WeightedSum { modulus, addend, operands: operands.unwrap_or_default(), digits }
    }

    /// Appends the digits of a number for these primes. `residue` gives it modulo each, by the prime's index.
    pub fn push(&mut self, primes: &[u64], residue: impl Fn(usize) -> Linear) {
        let first = self.0.len();
        for (index, &prime) in primes.iter().enumerate() {
            let mut sum = self.sum(residue(index).above(first, &primes[..index]));
            sum.addend = (sum.addend + prime / 2) % prime;
            self.0.push(sum);
        }
    }
}

//! The weighted sums of a base change, with balanced digits.
//!
//! A number in `(-Q/2, Q/2)` is `e0 + p0 e1 + p0 p1 e2 + ...` for just one choice of digits with `|e| < p / 2`. So
//! digits are exact, and they centre and round by themselves. A row holds `e + (p - 1) / 2`, which is not negative;
//! the addend of each sum makes up for that.

use alloc::vec;
use alloc::vec::Vec;
use modpoly_core::crt::{fill_places, garner_step};
use modpoly_core::modular::mul_mod;
use modpoly_core::records::{Terms, WeightedSum};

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

    /// Adds `factor` times the number whose digits for these primes start at this row.
    pub fn plus(self, factor: u64, first: usize, primes: &[u64]) -> Self {
        let mut places = vec![0; primes.len() + 1];
        fill_places(primes, self.modulus, &mut places);
        places.iter_mut().for_each(|place| *place = mul_mod(*place, factor, self.modulus));
        self.with_digits(first, &places[..primes.len()])
    }

    /// Garner's step: takes off the number whose digits for these primes start at this row, and divides by their
    /// product. The modulus is another prime.
    pub fn above(mut self, first: usize, primes: &[u64]) -> Self {
        let (prime, mut weights) = (self.modulus, vec![0; primes.len() + 1]);
        let scale = garner_step(primes, prime, &mut weights);
        let own =
            self.residue.iter_mut().map(|residue| &mut residue.1).chain(&mut self.digits.weights);
        own.for_each(|weight| *weight = mul_mod(*weight, scale, prime));
        self.with_digits(first, &weights[..primes.len()])
    }

    /// Gives weights to some rows that have none yet. Any rows between these and the others get zeros.
    fn with_digits(mut self, first: usize, weights: &[u64]) -> Self {
        let old = core::mem::take(&mut self.digits);
        let parts = [(old.first, &old.weights[..]), (first, weights)];
        let parts = parts.iter().filter(|part| !part.1.is_empty());
        self.digits.first = parts.clone().map(|part| part.0).min().unwrap_or(0);
        for &(first, weights) in parts {
            let start = first - self.digits.first;
            self.digits.weights.resize(self.digits.weights.len().max(start + weights.len()), 0);
            self.digits.weights[start..][..weights.len()].copy_from_slice(weights);
        }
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

//! Remainders of natural numbers by a fixed one.

use crate::Error;
use crate::error::{grow, out_of_memory};
use alloc::vec;
use alloc::vec::Vec;
use modpoly::mul_limbs_into;
use modpoly_programs::scalars::limbs::add;

/// Multiplies a number by a word, and gives the limb that does not fit.
pub(super) fn multiply_by(number: &mut [u64], factor: u64) -> u64 {
    let mut carry = 0;
    number.iter_mut().for_each(|limb| (*limb, carry) = limb.carrying_mul(factor, carry));
    carry
}

/// Subtracts a number of the same length, modulo its range.
fn subtract(number: &mut [u64], subtrahend: &[u64]) {
    let mut borrow = false;
    number
        .iter_mut()
        .zip(subtrahend)
        .for_each(|(limb, &x)| (*limb, borrow) = limb.borrowing_sub(x, borrow));
}

/// From so many limbs of the modulus on, Barrett's two products beat the long division.
const LEAST_BARRETT_LIMBS: usize = 12;

/// A modulus `M` of `n` limbs, with what division by it needs.
#[derive(Clone)]
pub(super) struct WideModulus {
    /// `M`, and a zero limb.
    modulus: Vec<u64>,
    /// `M 2^shift`, whose top bit is set.
    shifted: Vec<u64>,
    shift: u32,
    /// `floor(2^(64 (2 n + 1)) / M)`, if Barrett's method pays.
    reciprocal: Vec<u64>,
}

impl WideModulus {
    /// The top limb of the modulus is not zero.
    pub fn new(modulus: &[u64]) -> Self {
        let (mut shifted, shift) = (modulus.to_vec(), modulus[modulus.len() - 1].leading_zeros());
        multiply_by(&mut shifted, 1 << shift);
        Self { modulus: [modulus, &[0]].concat(), shifted, shift, reciprocal: Vec::new() }
    }

    /// Makes ready for so many remainders. The reciprocal costs about one long division.
    pub fn expect(&mut self, remainders: usize) {
        let n = self.shifted.len();
        if n >= LEAST_BARRETT_LIMBS && remainders > 2 && self.reciprocal.is_empty() {
            let mut power = vec![0; 2 * n + 2];
            power[2 * n + 1] = 1;
            self.reciprocal = self.div_rem(&power).0;
        }
    }

    /// The quotient and the remainder.
    pub fn div_rem(&self, number: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let mut words = vec![0; number.len().max(self.shifted.len()) + 1];
        self.divide(number, &mut words);
        (words.split_off(self.shifted.len()), words)
    }

    /// Writes the remainder to `out`, which has at least the limbs of the modulus.
    pub fn remainder(
        &self,
        number: &[u64],
        out: &mut [u64],
        scratch: &mut Vec<u64>,
    ) -> Result<(), Error> {
        let (n, len) = (
            self.shifted.len(),
            number.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1),
        );
        let rest = if len < n {
            &number[..len]
        } else if self.reciprocal.is_empty() || len > 2 * n + 1 {
            grow(scratch, len + 1)?;
            self.divide(&number[..len], &mut scratch[..len + 1]);
            &scratch[..n]
        } else {
            grow(scratch, 6 * n + 12)?;
            self.barrett(&number[..len], scratch).map_err(out_of_memory)?
        };
        out[..rest.len()].copy_from_slice(rest);
        out[rest.len()..].fill(0);
        Ok(())
    }

    /// Knuth's long division. `words` is longer than the number and the modulus; it gets the remainder, and then the
    /// quotient.
    fn divide(&self, number: &[u64], words: &mut [u64]) {
        let (divisor, n) = (&self.shifted[..], self.shifted.len());
        words[..number.len()].copy_from_slice(number);
        words[number.len()..].fill(0);
        multiply_by(words, 1 << self.shift);
        for place in (0..words.len() - n).rev() {
            let window = &mut words[place..=place + n];
            // With the divisor's top bit set, this is too large by at most 2.
            let top = u128::from(window[n]) << 64 | u128::from(window[n - 1]);
            let mut digit = u64::try_from(top / u128::from(divisor[n - 1])).unwrap_or(u64::MAX);
            let mut carry = 0;
            for (limb, &x) in window.iter_mut().zip(divisor) {
                let (low, high) = x.carrying_mul(digit, carry);
                let (rest, borrow) = limb.overflowing_sub(low);
                (*limb, carry) = (rest, high + u64::from(borrow));
            }
            window[n] = window[n].wrapping_sub(carry);
            while window[n] != 0 {
                // SAFETY: the divisor is only read, and both have these lengths.
                unsafe { add(divisor.as_ptr().cast_mut(), n, window.as_mut_ptr(), n + 1) };
                digit -= 1;
            }
            window[n] = digit;
        }
        for place in 0..n {
            let above = if place + 1 < n { words[place + 1] } else { 0 };
            words[place] =
                ((u128::from(above) << 64 | u128::from(words[place])) >> self.shift) as u64;
        }
    }

    /// The remainder of a number of `n` to `2 n + 1` limbs. The quotient that it estimates is short by at most 2.
    fn barrett<'a>(
        &self,
        number: &[u64],
        scratch: &'a mut [u64],
    ) -> Result<&'a [u64], modpoly::Error> {
        let (n, upper) = (self.shifted.len(), &number[self.shifted.len() - 1..]);
        let (rest, scratch) = scratch.split_at_mut(n + 1);
        let (estimate, scratch) = scratch.split_at_mut(upper.len() + self.reciprocal.len());
        mul_limbs_into(upper, &self.reciprocal, estimate)?;
        let quotient = &estimate[n + 2..][..upper.len().min(n + 1)];
        let multiple = &mut scratch[..quotient.len() + n];
        mul_limbs_into(quotient, &self.modulus[..n], multiple)?;
        rest[n] = number.get(n).copied().unwrap_or(0);
        rest[..n].copy_from_slice(&number[..n]);
        subtract(rest, multiple);
        while rest.iter().rev().ge(self.modulus.iter().rev()) {
            subtract(rest, &self.modulus);
        }
        Ok(&rest[..n])
    }
}

//! Remainders of sums by any modulus from 2, by Barrett's method. Unlike a [`Divisor`] alone, it may
//! branch on the dividend, and its products do not wait for each other.

use crate::lanes::divisor::Divisor;

/// A modulus `m` with its reciprocal in two words.
#[derive(Clone, Copy)]
pub struct Reciprocal {
    modulus: u64,
    /// The upper word of `(2^128 - 1) / m`. It is `2^64 / m`, less at most 1.
    high: u64,
    /// The lower word. It is `radix 2^64 / m`, less at most 1.
    low: u64,
    /// `2^64 - high m`, in `1..=m`.
    radix: u64,
    /// For `m` from 2^62, where a word cannot hold four times it.
    divisor: Option<Divisor>,
}

impl Reciprocal {
    /// The modulus is at least 2.
    #[inline]
    pub fn new(modulus: u64) -> Self {
        let high = u64::MAX / modulus;
        let radix = (high * modulus).wrapping_neg();
        let divisor = (modulus >> 62 != 0).then(|| Divisor::new(modulus));
        let low = || (double(radix - 1, u64::MAX) / u128::from(modulus)) as u64;
        Self { modulus, high, low: if divisor.is_none() { low() } else { 0 }, radix, divisor }
    }

    /// The modulus.
    #[inline(always)]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The remainder of one word.
    #[inline(always)]
    pub fn remainder(&self, x: u64) -> u64 {
        // The quotient is short by at most 1, so the rest lies in `0..2m`, and is at most `x`.
        let rest = x - high_product(x, self.high) * self.modulus;
        rest.min(rest.wrapping_sub(self.modulus))
    }

    /// The remainder of two words, for a modulus that fits in a `W`.
    #[inline(always)]
    pub fn wide_remainder<W>(&self, x: u128) -> u64 {
        let (high, low, m) = ((x >> 64) as u64, x as u64, self.modulus);
        if size_of::<W>() == size_of::<u64>()
            && let Some(divisor) = &self.divisor
        {
            let high = if high < m { high } else { self.remainder(high) };
            return divisor.narrow_remainder(double(high, low));
        }
        // The quotients of `high * radix` and of `low` are each short by at most 1, so the rest
        // lies in `0..4m`.
        let quotient = high_product(high, self.low).wrapping_add(high_product(low, self.high));
        let rest =
            high.wrapping_mul(self.radix).wrapping_add(low).wrapping_sub(quotient.wrapping_mul(m));
        let rest = rest.min(rest.wrapping_sub(2 * m));
        rest.min(rest.wrapping_sub(m))
    }

    /// The remainder of three words, the lowest first.
    #[inline(always)]
    pub fn long_remainder(&self, [low, high, top]: [u64; 3]) -> u64 {
        let high = if top == 0 { high } else { self.wide_remainder::<u64>(double(top, high)) };
        self.wide_remainder::<u64>(double(high, low))
    }
}

#[inline(always)]
fn double(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline(always)]
fn high_product(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

//! Remainders by any modulus, without a division or a branch on the dividend.

use crate::lanes::scalar::words64::{add_if_below, min};

/// A modulus with its reciprocal, after Möller and Granlund's division by invariant integers.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Divisor {
    pub modulus: u64,
    shift: u32,
    /// `floor((2^128 - 1) / (modulus << shift)) - 2^64`.
    reciprocal: u64,
}

impl Divisor {
    #[inline]
    pub const fn new(modulus: u64) -> Self {
        let shift = modulus.leading_zeros();
        let divisor = (modulus << shift) as u128;
        // A quotient that fits a word takes one division.
        Self { modulus, shift, reciprocal: (!(divisor << 64) / divisor) as u64 }
    }

    /// `value * 2^shift`, the scale at which [`Self::shifted_remainder`] takes its dividend.
    #[inline]
    fn shifted(&self, value: u64) -> u64 {
        value << self.shift
    }

    /// The remainder of `x`, given `x * 2^shift`, for `x < modulus * 2^64`.
    #[inline]
    fn shifted_remainder(&self, dividend: u128) -> u64 {
        let divisor = self.shifted(self.modulus);
        let estimate =
            u128::from(self.reciprocal).wrapping_mul(dividend >> 64).wrapping_add(dividend);
        // This quotient is right, one too large, or seldom one too small.
        let rest = (dividend as u64)
            .wrapping_sub(((estimate >> 64) as u64).wrapping_add(1).wrapping_mul(divisor));
        let rest = add_if_below(rest, divisor, estimate as u64, rest);
        // Below the divisor the difference wraps round, and is the larger word.
        min(rest, rest.wrapping_sub(divisor)) >> self.shift
    }

    #[inline]
    pub fn remainder(&self, x: u64) -> u64 {
        self.narrow_remainder(x.into())
    }

    /// The remainder of `high * 2^64 + low`, for `high` below the modulus.
    #[inline]
    fn step(&self, high: u64, low: u64) -> u64 {
        self.narrow_remainder(u128::from(high) << 64 | u128::from(low))
    }

    /// For `x` below `modulus * 2^64`.
    #[inline]
    pub fn narrow_remainder(&self, x: u128) -> u64 {
        self.shifted_remainder(x << (self.shift & 63))
    }

    #[inline]
    pub fn wide_remainder(&self, x: u128) -> u64 {
        self.step(self.remainder((x >> 64) as u64), x as u64)
    }

    /// The remainder of `a * b`, for `a` below the modulus.
    #[inline]
    pub fn product(&self, a: u64, b: u64) -> u64 {
        self.shifted_remainder(u128::from(self.shifted(a)).wrapping_mul(b.into()))
    }

    /// `2^64 value / modulus` for a value below the modulus, short by less than 2; and for 1, by at most 1.
    #[inline]
    pub fn fraction(&self, value: u64) -> u64 {
        let shifted = self.shifted(value);
        shifted + ((u128::from(shifted) * u128::from(self.reciprocal)) >> 64) as u64
    }

    /// The remainder of a number, from its low word and its ratio to the modulus, which has 64 bits after the point
    /// and is short by less than 1.
    #[inline]
    pub fn remainder_by_ratio(&self, low: u64, ratio: u128) -> u64 {
        // This quotient is right or one too large. If too large, the rest is less than `1 - fraction` moduli below zero,
        // and else less than `fraction` moduli above it. So the fraction tells the two apart.
        let rest =
            low.wrapping_sub(((ratio >> 64) as u64).wrapping_add(1).wrapping_mul(self.modulus));
        add_if_below(rest, self.modulus, ratio as u64, rest)
    }

    /// For three words, the lowest first, of which the last is below 2^31.
    #[inline]
    pub fn long_remainder(&self, [low, high, top]: [u64; 3]) -> u64 {
        let top = if self.modulus >> 31 != 0 { top } else { self.remainder(top) };
        self.step(self.step(top, high), low)
    }
}

/// `a - b` modulo `modulus`, where 0 stands for 2^64, for `a` in `[0, modulus)` and `b` in `[0, modulus]`.
#[inline]
pub fn sub_mod(a: u64, b: u64, modulus: u64) -> u64 {
    add_if_below(a.wrapping_sub(b), modulus, a, b)
}

/// `a + b` modulo `modulus`, for both in `[0, modulus)`.
#[inline]
pub fn add_mod(a: u64, b: u64, modulus: u64) -> u64 {
    sub_mod(a, modulus.wrapping_sub(b), modulus)
}

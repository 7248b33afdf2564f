//! Remainders by any modulus, without a division or a branch on the dividend.

use crate::lanes::abi::Unsigned;
use crate::lanes::scalar::words64::{add_if_below, min};
use crate::lanes::scalar::{HAS_CONDITIONAL_MOVE, words32};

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
    pub fn shifted(&self, value: u64) -> u64 {
        value << self.shift
    }

    /// The remainder of `x`, given `x * 2^shift`, for `x < modulus * 2^64`.
    #[inline]
    pub fn shifted_remainder(&self, dividend: u128) -> u64 {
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

    /// Writes the remainder of each word, which must fit. The first loop is one that compilers vectorise.
    pub fn remainders<W: Unsigned, L: Unsigned>(&self, words: &[W], out: &mut [L]) {
        let (modulus, pairs) = (self.modulus, out.iter_mut().zip(words));
        if W::WIDTH <= 32 && modulus < 1 << 31 {
            // Barrett's quotient is short by less than 2, so the rest is in [0, 2 modulus).
            let (reciprocal, modulus) = (((1 << 32) / modulus) as u32, modulus as u32);
            pairs.for_each(|(to, &x)| {
                let quotient = (x.into().wrapping_mul(reciprocal.into()) >> 32) as u32;
                let rest = (x.into() as u32).wrapping_sub(quotient.wrapping_mul(modulus));
                let less = rest.wrapping_sub(modulus);
                *to =
                    L::truncate(words32::add_if_below(less, modulus, i32::MAX as u32, less).into());
            });
        } else {
            pairs.for_each(|(to, &x)| *to = L::truncate(self.remainder(x.into())));
        }
    }

    /// The remainder of `a * b`, for `a` below the modulus.
    #[inline]
    pub fn product(&self, a: u64, b: u64) -> u64 {
        self.shifted_remainder(u128::from(self.shifted(a)).wrapping_mul(b.into()))
    }

    /// One coefficient of the linear product of two short operands.
    #[inline]
    pub fn coefficient<W: Unsigned>(&self, a: &[W], b: &[W], degree: usize) -> u64 {
        let (mut sum, mut carries) = (0u128, 0u64);
        for i in (degree + 1).saturating_sub(b.len())..a.len().min(degree + 1) {
            let product = u128::from(a[i].into()).wrapping_mul(b[degree - i].into().into());
            let (total, overflows) = sum.overflowing_add(product);
            // A processor without flags would branch to find that; the top bits tell it too.
            let by_top_bits = ((sum & product) | ((sum | product) & !total)) >> 127;
            let carry = if HAS_CONDITIONAL_MOVE { overflows.into() } else { by_top_bits as u64 };
            (sum, carries) = (total, carries.wrapping_add(carry));
        }
        self.long_remainder([
            sum as u64,
            (sum >> 64) as u64,
            if W::WIDTH <= 32 { 0 } else { carries },
        ])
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

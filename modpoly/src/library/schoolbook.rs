//! Scalar products by definition, for operands that repay no set-up at all.
//!
//! Unlike the kernels, these look at their operands: small values take narrower sums.

use super::sums::Sum;
use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::Divisor;
use modpoly_core::modular::mul_mod;

/// Up to this many coefficients, a division for each costs less than a reciprocal does.
const FEW: usize = 2;

/// A number that no word exceeds, and that is less than twice the greatest.
#[inline]
pub(super) fn bound<W: Unsigned>(words: &[W]) -> u64 {
    words.iter().fold(W::default(), |all, &word| W::truncate(all.into() | word.into())).into()
}

/// `len` coefficients of a linear product, from degree `from` on. The longer operand comes first.
#[derive(Clone, Copy)]
pub(super) struct Window<'a, W> {
    pub operands: [&'a [W]; 2],
    pub from: usize,
    pub len: usize,
}

/// For each function, the window must lie within the product, and `out` must have room.
impl<W: Unsigned> Window<'_, W> {
    #[inline]
    pub unsafe fn by_scalars(self, modulus: u64, out: *mut W) {
        // SAFETY: the caller's promise.
        unsafe {
            match self.operands {
                [&[a], &[b]] if modulus != 0 => {
                    out.write(W::truncate(mul_mod(a.into(), b.into(), modulus)))
                }
                _ => self.by_narrowest_sums(modulus, out),
            }
        }
    }

    unsafe fn by_narrowest_sums(self, modulus: u64, out: *mut W) {
        let ([a, b], greatest) = (self.operands, modulus.wrapping_sub(1));
        // SAFETY: the caller's promise.
        unsafe {
            if modulus & greatest == 0 {
                return self.write(out, |sum: u64| sum & greatest);
            }
            // With 192 bits, no sum overflows.
            let most = (u128::from(bound(a)) * u128::from(bound(b))).checked_mul(b.len() as u128);
            let high = most.map(|most| (most >> 64) as u64);
            if self.len <= FEW && most.is_some() {
                self.write(out, |sum: u128| (sum % u128::from(modulus)) as u64);
            } else if high == Some(0) {
                // Barrett's quotient is short by less than 2, and the remainder no greater than the sum.
                let reciprocal = u128::from(u64::MAX / modulus);
                self.write(out, |sum: u64| {
                    let rest = sum - ((u128::from(sum) * reciprocal) >> 64) as u64 * modulus;
                    rest.min(rest.wrapping_sub(modulus))
                });
            } else {
                let divisor = Divisor::new(modulus);
                match high {
                    Some(high) if high < modulus => {
                        self.write(out, |sum| divisor.narrow_remainder(sum))
                    }
                    _ if W::WIDTH <= 32 || high.is_some() => {
                        self.write(out, |sum| divisor.wide_remainder(sum))
                    }
                    _ => self.write(out, |sum| divisor.long_remainder(sum)),
                }
            }
        }
    }

    /// Two neighbouring coefficients share their loop, and nearly all their words of each operand.
    #[inline(always)]
    unsafe fn write<S: Sum>(self, out: *mut W, reduce: impl Fn(S) -> u64) {
        let [(a, a_len), (b, b_len)] = self.operands.map(|words| (words.as_ptr(), words.len()));
        // SAFETY: coefficient `k` has the terms `a[k - j] b[j]` for `j` from `first(k)` to below
        // `end(k)`; the rest is the caller's promise.
        unsafe {
            let (first, end) =
                (|k: usize| (k + 1).saturating_sub(a_len), |k: usize| b_len.min(k + 1));
            let add = |sum: S, k: usize, j: usize| {
                sum.add_product((*a.add(k - j)).into(), (*b.add(j)).into())
            };
            let write = |k: usize, sum: S| out.add(k - self.from).write(W::truncate(reduce(sum)));
            let (mut k, last) = (self.from, self.from + self.len - 1);
            while k < last {
                let (mut sum, mut next) = (S::default(), S::default());
                if k + 1 >= a_len {
                    sum = add(sum, k, first(k));
                }
                for j in first(k + 1)..end(k) {
                    (sum, next) = (add(sum, k, j), add(next, k + 1, j));
                }
                if k + 1 < b_len {
                    next = add(next, k + 1, k + 1);
                }
                write(k, sum);
                write(k + 1, next);
                k += 2;
            }
            if k == last {
                write(k, (first(k)..end(k)).fold(S::default(), |sum, j| add(sum, k, j)));
            }
        }
    }
}

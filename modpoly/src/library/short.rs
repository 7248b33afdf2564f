//! The calls of the generated products that need no field.
//!
//! Unlike the kernels, these look at their operands: small values take narrower sums.

use crate::error::Error;
use crate::lanes::abi::{Needs, Unsigned};
use crate::memory::Storage;
use crate::pair::each;
use core::mem::MaybeUninit;
use modpoly_core::modular::mul_mod;
use modpoly_programs::library::short;
use modpoly_programs::scalars::packing::{Bits, QuarterWords, bound};
use modpoly_programs::scalars::reciprocal::Reciprocal;
use modpoly_programs::scalars::runs::HalfWords;
use modpoly_programs::scalars::sums::{Sum, reduced_by};

/// Up to this many coefficients, a division for each costs less than a reciprocal does.
const FEW: usize = 2;

/// A packed product has up to so many words of scratch on the stack.
const STACK_WORDS: usize = 480;

/// Writes the product of two natural numbers.
///
/// # Safety
/// Neither is empty, one has at most [`modpoly_core::MAX_SHORT_LIMBS`], and `out` has room for the limbs of both.
#[inline]
pub(crate) unsafe fn limb_product(x: &[u64], y: &[u64], out: *mut u64) {
    let [left, right] = each([x, y], |limbs| limbs.as_ptr().cast_mut());
    // SAFETY: the caller's promise, and the operands are only read.
    unsafe { short::multiply_limbs(left, x.len(), right, y.len(), out, x.len() + y.len()) }
}

/// `len` coefficients of a linear product, from degree `from` on. The longer operand comes first.
#[derive(Clone, Copy)]
pub(super) struct Window<'a, W> {
    pub operands: [&'a [W]; 2],
    pub from: usize,
    pub len: usize,
}

/// Calls a generated function of packed words with the scratch that its twin asks for. Both take their
/// symbols in the order of the generator's `Symbol`.
macro_rules! packed {
    ($function:ident, $needs:ident, $window:ident, $out:ident, $packing:expr $(, $out_len:expr)?) => {{
        let ([a, b], mut needs) = ($window.operands, Needs::default());
        let scratch_in_use = 0;
        short::$needs(&mut needs, a.len(), b.len(), $($out_len,)? scratch_in_use);
        let (mut stack, mut heap) =
            (MaybeUninit::<[u64; STACK_WORDS]>::uninit(), Storage::default());
        let mut scratch = stack.as_mut_ptr().cast();
        // Only the heap is wiped, and this way may hold whole operands.
        if needs.scratch > STACK_WORDS || cfg!(feature = "zeroize") {
            heap.reserve(needs.scratch)?;
            scratch = heap.as_uninit_ptr();
        }
        let [left, right] = each([a, b], |words| words.as_ptr().cast_mut().cast());
        let Window { from, len, .. } = $window;
        short::$function(
            scratch,
            left,
            a.len(),
            right,
            b.len(),
            $out.cast(),
            len,
            scratch_in_use,
            from,
            $packing,
        );
        Ok(())
    }};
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
                return self.by_dots(out, |sum: u64| sum & greatest);
            }
            // With 192 bits, no sum overflows.
            let most = (u128::from(bound(a)) * u128::from(bound(b))).checked_mul(b.len() as u128);
            let high = most.map(|most| (most >> 64) as u64);
            if self.len <= FEW && most.is_some() {
                self.by_dots(out, |sum: u128| (sum % u128::from(modulus)) as u64);
            } else if high == Some(0) {
                // Barrett's quotient is short by less than 2, and the remainder no greater than the sum.
                let reciprocal = u128::from(u64::MAX / modulus);
                self.by_dots(out, |sum: u64| {
                    let rest = sum - ((u128::from(sum) * reciprocal) >> 64) as u64 * modulus;
                    rest.min(rest.wrapping_sub(modulus))
                });
            } else {
                let reciprocal = Reciprocal::new(modulus);
                if W::WIDTH <= 32 || high.is_some() {
                    self.by_dots(out, |sum| reciprocal.wide_remainder::<W>(sum));
                } else {
                    self.by_dots(out, |sum| reciprocal.long_remainder(sum));
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn by_dots<S: Sum>(self, out: *mut W, reduce: impl Fn(S) -> u64) {
        let [(a, a_len), (b, b_len)] =
            each(self.operands, |words| (words.as_ptr().cast_mut(), words.len()));
        // SAFETY: the caller's promise, and the operands are only read.
        unsafe {
            let summation = &reduced_by(reduce);
            // A square of narrower words is too short here to gain from its symmetry.
            if const { W::WIDTH == 64 } && (a, a_len) == (b, b_len) {
                return short::square_by_dots(a, a_len, out, self.len, self.from, summation);
            }
            short::window_by_dots(a, a_len, b, b_len, out, self.len, self.from, summation)
        }
    }

    /// No digit of the product may carry into the next.
    pub unsafe fn by_digits(self, modulus: u64, out: *mut W) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the operands are only read.
        unsafe {
            packed!(
                window_by_limbs,
                window_by_limbs_needs,
                self,
                out,
                &QuarterWords::<W>::new(modulus as u16)
            )
        }
    }

    /// The residues and their sums must fit, and the processor must have the [vectors](modpoly_core::Target::short_products).
    #[cfg_attr(
        all(target_arch = "x86_64", target_feature = "sse2"),
        target_feature(enable = "avx2,fma")
    )]
    pub unsafe fn by_pairs(self, modulus: u64, out: *mut W) -> Result<(), Error> {
        let modulus = modulus as usize;
        // SAFETY: the caller's promise, and the operands are only read.
        unsafe {
            match W::WIDTH {
                16 => packed!(window_by_pairs16, window_by_pairs16_needs, self, out, modulus),
                32 => packed!(window_by_pairs32, window_by_pairs32_needs, self, out, modulus),
                _ => packed!(window_by_pairs64, window_by_pairs64_needs, self, out, modulus),
            }
        }
    }

    /// Runs must [serve](HalfWords::serve) the modulus.
    pub unsafe fn by_runs(self, modulus: u64, out: *mut W) -> Result<(), Error> {
        let runs = HalfWords::<W>::new(modulus);
        // SAFETY: the caller's promise, and the operands are only read.
        unsafe { packed!(window_by_runs, window_by_runs_needs, self, out, &runs, self.len) }
    }

    /// Modulo 2. The processor must run `scalars::bits`.
    pub unsafe fn by_bits(self, out: *mut W) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the operands are only read.
        unsafe { packed!(window_by_bits, window_by_bits_needs, self, out, &Bits::<W>::default()) }
    }
}

//! Residues modulo a number up to 2^31, two to a 64-bit word, and the runs of sums of their products.

use super::Packing;
use crate::lanes::abi::Unsigned;
use crate::lanes::digits::reduce_words;
use crate::lanes::divisor::Divisor;
use crate::program::is_available;
use core::marker::PhantomData;
use core::slice::from_raw_parts;
use modpoly_core::{RUN_LEN, RUN_TERMS, Reduction};

/// A packing into residues of 32 bits, with the sums of their products.
pub trait Runs: Packing {
    /// Writes [`RUN_LEN`] residues. Number `i` is the sum of `a[i - j] b[j]` for `j` below `terms`, which is
    /// a multiple of [`RUN_TERMS`]. It may also read `a[RUN_LEN]`.
    unsafe fn run(&self, a: *const u32, b: *const u32, terms: usize, out: *mut u32);
}

/// Writes the run from degree `k` on, with the terms from `first` to below `end`.
#[inline]
pub unsafe fn dot_run(
    a: *mut u64,
    _: usize,
    b: *mut u64,
    _: usize,
    out: *mut u64,
    _: usize,
    k: usize,
    first: usize,
    end: usize,
    runs: &impl Runs,
) {
    let [a, b, out] = [a, b, out].map(<*mut u64>::cast::<u32>);
    // SAFETY: the caller vouches for the words.
    unsafe { runs.run(a.add(k - first), b.add(first), end - first, out) }
}

/// The `sum_products` of an instruction set, and the lanes that it fills.
type RunKernel = (unsafe fn(*const u32, *const u32, usize, &[u32; 5], *mut u32), usize);

/// This processor's step, which folds its sums after so many terms.
#[inline]
fn step<const TERMS: usize>() -> Option<RunKernel> {
    let _has = |simd| is_available(simd, Reduction::Shoup);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use crate::lanes::{avx2::words32 as avx2, avx512::words32 as avx512};
        use modpoly_core::Simd;
        if _has(Simd::Avx512) {
            return Some((avx512::sum_products::<TERMS>, avx512::LANES));
        }
        if _has(Simd::Avx2) {
            return Some((avx2::sum_products::<TERMS>, avx2::LANES));
        }
    }
    None
}

/// Runs on this processor's vectors, for coefficients of type `W`.
pub struct HalfWords<W> {
    step: RunKernel,
    /// What `sum_products` needs of the modulus, which comes first.
    constants: [u32; 5],
    word: PhantomData<W>,
}

impl<W: Unsigned> HalfWords<W> {
    /// Whether there are runs for this modulus on this processor.
    #[inline]
    pub fn serve(modulus: u64) -> bool {
        (2..=1 << 31).contains(&modulus) && step::<2>().is_some()
    }

    /// # Panics
    /// Unless runs [serve](Self::serve) the modulus.
    #[inline]
    pub fn new(modulus: u64) -> Self {
        // With `h = m floor(2^31 / m)`, a group of eight fits for `m <= 2^30`, and else one of two.
        let step = if modulus <= 1 << 30 { step::<RUN_TERMS>() } else { step::<2>() };
        let step = step.filter(|_| Self::serve(modulus)).expect("runs serve the modulus");
        // The halves of `2^64 / m` are Shoup's companions of 1 and of `2^32 mod m`.
        let reciprocal = modulus.wrapping_neg() / modulus + 1;
        let (one, companion) = ((reciprocal >> 32) as u32, reciprocal as u32);
        let m = modulus as u32;
        let constants = [m, one / 2 * m, one, one.wrapping_mul(m).wrapping_neg(), companion];
        Self { step, constants, word: PhantomData }
    }
}

impl<W: Unsigned> Packing for HalfWords<W> {
    type Word = W;

    #[inline]
    unsafe fn pack(&self, coefficients: &[W], out: *mut u64, len: usize) {
        let (out, count, modulus) = (out.cast::<u32>(), coefficients.len(), self.constants[0]);
        let (limit, mut is_reduced) = (W::truncate(modulus.into()), true);
        // SAFETY: the caller vouches for the words, which are all written before the slice is made.
        unsafe {
            for (index, &word) in coefficients.iter().enumerate() {
                out.add(index).write(word.into() as u32);
                is_reduced &= word < limit;
            }
            out.add(count).write_bytes(0, 2 * len - count);
            if !is_reduced {
                reduce_words(modulus.into(), &Divisor::new(modulus.into()), coefficients, out);
            }
        }
    }

    #[inline]
    unsafe fn unpack(&self, words: &[u64], first: usize, out: *mut W, len: usize) {
        // SAFETY: the caller vouches for the residues, and for the output.
        unsafe {
            let residues = from_raw_parts(words.as_ptr().cast::<u32>().add(first), len);
            for (index, &residue) in residues.iter().enumerate() {
                out.add(index).write(W::truncate(residue.into()));
            }
        }
    }
}

impl<W: Unsigned> Runs for HalfWords<W> {
    #[inline]
    unsafe fn run(&self, a: *const u32, b: *const u32, terms: usize, out: *mut u32) {
        let ((sum_products, lanes), mut start) = (self.step, 0);
        while start < RUN_LEN {
            // SAFETY: the step was chosen for this processor and modulus; the rest is the caller's promise.
            unsafe { sum_products(a.add(start), b, terms, &self.constants, out.add(start)) };
            start += lanes;
        }
    }
}

//! Makes a multiplier from a method.

use super::{Holder, Multiplier};
use crate::assembly::{Assembly, Fixed, Recipe};
use crate::method::Method;
use crate::program::{AnyProgram, Outline};
use crate::word::Word;
use alloc::borrow::Cow;
use alloc::sync::Arc;

impl<W: Word> Multiplier<W> {
    /// For a prime with the roots.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe.
    #[doc(hidden)]
    pub unsafe fn direct(recipe: Recipe, programs: &[AnyProgram]) -> Self {
        // SAFETY: the caller's promise.
        Self::new(recipe, unsafe { W::assemble_direct(recipe, programs) })
    }

    /// For any modulus.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe's inner product and family of primes.
    #[doc(hidden)]
    pub unsafe fn composed(recipe: Recipe, programs: &[AnyProgram]) -> Self {
        // SAFETY: the caller's promise.
        Self::new(recipe, unsafe { W::assemble_composed(recipe, programs) })
    }

    /// For a small kernel.
    ///
    /// # Safety
    /// The method must have been generated for this recipe, and be used only where it runs.
    #[doc(hidden)]
    pub const unsafe fn fixed(recipe: Recipe, fixed: Fixed<W>, scratch_len: usize) -> Self {
        let (outline, max_size, spectrum_len) = fixed.facts(recipe.len);
        let plan = outline.plans.whole[0];
        Self {
            recipe,
            holder: Holder::Fixed(fixed),
            simd: outline.simd,
            plan: Cow::Borrowed(plan),
            scratch_len,
            max_size,
            spectrum_len,
            fingerprint: fingerprint(&recipe, outline, spectrum_len, plan),
        }
    }

    /// The method of a multiplier that is not a small kernel's.
    pub(crate) fn into_method(self) -> Arc<dyn Method<W>> {
        match self.holder {
            Holder::Shared(method) => method,
            Holder::Fixed(_) => unreachable!("the product inside a transform is made at run time"),
        }
    }

    /// On the general-size library.
    #[cfg(library)]
    pub(crate) fn general(recipe: Recipe) -> Self {
        // SAFETY: `Plan` and `Conv` have checked the recipe.
        Self::new(recipe, unsafe { W::assemble_general(recipe) })
    }

    fn new(recipe: Recipe, Assembly { method, outline, plan }: Assembly<W>) -> Self {
        let max_size = method.max_size();
        let spectrum_len = method.spectrum_len(recipe.len, max_size);
        let fingerprint = fingerprint(&recipe, outline, spectrum_len, &plan);
        let (scratch_len, simd) = (method.scratch_len([recipe.len; 2]), outline.simd);
        Self {
            recipe,
            holder: Holder::Shared(method),
            simd,
            plan,
            scratch_len,
            max_size,
            spectrum_len,
            fingerprint,
        }
    }

    #[cfg(library)]
    pub(crate) fn limit_threads(&mut self, threads: usize) {
        self.recipe.threads = threads;
    }

    #[cfg(library)]
    pub(crate) fn is_for(&self, recipe: &Recipe) -> bool {
        self.recipe == *recipe
    }
}

/// The length, the modulus, and the FNV-1a hash of all else that decides what a spectrum holds. The class
/// of primes and the block fix the intervals. The first two stand apart because a caller chooses them
/// freely: with those hashed, a chosen collision would have a product read past a shorter spectrum.
const fn fingerprint(
    recipe: &Recipe,
    outline: &Outline,
    spectrum_len: usize,
    plan: &str,
) -> [u64; 3] {
    const fn hashed(mut hash: u64, mut bytes: &[u8]) -> u64 {
        while let [byte, rest @ ..] = bytes {
            (hash, bytes) = ((hash ^ *byte as u64).wrapping_mul(0x100_0000_01b3), rest);
        }
        hash
    }
    let numbers = [
        recipe.kind as u64,
        outline.simd as u64,
        outline.primes.0,
        outline.primes.1,
        outline.geometry.block as u64,
        spectrum_len as u64,
    ];
    let (mut hash, mut numbers) = (0xcbf2_9ce4_8422_2325, numbers.as_slice());
    while let [number, rest @ ..] = numbers {
        (hash, numbers) = (hashed(hash, &number.to_le_bytes()), rest);
    }
    [recipe.len as u64, recipe.modulus, hashed(hash, plan.as_bytes())]
}

//! Makes a multiplier from a method.

use super::Multiplier;
use crate::assembly::{Assembly, Recipe};
use crate::program::Program;
use crate::word::Word;

impl<W: Word> Multiplier<W> {
    /// For a prime with the roots.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe.
    #[doc(hidden)]
    pub unsafe fn direct(recipe: Recipe, programs: &[&'static Program<W>]) -> Self {
        // SAFETY: the caller's promise.
        Self::new(recipe, unsafe { W::assemble_direct(recipe, programs) })
    }

    /// For any modulus.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe's inner product and family of primes.
    #[doc(hidden)]
    pub unsafe fn composed(recipe: Recipe, programs: &[&'static Program<u64>]) -> Self {
        // SAFETY: the caller's promise.
        Self::new(recipe, unsafe { W::assemble_composed(recipe, programs) })
    }

    /// On the general-size library.
    #[cfg(library)]
    pub(crate) fn general(recipe: Recipe) -> Self {
        Self::new(recipe, W::assemble_general(recipe))
    }

    fn new(recipe: Recipe, Assembly { method, outline, plan }: Assembly<W>) -> Self {
        let max_size = method.max_size();
        let spectrum_len = method.spectrum_len(recipe.len, max_size);
        // All that decides what a spectrum holds. The class of primes and the block fix the intervals.
        let numbers = [
            recipe.kind as u64,
            recipe.len as u64,
            recipe.modulus,
            outline.simd as u64,
            outline.primes.0,
            outline.primes.1,
            outline.geometry.block as u64,
            spectrum_len as u64,
        ];
        let bytes = numbers.into_iter().flat_map(u64::to_le_bytes).chain(plan.bytes());
        // The FNV-1a hash.
        let fingerprint = bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        let (scratch_len, simd) = (method.scratch_len([recipe.len; 2]), outline.simd);
        Self { recipe, method, simd, plan, scratch_len, max_size, spectrum_len, fingerprint }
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

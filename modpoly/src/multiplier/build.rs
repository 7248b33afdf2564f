//! Puts a multiplier together from generated programs.

use super::Multiplier;
use crate::composed::{Composed, Primes, Wrapped};
use crate::engine::Engine;
use crate::method::Method;
use crate::program::{Outline, Program};
use crate::{Kind, Word};
use alloc::sync::Arc;
use modpoly_core::crt::{Family, inner_product};

/// What a multiplier computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Recipe {
    /// The kind of product.
    pub kind: Kind,
    /// `L`.
    pub len: usize,
    /// The modulus.
    pub modulus: u64,
    /// The most threads; 0 for as many as the pool has.
    pub threads: usize,
    /// The operands' lengths, where they are fixed.
    pub lens: [Option<usize>; 2],
}

impl<W: Word> Multiplier<W> {
    /// For a prime with the roots.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe.
    #[doc(hidden)]
    pub unsafe fn direct(recipe: Recipe, programs: &[&'static Program<W>]) -> Self {
        let program = Program::choose(programs, recipe.modulus);
        // SAFETY: the program was chosen for this processor; the rest is the caller's promise.
        let engine =
            unsafe { Engine::for_products(program, recipe.kind, recipe.len, recipe.modulus) };
        Self::assemble(recipe, Arc::new(engine), &program.outline, program.outline.plan)
    }

    /// For any modulus.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe's inner product and family of primes.
    #[doc(hidden)]
    pub unsafe fn composed(recipe: Recipe, programs: &[&'static Program<u64>]) -> Self {
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        let family = Family::for_product(recipe.modulus, kind, len);
        // SAFETY: the caller's promise.
        let primes = Arc::new(unsafe { Primes::new(family, programs, kind, len) });
        let outline = &primes.engines[0].program.outline;
        let method = Arc::new(Composed::new(primes, kind, len, recipe.modulus));
        Self::around(recipe, method, outline, outline.plan)
    }

    /// From a method for the recipe's inner product.
    pub(crate) fn around(
        recipe: Recipe,
        mut method: Arc<dyn Method<W>>,
        outline: &Outline,
        plan: &str,
    ) -> Self {
        let Recipe { kind, len, modulus, .. } = recipe;
        if inner_product(kind, len).0 != kind {
            method = Arc::new(Wrapped { linear: method, kind, len, modulus });
        }
        Self::assemble(recipe, method, outline, plan)
    }

    fn assemble(recipe: Recipe, method: Arc<dyn Method<W>>, outline: &Outline, plan: &str) -> Self {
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
            outline.schedule.block as u64,
            spectrum_len as u64,
        ];
        let bytes = numbers.into_iter().flat_map(u64::to_le_bytes).chain(plan.bytes());
        // The FNV-1a hash.
        let fingerprint = bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        let scratch_len = method.scratch_len([recipe.len; 2]);
        let (simd, plan) = (outline.simd, plan.into());
        Self { recipe, method, simd, plan, scratch_len, max_size, spectrum_len, fingerprint }
    }

    pub(crate) fn limit_threads(&mut self, threads: usize) {
        self.recipe.threads = threads;
    }

    pub(crate) fn is_for(&self, recipe: &Recipe) -> bool {
        self.recipe == *recipe
    }
}

//! Puts a method together from generated programs.

use crate::composed::{Composed, Primes, Wrapped};
use crate::engine::Engine;
use crate::lanes::abi::Unsigned;
use crate::method::Method;
use crate::program::{Outline, Program};
use alloc::sync::Arc;
use modpoly_core::Kind;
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

/// A method, with what it tells of itself.
pub struct Assembly<W> {
    pub(crate) method: Arc<dyn Method<W>>,
    pub(crate) outline: &'static Outline,
    pub(crate) plan: &'static str,
}

impl<W: Unsigned> Assembly<W> {
    /// For a prime with the roots.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe.
    pub(crate) unsafe fn direct(recipe: Recipe, programs: &[&'static Program<W>]) -> Self {
        let program = Program::choose(programs, recipe.modulus);
        // SAFETY: the program was chosen for this processor; the rest is the caller's promise.
        let engine =
            unsafe { Engine::for_products(program, recipe.kind, recipe.len, recipe.modulus) };
        Self { method: Arc::new(engine), outline: &program.outline, plan: program.outline.plans[0] }
    }

    /// For any modulus.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe's inner product and family of primes.
    pub(crate) unsafe fn composed(recipe: Recipe, programs: &[&'static Program<u64>]) -> Self {
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        let family = Family::for_product(recipe.modulus, kind, len);
        // SAFETY: the caller's promise.
        let primes = Arc::new(unsafe { Primes::new(family, programs, kind, len) });
        let outline = &primes.engines[0].program.outline;
        let method = Arc::new(Composed::new(primes, kind, len, recipe.modulus));
        Self::around(recipe, method, outline, outline.plans[0])
    }

    /// From a method for the recipe's inner product.
    pub(crate) fn around(
        recipe: Recipe,
        mut method: Arc<dyn Method<W>>,
        outline: &'static Outline,
        plan: &'static str,
    ) -> Self {
        let Recipe { kind, len, modulus, .. } = recipe;
        if inner_product(kind, len).0 != kind {
            method = Arc::new(Wrapped { linear: method, kind, len, modulus });
        }
        Self { method, outline, plan }
    }
}

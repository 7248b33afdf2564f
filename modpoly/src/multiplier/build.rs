//! Makes a multiplier from a method.

use super::Multiplier;
use crate::engine::Engine;
use crate::held::Held;
use crate::method::{Candidate, Method, Recipe};
use crate::program::Outline;
use crate::word::Word;
use alloc::borrow::Cow;
use core::marker::PhantomData;

impl<W: Word> Multiplier<W> {
    /// For a kernel, on the first of its programs that this processor runs.
    ///
    /// # Safety
    /// The candidates must have been generated for this recipe and this word.
    #[doc(hidden)]
    pub unsafe fn choose(recipe: Recipe, candidates: &[Candidate]) -> Self {
        // SAFETY: the caller's promise.
        Self::new(recipe, unsafe { Method::choose(candidates, &recipe, W::WIDTH) })
    }

    /// For a small kernel.
    ///
    /// # Safety
    /// The engine must have been generated for this recipe and this word, and be used only where it runs.
    #[doc(hidden)]
    pub const unsafe fn fixed(recipe: Recipe, engine: &'static Engine, scratch_len: usize) -> Self {
        let method = Method::new(Held::Static(engine), engine, &recipe, W::WIDTH);
        let (outline, max_size) = (&engine.program.outline, engine.max_size());
        let (plan, spectrum_len) =
            (outline.plans.whole[0], method.spectrum_len(engine, recipe.len, max_size));
        let fingerprint = fingerprint(&recipe, outline, spectrum_len, plan);
        Self {
            recipe,
            method,
            plan: Cow::Borrowed(plan),
            scratch_len,
            max_size,
            spectrum_len,
            fingerprint,
            word: PhantomData,
        }
    }

    /// What a small transform calls as its inner product.
    #[doc(hidden)]
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// On the general-size library.
    #[cfg(library)]
    pub(crate) fn general(recipe: Recipe) -> Self {
        Self::new(recipe, crate::library::method(&recipe, W::WIDTH))
    }

    fn new(recipe: Recipe, method: Method) -> Self {
        let engine = &*method.engine;
        let (outline, max_size) = (&engine.program.outline, engine.max_size());
        let (plan, spectrum_len) = (
            outline.plan(engine.tree, engine.size),
            method.spectrum_len(engine, recipe.len, max_size),
        );
        let (fingerprint, scratch_len) = (
            fingerprint(&recipe, outline, spectrum_len, &plan),
            method.scratch_len(2 * recipe.len),
        );
        Self {
            recipe,
            method,
            plan,
            scratch_len,
            max_size,
            spectrum_len,
            fingerprint,
            word: PhantomData,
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
    let mut terms =
        if let Some(polynomial) = recipe.polynomial { polynomial.terms.as_slice() } else { &[] };
    while let [(exponent, coefficient), rest @ ..] = terms {
        (hash, terms) =
            (hashed(hashed(hash, &exponent.to_le_bytes()), &coefficient.to_le_bytes()), rest);
    }
    [recipe.len as u64, recipe.modulus, hashed(hash, plan.as_bytes())]
}

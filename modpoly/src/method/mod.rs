//! A way to multiply in one ring: an engine, and what its program must be told about that ring.
//!
//! The algorithm is all in the program. A method only gives each call its fields and its memory. Only those can
//! fail to be allocated, and then the output is untouched.

mod multimodular;
mod operands;
mod products;
mod sum;

pub(crate) use multimodular::Multimodular;
pub use operands::{Operands, Pairs, Right, Transformed, Workspace};
pub(crate) use sum::add_to;

use crate::engine::{Engine, Primes};
use crate::error::Error;
use crate::held::Held;
use crate::lanes::abi::{Call, Needs};
use crate::program::Program;
use crate::threads::ThreadLimit;
use alloc::sync::Arc;
use modpoly_core::crt::{Basis, Family};
use modpoly_core::scratch::{self, GREEDIEST, in_lines, words_holding};
use modpoly_core::{Coefficients, Kind, Operation, Polynomial};

/// What a multiplier computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Recipe {
    /// The kind of product; with a polynomial, that of the linear product.
    pub kind: Kind,
    /// `L`.
    pub len: usize,
    /// The modulus; 0 for 2^64.
    pub modulus: u64,
    /// The polynomial of a ring that is neither cyclic nor negacyclic.
    pub polynomial: Option<&'static Polynomial>,
    /// The most threads; 0 for as many as the pool has.
    pub threads: usize,
    /// The operands' lengths, where they are fixed.
    pub lens: [Option<usize>; 2],
}

impl Recipe {
    /// For operands of any length, on any number of threads.
    #[cfg(library)]
    pub(crate) const fn new(kind: Kind, len: usize, modulus: u64) -> Self {
        Self { kind, len, modulus, polynomial: None, threads: 0, lens: [None; 2] }
    }

    /// Whether its products are taken modulo a polynomial.
    #[inline]
    pub(crate) const fn is_ring(&self) -> bool {
        self.kind.wraps() || self.polynomial.is_some()
    }

    /// The polynomial that the products of this engine are wrapped around, if they are not in the ring already.
    pub(crate) const fn wrapped_from(&self, engine: &Engine) -> Option<Polynomial> {
        match self.polynomial {
            Some(polynomial) => Some(*polynomial),
            None if self.kind.wraps() && (!engine.kind.wraps() || engine.len != self.len) => {
                Some(Polynomial::of_kind(self.kind, self.len))
            }
            None => None,
        }
    }
}

/// One of the programs of a kernel, with the product and the primes of its transforms.
pub type Candidate = (&'static Program, (Kind, usize), Primes);

/// Multiplies in one ring, up to one length, on words of one width.
#[derive(Clone)]
pub struct Method {
    pub(crate) engine: Held<Engine>,
    word_bits: u32,
    /// The degree of the polynomial that the engine's linear products are wrapped around, or 0.
    degree: usize,
    /// Absent if the engine works modulo the caller's modulus.
    multimodular: Option<Multimodular>,
    /// The most that a product needs, where that hardly depends on the operands: in a ring or by schoolbook, on the caller's
    /// own words, on one thread, and in vectors so short that they need not keep clear of each other.
    small: Option<Needs>,
}

impl Method {
    /// The engine must have been made for this recipe, and its program for words of this width.
    pub(crate) const fn new(
        engine: Held<Engine>,
        facts: &Engine,
        recipe: &Recipe,
        word_bits: u32,
    ) -> Self {
        let polynomial = recipe.wrapped_from(facts);
        let multimodular = match facts.primes {
            Primes::Own(_) => None,
            Primes::Of(family) => {
                let basis = Self::basis(family, recipe, word_bits);
                Some(Multimodular::new(
                    (facts, facts.program),
                    recipe.modulus,
                    Coefficients::Modulus,
                    basis,
                    polynomial.as_ref(),
                ))
            }
        };
        let degree = if polynomial.is_some() { recipe.len } else { 0 };
        let mut method = Self { engine, word_bits, degree, multimodular, small: None };
        if let Some((_, most)) = facts.fixed {
            method.note_needs(facts, most);
        }
        method
    }

    /// Takes note of the most that a product needs, if the method is [small](Self::small).
    const fn note_needs(&mut self, engine: &Engine, most: Needs) {
        let room = scratch::SMALL_BYTES / engine.lane_bytes();
        let is_small = most.scratch <= room
            && most.spare <= room
            && 2 * engine.len < engine.program.outline.parallel_from;
        let is_uniform = engine.kind.wraps() || self.degree > 0 || engine.tree.is_none();
        if is_small && is_uniform && !self.changes_base(engine) {
            self.small = Some(most);
        }
    }

    /// The base change comes after the fold of a cyclic or a negacyclic ring, and before any other.
    const fn basis(family: Family, recipe: &Recipe, word_bits: u32) -> Basis {
        let len = if let Some(polynomial) = recipe.polynomial {
            polynomial.linear_len()
        } else {
            recipe.len
        };
        Basis::new(family, recipe.modulus, word_bits, (recipe.kind, len))
    }

    /// On an engine of its own.
    pub(crate) fn owning(mut engine: Engine, recipe: &Recipe, word_bits: u32) -> Self {
        engine.polynomial = recipe.wrapped_from(&engine);
        let engine = Arc::new(engine);
        let mut method = Self::new(Held::Shared(engine.clone()), &engine, recipe, word_bits);
        method.note_needs(&engine, Needs { roots: engine.max_size(), ..method.most_needs() });
        method
    }

    /// On the first candidate that runs on this processor.
    ///
    /// # Safety
    /// The candidates must have been generated for this recipe and these words.
    pub(crate) unsafe fn choose(candidates: &[Candidate], recipe: &Recipe, word_bits: u32) -> Self {
        let serves = |(program, _, primes): &&Candidate| program.outline.serves(primes.get(0));
        let &(program, product, primes) =
            candidates.iter().find(serves).expect("every list of programs ends in a scalar one");
        // SAFETY: the program runs on this processor; the rest is the caller's promise.
        Self::owning(
            unsafe { Engine::new(program, product, primes, program.outline.tree()) },
            recipe,
            word_bits,
        )
    }

    /// For the linear products of an engine of the general-size library, modulo its own prime or else as given.
    #[cfg(library)]
    #[inline]
    pub(crate) fn linear(
        engine: Held<Engine>,
        word_bits: u32,
        multimodular: Option<Multimodular>,
    ) -> Self {
        Self { engine, word_bits, degree: 0, multimodular, small: None }
    }

    /// Whether the program has a base change. A prepared operand then keeps a copy in lanes.
    #[inline]
    const fn changes_base(&self, engine: &Engine) -> bool {
        self.multimodular.is_some() || self.word_bits != engine.program.outline.lane_bits
    }

    /// Whether it has neither that nor a fold, and so works on the caller's own vectors.
    #[inline]
    const fn is_direct(&self, engine: &Engine) -> bool {
        !self.changes_base(engine) && self.degree == 0
    }

    /// The primes that any product may take.
    #[inline]
    const fn most_primes(&self) -> usize {
        if let Some(multimodular) = &self.multimodular { multimodular.most } else { 1 }
    }

    /// The lanes before the spectra of a prepared operand of this length.
    #[inline]
    const fn copy_len(&self, engine: &Engine, len: usize) -> usize {
        if self.changes_base(engine) { in_lines(len) } else { 0 }
    }

    /// The words that an operand of `len` coefficients takes, prepared at this size: the engine's
    /// [greatest](Engine::max_size), a smaller power of two, or 0.
    #[inline]
    pub(crate) const fn spectrum_len(&self, engine: &Engine, len: usize, size: usize) -> usize {
        let lanes = engine
            .padded(size)
            .saturating_mul(self.most_primes())
            .saturating_add(self.copy_len(engine, len));
        words_holding(lanes, [engine.lane_bytes(), self.word_bits as usize / 8])
    }

    /// The size of the largest transform whose tables exist, or 0.
    pub(crate) fn built_size(&self) -> usize {
        (0..self.most_primes())
            .map(|prime| self.engine.built_size(prime))
            .fold(self.engine.max_size(), usize::min)
    }

    /// Builds the tables for transforms of up to this size, so that those allocate nothing.
    pub(crate) fn build_tables(&self, size: usize) -> Result<(), Error> {
        (0..self.most_primes()).try_for_each(|prime| self.engine.field(prime, size).map(drop))
    }

    /// What each of the [`GREEDIEST`] operations needs, for operands that together have so many coefficients.
    fn greediest(&self, both: usize) -> ([Needs; 3], usize) {
        let engine = &*self.engine;
        let linear =
            if self.degree > 0 { engine.len } else { both.saturating_sub(1).min(engine.len) };
        let (lens, len) = match (engine.kind.wraps(), self.degree) {
            (true, 0) => ([engine.len; 2], engine.len),
            (false, 0) => ([linear / 2 + 1, linear.div_ceil(2)], linear),
            (_, degree) => ([degree; 2], degree),
        };
        let needs = GREEDIEST.map(|operation| {
            let (call, primes) = (self.call(operation, len, 0, 1), self.most_primes());
            let [left_len, right_len] =
                if operation == Operation::SumOfProducts { [0; 2] } else { lens };
            engine.needs(&Call { left_len, right_len, primes, reduces: 1, pairs: 1, ..call })
        });
        (needs, len)
    }

    /// The words of scratch for any operands that together have up to so many coefficients.
    pub(crate) fn scratch_len(&self, both: usize) -> usize {
        let (engine, (needs, len)) = (&*self.engine, self.greediest(both));
        let partial_sum = if self.multimodular.is_some() { len } else { 0 };
        let bytes = [engine.lane_bytes(), self.word_bits as usize / 8];
        let is_ring = engine.kind.wraps() || self.degree > 0;
        scratch::for_calls(
            needs.map(|needs| [needs.scratch, needs.spare]),
            is_ring,
            !self.is_direct(engine),
            partial_sum,
            bytes,
        )
    }

    /// See [`Engine::call`].
    #[inline(always)]
    fn call(
        &self,
        operation: Operation,
        len: usize,
        coefficients: usize,
        limit: ThreadLimit,
    ) -> Call {
        let mut call = self.engine.call(operation, len, coefficients, limit);
        (call.word_bits, call.ring_degree) = (self.word_bits as usize, self.degree);
        if let Some(multimodular) = &self.multimodular {
            multimodular.describe(&mut call);
        }
        call
    }

    /// Hands `run` the call, with its fields and their roots for transforms of up to this size.
    #[inline(always)]
    fn with_fields(
        &self,
        call: &mut Call,
        size: usize,
        mut run: impl FnMut(&Call),
    ) -> Result<(), Error> {
        if let Some(multimodular) = &self.multimodular {
            return multimodular.with_fields(&self.engine, call, size, &mut run);
        }
        call.field = self.engine.field(0, size)?;
        run(call);
        Ok(())
    }

    /// # Safety
    /// The call's lengths must suit its operation and the engine. Its vectors must be valid, and its memory as large as
    /// it needs. Nothing else may use what it writes, and its vectors must not overlap, except where the operation allows it.
    #[inline(always)]
    unsafe fn run(&self, call: &mut Call, needs: Needs) -> Result<(), Error> {
        let run = self.engine.program.code.run;
        // SAFETY: the processor has the program's instructions, and the fields the roots.
        self.with_fields(call, needs.roots, |call| unsafe { run(call) })
    }
}

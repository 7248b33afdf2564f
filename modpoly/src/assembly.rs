//! Puts a method together from generated programs.

use crate::composed::{Composed, Primes, Wrapped};
use crate::converted::Converted;
use crate::engine::Engine;
use crate::held::Held;
use crate::lanes::abi::Unsigned;
use crate::method::Method;
use crate::program::{AnyProgram, Outline, Program};
use alloc::borrow::Cow;
use alloc::sync::Arc;
use core::any::Any;
use modpoly_core::Kind;
use modpoly_core::crt::{Family, inner_product};

/// What a multiplier computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Recipe {
    /// The kind of product.
    pub kind: Kind,
    /// `L`.
    pub len: usize,
    /// The modulus; 0 for 2^64.
    pub modulus: u64,
    /// The most threads; 0 for as many as the pool has.
    pub threads: usize,
    /// The operands' lengths, where they are fixed.
    pub lens: [Option<usize>; 2],
}

/// The method of a small kernel on words of type `W`.
#[derive(Clone, Copy)]
pub enum Fixed<W: 'static> {
    /// An engine on lanes of that type.
    Own(&'static Engine<W>),
    /// On 16-bit lanes under 32-bit words.
    Narrowed16(&'static Engine<u16>),
    /// On 32-bit lanes under 64-bit words.
    Narrowed32(&'static Engine<u32>),
    /// Through several primes.
    Composed64(&'static Composed<u64>),
    /// The same, for a ring that wraps a linear product around.
    Wrapped64(&'static Wrapped<Composed<u64>>),
    /// Through the small primes, under words of at most 32 bits.
    Composed32(&'static Composed<u32>),
    /// The same, wrapped around.
    Wrapped32(&'static Wrapped<Composed<u32>>),
}

impl<W: Unsigned> Fixed<W> {
    /// Its program, the size of its largest transform or 0, and the words that an operand of `len`
    /// coefficients takes when it is prepared at that size.
    pub(crate) const fn facts(self, len: usize) -> (&'static Outline, usize, usize) {
        const fn of<L: Unsigned>(
            engine: &Engine<L>,
            words: usize,
        ) -> (&'static Outline, usize, usize) {
            (&engine.program.outline, if engine.has_transforms() { engine.size } else { 0 }, words)
        }
        match self {
            Self::Own(engine) => of(engine, engine.padded(engine.size)),
            Self::Narrowed16(engine) => {
                of(engine, Converted::spectrum_len::<W>(engine, len, engine.size))
            }
            Self::Narrowed32(engine) => {
                of(engine, Converted::spectrum_len::<W>(engine, len, engine.size))
            }
            Self::Composed64(composed)
            | Self::Wrapped64(&Wrapped { linear: Held::Static(composed), .. }) => {
                let (engine, words) = composed.of_fixed::<W>(len);
                of(engine, words)
            }
            Self::Composed32(composed)
            | Self::Wrapped32(&Wrapped { linear: Held::Static(composed), .. }) => {
                let (engine, words) = composed.of_fixed::<W>(len);
                of(engine, words)
            }
            Self::Wrapped64(_) | Self::Wrapped32(_) => panic!("the kernel is not small"),
        }
    }

    pub(crate) fn method(self) -> &'static dyn Method<W> {
        match self {
            Self::Own(engine) => engine,
            Self::Composed64(composed) => composed,
            Self::Wrapped64(wrapped) => wrapped,
            Self::Composed32(composed) if const { W::WIDTH <= 32 } => composed,
            Self::Wrapped32(wrapped) if const { W::WIDTH <= 32 } => wrapped,
            Self::Narrowed16(engine) if const { W::WIDTH == 32 } => Converted::of(engine),
            Self::Narrowed32(engine) if const { W::WIDTH == 64 } => Converted::of(engine),
            _ => unreachable!("no kernel has such lanes under these words"),
        }
    }
}

/// The first program that runs on this processor, and serves the prime that it would be given.
fn first_that_serves(programs: &[AnyProgram], prime: impl Fn(&AnyProgram) -> u64) -> AnyProgram {
    let serves = |program: &&AnyProgram| program.outline().serves(prime(program));
    *programs.iter().find(serves).expect("every list of programs ends in a scalar one")
}

/// A method, with what it tells of itself.
pub struct Assembly<W> {
    pub(crate) method: Arc<dyn Method<W>>,
    pub(crate) outline: &'static Outline,
    pub(crate) plan: Cow<'static, str>,
}

impl<W: Unsigned> Assembly<W> {
    /// For a prime with the roots.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe.
    pub(crate) unsafe fn direct(recipe: Recipe, programs: &[AnyProgram]) -> Self {
        // SAFETY: the program runs on this processor; the rest is the caller's promise.
        unsafe {
            match first_that_serves(programs, |_| recipe.modulus) {
                AnyProgram::Words16(program) => Self::on_program(recipe, program),
                AnyProgram::Words32(program) => Self::on_program(recipe, program),
                AnyProgram::Words64(program) => Self::on_program(recipe, program),
            }
        }
    }

    /// # Safety
    /// As for [`Engine::new`].
    unsafe fn on_program<L: Unsigned>(recipe: Recipe, program: &'static Program<L>) -> Self {
        let (outline, product) = (&program.outline, (recipe.kind, recipe.len));
        // SAFETY: the caller's promise.
        let engine = unsafe { Engine::new(program, product, recipe.modulus, outline.tree(), None) };
        Self::on_engine(engine, outline.plans.whole[0].into())
    }

    /// On an engine for the recipe's own product, whose lanes may be twice or half as wide.
    pub(crate) fn on_engine<L: Unsigned>(engine: Engine<L>, plan: Cow<'static, str>) -> Self {
        let outline = &engine.program.outline;
        let method: Arc<dyn Method<W>> = if const { L::WIDTH == W::WIDTH } {
            let engine = &mut Some(engine) as &mut dyn Any;
            Arc::new(
                engine
                    .downcast_mut::<Option<Engine<W>>>()
                    .and_then(Option::take)
                    .expect("the types are equal"),
            )
        } else if const { L::WIDTH == 2 * W::WIDTH && W::WIDTH == 16 || W::WIDTH == 2 * L::WIDTH } {
            Arc::new(Converted(engine))
        } else {
            unreachable!("no program has such lanes")
        };
        Self { method, outline, plan }
    }

    /// For any modulus.
    ///
    /// # Safety
    /// The programs must have been generated for this recipe's inner product and family of primes.
    pub(crate) unsafe fn composed(recipe: Recipe, programs: &[AnyProgram]) -> Self {
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        let large = Family::for_product(recipe.modulus, kind, len);
        let prime = |program: &AnyProgram| match program {
            AnyProgram::Words64(_) => large.primes()[0],
            _ => Family::Small.primes()[0],
        };
        // SAFETY: the program runs on this processor; the rest is the caller's promise.
        unsafe {
            match first_that_serves(programs, prime) {
                AnyProgram::Words64(program) => Self::on_family(recipe, large, program),
                AnyProgram::Words32(program) if const { W::WIDTH <= 32 } => {
                    Self::on_family(recipe, Family::Small, program)
                }
                _ => unreachable!("the primes' lanes hold the words"),
            }
        }
    }

    /// # Safety
    /// As for [`Engine::new`], with the recipe's inner product and each prime of the family.
    unsafe fn on_family<L: Unsigned>(
        recipe: Recipe,
        family: Family,
        program: &'static Program<L>,
    ) -> Self {
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        // SAFETY: the caller's promise.
        let engine = |prime| unsafe {
            Engine::new(program, (kind, len), prime, program.outline.tree(), None)
        };
        let primes = Primes::new(family, family.primes().map(engine));
        Self::on_primes(recipe, primes, program.outline.plans.whole[0].into())
    }

    /// On transform primes for the recipe's inner product.
    pub(crate) fn on_primes<L: Unsigned>(
        recipe: Recipe,
        primes: Primes<L>,
        plan: Cow<'static, str>,
    ) -> Self {
        let outline = &primes.engines[0].program.outline;
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        let method = Arc::new(Composed::new(Arc::new(primes), kind, len, recipe.modulus));
        let inner = Self { method, outline, plan };
        if kind == recipe.kind { inner } else { inner.wrapped(recipe) }
    }

    /// The recipe's ring, from a method for its linear products.
    pub(crate) fn wrapped(self, Recipe { kind, len, modulus, .. }: Recipe) -> Self {
        let linear = Held::Shared(self.method);
        Self { method: Arc::new(Wrapped { linear, kind, len, modulus }), ..self }
    }
}

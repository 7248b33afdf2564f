//! The general-size library: programs whose length and prime are symbols.
//!
//! They come from the same rules as a macro's, and are compiled once, in this crate.

mod cache;
mod linear;

pub(crate) use cache::wide_primes;
pub(crate) use linear::{mul, window};

use crate::assembly::{Assembly, Recipe};
use crate::composed::{Composed, Primes};
use crate::engine::Engine;
use crate::lanes::abi::Unsigned;
use crate::program::Program;
use alloc::sync::Arc;
use modpoly_core::crt::{Family, inner_product};
use modpoly_core::{Kind, modular};

pub(crate) mod programs {
    use crate::__private as runtime;

    crate::__for_target! { general_library }
}

/// The programs for one type of word, the preferred first.
pub(crate) type Programs<W> = &'static [&'static Program<W>];

/// The library's engines for a family of transform primes.
fn primes(family: Family, kind: Kind, len: usize) -> Primes {
    // SAFETY: the library serves every linear product, and every ring of a power of two.
    unsafe { Primes::new(family, programs::words64::PROGRAMS, kind, len) }
}

/// The program for a modulus, if that is an odd prime.
fn program_for<W: Unsigned>(programs: Programs<W>, modulus: u64) -> Option<&'static Program<W>> {
    (modulus != 2 && modular::is_prime(modulus)).then(|| Program::choose(programs, modulus))
}

/// A method on the recipe's own modulus if that has the roots, and else on the transform primes.
pub(crate) fn assemble<W: Unsigned>(programs: Programs<W>, recipe: Recipe) -> Assembly<W> {
    let (modulus, (kind, len)) = (recipe.modulus, inner_product(recipe.kind, recipe.len));
    let serves = |program: &&Program<W>| Engine::can_serve(program, kind, len, modulus);
    if let Some(program) = program_for(programs, modulus).filter(serves) {
        // SAFETY: the program was chosen for this processor, and serves every inner product.
        let engine = unsafe { Engine::for_products(program, kind, len, modulus) };
        let plan = plan_of(&engine);
        return Assembly::around(recipe, Arc::new(engine), &program.outline, plan);
    }
    let primes = Arc::new(primes(Family::for_product(modulus, kind, len), kind, len));
    let (outline, plan) = (&primes.engines[0].program.outline, plan_of(&primes.engines[0]));
    Assembly::around(recipe, Arc::new(Composed::new(primes, kind, len, modulus)), outline, plan)
}

/// The program's rule tree for the engine's size.
fn plan_of<W: Unsigned>(engine: &Engine<W>) -> &'static str {
    let outline = &engine.program.outline;
    let doublings = || (engine.size / outline.geometry.least_size()).ilog2() as usize;
    outline.plans[if engine.has_transforms() { 1 + doublings() } else { 0 }]
}

//! The general-size library: programs for a symbolic prime, which serve every power of two.
//!
//! They are compiled only in a crate that uses them, and only those that its constants name.

use crate::composed::{Composed, Primes};
use crate::engine::Engine;
use crate::multiplier::Recipe;
use crate::program::{Outline, Program};
use crate::{Kind, Multiplier, Word};
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt::Write;
use modpoly_core::Simd;
use modpoly_core::crt::{Family, inner_product};

pub(crate) mod library {
    use crate::__private as runtime;

    crate::__for_target! { general_library }
}

/// For one prime, the best program of each instruction set, padded with the scalar one.
pub(crate) type Shortlist<W> = [&'static Program<W>; Simd::ALL.len()];

pub(crate) const fn shortlist<W: Word>(prime: u64) -> Shortlist<W> {
    let mut list = [W::LIBRARY[W::LIBRARY.len() - 1]; Simd::ALL.len()];
    let (mut index, mut count) = (0, 0);
    while index < W::LIBRARY.len() {
        let program = W::LIBRARY[index];
        if program.serves(prime)
            && (count == 0 || list[count - 1].outline.simd as u8 != program.outline.simd as u8)
        {
            let mut rest = count;
            while rest < list.len() {
                list[rest] = program;
                rest += 1;
            }
            count += 1;
        }
        index += 1;
    }
    list
}

/// The library's engines for the wide primes, without the code for the narrow ones.
#[inline]
pub(crate) fn wide_primes(kind: Kind, len: usize) -> Arc<Primes> {
    let programs = const { &shortlist(Family::Wide.primes()[0]) };
    // SAFETY: the library serves every linear product, and every ring of a power of two.
    Arc::new(unsafe { Primes::new(Family::Wide, programs, kind, len) })
}

/// The same for the narrow primes.
#[inline]
pub(crate) fn narrow_primes(kind: Kind, len: usize) -> Arc<Primes> {
    let programs = const { &shortlist(Family::Narrow.primes()[0]) };
    // SAFETY: as in `wide_primes`.
    Arc::new(unsafe { Primes::new(Family::Narrow, programs, kind, len) })
}

/// A multiplier on the library's program for the recipe's own modulus, an odd prime, if that has
/// the roots.
pub(crate) fn direct<W: Word>(
    recipe: Recipe,
    programs: &[&'static Program<W>],
) -> Option<Multiplier<W>> {
    let (program, (kind, len)) =
        (Program::choose(programs, recipe.modulus), inner_product(recipe.kind, recipe.len));
    Engine::can_serve(program, kind, len, recipe.modulus).then(|| {
        // SAFETY: the program was chosen for this processor, and serves every inner product.
        let engine = unsafe { Engine::for_products(program, kind, len, recipe.modulus) };
        let plan = plan_of(&engine);
        Multiplier::around(recipe, Arc::new(engine), &program.outline, &plan)
    })
}

/// A multiplier on the library's programs for the transform primes.
pub(crate) fn composed<W: Word>(recipe: Recipe) -> Multiplier<W> {
    let (kind, len) = inner_product(recipe.kind, recipe.len);
    let primes = match Family::for_product(recipe.modulus, kind, len) {
        Family::Narrow => narrow_primes(kind, len),
        Family::Wide => wide_primes(kind, len),
    };
    let (outline, plan) = (&primes.engines[0].program.outline, plan_of(&primes.engines[0]));
    let method = Arc::new(Composed::new(primes, kind, len, recipe.modulus));
    Multiplier::around(recipe, method, outline, &plan)
}

/// The program's rule tree, with the splits and the block of the engine's size.
fn plan_of<W: Word>(engine: &Engine<W>) -> String {
    let (Outline { plan, schedule, .. }, mut size) = (&engine.program.outline, engine.size);
    let mut text = String::from(&plan[..plan.find("split").unwrap_or(0)]);
    if !engine.has_transforms() {
        text += "definition";
    } else {
        while size > schedule.span {
            let _ = write!(text, "split({}, ", schedule.radix(size));
            size /= schedule.radix(size);
        }
        let leaf = plan.rsplit_once(", ").map_or("", |(_, leaf)| leaf.trim_end_matches(')'));
        let _ = write!(text, "block({size}, {leaf}");
    }
    let open = text.matches('(').count();
    text + &")".repeat(open)
}

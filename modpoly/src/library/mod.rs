//! The general-size library: programs whose length and prime are symbols.
//!
//! They come from the same rules as a macro's, and are compiled once, in `modpoly-programs`.

mod cache;
mod job;
mod linear;
mod output;
mod short;

pub(crate) use cache::wide_primes;
pub(crate) use linear::product;
pub use output::Output;
pub(crate) use short::limb_product;

use crate::assembly::{Assembly, Recipe};
use crate::composed::Primes;
use crate::domain::{Backend, Parts};
use crate::engine::Engine;
use crate::lanes::abi::Unsigned;
use crate::program::{Outline, Program};
use alloc::borrow::Cow;
use alloc::sync::Arc;
use core::any::Any;
use modpoly_core::crt::{Family, inner_product};
use modpoly_core::{Algorithm, Domain, Kind, Multiply, modular};
use modpoly_programs::library as programs;

/// The programs for one width of lane, the preferred first.
type Programs<L> = &'static [&'static Program<L>];

/// A type of lane that the library has programs for.
trait Lanes: Unsigned {
    fn products() -> Programs<Self>;
    fn transforms() -> Programs<Self>;
}

macro_rules! lanes {
    ($($word:ty: $products:ident, $transforms:ident;)*) => {$(
        impl Lanes for $word {
            fn products() -> Programs<Self> {
                programs::$products::PROGRAMS
            }

            fn transforms() -> Programs<Self> {
                programs::$transforms::PROGRAMS
            }
        }
    )*};
}

lanes! {
    u16: products16, transforms16;
    u32: products32, transforms32;
    u64: products64, transforms64;
}

/// The program on 16-bit lanes for a ring or a complete transform, if the library has one. Those take
/// only powers of two, from their least node on.
fn on_16_bit_lanes(
    programs: Programs<u16>,
    kind: Kind,
    len: usize,
    prime: u64,
) -> Option<&'static Program<u16>> {
    let program = programs.iter().find(|program| program.outline.serves(prime))?;
    (kind.wraps() && len.is_power_of_two() && len >= program.outline.geometry.least_node)
        .then_some(program)
}

/// The first program's engine that can do such a product modulo an odd prime.
fn engine<L: Lanes>(kind: Kind, len: usize, prime: u64) -> Option<Engine<L>> {
    let best = Program::choose(L::products(), prime);
    // A later class may have the odd radix that the best one lacks.
    let has_odd_factor = !kind.transform_size(len).is_power_of_two();
    let is_candidate = |program: &&&Program<L>| {
        core::ptr::eq(**program, best)
            || has_odd_factor
                && program.outline.simd == best.outline.simd
                && program.outline.serves(prime)
    };
    // SAFETY: each program serves the prime, and runs on this processor.
    L::products()
        .iter()
        .filter(is_candidate)
        .take(2)
        .find_map(|program| unsafe { Engine::general(program, kind, len, prime) })
}

/// The library's engines for a family of transform primes, and a power of two or a linear kind.
fn primes<L: Lanes>(family: Family, kind: Kind, len: usize) -> Primes<L> {
    Primes::new(
        family,
        family.primes().map(|prime| engine(kind, len, prime).expect("these primes have all roots")),
    )
}

/// A method on the recipe's own modulus if that has the roots, and else on the transform primes.
pub(crate) fn assemble<W: Unsigned>(recipe: Recipe) -> Assembly<W> {
    let direct = match recipe.modulus {
        modulus if modulus == 2 || !modular::is_prime(modulus) => None,
        ..=0xffff_ffff => assemble_16_bit(recipe).or_else(|| assemble_direct::<W, u32>(recipe)),
        _ if const { W::WIDTH == 64 } => assemble_direct::<W, u64>(recipe),
        _ => unreachable!("the prime fits the word"),
    };
    direct.unwrap_or_else(|| {
        let (kind, len) = inner_product(recipe.kind, recipe.len);
        let (small, large) = (on_small_primes(), on_large_primes());
        if const { W::WIDTH <= 32 }
            && small.geometry.lanes > 1
            && large.form != Multiply::Ifma
            && Family::small_pays(recipe.modulus, (kind, len), large.form == Multiply::Fma)
        {
            assemble_composed(recipe, primes::<u32>(Family::Small, kind, len))
        } else {
            assemble_composed(
                recipe,
                primes::<u64>(Family::for_product(recipe.modulus, kind, len), kind, len),
            )
        }
    })
}

/// This processor's program for the small transform primes.
fn on_small_primes() -> &'static Outline {
    &Program::choose(u32::products(), Family::Small.primes()[0]).outline
}

/// Its program for the large ones.
fn on_large_primes() -> &'static Outline {
    &Program::choose(u64::products(), Family::Wide.primes()[0]).outline
}

fn assemble_composed<W: Unsigned, L: Lanes>(recipe: Recipe, primes: Primes<L>) -> Assembly<W> {
    let plan = primes.engines[0].plan();
    Assembly::on_primes(recipe, primes, plan)
}

/// On 16-bit lanes, under words that are at most twice as wide.
fn assemble_16_bit<W: Unsigned>(Recipe { kind, len, modulus, .. }: Recipe) -> Option<Assembly<W>> {
    if const { W::WIDTH > 32 } {
        return None;
    }
    let program = on_16_bit_lanes(u16::products(), kind, len, modulus)?;
    // SAFETY: the program serves the prime and such a ring, and runs on this processor.
    let engine =
        unsafe { Engine::general(program, kind, len, modulus) }.filter(Engine::has_transforms)?;
    let plan = engine.plan();
    Some(Assembly::on_engine(engine, plan))
}

/// On the ring's own transform if there is one, and else on linear products.
fn assemble_direct<W: Unsigned, L: Lanes>(recipe: Recipe) -> Option<Assembly<W>> {
    let on = |engine: Engine<L>| {
        let plan = engine.plan();
        Assembly::on_engine(engine, plan)
    };
    let own = engine(recipe.kind, recipe.len, recipe.modulus);
    // By definition, a ring is slower than the linear product that wraps around to it.
    let is_direct = |own: &Engine<L>| own.has_transforms() || own.size.is_power_of_two();
    let (kind, len) = inner_product(recipe.kind, recipe.len);
    if kind == recipe.kind || own.as_ref().is_some_and(is_direct) {
        return own.map(on);
    }
    let wrapped = engine(kind, len, recipe.modulus).map(|linear| on(linear).wrapped(recipe));
    wrapped.or_else(|| own.map(on))
}

/// A backend, the rule tree of its binary part, and the whole one.
pub type GeneralTransforms<W> = (Backend<W>, &'static str, Cow<'static, str>);

/// The transforms to a domain whose length is at most what its algorithm allows.
pub(crate) fn transforms<W: Unsigned>(domain: Domain) -> GeneralTransforms<W> {
    fn own<W: Unsigned, L: Lanes>(parts: Arc<Parts<L>>) -> Backend<W> {
        Backend::Own(Arc::clone((&parts as &dyn Any).downcast_ref().expect("the types are equal")))
    }
    let Domain { kind, prime, .. } = domain;
    let narrow = || Program::choose(u32::transforms(), prime);
    if const { W::WIDTH == 64 } {
        transforms_on(Program::choose(u64::transforms(), prime), domain, own)
    } else if const { W::WIDTH == 32 } {
        transforms_on(narrow(), domain, own)
    } else if let Some(program) = on_16_bit_lanes(u16::transforms(), kind, domain.blocks(), prime) {
        transforms_on(program, domain, own)
    } else {
        transforms_on(narrow(), domain, Backend::Widened)
    }
}

/// The program must serve the domain, and run on this processor.
fn transforms_on<W: Unsigned, L: Lanes>(
    program: &'static Program<L>,
    domain: Domain,
    backend: fn(Arc<Parts<L>>) -> Backend<W>,
) -> GeneralTransforms<W> {
    let len = domain.blocks();
    let outline = &program.outline;
    // The levels of odd radix need rows of whole blocks.
    let tree = outline.geometry.with_odd_levels(len, outline.max_odd_radix);
    let tree = tree.filter(|tree| len.is_power_of_two() || len.is_multiple_of(tree.block));
    let way = tree.ok_or_else(|| {
        let len = Algorithm::by_product(len).product_len(len).expect("it has no tree");
        assemble(Recipe {
            kind: Kind::Cyclic,
            len,
            modulus: domain.prime,
            threads: 0,
            lens: [None; 2],
        })
        .method
    });
    let plans = (
        outline.binary_plan(tree.map_or(0, |_| 1 << len.trailing_zeros())),
        outline.plan(tree, len),
    );
    // SAFETY: the program was chosen for this processor, and takes every domain on such a tree.
    (backend(Arc::new(unsafe { Parts::new(domain, program, way) })), plans.0, plans.1)
}

//! The general-size library: programs whose length, prime and ring are symbols.
//!
//! They come from the same rules as a macro's, and are compiled once, in `modpoly-programs`.

mod cache;
mod linear;
mod output;
#[cfg(feature = "std")]
mod recent;
mod short;

pub(crate) use linear::{multimodular, new_product, product_into};
pub(crate) use short::limb_product;

use crate::domain::{Backend, Parts};
use crate::engine::{Engine, Primes};
use crate::lanes::abi::Unsigned;
use crate::method::{Method, Recipe};
use crate::program::Program;
use alloc::borrow::Cow;
use alloc::sync::Arc;
use modpoly_core::cost::{self, measured};
use modpoly_core::crt::Family;
use modpoly_core::{Algorithm, Domain, Geometry, Kind, modular, support};
use modpoly_programs::library as programs;

/// Programs for one width of lane, the preferred first.
type Programs = &'static [&'static Program];

/// The products on the narrowest lanes from 32 bits that hold a modulus.
#[inline]
fn products(modulus: u64) -> Programs {
    if modulus >> 32 == 0 { programs::products32::PROGRAMS } else { programs::products64::PROGRAMS }
}

/// This processor's best of those.
#[inline]
fn program_for(modulus: u64) -> &'static Program {
    Program::choose(products(modulus), modulus)
}

/// The program on 16-bit lanes for a ring or a complete transform, if the library has one. Those take
/// only powers of two, from their least node on.
fn on_16_bit_lanes(
    programs: Programs,
    (kind, len): (Kind, usize),
    prime: u64,
) -> Option<&'static Program> {
    let program = programs.iter().find(|program| program.outline.serves(prime))?;
    (kind.wraps() && len.is_power_of_two() && len >= program.outline.geometry.least_node)
        .then_some(program)
}

/// The engine of a program of products, if that serves these primes and can do such a product. A short product can
/// do without roots.
fn engine_on(
    program: &'static Program,
    (kind, len): (Kind, usize),
    primes: Primes,
) -> Option<Engine> {
    let (outline, size, prime) = (&program.outline, kind.transform_size(len), primes.get(0));
    let geometry = outline.geometry;
    let tree = geometry.with_odd_levels(size, outline.max_odd_radix).filter(|_| {
        size.is_multiple_of(geometry.least_node)
            && support::reaches(kind, len, prime, geometry.leaf_degree)
    });
    let is_able = tree.is_some() || size < geometry.block.max(measured::LEAST_MULTIMODULAR_SIZE);
    // SAFETY: the program serves the primes and runs here, and the tree was just checked.
    (is_able && outline.serves(prime))
        .then(|| unsafe { Engine::new(program, (kind, len), primes, tree) })
}

/// The first program's engine that can do such a product.
fn engine((kind, len): (Kind, usize), primes: Primes) -> Option<Engine> {
    let prime = primes.get(0);
    candidates(products(prime), prime, kind.transform_size(len))
        .find_map(|program| engine_on(program, (kind, len), primes))
}

/// The best program for a prime; and for a size that may have an odd radix which that one lacks, the next class too.
fn candidates(
    programs: Programs,
    prime: u64,
    size: usize,
) -> impl Iterator<Item = &'static Program> {
    let simd = Program::choose(programs, prime).outline.simd;
    let serves =
        move |program: &&Program| program.outline.simd == simd && program.outline.serves(prime);
    programs.iter().copied().filter(serves).take(if size.is_power_of_two() { 1 } else { 2 })
}

/// The engine of a family, for a power of two or a linear kind.
fn engine_of(family: Family, product: (Kind, usize)) -> Engine {
    engine(product, Primes::Of(family)).expect("these primes have all roots")
}

/// A method on the recipe's own modulus if that has the roots, and else a multimodular one.
pub(crate) fn method(recipe: &Recipe, word_bits: u32) -> Method {
    let (Recipe { kind, len, modulus, .. }, inner) =
        (*recipe, support::inner_product(recipe.kind, recipe.len));
    let on_own_prime = || {
        let primes = Primes::Own(modulus);
        let narrow = on_16_bit_lanes(programs::products16::PROGRAMS, (kind, len), modulus)
            .filter(|_| word_bits <= 32);
        let narrow = narrow
            .and_then(|program| engine_on(program, (kind, len), primes))
            .filter(|engine| engine.tree.is_some());
        match narrow.or_else(|| engine((kind, len), primes)) {
            // By schoolbook, a ring is slower than the linear product that wraps around to it.
            Some(own) if own.tree.is_some() || inner.0 == kind => Some(own),
            own => engine(inner, primes).or(own),
        }
    };
    let engine = (modulus != 2 && modular::is_prime(modulus))
        .then(on_own_prime)
        .flatten()
        .unwrap_or_else(|| {
            let [narrow, wide] = [Family::Bits30, Family::Bits50]
                .map(|family| &program_for(family.primes()[0]).outline);
            engine_of(
                cost::family(
                    modulus,
                    inner,
                    word_bits <= 32 && narrow.geometry.lanes > 1,
                    wide.reduction,
                ),
                inner,
            )
        });
    Method::owning(engine, recipe, word_bits)
}

/// A backend, the rule tree of its binary part, and the whole one.
pub type GeneralTransforms<W> = (Backend<W>, &'static str, Cow<'static, str>);

/// The transforms to a domain whose length is at most what its algorithm allows.
pub(crate) fn transforms<W: Unsigned>(domain: Domain) -> GeneralTransforms<W> {
    let Domain { kind, prime, .. } = domain;
    let best = |programs| {
        let has_tree = |program: &&Program| complete_tree(program, domain.blocks()).is_some();
        candidates(programs, prime, domain.blocks())
            .find(has_tree)
            .unwrap_or_else(|| Program::choose(programs, prime))
    };
    let narrow = || best(programs::transforms32::PROGRAMS);
    if const { W::WIDTH == 64 } {
        transforms_on(best(programs::transforms64::PROGRAMS), domain, Backend::Own)
    } else if const { W::WIDTH == 32 } {
        transforms_on(narrow(), domain, Backend::Own)
    } else if let Some(program) =
        on_16_bit_lanes(programs::transforms16::PROGRAMS, (kind, domain.blocks()), prime)
    {
        transforms_on(program, domain, Backend::Own)
    } else {
        transforms_on(narrow(), domain, Backend::Widened)
    }
}

/// The tree of a program for a complete transform, if it has one. The levels of odd radix need rows of whole blocks.
fn complete_tree(program: &Program, len: usize) -> Option<Geometry> {
    let tree = program.outline.geometry.with_odd_levels(len, program.outline.max_odd_radix)?;
    (len.is_power_of_two() || len.is_multiple_of(tree.block)).then_some(tree)
}

/// The program must serve the domain on lanes of type `L`, and run on this processor.
fn transforms_on<W: Unsigned, L: Unsigned>(
    program: &'static Program,
    domain: Domain,
    backend: fn(Arc<Parts<L>>) -> Backend<W>,
) -> GeneralTransforms<W> {
    let len = domain.blocks();
    let outline = &program.outline;
    let tree = complete_tree(program, len);
    let product = tree.is_none().then(|| {
        let len = Algorithm::by_product(len).product_len(len).expect("it has no tree");
        method(&Recipe::new(Kind::Cyclic, len, domain.prime), L::WIDTH)
    });
    let plans = (
        outline.binary_plan(tree.map_or(0, |_| 1 << len.trailing_zeros())),
        outline.plan(tree, len),
    );
    // SAFETY: the program was chosen for this processor, and takes every domain on such a tree.
    (backend(Arc::new(unsafe { Parts::new(domain, program, tree, product) })), plans.0, plans.1)
}

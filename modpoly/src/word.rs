//! The types of coefficient.

use crate::assembly::{Assembly, Recipe};
use crate::engine::{Engine, Transform};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
#[cfg(library)]
use crate::library;
use crate::memory::Storage;
use crate::program::Program;

/// A type of coefficient: `u32` or `u64`.
///
/// ```
/// fn square<W: modpoly::Word>(a: &[W], modulus: W) -> Vec<W> {
///     modpoly::mul(a, a, modulus).unwrap()
/// }
/// assert_eq!(square(&[1u64, 1], 2), [1, 0, 1]);
/// ```
pub trait Word:
    Compiled
    + core::panic::RefUnwindSafe
    + Copy
    + Default
    + Ord
    + Into<u64>
    + core::fmt::Debug
    + Send
    + Sync
    + 'static
{
}

/// The doors to the code below the public types. Generic code is compiled in each crate that uses
/// it; these functions are not generic, so all that they reach is compiled here, once.
///
/// Nobody outside can name this trait, which also seals [`Word`].
#[expect(
    clippy::missing_safety_doc,
    reason = "each has the contract of the function that it calls"
)]
pub trait Compiled: Unsigned {
    unsafe fn assemble_direct(
        recipe: Recipe,
        programs: &[&'static Program<Self>],
    ) -> Assembly<Self>;
    unsafe fn assemble_composed(
        recipe: Recipe,
        programs: &[&'static Program<u64>],
    ) -> Assembly<Self>;
    unsafe fn run_transform(
        engine: &Engine<Self>,
        transform: Transform<Self>,
        work: &mut Storage<Self>,
    ) -> Result<(), Error>;
    fn prepare_transforms(engine: &Engine<Self>) -> Result<Storage<Self>, Error>;
    #[cfg(library)]
    fn assemble_general(recipe: Recipe) -> Assembly<Self>;
    #[cfg(library)]
    unsafe fn linear_product(
        operands: [&[Self]; 2],
        modulus: u64,
    ) -> Result<alloc::vec::Vec<Self>, Error>;
    #[cfg(library)]
    unsafe fn linear_window(
        operands: [&[Self]; 2],
        modulus: u64,
        from: usize,
        out: &mut [Self],
    ) -> Result<(), Error>;
}

macro_rules! words {
    ($($word:ty: $programs:ident),*) => {$(
        impl Word for $word {}

        impl Compiled for $word {
            #[inline(never)]
            unsafe fn assemble_direct(recipe: Recipe, programs: &[&'static Program<Self>]) -> Assembly<Self> {
                // SAFETY: the caller's promise.
                unsafe { Assembly::direct(recipe, programs) }
            }

            #[inline(never)]
            unsafe fn assemble_composed(recipe: Recipe, programs: &[&'static Program<u64>]) -> Assembly<Self> {
                // SAFETY: the caller's promise.
                unsafe { Assembly::composed(recipe, programs) }
            }

            #[inline(never)]
            unsafe fn run_transform(
                engine: &Engine<Self>,
                transform: Transform<Self>,
                work: &mut Storage<Self>,
            ) -> Result<(), Error> {
                // SAFETY: the caller's promise.
                unsafe { engine.transform(transform, work) }
            }

            #[inline(never)]
            fn prepare_transforms(engine: &Engine<Self>) -> Result<Storage<Self>, Error> {
                engine.prepare_transforms()
            }

            #[cfg(library)]
            #[inline(never)]
            fn assemble_general(recipe: Recipe) -> Assembly<Self> {
                library::assemble(library::programs::$programs::PROGRAMS, recipe)
            }

            #[cfg(library)]
            #[inline(never)]
            unsafe fn linear_product(operands: [&[Self]; 2], modulus: u64) -> Result<alloc::vec::Vec<Self>, Error> {
                library::mul(library::programs::$programs::PROGRAMS, operands, modulus)
            }

            #[cfg(library)]
            #[inline(never)]
            unsafe fn linear_window(
                operands: [&[Self]; 2],
                modulus: u64,
                from: usize,
                out: &mut [Self],
            ) -> Result<(), Error> {
                library::window(library::programs::$programs::PROGRAMS, operands, modulus, from, out)
            }
        }
    )*};
}

words!(u32: words32, u64: words64);

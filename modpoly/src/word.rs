//! The types of coefficient.

use crate::domain::{Backend, Parts, Request, Run, Transforms, Work};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
#[cfg(library)]
use crate::library;
use crate::memory::Storage;
use crate::method::{Method, Operands, Pairs, Workspace};
use crate::program::Program;
use crate::threads::ThreadLimit;
use alloc::sync::Arc;
use modpoly_core::Domain;

/// A type of coefficient: `u16`, `u32` or `u64`.
///
/// ```
/// fn square<W: modpoly::Word>(a: &[W], modulus: W) -> Vec<W> {
///     modpoly::mul(a, a, modulus).unwrap()
/// }
/// assert_eq!(square(&[1u64, 1], 2), [1, 0, 1]);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of coefficient",
    note = "use `u16`, `u32` or `u64`; a literal needs its type, as in `998244353u32`",
    note = "convert signed values with `modpoly::from_signed`, and back with `modpoly::to_signed`; `as` would give wrong coefficients"
)]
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

/// Declares `Compiled`, and implements it for each word with the same bodies.
macro_rules! doors {
    ($($(#[$condition:meta])* $name:ident($($parameter:ident: $type:ty),*) -> $result:ty $body:block)*) => {
        /// The doors to the code below the public types. Generic code is compiled in each crate that uses
        /// it; these functions are not generic, so all that they reach is compiled here, once.
        ///
        /// Nobody outside can name this trait, which also seals [`Word`]. Code that is generic over a `Word`
        /// can still call the doors, so all are `unsafe`. Each has the contract of the function that it
        /// calls, and takes only arguments that a public type has checked.
        pub trait Compiled: Unsigned {
            $($(#[$condition])* unsafe fn $name($($parameter: $type),*) -> $result;)*
        }

        doors!(@each [u16 u32 u64] {
            $($(#[$condition])* #[inline(never)] unsafe fn $name($($parameter: $type),*) -> $result $body)*
        });
    };
    (@each [$($word:ty)*] $functions:tt) => {$(
        impl Word for $word {}

        impl Compiled for $word $functions
    )*};
}

doors! {
    multiply(method: &Method, operands: Operands<Self>, space: Workspace<Self>) -> Result<(), Error> {
        // SAFETY: the caller's promise.
        unsafe { method.multiply(operands, space) }
    }

    multiply_new(method: &Method, operands: Operands<Self>, len: usize, limit: ThreadLimit) -> Result<Storage<Self>, Error> {
        // SAFETY: the caller's promise.
        unsafe { method.multiply_new(operands, 0, len, limit) }
    }

    prepare(method: &Method, operand: &[Self], size: usize, spectrum: &mut [Self], limit: ThreadLimit) -> Result<(), Error> {
        // SAFETY: the caller's promise.
        unsafe { method.prepare(operand, size, spectrum, limit) }
    }

    sum(method: &Method, pairs: Pairs<Self>, space: Workspace<Self>) -> Result<(), Error> {
        // SAFETY: the caller's promise.
        unsafe { method.sum(pairs, space) }
    }

    assemble_transforms(domain: Domain, programs: &[&'static Program], product: Option<Method>) -> Backend<Self> {
        let program = Program::choose(programs, domain.prime);
        let tree = product.is_none().then_some(program.outline.geometry);
        // SAFETY: the program was chosen for this processor; the rest is the caller's promise.
        Backend::Own(Arc::new(unsafe { Parts::new(domain, program, tree, product) }))
    }

    run_transform(
        transforms: &Transforms<Self>,
        request: Request<Self>,
        out: &mut [Self],
        run: Option<Run>
    ) -> Result<(), Error> {
        let mut work = None;
        let run = match run {
            Some(run) => run,
            None => Run { threads: transforms.threads, work: work.insert(Work::default()), is_rehearsal: false },
        };
        // SAFETY: the caller's promise.
        unsafe { transforms.run(request, out, run) }
    }

    #[cfg(library)]
    general_transforms(domain: Domain) -> library::GeneralTransforms<Self> {
        library::transforms(domain)
    }

    #[cfg(library)]
    linear_product_into(operands: [&[Self]; 2], modulus: u64, from: usize, out: &mut [Self]) -> Result<(), Error> {
        // SAFETY: the caller's promise.
        unsafe { library::product_into(operands, modulus, from, out) }
    }

    #[cfg(library)]
    new_linear_product(operands: [&[Self]; 2], modulus: u64, from: usize, len: usize) -> Result<alloc::vec::Vec<Self>, Error> {
        // SAFETY: the caller's promise.
        unsafe { library::new_product(operands, modulus, from, len) }
    }
}

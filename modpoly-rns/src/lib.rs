//! Polynomials whose coefficients are wider than a word, on top of [`modpoly`].
//!
//! ```
//! // (2^64 + x) (3 - x) over the integers; a coefficient is two's complement, low limb first
//! let c = modpoly_rns::mul_integers(&[0, 1, 1, 0], 2, &[3, -1i64 as u64], 1)?;
//! assert_eq!(c[..8], [0, 3, 0, 0, 3, u64::MAX, u64::MAX, u64::MAX]);
//! # Ok::<(), modpoly_rns::Error>(())
//! ```
//!
//! | You work | Use |
//! |---|---|
//! | modulo `x^L + 1` and a product of primes, as in homomorphic encryption | [`Ring`], and [`Conversion`] between such products |
//! | modulo one large number, as in proof systems | [`mul_mod`], or [`ModMultiplier`] for many calls |
//! | over the integers | [`mul_integers`], or [`IntegerMultiplier`] for many calls |
//!
//! Coefficients are plain integers, lowest degree first. Any input is read modulo its modulus, and every output is
//! fully reduced. [`Ring`] and [`Conversion`] take constant time; the wide products do not.
//!
//! The default features `std` and `threads` are those of `modpoly`, and large calls get help from the caller's rayon
//! pool as its own do. Without them the crate needs only `alloc`. The feature `num-bigint` adds the module `bigint`.
#![no_std]

extern crate alloc;

// Each module imports only from those above it in this list.
mod error;
mod lanes;
mod steps;

mod programs;
mod records;

mod digits;

mod conversion;
mod ring;
mod wide;

#[cfg(feature = "num-bigint")]
pub mod bigint;

pub use conversion::Conversion;
pub use error::Error;
pub use ring::Ring;
pub use wide::{IntegerMultiplier, ModMultiplier, mul_integers, mul_mod};

/// What the tests and the benchmarks use. It changes with every version.
#[doc(hidden)]
pub mod __private {
    pub use crate::programs::Entries;
    pub use crate::wide::Method;
}

//! Fast polynomial multiplication modulo a prime, from kernels generated at compile time.
//!
//! ```
//! let k = modpoly::conv!(tft, L = 4096, prime = 0x7e00001);
//! // (1 + 2x + 3x^2) (4 + 5x)
//! assert_eq!(k.mul(&[1, 2, 3], &[4, 5])?, [4, 13, 22, 15]);
//! # Ok::<(), modpoly::Error>(())
//! ```
//!
//! | You know | Use |
//! |---|---|
//! | the modulus and the length, as literals | [`conv!`], and [`moddft!`] for transforms |
//! | them as constants or generic parameters | [`Conv`], [`Conv16`], [`Conv64`] |
//! | them only at run time | [`Plan`], and [`TransformPlan`] for transforms |
//! | nothing in advance | [`mul`], [`mul_low`], [`mul_middle`], [`mul_multivariate`] |
//! | that you want integers | [`mul_wrapping`], [`mul_exact`], [`mul_limbs`] |
//!
//! Kernels and plans share the methods of [`Multiplier`]. Coefficients are plain integers, lowest
//! degree first. Any input is read modulo the modulus, and every output is fully reduced. Signed
//! values go in through [`from_signed`], and come out through [`to_signed`]. [`primes`] finds primes for
//! a transform.
//!
//! Large products get help from the rayon pool that the caller is in. Outside any pool, **the first
//! one starts rayon's global pool**, and a later `build_global` fails. To configure that pool, do so
//! before you multiply. To leave it alone, multiply inside `ThreadPool::install`, or ask for one
//! thread with `threads = 1` or [`Plan::with_threads`].
//!
//! The default features are `library`, `std` and `threads`. Without them the crate needs only
//! `alloc`. A crate that uses only the macros builds faster with `default-features = false` and the
//! feature `macros-only`, which leaves out `Conv`, the plans and the free functions.
//!
//! The optional feature `zeroize` wipes each [`Prepared`] and every temporary that the library
//! allocates, before the memory is freed. It does not wipe registers or the stack, nor what you
//! own: operands, results and the vector from [`Multiplier::scratch`].
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

use modpoly_programs::{lanes, program};

// Each module imports only from those above it in this list.
mod error;
mod held;
mod lazy;
mod macros;
mod pages;
mod pair;
mod primes;
mod threads;

mod memory;

mod engine;

mod method;

mod domain;

#[cfg(library)]
mod library;

mod word;

mod prepared;
mod signed;

mod multiplier;

mod transform;

mod kernel;

#[cfg(library)]
mod conv;
#[cfg(library)]
mod plan;

#[cfg(library)]
mod functions;
#[cfg(library)]
mod modulus;

#[cfg(library)]
pub use conv::{Conv, Conv16, Conv64, Cyclic, Linear, Negacyclic, ProductKind, Tft};
pub use error::Error;
#[cfg(library)]
pub use functions::{
    mul, mul_exact, mul_exact_into, mul_into, mul_limbs, mul_limbs_into, mul_low, mul_low_into,
    mul_middle, mul_middle_into, mul_multivariate, mul_multivariate_into, mul_wrapping,
    mul_wrapping_into,
};
#[cfg(library)]
pub use functions::{mul_window, mul_window_into};
pub use kernel::Kernel;
pub use modpoly_core::{Kind, MAX_LEN, Order};
#[cfg(library)]
pub use modulus::{Modulus, Weights};
pub use multiplier::Multiplier;
#[cfg(library)]
pub use plan::Plan;
pub use prepared::Prepared;
pub use primes::primes;
pub use signed::{Signed, from_signed, from_signed_into, to_signed, to_signed_into};
#[cfg(library)]
pub use transform::{TransformBuilder, TransformPlan, TruncatedTransformPlan};
pub use transform::{Transformer, TruncatedTransformer};
pub use word::Word;

/// What generated code and the tuner use. It changes with every version.
#[doc(hidden)]
pub mod __private {
    pub use crate::domain::ByProduct;
    pub use crate::engine::{Engine, OnLine, Primes, field_over};
    pub use crate::kernel::Source;
    pub use crate::lazy::Lazy;
    pub use crate::method::Recipe;
    pub use crate::pages::prefer_huge_pages;
    pub use crate::program::{Choice, Outline, Plans, Program, TARGET, is_available};
    pub use crate::threads::Threads;
    pub use crate::{Multiplier, Transformer, TruncatedTransformer};
    pub use modpoly_core::crt::Family;
    pub use modpoly_core::{
        Domain, Encoder, Geometry, Kind, Order, Polynomial, Reduction, Sections, Simd,
    };
    pub use modpoly_macros::{kernel, kernel_without_fallback};
    pub use modpoly_programs::{LANES_SOURCE, lanes};
}

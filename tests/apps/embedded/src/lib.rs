//! Edition 2021, without `std`, under every lint, and with the dependency renamed and re-exported.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic, clippy::nursery)]

extern crate alloc;

pub use renamed as polynomials;

renamed::conv!(
    /// The ring of ML-KEM.
    pub struct Kem, negacyclic, L = 256, prime = 3329
);
renamed::moddft!(
    /// A transform with an odd radix.
    pub struct Transform, L = 24, prime = 73, simd = sse42
);

/// A square through the general-size library.
#[must_use]
pub fn square<const P: u32>(a: &[u32]) -> Option<alloc::vec::Vec<u32>> {
    renamed::Conv::<512, P>::new().square(a).ok()
}

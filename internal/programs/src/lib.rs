//! The bottom of modpoly's runtime. Applications use the `modpoly` crate.
//!
//! It holds what generated code calls, and the generated programs of the general-size library. They
//! take most of a cold build, and in a crate of their own they compile beside the macros.
#![no_std]

extern crate alloc;

pub mod lanes;
pub mod program;
pub mod scalars;

/// Programs whose length and prime are symbols. Empty with the feature `macros-only` alone.
#[cfg(not(any(doc, test)))]
#[allow(
    unused,
    missing_docs,
    clippy::all,
    clippy::undocumented_unsafe_blocks,
    reason = "generated code"
)]
pub mod library {
    mod runtime {
        pub use crate::program::{Outline, Plans, Program, is_available};
        pub use crate::{lanes, scalars};
        pub use modpoly_core::{Geometry, Reduction, Simd, cost, crt::Family};
    }

    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

macro_rules! sources {
    ($($file:literal),*) => { &[$(($file, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/lanes/", $file)))),*] };
}

/// The files of the `lanes` module, which the tuner compiles its candidates with.
pub const LANES_SOURCE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lanes.rs"));

// The lanes depend on no other crate, and so repeat these numbers.
const _: () = {
    use {lanes::abi, modpoly_core::Constant};
    assert!(abi::PRODUCT_SCALE == Constant::ProductScale.index());
    assert!(
        abi::FIRST_PLACE == Constant::Place(0).index()
            && abi::FIRST_BIAS == Constant::Bias(0).index()
    );
};

//! The primitives that generated code calls.
//!
//! An instruction set is one table of operations on vectors of words. The reductions for modular
//! multiplication are written once, as macros over such a table, so `avx2::words32::shoup` holds
//! all that a pass needs. Macros rather than traits, because each function must carry its
//! `target_feature` to be inlined into a pass and to keep debug stack frames small.
//!
//! This folder depends on nothing else: the tuner compiles it by itself.
#![allow(missing_docs, reason = "the tables repeat one interface, documented in `scalar`")]
#![allow(clippy::missing_safety_doc, reason = "pointers must be valid for the words named")]

/// Passes a value on, so that the compiler knows nothing of it. `$class` is the class of its register.
/// Miri runs no assembly, and under the model of AVX-512 there are no such registers.
#[allow(unused_macros, reason = "some targets have no assembly")]
macro_rules! hidden {
    ($class:ident, $value:expr) => {
        core::cfg_select! {
            any(miri, modpoly_avx512_model) => { $value }
            _ => {{
                let mut x = $value;
                // SAFETY: there is no instruction.
                unsafe { core::arch::asm!("/* {} */", inout($class) x, options(pure, nomem, nostack, preserves_flags)) };
                x
            }}
        }
    };
}

pub mod abi;
pub mod control;
pub mod digits;
pub mod divisor;
pub mod moves;
pub mod permute;
pub mod words;
#[macro_use]
mod arithmetic;
#[macro_use]
mod doubles;
#[macro_use]
mod memory;
#[macro_use]
mod pairs;
#[macro_use]
mod pair_runs;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[macro_use]
mod halves;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[macro_use]
mod wide_primes;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod avx512;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub mod neon;
pub mod scalar;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub mod simd128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod sse42;

//! The generator behind modpoly's macros. Applications use the `modpoly` crate.
//!
//! ```text
//! spec -> plan -> formula -> passes -> codelets -> ranges -> Rust source
//! ```
//!
//! [`program::Program::generate`] is the whole pipeline. Nothing here measures or depends on the
//! machine that it runs on.
#![forbid(unsafe_code)]

pub mod arithmetic;
pub mod codelet;
pub mod emit;
pub mod formula;
pub mod job;
pub mod library;
pub mod numbers;
pub mod passes;
pub mod plan;
pub mod primes;
pub mod program;
pub mod rules;
pub mod spec;
pub mod wisdom;
pub mod work;

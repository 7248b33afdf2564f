//! The generator behind modpoly's macros. Applications use the `modpoly` crate.
//!
//! ```text
//!  job -> plan -> formulas -> loop program -> closure -> codelets -> ranges -> Rust source
//!                 (rules)     (merged loops)  (functions)
//! ```
//!
//! [`program::Program::generate`] is the whole pipeline. Nothing here measures or depends on the
//! machine that it runs on.
#![forbid(unsafe_code)]

pub mod arithmetic;
pub mod codelet;
pub mod emit;
pub mod expr;
pub mod formula;
pub mod generator;
pub mod job;
pub mod library;
pub mod loops;
pub mod pass;
pub mod plan;
pub mod primes;
pub mod program;
pub mod rules;
pub mod side_by_side;
pub mod spl;

//! The generator behind modpoly's macros. Applications use the `modpoly` crate.
//!
//! ```text
//!  job -> plan -> formulas -> loop program -> closure -> codelets -> ranges -> Rust source
//!                 (rules)     (merged loops)  (functions)
//! ```
//!
//! [`program::LoopProgram::generate`] is the whole pipeline. Nothing here measures or depends on the
//! machine that it runs on.
#![forbid(unsafe_code)]

// Each module imports only from its own group and from those above it in this list.
pub mod arithmetic;
pub mod expr;
pub mod primes;
pub mod row_pass;
pub mod side_by_side;

pub mod codelet;
pub mod context;
pub mod formula;
pub mod generator;
pub mod job;
pub mod loops;
pub mod pass;
pub mod plan;
pub mod rule;
pub mod spl;

pub mod rules;

pub mod planner;
pub mod program;

pub mod emit;

pub mod library;
pub mod residues;

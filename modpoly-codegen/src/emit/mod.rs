//! Prints programs as Rust.
//!
//! The output is text, because the compiler's own lexer reads it far faster than an unoptimised
//! macro builds tokens. It expects the runtime's hidden module under the name `runtime`.

mod body;
mod function;
pub mod kernel;

pub use function::{Linkage, function_name};

use crate::program::Program;
use std::fmt::Write;

/// The path, within the runtime's `lanes`, of the primitives that a program calls.
fn primitives(program: &Program) -> String {
    format!("{}::words{}::{}", program.job.simd, program.job.word_bits, program.plan.form)
}

/// The functions of a program, with the import that they need.
pub fn functions(program: &Program, lanes_path: &str, linkage: Linkage) -> String {
    let mut text = format!("use {lanes_path}::{}::*;\n", primitives(program));
    program
        .routines
        .iter()
        .for_each(|routine| function::write(&mut text, program, routine, linkage));
    text
}

/// A module that holds the functions, and a constant `PROGRAM` that lists them.
pub fn module(name: &str, program: &Program, linkage: Linkage) -> String {
    let mut passes = String::new();
    for routine in &program.routines {
        let slot = format!("{:?}", routine.slot).replace("entry: ", "entry: Entry::");
        let _ = write!(
            passes,
            "(Slot::{slot}, {}{}), ",
            function_name(routine.slot),
            linkage.arguments()
        );
    }
    let entry = if passes.contains("Entry::") { "Entry, " } else { "" };
    let Program { job, plan, schedule, unrolled_words, .. } = program;
    format!(
        "pub mod {name} {{
            use super::runtime::{{{entry}Multiply, Outline, Program, Schedule, Simd, Slot}};
            {functions}
            pub const PROGRAM: Program<Word> = Program::new(
                Outline {{
                    simd: Simd::{simd:?},
                    form: Multiply::{form:?},
                    primes: {primes:?},
                    plan: \"{plan}\",
                    unrolled_words: {unrolled_words},
                    schedule: {schedule:?},
                }},
                &[{passes}],
            );
        }}\n",
        functions = functions(program, "super::runtime::lanes", linkage),
        simd = job.simd,
        form = plan.form,
        primes = job.prime.bounds(),
    )
}

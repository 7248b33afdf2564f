//! Prints the functions of problems that need no field, and so no program around them.

use super::function::{End, print_free};
use crate::formula::{Problem, Tags};
use crate::generator::Generator;
use crate::loops::slice::Function;
use crate::loops::{Input, Shape};
use crate::program::LoopProgram;

/// A module with a function for each of these products, under the problem's name. It takes the symbols
/// that it uses, in their order. The module expects the runtime's `lanes` and `scalars`.
pub fn module(name: &str, generator: &Generator, problems: &[Problem]) -> String {
    let (mut work, mut needs) = (Vec::new(), Vec::new());
    for &problem in problems {
        let top = Shape::new(problem, Tags::VECTOR, &[Input::Operand; 2]);
        let slices = LoopProgram::slices(generator, top, &[(&generator.tables(), &[])]);
        for (all, functions) in [&mut work, &mut needs].into_iter().zip(slices) {
            for function in functions.into_iter().filter(|function| !function.body.is_empty()) {
                if all.iter().all(|known: &Function| known.shape != function.shape) {
                    all.push(function);
                }
            }
        }
    }
    let needing: Vec<_> = needs.iter().map(|function| function.shape.clone()).collect();
    let (work, needs) =
        (print_free(&work, End::Work, &needing), print_free(&needs, End::Needs, &needing));
    let steps = super::steps_on_lanes(generator.context.job.simd, &work)
        .replace("lanes::", "super::runtime::lanes::");
    format!(
        "pub mod {name} {{
            {steps}use super::runtime::lanes::control::*;
            use super::runtime::scalars::{{Packing, Runs, Summation, bits, limbs, packing, runs, sums}};
            type Word = u64;
            type Address = *mut Word;
            {work}{needs}
        }}\n"
    )
}

//! Prints programs as Rust.
//!
//! The output is text, because the compiler's own lexer reads it far faster than an unoptimised
//! macro builds tokens. It expects the runtime's hidden module under the name `runtime`.

mod codelet;
mod expr;
mod function;
pub mod kernel;
mod pass;

use crate::job::Role;
use crate::plan::Plan;
use crate::program::Program;
use crate::rules::Context;
use std::collections::BTreeSet;
use std::thread::ScopedJoinHandle;

/// The texts for all items, in order. Each is made on a thread of its own where there can be one,
/// since a macro runs unoptimised and the compiler waits for it.
pub fn side_by_side<T: Sync>(items: &[T], text: impl Fn(&T) -> String + Sync) -> String {
    let text = &text;
    std::thread::scope(|scope| {
        let start = |item| std::thread::Builder::new().spawn_scoped(scope, move || text(item));
        let started: Vec<_> = items.iter().map(start).collect();
        let finish = |(item, thread): (&T, std::io::Result<ScopedJoinHandle<String>>)| match thread
        {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => text(item),
        };
        items.iter().zip(started).map(finish).collect()
    })
}

/// The path, within the runtime's `lanes`, of the primitives that a program's passes call.
pub fn primitives(context: &Context) -> [String; 3] {
    let (job, form) = (&context.job, context.plan.form);
    [job.simd.to_string(), format!("words{}", job.word_bits), form.to_string()]
}

/// The functions of a program's passes.
pub fn passes(program: &Program) -> String {
    program
        .passes
        .iter()
        .map(|compiled| pass::print(&program.generator.context, compiled))
        .collect()
}

/// The algorithm and its passes, with a constant `CODE` that leads to them. They expect the
/// runtime's `lanes` in scope.
pub fn code(program: &Program) -> String {
    let context = &program.generator.context;
    let mut used = BTreeSet::new();
    let functions = function::print(&program.functions, function::End::Work, &mut used)
        + &function::print(&program.needs, function::End::Needs, &mut used);
    let tables = program.generator.tables();
    let table = |table| {
        let entries = tables.get(table).map_or(&[][..], Vec::as_slice);
        let entries = &entries[..entries.iter().rposition(|&x| x > 0).map_or(0, |last| last + 1)];
        format!("const {}: &[u32] = &{entries:?};\n", table.0)
    };
    format!(
        "use lanes::control::*;
        type Word = u{word_bits};
        type Address = *mut Word;
        pub const CODE: Code<Word> = Code {{ run, needs }};
        {tables}{functions}
        mod passes {{
            use super::lanes::{primitives}::*;
            {passes}
        }}\n",
        word_bits = context.job.word_bits,
        passes = passes(program),
        tables = used.iter().map(table).collect::<String>(),
        primitives = primitives(context).join("::"),
    )
}

/// The plans that a program prints. The general-size library has one for products by definition,
/// and then one for each power of two.
fn plans(context: &Context) -> Vec<String> {
    let Context { job, plan, radices, .. } = context;
    if job.role != Role::AnyProduct {
        return vec![plan.to_string()];
    }
    let by_size = context.sizes().into_iter().map(|size| plan.at_size(radices, size));
    [Plan { tree: None, ..plan.clone() }]
        .into_iter()
        .chain(by_size)
        .map(|x| x.to_string())
        .collect()
}

/// A module that holds the code, and a static `PROGRAM` that describes it to the runtime.
pub fn module(name: &str, program: &Program) -> String {
    let context = &program.generator.context;
    format!(
        "pub mod {name} {{
            use super::runtime::{{Geometry, Multiply, Outline, Program, Simd, lanes}};
            pub static PROGRAM: Program<Word> = Program {{
                outline: Outline {{
                    simd: Simd::{simd:?},
                    form: Multiply::{form:?},
                    primes: {primes:?},
                    plans: &{plans:?},
                    parallel_from: {parallel_from},
                    geometry: {geometry:?},
                }},
                code: CODE,
            }};
            {code}
        }}\n",
        simd = context.job.simd,
        form = context.plan.form,
        primes = context.job.prime.bounds(),
        plans = plans(context),
        parallel_from = context.parallel_from(),
        geometry = context.geometry,
        code = code(program),
    )
}

//! Prints programs as Rust.
//!
//! The output is text, because the compiler's own lexer reads it far faster than an unoptimised
//! macro builds tokens. It expects the runtime's hidden module under the name `runtime`.

mod codelet;
pub mod dispatcher;
mod expr;
pub mod free;
mod function;
mod pass;
mod primitive;
pub mod row_pass;
pub mod shared;
pub mod small;

use crate::context::Context;
use crate::expr::{Table, Tables};
use crate::generator::Compiled;
use crate::plan::{MAX_LIBRARY_ROOT_RADIX, RuleTree};
use crate::program::LoopProgram;
use expr::Linkage;
use modpoly_core::Simd;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The path, within the runtime's `lanes`, of the primitives that a program's passes call.
pub fn primitives(context: &Context) -> [String; 3] {
    let (job, reduction) = (&context.job, context.plan.reduction);
    [job.simd.to_string(), format!("words{}", job.word_bits), reduction.to_string()]
}

/// A module `passes`, which expects the runtime's `lanes` around it.
///
/// The compiler gives all that a macro declares inside a block to one thread. A method goes with
/// its type, though, so a kernel's passes are methods of a type from their instruction set.
fn passes_module(context: &Context, passes: &[Rc<Compiled>], linkage: Linkage) -> String {
    let print = |compiled: &Rc<Compiled>| pass::print(context, compiled, linkage);
    let mut items: String = passes.iter().map(print).collect();
    if linkage == Linkage::Direct {
        items = format!(
            "pub trait Passes {{\n{items}}}\npub type Reducer = Modulus;\nimpl Passes for Reducer {{}}\n"
        );
    }
    format!(
        "pub mod passes {{\nuse super::lanes::{}::*;\n{items}}}\n",
        primitives(context).join("::")
    )
}

/// The passes of a kernel's program.
pub fn passes(program: &LoopProgram) -> String {
    passes_module(&program.generator.context, &program.passes, Linkage::Direct)
}

/// The functions above the passes, and the tables that they look up. A table is marked where it
/// stands for one number.
fn algorithm(program: &LoopProgram, linkage: Linkage) -> (String, BTreeMap<Table, bool>) {
    let (word_bits, mut tables) = (program.generator.context.job.word_bits, BTreeMap::new());
    let work = function::print(&program.functions, function::End::Work, linkage, &mut tables);
    let needs = function::print(&program.needs, function::End::Needs, linkage, &mut tables);
    (
        format!(
            "use lanes::control::*;\ntype Word = u{word_bits};\ntype Address = *mut Word;\n{work}{needs}"
        ),
        tables,
    )
}

/// Imports the steps that belong to an instruction set, if these functions call any.
fn steps_on_lanes(simd: Simd, functions: &str) -> String {
    match functions.contains("pair_runs::") {
        true => format!("use lanes::{simd}::words16::pair_runs;\n"),
        false => String::new(),
    }
}

/// A table without its last zeros.
fn table_entries(tables: &Tables, table: Table) -> &[usize] {
    let entries = tables.get(&table).map_or(&[][..], Vec::as_slice);
    &entries[..entries.iter().rposition(|&x| x > 0).map_or(0, |last| last + 1)]
}

/// The algorithm and its passes, with a constant `CODE` that leads to them. They expect the
/// runtime's `lanes` in scope.
pub fn code(program: &LoopProgram) -> String {
    let ((functions, used), tables) =
        (algorithm(program, Linkage::Direct), program.generator.tables());
    let table = |table: &Table| {
        format!("const {}: &[u32] = &{:?};\n", table.0, table_entries(&tables, *table))
    };
    let steps = steps_on_lanes(program.generator.context.job.simd, &functions);
    format!(
        "{steps}use passes::{{Reducer, Passes as _}};
        pub const CODE: Code = Code::new::<Word>(run, needs, ::core::ptr::null());\n{}{functions}{}",
        used.keys().map(table).collect::<String>(),
        passes(program),
    )
}

/// The plans that a program prints, as the runtime's `Plans`.
fn plans(context: &Context) -> String {
    let Context { job, plan, radices, .. } = context;
    let sizes = if job.role.is_general() { context.sizes() } else { Vec::new() };
    let trees = |limit: usize| sizes.iter().map(move |&size| plan.at_size(radices, size, limit));
    let first = RuleTree { tree: plan.tree.clone().filter(|_| sizes.is_empty()), ..plan.clone() };
    let whole: Vec<_> =
        [first].into_iter().chain(trees(MAX_LIBRARY_ROOT_RADIX)).map(|x| x.to_string()).collect();
    let subtrees: Vec<_> =
        trees(usize::MAX).map(|plan| plan.text_around_tree()[1].clone()).collect();
    format!(
        "Plans {{ whole: &{whole:?}, opening: {:?}, subtrees: &{subtrees:?} }}",
        plan.text_around_tree()[0]
    )
}

/// What the runtime knows of a program.
fn outline(context: &Context) -> String {
    format!(
        "Outline {{
            simd: Simd::{simd:?},
            reduction: Reduction::{reduction:?},
            lane_bits: {lane_bits},
            primes: {primes:?},
            plans: {plans},
            parallel_from: {parallel_from},
            max_odd_radix: {max_odd_radix},
            geometry: {geometry:?},
        }}",
        simd = context.job.simd,
        reduction = context.plan.reduction,
        lane_bits = context.job.word_bits,
        primes = context.job.prime.bounds(),
        plans = plans(context),
        parallel_from = context.parallel_from(),
        max_odd_radix = context.job.max_odd_radix,
        geometry = context.geometry,
    )
}

/// A module that holds the code, and a static `PROGRAM` that describes it to the runtime.
/// `more` has further items for it.
pub fn module(name: &str, program: &LoopProgram, more: &str) -> String {
    format!(
        "pub mod {name} {{
            use super::runtime::{{Geometry, Reduction, Outline, Plans, Program, Simd, lanes}};
            {more}
            pub static PROGRAM: Program = Program {{ outline: {}, code: CODE }};
            {}
        }}\n",
        outline(&program.generator.context),
        code(program),
    )
}

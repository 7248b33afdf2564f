//! Prints one pass: its signature, its loops and what is hoisted out of them.

use super::codelet::{Body, Bounds, buffer_name};
use super::expr::Linkage;
use crate::arithmetic::Prime;
use crate::codelet::Codelet;
use crate::context::Context;
use crate::generator::Compiled;
use crate::pass::{Argument, Sweep};
use modpoly_core::{Reduction, Simd};
use std::collections::BTreeSet;

fn target_features(simd: Simd, reduction: Reduction) -> String {
    match (simd.facts().features, reduction) {
        ("", _) => String::new(),
        // The software model in `tests/avx512_model` must run on processors without these instructions.
        _ if cfg!(modpoly_avx512_model) && simd == Simd::Avx512 => String::new(),
        (list, Reduction::Ifma) => format!("#[target_feature(enable = \"{list},avx512ifma\")]"),
        (list, _) => format!("#[target_feature(enable = \"{list}\")]"),
    }
}

/// Whether a kernel's passes run so few times round their loops that entering them counts.
fn is_brief(context: &Context) -> bool {
    let job = &context.job;
    job.lanes() >= 16 && job.word_bits == 16 && job.role.kind().wraps() && job.is_small()
}

/// For a first or a last pass, the condition under which its vector fills all rows.
fn is_filled(sweep: Sweep, codelet: &Codelet) -> Option<String> {
    let len = |argument| matches!(argument, Argument::Len(_)).then(|| parameter(argument).0);
    let lens: Vec<_> = sweep.arguments(codelet).into_iter().filter_map(len).collect();
    let (Sweep::Columns(rows @ 2..), [len]) = (sweep, &lens[..]) else { return None };
    Some(format!("count == 1 && {len} >= {} * stride + columns.next_multiple_of(LANES)", rows - 1))
}

/// The name and the type of a parameter.
pub(super) fn parameter(argument: Argument) -> (String, &'static str) {
    match argument {
        Argument::Start(buffer) => (buffer_name(buffer).into(), "*mut Word"),
        Argument::Len(buffer) => (format!("{}_len", buffer_name(buffer)), "usize"),
        Argument::Node => ("first_node".into(), "usize"),
        Argument::Count => ("count".into(), "usize"),
        Argument::Stride => ("stride".into(), "usize"),
        Argument::Columns => ("columns".into(), "usize"),
        Argument::Factor(index) => (format!("factor{index}"), "abi::Factor"),
        Argument::Addend => ("addend".into(), "u64"),
    }
}

pub(super) fn print(context: &Context, compiled: &Compiled, linkage: Linkage) -> String {
    let visibility = if linkage == Linkage::Shared { "pub(crate)" } else { "" };
    let (name, sweep) = (compiled.pass.name(), compiled.pass.sweep);
    let features = target_features(context.job.simd, context.plan.reduction);
    // A function for a target feature cannot be inlined into its callers, which lack that. The hint puts it
    // beside them, where the compiler hands it their constant strides and counts.
    let inline = if is_brief(context) { "#[inline]" } else { "#[inline(never)]" };
    let function = |name: &str,
                    arguments: &BTreeSet<Argument>,
                    (body, uses_field): (String, bool)| {
        let field = if uses_field { "field" } else { "_" };
        let declare = |&argument| format!(", {}: {}", parameter(argument).0, parameter(argument).1);
        let parameters: String = arguments.iter().map(declare).collect();
        format!(
            "{inline} {features} {visibility} unsafe fn {name}({field}: &abi::Field{parameters}) \
             {{ unsafe {{\n{body}}} }}\n"
        )
    };
    if let [codelet] = &compiled.parts[..] {
        return function(&name, &compiled.arguments, loops(context, sweep, codelet, linkage));
    }
    let (mut text, mut calls) = (String::new(), String::new());
    for (index, codelet) in compiled.parts.iter().enumerate() {
        let (name, arguments) = (format!("{name}_part{index}"), sweep.arguments(codelet));
        text += &function(&name, &arguments, loops(context, sweep, codelet, linkage));
        let list: String = arguments.into_iter().map(|x| format!(", {}", parameter(x).0)).collect();
        calls += &format!("Self::{name}(field{list});\n");
    }
    text + &function(&name, &compiled.arguments, (calls, true))
}

/// The statements of a function, and whether they read the field.
fn loops(context: &Context, sweep: Sweep, codelet: &Codelet, linkage: Linkage) -> (String, bool) {
    let Body { constants, per_node, statements, uses } =
        Body::of(codelet, context, sweep, Bounds::Checked);
    let node = |index| match sweep.arguments(codelet).contains(&Argument::Node) {
        true => format!("let node = first_node + {index};\n"),
        false => String::new(),
    };
    // Opaque loops compile faster. Only the shortest products, in passes along one row, would notice.
    let is_short =
        sweep == Sweep::Columns(1) && context.job.role.is_product() && context.job.lanes() > 1;
    let is_opaque = linkage == Linkage::Shared && !is_short;
    let advance = |index: &str, step: &str| match is_opaque {
        true => format!("{index} = super::opaque_index({index} + {step});\n"),
        false => format!("{index} += {step};\n"),
    };
    let (next_node, next_column) = (advance("index", "1"), advance("at", "LANES"));
    // A `while` loop costs the compiler less than a `for` loop does.
    let nodes = |count: &str, body: String| {
        format!("let mut index = 0;\nwhile index < {count} {{\n{body}{next_node}}}\n")
    };
    let adjacent = |vectors| format!("let at = index * {vectors} * LANES;\n{statements}");
    let nest = match sweep {
        Sweep::Once => statements.clone(),
        Sweep::Blocks(vectors) => nodes("count", node("index") + &adjacent(vectors)),
        Sweep::Leaves(vectors) => nodes("2 * count", node("index / 2") + &adjacent(vectors)),
        Sweep::Columns(rows) => {
            let columns =
                |statements: &str| format!("while at < end {{\n{statements}{next_column}}}\n");
            let mut inner = columns(&statements);
            // A copy of the loop for that case has no branches.
            if let Some(is_filled) = is_filled(sweep, codelet).filter(|_| is_brief(context)) {
                let whole = columns(&Body::of(codelet, context, sweep, Bounds::Met).statements);
                inner = format!("if {is_filled} {{\n{whole}}} else {{\n{inner}}}\n");
            }
            let start = format!("let mut at = index * {rows} * stride;\nlet end = at + columns;\n");
            nodes("count", format!("{}{per_node}{start}{inner}", node("index")))
        }
    };
    let (prime, is_symbolic) = match context.job.prime {
        _ if !uses.prime && !uses.modulus => (String::new(), false),
        Prime::Known(prime) => (format!("let prime: Word = {prime:#x};\n"), false),
        Prime::Between(..) => ("let prime = field.modulus as Word;\n".into(), true),
    };
    let modulus = if uses.modulus { "let m = &modulus(prime, field);\n" } else { "" };
    // Every frame is aligned for vectors of 128 bits.
    let is_wide = context.job.lanes() * context.job.word_bits as usize > 128;
    let align = if is_wide { "align_frame();\n" } else { "" };
    (format!("{align}{prime}{modulus}{constants}{nest}"), is_symbolic || uses.modulus)
}

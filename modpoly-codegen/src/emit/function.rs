//! Prints one pass: its signature, its loops and what is hoisted out of them.

use super::body::Body;
use crate::arithmetic::Prime;
use crate::codelet::Codelet;
use crate::passes::Sweep;
use crate::program::{Program, Routine};
use modpoly_core::{Entry, Multiply, Simd, Slot};
use std::fmt::Write;

/// Where a function is compiled, and who may call it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// In the crate that holds it.
    Local,
    /// Only in a crate that uses it: an unused generic parameter defers it.
    OnDemand,
    /// Under its own name, in a dynamic library.
    Exported,
}

impl Linkage {
    pub(super) fn arguments(self) -> &'static str {
        if self == Self::OnDemand { "::<true>" } else { "" }
    }
}

/// The name of the function in a slot.
pub fn function_name(slot: Slot) -> String {
    let truncated = |name: &str, radix: usize, rows: usize, next: bool| match (rows == radix, next)
    {
        (true, _) => format!("{name}_radix{radix}"),
        (false, false) => format!("{name}_radix{radix}_first{rows}"),
        (false, true) => format!("{name}_radix{radix}_first{rows}_and_next"),
    };
    match slot {
        Slot::Load { radix, entry: Entry::Cyclic } => format!("load_radix{radix}"),
        Slot::Load { radix, entry: Entry::HalfEmpty } => format!("load_radix{radix}_half_empty"),
        Slot::Load { radix, entry: Entry::Twisted } => format!("load_radix{radix}_twisted"),
        Slot::Forward { radix, kept } => truncated("forward", radix, kept, false),
        Slot::Inverse { radix, known, next } => truncated("inverse", radix, known, next),
        Slot::Store { radix, known, next } => truncated("store", radix, known, next),
        Slot::StoreTwisted { radix } => format!("store_radix{radix}_twisted"),
        Slot::BlockForward => "forward_block".into(),
        Slot::BlockInverse => "inverse_block".into(),
        Slot::HalfBlockForward => "forward_half_block".into(),
        Slot::HalfBlockInverse => "inverse_half_block".into(),
        Slot::Multiply => "multiply_leaves".into(),
        Slot::Square => "square_leaves".into(),
        Slot::Accumulate => "accumulate_leaves".into(),
        Slot::Stage => "stage".into(),
        Slot::Define => "add_terms".into(),
        Slot::Combine => "combine".into(),
        Slot::Unrolled => "whole_product".into(),
    }
}

fn target_features(simd: Simd, form: Multiply) -> Option<&'static str> {
    match simd {
        Simd::Scalar => None,
        Simd::Sse42 => Some("sse4.2"),
        Simd::Avx2 => Some("avx2,fma"),
        Simd::Avx512 if form == Multiply::Ifma => {
            Some("avx512f,avx512dq,avx512bw,avx512vl,avx512ifma")
        }
        Simd::Avx512 => Some("avx512f,avx512dq,avx512bw,avx512vl"),
        Simd::Neon => Some("neon"),
    }
}

pub(super) fn write(text: &mut String, program: &Program, routine: &Routine, linkage: Linkage) {
    let name = function_name(routine.slot);
    let mut function = |attribute: &str, name: &str, body: &str| {
        let features = target_features(program.job.simd, program.plan.form);
        let features = features
            .map_or(String::new(), |list| format!("#[target_feature(enable = \"{list}\")]"));
        let generics = if linkage == Linkage::OnDemand { "<const ON_DEMAND: bool>" } else { "" };
        let field = if body.contains("field") { "field" } else { "_" };
        let (span, body) = if body.is_empty() {
            ("_", String::new())
        } else {
            ("span", format!("unsafe {{\n{body}}}"))
        };
        let _ = writeln!(
            text,
            "{attribute}{features} unsafe extern \"C\" fn {name}{generics}\
             ({field}: &abi::Field<Word>, {span}: &abi::Span<Word>) {{ {body} }}"
        );
    };
    let attribute = if linkage == Linkage::Exported { "#[unsafe(no_mangle)]" } else { "" };
    if let [codelet] = &routine.parts[..] {
        return function(attribute, &name, &loops(program, routine.sweep, codelet));
    }
    let mut calls = String::new();
    for (index, codelet) in routine.parts.iter().enumerate() {
        function(
            "#[inline(never)]",
            &format!("{name}_part{index}"),
            &loops(program, routine.sweep, codelet),
        );
        let _ = writeln!(calls, "{name}_part{index}{}(field, span);", linkage.arguments());
    }
    function(attribute, &name, &calls);
}

fn loops(program: &Program, sweep: Sweep, codelet: &Codelet) -> String {
    if codelet.ops.is_empty() {
        return String::new();
    }
    let Body { constants, per_node, statements, fields, uses_modulus, uses_node } =
        Body::of(codelet, program.arithmetic(), sweep);
    let mut fields: Vec<&str> = fields.into_iter().collect();
    let node = if uses_node { "let node = span.node + index;\n" } else { "" };
    let nest = match sweep {
        Sweep::Once => format!("{per_node}{statements}"),
        Sweep::Blocks(vectors) => {
            format!(
                "for index in 0..span.nodes {{\n{node}{per_node}let at = index * {vectors} * LANES;\n{statements}}}\n"
            )
        }
        Sweep::Leaves(vectors) => format!(
            "for index in 0..2 * span.nodes {{\nlet node = span.node + index / 2;\n\
                 let at = index * {vectors} * LANES;\n{statements}}}\n"
        ),
        Sweep::Columns(rows) => {
            fields.extend(["stride", "columns"]);
            format!(
                "for index in 0..span.nodes {{\n{node}{per_node}\
                 let mut at = index * {rows} * stride;\nlet end = at + columns;\n\
                 while at < end {{\n{statements}at += LANES;\n}}\n}}\n"
            )
        }
    };
    let prime = match program.job.prime {
        Prime::Known(prime) => format!("{prime:#x}"),
        Prime::Between(..) => "field.modulus".into(),
    };
    let modulus = if uses_modulus { "let m = &modulus(prime, field);\n" } else { "" };
    let prime = if uses_modulus || constants.contains("prime") {
        format!("let prime: Word = {prime};\n")
    } else {
        String::new()
    };
    // Every frame is aligned for vectors of 128 bits.
    let is_wide = program.job.lanes() * program.job.word_bits as usize > 128;
    let align = if is_wide { "align_frame();\n" } else { "" };
    format!(
        "{align}let abi::Span {{ {}, .. }} = *span;\n{prime}{modulus}{constants}{nest}",
        fields.join(", ")
    )
}

//! Prints a row pass: a loop over groups of vectors, and one over the single vectors that are left.

use crate::row_pass::{Binary, FIXED_POINT_BITS, Instruction, Row, RowPass, Rows};
use modpoly_core::Simd;
use modpoly_core::records::{HEADER_LEN, Header};
use std::fmt::Write;

/// The function, which expects the operations of its instruction set in scope.
pub fn function(pass: &RowPass, simd: Simd) -> String {
    let name = pass.step.path().rsplit(':').next().expect("a path has a name");
    let features = match simd.facts().features {
        "" => String::new(),
        list => format!("#[target_feature(enable = \"{list}\")]"),
    };
    // Each vector of a group keeps its sums in registers, and all share the constants.
    let runs = pass.instructions.split(|x| !matches!(x, Instruction::Variable(_)));
    let variables = runs.map(<[_]>::len).max().unwrap_or(0);
    let vectors = match simd {
        Simd::Scalar => 1,
        _ if simd.facts().free_registers >= 24 || variables <= 2 => 4,
        _ => 2,
    };
    let whole = body(pass, vectors, false);
    let rest = if simd == Simd::Scalar { String::new() } else { body(pass, 1, true) };
    format!(
        "#[inline(never)] {features} pub unsafe fn {name}(left: *mut u64, left_len: usize, out: *mut u64, \
         columns: usize, record: *mut u64, stride: usize, digits: *mut u64, width: usize) {{ unsafe {{
            const FIXED_POINT_BITS: u32 = {FIXED_POINT_BITS};
            let mut at = 0;
            while at + {vectors} * LANES <= columns {{\n{whole}at = opaque_index(at + {vectors} * LANES);\n}}
            while at < columns {{\n{rest}at += LANES;\n}}
        }} }}\n"
    )
}

/// The statements for so many vectors, which may end within the last if they are ragged.
fn body(pass: &RowPass, vectors: usize, is_ragged: bool) -> String {
    let mut text = format!("let mut factor = record.wrapping_add({HEADER_LEN});\n");
    // Whether each value differs from vector to vector.
    let mut varies: Vec<bool> = Vec::new();
    for (value, &instruction) in pass.instructions.iter().enumerate() {
        let is_source = matches!(instruction, Instruction::Load(..) | Instruction::Variable(_));
        varies.push(is_source || instruction.operands().into_iter().any(|x| varies[x]));
        for vector in 0..if varies[value] { vectors } else { 1 } {
            let name = |x: usize| format!("v{x}_{}", if varies[x] { vector } else { 0 });
            let list = Vec::from_iter(instruction.operands().into_iter().map(name)).join(", ");
            let access = |verb: &str, row: Row| match is_ragged {
                true => format!("{verb}_within({}, at, columns", row_name(row)),
                false => format!("{verb}_at({}, {vector} * LANES, at", row_name(row)),
            };
            let define = |expression: String| format!("let {} = {expression};", name(value));
            let line = match instruction {
                Instruction::Number(word) => define(format!("splat({word:#x})")),
                Instruction::Header(word) => define(format!("splat({})", header(word))),
                Instruction::Factor(word, _) | Instruction::Fraction(word) => {
                    define(format!("splat(*factor.wrapping_add({word}))"))
                }
                Instruction::NextFactor(words) => format!("factor = factor.wrapping_add({words});"),
                Instruction::Load(row, _) => define(access("load", row) + ")"),
                Instruction::Store(row, _) => format!("{}, {list});", access("store", row)),
                Instruction::Binary(binary, ..) => {
                    define(format!("{}({list})", binary_name(binary)))
                }
                Instruction::ShiftLeft(_, bits) => define(format!("shift_left({list}, {bits})")),
                Instruction::ShiftRight(_, bits) => define(format!("shift_right({list}, {bits})")),
                Instruction::Estimate(_) => define(format!("estimate::<FIXED_POINT_BITS>({list})")),
                Instruction::FractionAsEstimate(_) => {
                    define(format!("fraction::<FIXED_POINT_BITS>({list})"))
                }
                Instruction::MulAdd(..) => define(format!("mul_add({list})")),
                Instruction::Nearest(_, log) => {
                    define(format!("nearest::<FIXED_POINT_BITS>({list}, {log})"))
                }
                Instruction::Variable(_) => format!("let mut {} = {list};", name(value)),
                Instruction::Assign(variable, _) => format!("{} = {list};", name(variable)),
                Instruction::Loop(rows, _) => opening(rows),
                Instruction::End => "}".into(),
            };
            let _ = writeln!(text, "{line}");
        }
    }
    text
}

fn header(word: Header) -> String {
    format!("*record.wrapping_add({})", word as usize)
}

/// The start of a loop, up to where its rows have their names.
fn opening(rows: Rows) -> String {
    let (start, stride, first, count) = match rows {
        Rows::Operands => ("left", "stride", Header::FirstOperand, Header::Operands),
        Rows::Digits => ("digits", "width", Header::FirstDigit, Header::Digits),
        Rows::Pairs => {
            return "let mut index = 0;\nwhile index < left_len {
                let (term, partner) = (listed(left, index), listed(left, index + 1));
                index = opaque_index(index + 2);"
                .into();
        }
    };
    format!(
        "let mut next = {start}.wrapping_add({} as usize * {stride});\nlet mut terms = {} as usize;
        while terms != 0 {{\nlet term = next;\nnext = next.wrapping_add({stride});\nterms = opaque_index(terms - 1);",
        header(first),
        header(count),
    )
}

fn row_name(row: Row) -> &'static str {
    match row {
        Row::Term => "term",
        Row::Partner => "partner",
        Row::Operand => "left",
        Row::Out => "out",
    }
}

fn binary_name(binary: Binary) -> &'static str {
    match binary {
        Binary::Add | Binary::WrappingAdd => "add",
        Binary::WrappingSub => "sub",
        Binary::WrappingMul => "mul_low",
        Binary::MulLowerHalves => "mul_lower_halves",
        Binary::AddHalves => "add_halves",
        Binary::MulHalves => "mul_halves",
        Binary::And => "and",
        Binary::Xor => "xor",
        Binary::FoldUp => "fold_up",
        Binary::FoldDown => "fold_down",
    }
}

//! The changes of basis between residues and numbers of several limbs.
//!
//! ```text
//! ToResidues -> Evaluate ∘ Split              a limb is a digit whose weight is a power of 2^64
//! ToLimbs    -> Join ∘ Limbs ∘ Digits         the digits times their weights, limb by limb with a carry
//! ToLimbs(M) -> Join ∘ Fold ∘ Limbs ∘ Quotient ∘ Digits
//! ```
//!
//! Modulo `M` the weights are reduced, so the sum is below `2^32 M`. Its quotient by `M` is what carries out of a
//! limb whose weights are those over `M`, as fractions of 2^64. That is short by at most 1, and joins the digits
//! with the weight `-M`.

use crate::expr::Symbol::{
    Digits, FlipsTop, Kept, LimbRecords, Limbs, Pitch, Right, RightLen, Room, Rows, Start, Stride,
    Term, Tile,
};
use crate::expr::{Expr, Index, UNBOUNDED};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::row_pass::Binary::{Add, MulLowerHalves, WrappingAdd};
use crate::row_pass::{self, Instruction, Recorder, Row, RowPass, RowStep};
use crate::rules::rowwise::operand_at;
use crate::rules::tiles::{Tiling, operand_from, record};
use crate::rules::weighted_sum::{mul_add, pass};
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::Simd;
use modpoly_core::records::{
    DIGIT_HALF_BITS, LIMB_FACTOR_LEN, MAX_PRODUCT_PRIMES, NARROW, limb_record_len,
};

pub const RULE: Rule = Rule::new("positional", break_down);

/// `Rows` rows of residues, `Stride` apart, from `Columns` numbers of so many `Limbs`, `Pitch` apart. With `FlipsTop`
/// they are signed, and the records' addends take off what that adds.
pub const TO_RESIDUES: Problem = Problem::Private("to_residues");

/// `Columns` signed numbers of so many `Limbs`, `Pitch` apart, from residues modulo so many `Digits` primes. Each
/// is added to the `Kept` limbs that are there, and fills its `Room`. The second operand is `M`, or empty.
/// `LimbRecords` has the record of the quotient, and then those of the limbs.
pub const TO_LIMBS: Problem = Problem::Private("to_limbs");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    match problem {
        TO_RESIDUES => always(to_residues()),
        TO_LIMBS => always(to_limbs()),
        _ => None,
    }
}

fn step(step: RowStep, numbers: &[&Expr]) -> Formula {
    Formula::Primitive(Primitive::Row(step), numbers.iter().map(|&x| x.clone()).collect())
}

fn to_residues() -> Formula {
    let tile = Tiling::new(Limbs.expr());
    let numbers = [&tile.columns, &Pitch.expr(), &Limbs.expr(), &tile.width, &FlipsTop.expr()];
    let evaluate = pass(RowStep::WeightedSum, record(Term), &tile.width, Tile, 0);
    tile.each(Formula::compose([
        evaluate.onto(Term * Stride + Start, &tile.columns).over(Term, 0, Rows, 1),
        tile.rows(0, Limbs),
        tile.onto_row(step(RowStep::SplitLimbs, &numbers), 0),
        operand_from(Start * Pitch),
    ]))
}

fn to_limbs() -> Formula {
    // The rows of the tile: the digits, the quotient, the carries, the limbs.
    let (quotient, carries, first_limb) = (&Digits.expr(), &(Digits + 1), &(Digits + 2));
    let tile = Tiling::new(first_limb + Limbs);
    let (width, columns) = (&tile.width, &tile.columns);
    let record_len = (Digits + 1) * LIMB_FACTOR_LEN + limb_record_len(0);
    let limb = |index: Expr, carries: &Expr, row: Expr| {
        let limb = pass(RowStep::Limb, LimbRecords.offset(index * &record_len), 0, Tile, width);
        Formula::compose([tile.onto_row(limb, row), tile.rows(carries, 1)])
    };
    let clear = |row: &Expr| tile.onto_row(Formula::clear(), row);
    let is_modular = || RightLen.above(0);
    let fold =
        tile.onto_row(step(RowStep::FoldLimbs, &[columns, &Limbs.expr(), width]), first_limb);
    let [limbs, pitch, kept, room] = &[Limbs, Pitch, Kept, Room].map(|symbol| symbol.expr());
    let join = step(RowStep::JoinLimbs, &[columns, limbs, width, pitch, kept, room]);
    tile.each(
        tile.base_change(Formula::compose([
            join.onto(Start * Pitch, UNBOUNDED),
            tile.rows(first_limb, Limbs),
            Formula::compose([fold, operand_at(Right, RightLen)]).when(is_modular()),
            limb(Term + 1, carries, first_limb + Term).accumulated_over(Term, 0, Limbs, 1),
            clear(carries),
            Formula::compose([limb(0.expr(), quotient, carries.clone()), clear(quotient)])
                .when(is_modular()),
        ])),
    )
}

/// [`RowStep::Limb`]. A part of a digit times a half of a limb leaves room for all the terms.
pub fn row_pass(simd: Simd) -> RowPass {
    const HALF: u64 = u32::MAX as u64;
    let mut recorder = Recorder::new(simd);
    let carry = recorder.push(Instruction::Load(Row::Operand, HALF));
    let [low, high] = [0, 1].map(|word| recorder.push(Instruction::Factor(word, HALF)));
    recorder.push(Instruction::NextFactor(LIMB_FACTOR_LEN));
    let first = [recorder.binary(Add, low, carry), high];
    let terms = (row_pass::Rows::Digits, MAX_PRODUCT_PRIMES + 1);
    let [low, high] = recorder.repeat(terms, first, |recorder, mut sums| {
        let digit = recorder.push(Instruction::Load(Row::Term, NARROW.end - 1));
        let parts = recorder.split(digit, DIGIT_HALF_BITS);
        for word in 0..LIMB_FACTOR_LEN {
            let weight = recorder.push(Instruction::Factor(word, HALF));
            sums[word % 2] =
                mul_add(recorder, [MulLowerHalves, Add], [parts[word / 2], weight, sums[word % 2]]);
        }
        recorder.push(Instruction::NextFactor(LIMB_FACTOR_LEN));
        sums
    });
    let raised = recorder.push(Instruction::ShiftLeft(high, 32));
    let limb = recorder.binary(WrappingAdd, low, raised);
    let middle = recorder.push(Instruction::ShiftRight(low, 32));
    let high = recorder.binary(Add, high, middle);
    let carry = recorder.push(Instruction::ShiftRight(high, 32));
    recorder.push(Instruction::Store(Row::Operand, carry));
    recorder.push(Instruction::Store(Row::Out, limb));
    recorder.finish(RowStep::Limb)
}

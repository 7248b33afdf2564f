//! `Σ a[i] b[i]` word by word, modulo any `m` up to 2^62, under one reduction.
//!
//! The products of the halves are summed exactly, in four columns of 32 bits that have room for their carries.
//! What is left is a weighted sum of those, with the weights `2^0`, `2^32`, `2^64` and `2^96`.

use crate::expr::Symbol::{Out, Records};
use crate::formula::{Problem, Tags};
use crate::row_pass::{Binary, Instruction, Recorder, Row, RowPass, RowStep, Rows};
use crate::rules::weighted_sum::{Sum, pass};
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::Simd;
use modpoly_core::records::MAX_PAIRS;

pub const RULE: Rule = Rule::new("sum of products", break_down);

/// The sum over the pairs of rows whose addresses the operand lists. The record at `Records` has the four weights,
/// and a fifth for the old result if it names a row of digits.
pub const PROBLEM: Problem = Problem::Private("sum_of_products");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    always(pass(RowStep::SumOfProducts, Records, 0, Out, 0))
}

/// [`RowStep::SumOfProducts`].
pub fn row_pass(simd: Simd) -> RowPass {
    let mut recorder = Recorder::new(simd);
    let zero = recorder.push(Instruction::Number(0));
    let columns = recorder.repeat((Rows::Pairs, MAX_PAIRS), [zero; 4], |recorder, mut columns| {
        let [a, b] = [Row::Term, Row::Partner].map(|row| {
            let word = recorder.push(Instruction::Load(row, u64::MAX));
            [word, recorder.push(Instruction::ShiftRight(word, 32))]
        });
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let product = recorder.binary(Binary::MulLowerHalves, a[i], b[j]);
            for (column, half) in columns[i + j..].iter_mut().zip(recorder.split(product, 32)) {
                *column = recorder.binary(Binary::Add, *column, half);
            }
        }
        columns
    });
    let start = Sum::start(&mut recorder);
    let sum = columns.into_iter().fold(start, |sum, column| sum.add(&mut recorder, column));
    sum.add_rows(&mut recorder, (Rows::Digits, 1), u64::MAX).store(&mut recorder, false);
    recorder.finish(RowStep::SumOfProducts)
}

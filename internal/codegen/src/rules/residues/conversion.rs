//! The base change to rows of residues, for any number of primes. Its evaluation is a weighted sum for each new modulus.

use crate::expr::Index;
use crate::expr::Symbol::{Digits, Rows, Start, Stride, Term};
use crate::formula::{Problem, Tags};
use crate::rules::tiles::Tiling;
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("conversion", break_down);

/// `Columns` columns of `Rows` rows, through so many `Digits`. The rows of operand and result are `Stride` apart.
/// The records of the digits come first.
pub const PROBLEM: Problem = Problem::Private("convert");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    let tile = Tiling::new(Digits.expr());
    let row = tile.sum(Digits + Term).onto(Term * Stride + Start, &tile.columns);
    always(tile.each(tile.base_change(row.over(Term, 0, Rows, 1))))
}

//! `a(x) -> a(x^e)` modulo `x^L + 1`, for an odd `e`: `Automorphism -> Reduce ∘ Permute`, a few words at a time.
//!
//! A coefficient moves, and changes its sign if it wraps around. A value of a transform only moves.

use crate::expr::Symbol::{Exponent, OutLen, Start, Tile};
use crate::expr::{Index, min};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags};
use crate::row_pass::RowStep;
use crate::rules::rowwise::operand;
use crate::rules::weighted_sum::single_sum;
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::records::PERMUTED_WORDS;

pub const RULE: Rule = Rule::new("automorphism", break_down);

/// On coefficients, where `Exponent` is `1 / e`. The record at `Records` is that of an operand less a digit.
pub const OF_COEFFICIENTS: Problem = Problem::Private("permute_coefficients");
/// On a transform, where `Exponent` is `e`. The record at `Records` is that of an operand alone.
pub const OF_VALUES: Problem = Problem::Private("permute_values");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    let step = match problem {
        OF_COEFFICIENTS => RowStep::GatherCoefficients,
        OF_VALUES => RowStep::GatherValues,
        _ => return None,
    };
    let count = min(OutLen, PERMUTED_WORDS).named("count");
    let gather = Formula::Primitive(
        Primitive::Row(step),
        vec![Start.expr(), count.clone(), Exponent.expr()],
    );
    let piece = Formula::compose([
        single_sum(0.expr(), Tile.offset(&count)).onto(Start, &count),
        operand(&count),
        gather.into_new(Memory::Stack(Tile), 2 * PERMUTED_WORDS),
        Formula::Gather(Gather::First),
    ]);
    always(piece.over(Start, 0, OutLen, PERMUTED_WORDS))
}

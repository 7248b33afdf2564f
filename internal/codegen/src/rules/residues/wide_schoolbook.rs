//! The schoolbook product of polynomials whose coefficients are signed numbers: `c[k] = Σ a[i] b[k - i]`.

use crate::expr::Symbol::{Columns, Limbs, Pitch, Right, RightLimbs, Room, Rows, Spare, Start};
use crate::expr::{Index, UNBOUNDED, min};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::row_pass::RowStep;
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("wide schoolbook", break_down);

/// The product of `Rows` coefficients of so many `Limbs` and `Columns` coefficients of `RightLimbs`, each a magnitude
/// and then a sign. Those of the result are `Pitch` apart, and fill their `Room`. `Spare` is working memory.
pub const PROBLEM: Problem = Problem::Private("schoolbook");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    let (first, end) = (&(Start + 1 - Columns).named("first"), &min(Start + 1, Rows).named("end"));
    let partners = Right.offset((Start + 1 - end) * (RightLimbs + 1));
    let numbers = vec![Limbs.expr(), partners, RightLimbs.expr(), end - first, Spare.expr()];
    let coefficient = Formula::compose([
        Formula::Primitive(Primitive::Row(RowStep::SumOfLongProducts), numbers)
            .onto(Start * Pitch, Room),
        Formula::slice(first * (Limbs + 1), UNBOUNDED),
    ]);
    always(coefficient.over(Start, 0, Rows + Columns - 1, 1))
}

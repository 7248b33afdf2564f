//! The schoolbook square on scalars. Its terms come in equal pairs, but for a middle one:
//! `c[k] = 2 Σ a[k - j] a[j] + a[k / 2]^2`, for `j < k / 2`, and with the last term only for an even `k`.

use crate::expr::Symbol::{From, LeftLen, OutLen, Start, Summation};
use crate::expr::{Index, UNBOUNDED};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("square dots", break_down);

/// The coefficients of the square of the first operand, from degree `From` on.
pub const PROBLEM: Problem = Problem::Private("square_by_dots");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    let k = &(From + Start).named("degree");
    let numbers = vec![k.clone(), k + 1 - LeftLen, (k + 1) / 2, Summation.expr()];
    let dot = Formula::Primitive(Primitive::SquareDot, numbers).onto(Start, UNBOUNDED);
    always(dot.over(Start, 0, OutLen, 1))
}

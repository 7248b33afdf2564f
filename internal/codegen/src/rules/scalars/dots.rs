//! Coefficients by schoolbook on scalars, for operands that repay no set-up: `c[k] = Σ a[k - j] b[j]`.
//!
//! Each is a dot product under one late reduction. Two neighbours have nearly all their `j` in common, and
//! share a loop over those. How wide a sum is, and how it is reduced, is up to the `Summation`.

use crate::expr::Symbol::{From, LeftLen, OutLen, RightLen, Start, Summation};
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("dots", break_down);

/// The coefficients of a linear product from degree `From` on.
pub const PROBLEM: Problem = Problem::Private("window_by_dots");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    // Coefficient `k` has the terms from `first(k)` to below `end(k)`.
    let (first, end) = (|k: &Expr| k + 1 - LeftLen, |k: &Expr| min(k + 1, RightLen));
    let dots = |primitive, place: Expr, numbers: &[Expr]| {
        Formula::Primitive(primitive, [numbers, &[Summation.expr()]].concat())
            .onto(place, UNBOUNDED)
    };
    let k = &(From + Start).named("degree");
    let (next, paired) = (&(k + 1), (OutLen / 2 * 2).named("paired"));
    let (has_earlier, has_later) = (next.at_least(LeftLen), next.below(RightLen));
    let pair = dots(
        Primitive::DotPair,
        Start.expr(),
        &[k.clone(), first(next), end(k), has_earlier, has_later],
    );
    let last = &(From + &paired).named("last");
    let single = dots(Primitive::Dot, paired.clone(), &[last.clone(), first(last), end(last)]);
    always(Formula::DirectSum(vec![
        pair.over(Start, 0, &paired, 2),
        single.when(paired.below(OutLen)),
    ]))
}

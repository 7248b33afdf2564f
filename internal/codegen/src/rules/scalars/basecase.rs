//! The basecase product of natural numbers: `a b = Σ B^j a b[j..j + 4]`, where `b` is no longer than `a`.
//!
//! Such a *strip* of `b` stays in registers for one sweep over `a`. The first is the narrow one, since
//! it has nothing to add to.

use crate::expr::Symbol::{RightLen, Term};
use crate::expr::{Index, UNBOUNDED};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::STRIP_LIMBS;

pub const RULE: Rule = Rule::new("basecase", break_down);

pub(crate) const PROBLEM: Problem = Problem::Private("limbs_basecase");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    let first = ((RightLen - 1) % STRIP_LIMBS + 1).named("first");
    let times = |primitive, strip| {
        Formula::compose([
            Formula::Primitive(primitive, Vec::new()),
            Formula::cross(Formula::Identity, strip),
        ])
    };
    let next = times(Primitive::AddStrip, Formula::slice(Term, STRIP_LIMBS)).onto(Term, UNBOUNDED);
    always(Formula::Accumulate(vec![
        times(Primitive::Strip, Formula::slice(0, &first)),
        next.accumulated_over(Term, first, RightLen, STRIP_LIMBS),
    ]))
}

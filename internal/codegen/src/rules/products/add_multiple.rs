//! `c -> c + w a`: how other rules add to a result that is partly written.

use crate::codelet::Holding;
use crate::expr::Symbol::{OutLen, Weight};
use crate::expr::{Expr, Index};
use crate::formula::{Formula, Gather, Primitive, Problem, Tags};
use crate::rules::rowwise::{Multiple, combine};
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("add multiple", break_down);

/// Up to this many words are not worth vectors.
pub(crate) const SCALAR_LEN: usize = 8;

const ADD_MULTIPLE: Problem = Problem::Private("add_to_result");

/// Adds a reduced operand of the result's length to the result, times the constant of this index.
pub(crate) fn add_multiple(constant: Expr) -> Formula {
    Formula::call(ADD_MULTIPLE, Tags::VECTOR, &[(Weight, &constant)])
}

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != ADD_MULTIPLE {
        return None;
    }
    let result = (Formula::Gather(Gather::Result(0.expr())), Holding::Reduced);
    let term = (Formula::Identity, Multiple::Constant(Weight.expr()));
    always(Formula::choose(
        OutLen.at_most(SCALAR_LEN),
        Formula::Primitive(Primitive::AddMultiple, vec![Weight.expr()]),
        combine(result, vec![term], Some(0.expr()), &OutLen.expr()),
    ))
}

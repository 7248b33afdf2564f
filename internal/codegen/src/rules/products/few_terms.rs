//! A schoolbook product, where the transform would be mostly padding: two short operands beside a
//! large block, or one in a ring.

use crate::expr::Symbol::{From, LeftLen, OutLen, RightLen, Weight};
use crate::expr::{Expr, Index, Table};
use crate::formula::{Problem, Tags};
use crate::generator::Generator;
use crate::loops::{Counter, Input};
use crate::rules::schoolbook::{self, MAX_SHORT};
use crate::rules::{Breakdown, Calibration, Context, Rule, convolution, truncate};

pub const RULE: Rule = Rule {
    priority: 2,
    calibration: Some(Calibration { round: 2, fill: calibrate }),
    ..Rule::new("few terms", break_down)
};

/// By the logarithm of a transform's size, how many terms cost as much as each of its values.
const TERMS_PER_VALUE: Table = Table("TERMS_PER_VALUE");

/// Whether the terms cost less than the transform.
pub(crate) fn pays(context: &Context) -> Expr {
    let (short, size) = (context.short(), context.size_for(context.len()));
    let terms = short.saturating_times(context.long() + context.lanes());
    let budget = truncate::kept(context).saturating_times(TERMS_PER_VALUE.at(size.log()));
    terms.below(budget) & short.at_most(MAX_SHORT)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    (problem == Problem::Product).then(|| (pays(context), schoolbook::call(tags, 0)))
}

fn calibrate(generator: &Generator) {
    let context = &generator.context;
    if !context.convolves() {
        return;
    }
    // The choice is close only for small products, so the sample is one.
    let (short, long) = (32, 96);
    let sizes =
        [(LeftLen, short), (RightLen, long), (OutLen, short + long - 1), (From, 0), (Weight, 0)];
    let sample = Counter::cost(generator, Problem::Terms, &[Input::Operand; 2], &sizes);
    let terms = short * (long + context.geometry.lanes);
    for size in context.sizes() {
        let cost = convolution::cost(generator, size, size) as f64 / size as f64;
        let per_value = cost * terms as f64 / sample as f64;
        generator.set(TERMS_PER_VALUE, size.ilog2() as usize, per_value as usize);
    }
}

//! A part of a linear product: its low or its middle coefficients.
//!
//! A cyclic product of size `n` adds coefficient `n + i` to coefficient `i`. That spares the window
//! if `n` reaches its end, and the product ends before `n + from`.

use crate::expr::Symbol::{self, From, OutLen, Weight, WindowStart};
use crate::expr::{Index, max, min};
use crate::formula::{Formula, Memory, Problem, Tags};
use crate::rules::{Breakdown, Context, Rule, convolution, few_terms, overlap_save, schoolbook};
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("window", break_down);

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::OPERATION || !context.job.has_windows() {
        return None;
    }
    let (len, end) = (context.len(), (WindowStart + OutLen).named("end"));
    let size = context.size_for(max(max(&end, &len - WindowStart), context.long()));
    let cut = |product: Formula, len| {
        Formula::compose([Formula::copy(WindowStart, OutLen), product.into_new(Memory::Spare, len)])
    };
    let by_transforms = Formula::choose(
        size.at_least(&len) | few_terms::pays(context) | overlap_save::pays(context),
        cut(Formula::call(Problem::Product, tags, &[]), len),
        cut(convolution::call(tags, size.clone(), size), end),
    );
    // A window has about half the terms of the product, or only a few columns.
    let is_small =
        min(context.short(), OutLen + context.lanes()).at_most(schoolbook::limit(context) * 2);
    let terms = Formula::call(Problem::Terms, tags, &[(From, &WindowStart), (Weight, &0)]);
    let formula = Formula::choose(!context.has_roots() | is_small, terms, by_transforms);
    Some((Symbol::Operation.is(Operation::Window), formula))
}

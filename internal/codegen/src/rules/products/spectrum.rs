//! Prepares an operand: `Spectrum -> DFT ∘ Pad`.

use crate::expr::{Index, Symbol};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule};
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("spectrum", break_down);

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::OPERATION || !context.job.role.is_product() {
        return None;
    }
    let guard = Symbol::Operation.is(Operation::Spectrum);
    if !context.has_transforms() {
        return Some((guard, Formula::Identity));
    }
    let (size, forward) =
        (context.prepared_size(), Problem::Transform { work: Work::Forward, is_truncated: false });
    let formula = Formula::compose([
        Formula::call(forward, tags, &[(Symbol::Size, &size)]),
        Formula::pad(Memory::At(Symbol::Spectrum.expr()), context.padded(&size)),
        Formula::Gather(Gather::First),
        Formula::Roots(size),
    ]);
    // An operand that is prepared for no transform has only its coefficients.
    Some((guard, formula.when(Symbol::PreparedSize.above(0))))
}

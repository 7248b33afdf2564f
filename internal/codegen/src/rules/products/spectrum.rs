//! Prepares an operand: `Spectrum -> DFT ∘ Pad`, in the memory of the result.

use crate::expr::{Index, Symbol};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule};
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("spectrum", break_down);

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Operation || !context.convolves() {
        return None;
    }
    let (size, forward) =
        (context.size(), Problem::Transform { work: Work::Forward, is_truncated: false });
    let formula = Formula::compose([
        Formula::call(forward, tags, &[(Symbol::Size, &size)]),
        Formula::pad(Memory::Result, context.padded(&size)),
        Formula::Gather(Gather::First),
        Formula::Roots(size),
    ]);
    Some((Symbol::Operation.is(Operation::Spectrum), formula))
}

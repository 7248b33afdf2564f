//! The convolution theorem: `Product -> ITFT ∘ P ∘ (TFT ∘ Pad × TFT ∘ Pad)`.
//!
//! `P` multiplies the remainders at the leaves. The rule `depth_first` then fuses the three.

use crate::expr::Symbol::{self, Kept, LeftLen, OutLen, RightLen, Scratch, Size, Spectrum, Used};
use crate::expr::{Expr, Index, select};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::generator::Generator;
use crate::loops::{Counter, Input};
use crate::rules::{Breakdown, Context, Rule, always, schoolbook, truncate};
use modpoly_core::{Operation, Second};

pub const RULE: Rule = Rule::new("convolution", break_down);

/// The product by `kept` values of a transform of this size.
pub(crate) fn call(tags: Tags, size: Expr, kept: Expr) -> Formula {
    Formula::call(Problem::Convolution, tags, &[(Size, &size), (Kept, &kept)])
}

/// The operation `Product`.
pub(crate) fn product(context: &Context, tags: Tags) -> Formula {
    let [left, right] = lens(context);
    let product = Formula::call(Problem::Product, tags, &[(LeftLen, &left), (RightLen, &right)]);
    Formula::choose(context.has_roots(), product, schoolbook::call(tags, 0))
}

/// The lengths of the operands. Those that a kernel fixes leave only their own path through the rules.
fn lens(context: &Context) -> [Expr; 2] {
    match context.job.lens {
        [Some(left), Some(right)] => [left.expr(), right.expr()],
        _ => [LeftLen.expr(), RightLen.expr()],
    }
}

/// What a convolution costs, for two operands that fill half the transform each.
pub(crate) fn cost(generator: &Generator, size: usize, kept: usize) -> usize {
    let sizes =
        [(Size, size), (Kept, kept), (LeftLen, size / 2), (RightLen, size / 2), (OutLen, kept)];
    let is_truncated = generator.context.job.truncates();
    let product = Problem::Transform { work: Work::Product, is_truncated };
    Counter::cost(generator, product, &[Input::Padded; 2], &sizes)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.is_product() => {
            let is = |operation| Symbol::Operation.is(operation);
            let [left, right] = lens(context);
            let size = context.size_for(left + right - 1);
            let complete = Formula::choose(
                context.has_roots(),
                call(tags, size.clone(), size),
                schoolbook::call(tags, 0),
            );
            let formula = Formula::choose(is(Operation::Product), product(context, tags), complete);
            Some((is(Operation::Product) | is(Operation::CompleteProduct), formula))
        }
        Problem::Product => {
            always(call(tags, context.size_for(context.len()), truncate::kept(context)))
        }
        Problem::Convolution => {
            let (size, is_truncated) = (context.size(), context.job.truncates());
            let (len, second) = (context.padded(&size), Symbol::Second);
            let ready = select(second.is(Second::Same), Scratch.offset(Used), Spectrum);
            let right = Formula::choose(
                second.is(Second::Plain),
                Formula::pad(Memory::Spare, &len),
                Formula::Gather(Gather::Ready(ready)),
            );
            let product = Problem::Transform { work: Work::Product, is_truncated };
            always(Formula::compose([
                Formula::call(product, tags, &[(Size, &size), (Kept, &Kept)]),
                Formula::cross(Formula::pad(Memory::Scratch, len), right),
                Formula::Roots(size),
            ]))
        }
        _ => None,
    }
}

//! The truncated transform by itself, and its inverse, which is exact at every length.
//!
//! The forward transform may compute a few values too many, and drop them. The inverse has no such
//! choice, so its edge goes on below the block, down to single values.

use super::{Breakdown, Context, Rule, always, edge, level, terms, truncate};
use crate::expr::Symbol::{self, From, Kept, LeftLen, OutLen, Size};
use crate::expr::{Expr, Index, UNBOUNDED, max, min};
use crate::formula::{Divisor, Formula, Gather, Memory, Primitive, Problem, Tags, Work};
use crate::job::Role;
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("tft", break_down);

/// Inverts the complete subtrees among `Kept` values from word `From` on, which fill no block:
/// their nodes of `Size`, and then all larger ones.
const LAYERS: Problem = Problem::Private("invert_layers");
/// The inverse, from fewer values than its `Size`.
const PARTIAL: Problem = Problem::Private("invert_partial");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let bottom = context.geometry.bottom;
    let layers = |size: Expr, from: &Expr, kept: &Expr| {
        let call =
            Formula::call(LAYERS, tags.serial(), &[(Size, &size), (From, from), (Kept, kept)]);
        call.when(size.below(bottom) & size.at_most(kept))
    };
    match problem {
        Problem::Operation if context.job.role == Role::Tft => {
            let size = max(max(LeftLen, OutLen).power_of_two(), bottom).named("size");
            let (len, kept) =
                (context.padded(&size), min(OutLen.rounded_up(context.geometry.block), &size));
            let transform = |work, is_truncated| {
                Formula::call(
                    Problem::Transform { work, is_truncated },
                    tags,
                    &[(Size, &size), (Kept, &kept)],
                )
            };
            let forward = [
                Formula::copy(0, OutLen),
                transform(Work::Forward, true),
                Formula::pad(Memory::Scratch, &len),
            ];
            let [copy, clear] =
                [Primitive::Copy, Primitive::Clear].map(|x| Formula::Primitive(x, Vec::new()));
            let partial = Formula::call(PARTIAL, tags, &[(Size, &size)]);
            let inverse = [
                Formula::choose(OutLen.is(&size), transform(Work::Inverse, false), partial),
                Formula::Sum(vec![copy, clear.onto(OutLen, UNBOUNDED)])
                    .into_new(Memory::Scratch, len),
            ];
            let is_forward = Symbol::Operation.is(Operation::Forward);
            let formula = Formula::compose([
                Formula::choose(
                    is_forward.clone(),
                    Formula::compose(forward),
                    Formula::compose(inverse),
                ),
                Formula::Gather(Gather::First),
                Formula::Roots(size.clone()),
            ]);
            Some((is_forward | Symbol::Operation.is(Operation::Inverse), formula))
        }
        PARTIAL => {
            let rest = (OutLen % bottom).named("rest");
            let in_blocks = (OutLen - &rest).named("in_blocks");
            let last_block = Formula::compose([
                layers(2.expr(), &in_blocks, &rest),
                terms::stage(rest.clone()),
                Formula::Gather(Gather::Words(rest)),
            ]);
            let store = level::call(tags, Work::Inverse, Divisor::Cyclic, 1, 0, 1, OutLen);
            always(Formula::compose([
                store.stored(Size.log() + Constant::Scale(0)),
                edge::call(tags, Size, 0, OutLen, 0).when(Size.above(1)),
                last_block.at(&in_blocks),
                truncate::forest(tags, Work::Inverse, Size, 0, &in_blocks).when(Size.above(bottom)),
            ]))
        }
        LAYERS => always(Formula::compose([
            layers(Size * 2, &From.expr(), &Kept.expr()),
            level::call(tags, Work::Inverse, Divisor::Any, 2, From / Size, Kept / Size, Size / 2),
        ])),
        _ => None,
    }
}

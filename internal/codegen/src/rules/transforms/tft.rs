//! The truncated transform by itself, and its inverse, which is exact at every length.
//!
//! The forward transform may compute a few values too many, and drop them. The inverse has no such
//! choice, so its edge goes on below the block, down to single values.

use crate::expr::Symbol::{self, FirstValue, Kept, LeftLen, OutLen, Size, Staged};
use crate::expr::{Expr, Index, max, min};
use crate::formula::{Formula, Gather, Memory, NodeModulus, Primitive, Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule, always, edge, level, terms, truncate};
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("tft", break_down);

/// Inverts the complete subtrees among `Kept` values from word `FirstValue` on, which fill no block:
/// their nodes of `Size`, and then all larger ones.
const LAYERS: Problem = Problem::Private("invert_layers");
/// The inverse, from fewer values than its `Size`.
const PARTIAL: Problem = Problem::Private("invert_partial");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (bottom, exact) = (&context.bottom(), Tags { exact: true, ..tags });
    let layers = |size: Expr, from: &Expr, kept: &Expr| {
        let call = Formula::call(
            LAYERS,
            exact.serial(),
            &[(Size, &size), (FirstValue, from), (Kept, kept)],
        );
        call.when(size.below(bottom) & size.at_most(kept))
    };
    match problem {
        Problem::OPERATION if context.job.role.has_tft() => {
            let size = max(max(LeftLen, OutLen).power_of_two(), bottom).named("size");
            let kept = min(OutLen.rounded_up(context.block(tags)), &size);
            // A frame has a fixed size.
            let (memory, most) = (context.memory(Staged), context.job.size().expr());
            let len = context.padded(if memory == Memory::Scratch { &size } else { &most });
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
                Formula::pad(memory.clone(), &len),
            ];
            let copy = Formula::Primitive(Primitive::Copy, Vec::new());
            let clear = Formula::clear().onto(OutLen, context.padded(&size) - OutLen);
            let partial = Formula::call(PARTIAL, tags, &[(Size, &size)]);
            let inverse = [
                Formula::choose(OutLen.is(&size), transform(Work::Inverse, false), partial),
                Formula::DirectSum(vec![copy, clear]).into_new(memory, len),
            ];
            let is_forward = Symbol::Operation.is(Operation::Forward);
            let formula = Formula::compose([
                Formula::choose(
                    is_forward.clone(),
                    Formula::compose(forward),
                    Formula::compose(inverse),
                ),
                Formula::Gather(Gather::First),
                Formula::Roots(min(&size, context.max_len())),
            ]);
            let guard =
                (is_forward | Symbol::Operation.is(Operation::Inverse)) & context.is_linear();
            Some((guard, formula))
        }
        PARTIAL => {
            let rest = (OutLen % bottom).named("rest");
            let in_blocks = (OutLen - &rest).named("in_blocks");
            let last_block = Formula::compose([
                layers(2.expr(), &in_blocks, &rest),
                terms::stage(rest.clone()),
                Formula::words(rest),
            ]);
            let store = level::call(tags, Work::Inverse, NodeModulus::Cyclic, 1, 0, 1, OutLen);
            always(Formula::compose([
                store.stored(Size.log() + Constant::Scale(0)),
                edge::call(exact, Size, 0, OutLen, 0).when(Size.above(1)),
                last_block.at(&in_blocks),
                truncate::forest(exact, Work::Inverse, Size, 0, &in_blocks)
                    .when(Size.above(bottom)),
            ]))
        }
        LAYERS => always(Formula::compose([
            layers(Size * 2, &FirstValue.expr(), &Kept.expr()),
            level::call(
                tags,
                Work::Inverse,
                NodeModulus::Any,
                2,
                FirstValue / Size,
                Kept / Size,
                Size / 2,
            ),
        ])),
        _ => None,
    }
}

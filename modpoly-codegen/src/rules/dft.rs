//! The transform by itself: `R ∘ DFT`, and `IDFT ∘ R^-1`.
//!
//! The remainder tree leaves its values with the digits of their index reversed. `R` puts them in
//! natural order, unless the caller wants them bit-reversed. A power of two of at least one block is
//! transformed and reordered where it lies. Any other length goes through the scratch.

use super::{Breakdown, Context, Rule, parallel};
use crate::expr::Symbol::{self, Natural, Out, Size, Start};
use crate::expr::{Expr, Index, UNBOUNDED};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags, Work};
use crate::job::Role;
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("dft", break_down);

/// The words in a tile of [`Primitive::ReverseTiles`].
const TILE_WORDS: usize = 64;
/// The fewest tiles in a task.
const TILE_GRAIN: usize = 64;

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Operation || context.job.role != Role::Dft {
        return None;
    }
    let (size, padded) = (context.job.size(), context.geometry.padded(context.job.size()));
    let [forward, inverse] = [Work::Forward, Work::Inverse].map(|work| {
        Formula::call(Problem::Transform { work, is_truncated: false }, tags, &[(Size, &size)])
    });
    let [forward, inverse] = if size.is_power_of_two() && size == padded {
        let reverse =
            parallel::share(tags, size.div_ceil(TILE_WORDS), TILE_GRAIN, |first, count| {
                Formula::Primitive(Primitive::ReverseTiles, vec![size.expr(), first, count])
            });
        let reverse = reverse.when(Natural.is(1));
        [
            Formula::compose([reverse.clone(), forward, Formula::pad(Memory::Result, size)]),
            Formula::compose([inverse, reverse, Formula::Gather(Gather::Ready(Out.expr()))]),
        ]
    } else {
        let words = Formula::Gather(Gather::Words(size.expr()));
        let padding = Formula::Primitive(Primitive::Clear, Vec::new()).onto(size, UNBOUNDED);
        let fill = Formula::Sum(vec![reorder(context, Work::Inverse), padding]);
        [
            Formula::compose([
                reorder(context, Work::Forward),
                words,
                forward,
                Formula::pad(Memory::Scratch, padded),
            ]),
            Formula::compose([inverse, fill.into_new(Memory::Scratch, padded)]),
        ]
    };
    let is_forward = Symbol::Operation.is(Operation::Forward);
    let formula = Formula::compose([
        Formula::choose(is_forward.clone(), forward, inverse),
        Formula::Gather(Gather::First),
        Formula::Roots(size.expr()),
    ]);
    Some((is_forward | Symbol::Operation.is(Operation::Inverse), formula))
}

/// Copies from the order of the tree to the caller's, or back. The binary subtree whose odd digits
/// are `Start` holds every value whose index ends in those digits, reversed.
fn reorder(context: &Context, work: Work) -> Formula {
    let (len, subtrees) =
        (context.job.binary_size(), context.job.size() / context.job.binary_size());
    let next_digit =
        |(reversed, rest): (Expr, Expr), radix| (reversed * radix + &rest % radix, rest / radix);
    let first = context.geometry.odd_levels().rev().fold((0.expr(), Start.expr()), next_digit).0;
    let copy = |primitive| Formula::Primitive(primitive, vec![subtrees.expr()]);
    let subtree = match work {
        Work::Forward => [
            copy(Primitive::ScatterReversed).onto(first, UNBOUNDED),
            Formula::slice(Start * len, len),
        ],
        _ => [
            copy(Primitive::GatherReversed).onto(Start * len, len),
            Formula::slice(first, UNBOUNDED),
        ],
    };
    let natural = Formula::compose(subtree).over(Start, 0, subtrees, 1);
    Formula::choose(Natural.is(1), natural, Formula::Primitive(Primitive::Copy, Vec::new()))
}

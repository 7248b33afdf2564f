//! The largest product of a kernel whose `L` is no power of two, in half the spare memory.
//!
//! The shorter operand fills at most half the transform, so it is its own remainder at both children
//! of the root. It is loaded for each in turn, into the same vector. That keeps the scratch within
//! twice `L`, since the result has room for that vector.

use crate::expr::Symbol::{self, Kept, LeftLen, RightLen, Size};
use crate::expr::{Expr, Index, max};
use crate::formula::{Formula, Gather, Memory, NodeModulus, Problem, Tags, Work};
use crate::rules::root::Root;
use crate::rules::{Breakdown, Context, Rule, level};
use modpoly_core::Second;

pub const RULE: Rule = Rule { priority: 1, ..Rule::new("halves", break_down) };

/// Below this size, the memory saved is not worth the code.
const LEAST_SIZE: usize = 1024;

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Convolution || tags.unrolled {
        return None;
    }
    let is_large = Size.at_least(max(context.block(tags) * 4, LEAST_SIZE));
    let guard = context.max_len().below(Size) & is_large & Symbol::Second.is(Second::Plain);
    let formula = Formula::compose([
        Root::either(context, tags, in_halves),
        Formula::cross(Formula::pad(Memory::Scratch, Size), Formula::pad(Memory::Spare, Size / 2)),
        Formula::Gather(Gather::Swap(LeftLen.below(RightLen))),
        Formula::Roots(Size.expr()),
    ]);
    Some((context.is_linear() & guard, formula))
}

fn in_halves(root: &Root) -> Formula {
    let (half, rows) = (Size / 2, &root.radix / 2);
    let child = |node: usize, divisor, kept: Expr| {
        let load = level::call(root.tags, Work::Forward, divisor, &rows, node, 1, &root.row);
        let subtrees = root.subtrees(Work::Product, &rows * node, &rows, kept);
        let product = Formula::compose([subtrees, Formula::cross(Formula::Identity, load)]);
        Formula::At([&half * node, 0.expr()], product.into())
    };
    Formula::compose([
        root.last_level(),
        Formula::DirectSum(vec![
            child(0, NodeModulus::Cyclic, half.clone()),
            child(1, NodeModulus::Any, Kept - &half),
        ]),
        Formula::cross(root.first_level(), Formula::Identity),
    ])
}

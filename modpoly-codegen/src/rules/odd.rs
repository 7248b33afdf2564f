//! A size with odd factors. Their levels come first, each a `split` of an odd prime radix, and the
//! binary subtrees follow.

use super::root::Root;
use super::{Breakdown, Context, Rule, always, level, split};
use crate::formula::{Divisor, Formula, Problem, Tags, Work};
use crate::spl::{Factor, Node, RootTable, Spl, Twiddle};
use modpoly_core::{Constant, Layout};

pub const RULE: Rule = Rule::new("odd", break_down);

/// The odd radices, in the order in which the planner takes them.
pub const RADICES: [usize; 3] = [7, 5, 3];

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (size, geometry) = (context.job.size(), &context.geometry);
    let Problem::Transform { work, .. } = problem else { return None };
    if size.is_power_of_two() {
        return None;
    }
    // A subtree that is smaller than any pass goes with its neighbours, as one node.
    let node = context.job.binary_size().max(geometry.least_node);
    let first = context.first_word(&context.size()) / node;
    let mut factors =
        vec![split::subtrees(tags, Work::Forward, node, first, geometry.padded(size) / node)];
    // The odd nodes of a level are numbered from their count.
    let mut count = size / context.job.binary_size();
    for radix in geometry.odd_levels().rev() {
        let row = size / count;
        count /= radix;
        factors.push(level::call(tags, Work::Forward, Divisor::Any, radix, count, count, row));
    }
    let forward = Formula::compose(factors);
    let below = if work == Work::Forward { forward } else { forward.mirror() };
    always(Root::complete(context, tags).around(work, below))
}

/// The transform on one column.
///
/// Output `k` is the sum of `x[i] t^i z^(i k)`. Pairing `i` with `radix - i` splits it into a
/// cosine part and a sine part that outputs `k` and `radix - k` share, which halves the products.
pub(super) fn transform(radix: usize, node: Node) -> Spl {
    let half = radix / 2;
    let matrix = |entry: &dyn Fn(usize, usize) -> Factor| {
        Spl::Matrix((0..radix).map(|k| (0..radix).map(|i| entry(k, i)).collect()).collect())
    };
    let pairs = matrix(&|k, i| match (i == k, i + k == radix) {
        (true, _) if k > half => Factor::integer(-1),
        (false, false) => Factor::integer(0),
        _ => Factor::ONE,
    });
    let rotations = matrix(&|k, i| {
        let turn = k * i % radix;
        let (angle, sign) = if turn > half { (radix - turn, -1) } else { (turn, 1) };
        match (k > half, i > half) {
            (false, false) if turn == 0 => Factor::ONE,
            (false, false) => Factor::of(Twiddle::Constant(Constant::Cosine(radix, angle))),
            (true, true) => Factor::of(Twiddle::Constant(Constant::Sine(radix, angle))).times(sign),
            _ => Factor::integer(0),
        }
    });
    let power = |i: usize| {
        let table = RootTable { odd: true, inverse: false };
        let index = node.child(Layout::ODD_STRIDE, i);
        if i == 0 { Factor::ONE } else { Factor::of(Twiddle::Root { table, index, spread: None }) }
    };
    Spl::Compose(vec![
        pairs.clone(),
        rotations,
        pairs,
        Spl::Diagonal((0..radix).map(power).collect()),
    ])
}

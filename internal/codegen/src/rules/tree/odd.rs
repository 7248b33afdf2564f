//! A size with odd factors. Their levels come first, each a `split` of an odd prime radix, and the
//! binary subtrees follow.

use crate::expr::Index;
use crate::expr::Symbol::{self, Count, OddSize};
use crate::formula::{Formula, NodeModulus, Problem, Tags, Work};
use crate::plan::cost::Model;
use crate::rules::root::Root;
use crate::rules::{Breakdown, Context, Rule, always, level, split};
use crate::spl::{MatrixEntry, Node, Spl, Twiddle};
use modpoly_core::support::subtree_size;
use modpoly_core::{Constant, Layout, ODD_RADICES, RootTable};

pub const RULE: Rule = Rule { priority: 5, ..Rule::new("odd", break_down) };

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (len, geometry) = (context.max_len(), &context.geometry);
    let levels = |work, len, count| {
        Formula::call(Problem::OddLevels(work), tags, &[(OddSize, &len), (Count, &count)])
    };
    match problem {
        Problem::Transform { work, .. } if !tags.columns => {
            let root = Root::odd(context, tags);
            let below = levels(work, len / &root.radix, root.radix.clone());
            let formula = root.around(work, below);
            Some((context.has_odd_levels(), formula))
        }
        Problem::OddLevels(Work::Forward) => {
            // The odd nodes of a level are numbered from their count.
            let split = |radix: usize| {
                let row = OddSize / radix;
                let level =
                    level::call(tags, Work::Forward, NodeModulus::Any, radix, Count, Count, &row);
                Formula::compose([levels(Work::Forward, row, Count * radix), level])
            };
            // A subtree that is smaller than any pass goes with its neighbours, as one node.
            let node = match context.job.role.is_general() {
                true => OddSize.expr(),
                false => subtree_size(context.job.size(), geometry.leaf_degree)
                    .max(geometry.least_node)
                    .expr(),
            };
            let (first, count) = (context.first_word(&len) / &node, context.padded(&len) / &node);
            always(by_next_radix(
                context,
                Count,
                split,
                split::subtrees(tags, Work::Forward, node, first, count),
            ))
        }
        _ => None,
    }
}

/// The formula for the radix that splits a level of so many nodes of `OddSize`, or else for binary ones.
pub(crate) fn by_next_radix(
    context: &Context,
    nodes: Symbol,
    odd: impl Fn(usize) -> Formula,
    binary: Formula,
) -> Formula {
    let is_next = |radix: usize| {
        if context.job.role.is_general() {
            return context.max_odd_radix().at_least(radix) & (OddSize % radix).is(0);
        }
        let (mut count, mut is_next) = (1, false.expr());
        for level in context.geometry.odd_levels() {
            is_next = is_next | (nodes.is(count) & (level == radix));
            count *= level;
        }
        is_next
    };
    ODD_RADICES
        .into_iter()
        .rfold(binary, |no, radix| Formula::choose(is_next(radix), odd(radix), no))
}

/// The transform on one column: output `k` is the sum of `x[i] t^i z^(i k)`. Without a node, `t` is 1.
pub(crate) fn transform(radix: usize, node: Option<Node>) -> Spl {
    let power = |i: usize| match node.map(|node| node.child(Layout::ODD_STRIDE, i)) {
        Some(index) if i > 0 => {
            MatrixEntry::of(Twiddle::Root { table: RootTable::Odd, index, spread: None })
        }
        _ => MatrixEntry::ONE,
    };
    let fourier = if radix == 3 { fourier_of_three() } else { fourier(radix) };
    Spl::compose([fourier, Spl::Diagonal((0..radix).map(power).collect())])
}

/// As `z^2 = -1 - z`, the one product `u = z (x1 - x2)` serves both `x0 - x2 + u` and `x0 - x1 - u`.
fn fourier_of_three() -> Spl {
    let z = MatrixEntry::of(Twiddle::Constant(Constant::CubeRoot(1)));
    Spl::compose([
        Spl::integers(&[&[1, 1, 1, 0], &[1, 0, -1, 1], &[1, -1, 0, -1]]),
        Spl::Diagonal(vec![MatrixEntry::ONE, MatrixEntry::ONE, MatrixEntry::ONE, z]),
        Spl::integers(&[&[1, 0, 0], &[0, 1, 0], &[0, 0, 1], &[0, 1, -1]]),
    ])
}

/// Pairing `i` with `radix - i` splits output `k` into a cosine part and a sine part, which it shares
/// with output `radix - k`. That halves the products.
fn fourier(radix: usize) -> Spl {
    let half = radix / 2;
    let pairs = Spl::matrix([radix; 2], |k, i| match (i == k, i + k == radix) {
        (true, _) if k > half => MatrixEntry::integer(-1),
        (false, false) => MatrixEntry::integer(0),
        _ => MatrixEntry::ONE,
    });
    let rotations = Spl::matrix([radix; 2], |k, i| {
        let turn = k * i % radix;
        let (angle, sign) = if turn > half { (radix - turn, -1) } else { (turn, 1) };
        match (k > half, i > half) {
            (false, false) if turn == 0 => MatrixEntry::ONE,
            (false, false) => MatrixEntry::of(Twiddle::Constant(Constant::Cosine(radix, angle))),
            (true, true) => {
                MatrixEntry::of(Twiddle::Constant(Constant::Sine(radix, angle))).times(sign)
            }
            _ => MatrixEntry::integer(0),
        }
    });
    Spl::compose([pairs.clone(), rotations, pairs])
}

/// The arithmetic of [`transform`], for each vector of a column.
pub(crate) fn price(model: &Model, radix: usize) -> f64 {
    let rotations = 2 * (radix / 2).pow(2);
    let [products, sums] =
        if radix == 3 { [1, 7] } else { [rotations, 2 * (radix - 1) + rotations] };
    ((radix - 1 + products) as f64 * model.twiddle() + sums as f64) / radix as f64
}

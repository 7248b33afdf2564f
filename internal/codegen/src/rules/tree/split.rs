//! One step of Cooley and Tukey's algorithm, on the remainder tree.
//!
//! `DFT(r m) -> (DFT(m) ⊕ ... ⊕ DFT(m)) ∘ (DFT(r) ⊗ I(m))`
//!
//! A node of size `r m` is `r` rows of `m` columns. Transforming every column leaves, in row `k`,
//! the remainder modulo the node's `k`-th descendant. At radix 2 and node 0 this is the split of
//! `x^2m - 1` into `x^m - 1` and `x^m + 1`. A node has the same roots for all its columns, and
//! nothing is reordered.

use crate::expr::Symbol::{Count, Node, Size};
use crate::expr::{Expr, Index, Table, select};
use crate::formula::{Formula, NodeModulus, Problem, Tags, Work};
use crate::generator::Generator;
use crate::job::Job;
use crate::plan::cost::Model;
use crate::plan::{BINARY_RADICES, RuleTree};
use crate::rules::{
    Breakdown, Calibration, Choice, Context, Numbers, Position, Rule, always, level, odd,
};
use modpoly_core::ODD_RADICES;
use modpoly_core::support::subtree_size;

pub const RULE: Rule = Rule {
    calibration: Some(Calibration { round: 0, fill: calibrate }),
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |radix| BINARY_RADICES.contains(&radix) || ODD_RADICES.contains(&radix),
            description: "a radix of 2, 3, 4, 5, 7, 8 or 16",
        }),
        meaning: |radix, size| format!("one pass: {size} -> {radix} x {}", size / radix),
        place: Position::Split,
    }),
    ..Rule::new(crate::plan::SPLIT, break_down)
};

/// [`Context::radices`].
const RADICES: Table = Table("RADICES");

/// The plan's radix for a node below the odd levels.
pub(crate) fn radix(context: &Context, size: &Expr) -> Expr {
    match size.number() {
        Some(size) => context.radices[size.ilog2() as usize].expr(),
        None => RADICES.at(size.log()).named("radix"),
    }
}

/// See [`Problem::Tree`].
pub(crate) fn subtrees(
    tags: Tags,
    work: Work,
    size: impl Index,
    node: impl Index,
    count: impl Index,
) -> Formula {
    let tags = Tags { exact: false, ..tags };
    Formula::call(Problem::Tree(work), tags, &[(Size, &size), (Node, &node), (Count, &count)])
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Tree(Work::Forward) {
        return None;
    }
    let radix = select(tags.vector, radix(context, &Size.expr()), 2);
    let row = (Size / &radix).named("row");
    always(Formula::compose([
        subtrees(tags, Work::Forward, &row, Node * &radix, Count * &radix),
        level::call(tags, Work::Forward, NodeModulus::Any, radix, Node, Count, row),
    ]))
}

fn calibrate(generator: &Generator) {
    let radices = generator.context.radices.iter().enumerate();
    radices.for_each(|(log, &radix)| generator.set(RADICES, log, radix));
}

/// Loading and storing a vector, by the bytes of both operands at a node.
const TRAFFIC: [(usize, f64); 4] =
    [(32 << 10, 0.8), (1 << 20, 1.5), (16 << 20, 3.0), (usize::MAX, 8.0)];
/// Rows a page apart share one cache set, which has eight ways.
const CONFLICT: f64 = 6.0;

/// The passes of one level, at nodes of the given size.
pub fn price(model: &Model, radix: usize, size: usize) -> f64 {
    let word_bytes = model.job.word_bits as usize / 8;
    let bytes = size.saturating_mul(2 * word_bytes);
    let traffic = TRAFFIC.iter().find(|level| bytes <= level.0).map_or(0.0, |level| level.1);
    let conflicts = if radix > 8 && size / radix * word_bytes >= 4096 { CONFLICT } else { 0.0 };
    let layers = match radix % 2 {
        0 => f64::from(radix.ilog2()) * model.butterfly() / 2.0,
        _ => odd::price(model, radix),
    };
    let setup = (2 * radix * model.job.lanes()) as f64 / size as f64 / 2.0;
    model.transforms()
        * (layers + traffic + conflicts + setup + model.spills(2 * radix) + radix as f64 / 32.0)
}

/// By the logarithm of each size that is `bottom` times a power of two: the best radix, with the cost
/// of all passes from there down.
pub fn best_radices(model: &Model, bottom: usize, size: usize) -> Vec<(usize, f64)> {
    let mut best = vec![(1, 0.0); size.ilog2() as usize + 1];
    for log in bottom.ilog2() as usize + 1..best.len() {
        let node = bottom << (log - bottom.ilog2() as usize);
        let radices = BINARY_RADICES
            .into_iter()
            .filter(|&radix| radix * bottom <= node && radix <= model.job.max_radix);
        let total = |radix: usize| {
            (radix, price(model, radix, node) + best[log - radix.ilog2() as usize].1)
        };
        best[log] = radices.map(total).min_by(|a, b| a.1.total_cmp(&b.1)).expect("radix 2 fits");
    }
    best
}

/// By the logarithm of a node's size, the radix that splits it; 1 from the block down. Sizes that
/// the tree skips take the planner's radix.
pub fn radices(job: &Job, plan: &RuleTree) -> Vec<usize> {
    let Some(tree) = &plan.tree else { return Vec::new() };
    let mut size = subtree_size(job.size(), tree.leaf.degree);
    let best = best_radices(&Model::new(job, plan.reduction), tree.bottom, size);
    let mut radices: Vec<_> = best.into_iter().map(|(radix, _)| radix).collect();
    for &radix in tree.radices.iter().filter(|&radix| radix % 2 == 0) {
        radices[size.ilog2() as usize] = radix;
        size /= radix;
    }
    radices
}

//! The truncated transform: only the nodes that hold one of the first `n` values are computed.
//!
//! `TFT(r m, n) -> (DFT(m) ⊕ ... ⊕ DFT(m) ⊕ TFT(m, n mod m)) ∘ (TFT(r, ceil(n / m)) ⊗ I(m))`
//!
//! That leaves complete subtrees beside one path of partial nodes, the *edge*. The inverse first
//! inverts those subtrees, and then climbs the edge.

use crate::expr::Symbol::{Kept, Node, Size};
use crate::expr::{Expr, Index, Table, max, min, select};
use crate::formula::{Formula, Problem, Tags, Work};
use crate::generator::Generator;
use crate::plan::BINARY_RADICES;
use crate::rules::root::Root;
use crate::rules::{
    Breakdown, Calibration, Choice, Context, Position, Rule, Search, Setting, always, convolution,
    level, split,
};

pub const RULE: Rule = Rule {
    priority: 6,
    calibration: Some(Calibration { round: 1, fill: calibrate }),
    choice: Some(Choice {
        numbers: Some(crate::rules::Numbers {
            contains: |radix| BINARY_RADICES.contains(&radix),
            description: "a radix of 2, 4, 8 or 16",
        }),
        meaning: |radix, _| format!("truncated nodes split {radix} ways"),
        place: Position::Setting(Setting {
            applies: |job, plan| plan.tree.is_some() && job.truncates(),
            // Radix 4 keeps the truncated passes few, and still halves the sweeps of radix 2.
            default: |_, _| 4,
            search: Search::Values(&BINARY_RADICES),
        }),
    }),
    ..Rule::new("truncate", break_down)
};

/// A product keeps a multiple of this fraction of its transform.
const FINEST_FRACTION: usize = 64;
/// The octaves with that fraction whose costs are counted. Larger sizes follow the last.
const COUNTED_OCTAVES: usize = 3;
/// The complete transform wins unless a truncated one saves this fraction of its cost.
const DOUBT: usize = 32;

/// For each step of the [`Grid`], how many steps the cheapest transform leaves out.
pub(crate) const DROPPED: Table = Table("DROPPED_STEPS");

/// The radix of a truncated root.
pub(crate) fn root_radix(context: &Context) -> Option<usize> {
    context.plan.settings.get(RULE.name).copied()
}

/// Whether a transform of this size can be truncated.
pub(crate) fn is_possible(context: &Context, size: usize) -> bool {
    root_radix(context).is_some_and(|radix| size >= radix * context.geometry.least_node)
}

/// The radix of a partial node of `Size` below the root.
pub(crate) fn radix(context: &Context, tags: Tags) -> Expr {
    // The passes of an exact edge serve nothing else, so the library has only the smallest.
    let is_lean = tags.exact && context.job.role.is_general();
    let radix = root_radix(context).filter(|_| tags.vector && !is_lean).unwrap_or(2);
    select(Size.at_least(context.block(tags) * radix), radix, 2).named("radix")
}

/// See [`Problem::Forest`].
pub(crate) fn forest(
    tags: Tags,
    work: Work,
    size: impl Index,
    node: impl Index,
    kept: impl Index,
) -> Formula {
    Formula::call(Problem::Forest(work), tags, &[(Size, &size), (Node, &node), (Kept, &kept)])
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::Transform { work, is_truncated: true } => {
            let (guard, root) = Root::truncated(context, tags)?;
            Some((guard, root.transform(work)))
        }
        Problem::Forest(work) => {
            let (complete, rest) = ((Kept / Size).named("complete"), (Kept % Size).named("rest"));
            let (radix, node) = (radix(context, tags), Node + &complete);
            let row = (Size / &radix).named("row");
            let rows = (&rest + &row - 1) / &row;
            let partial = Formula::compose([
                forest(tags, work, &row, &node * &radix, &rest),
                level::forward_truncated(tags, radix, rows, node, row)
                    .when((work == Work::Forward).expr()),
            ]);
            let has_partial = rest.above(0) & Size.above(context.least_node(tags));
            always(Formula::DirectSum(vec![
                split::subtrees(tags, work, Size, Node, &complete).when(complete.above(0)),
                partial.at(Kept - rest).when(has_partial),
            ]))
        }
        _ => None,
    }
}

/// The lengths of product at which the choice of transform may change. Each octave of lengths has
/// up to 32 steps, each at least a node wide, and tables have one entry for each step.
pub(crate) struct Grid {
    /// The size of the transform that holds the length.
    pub size: Expr,
    /// The width of its steps.
    pub step: Expr,
    /// The entry for the length's own step.
    pub index: Expr,
}

/// One step of the [`Grid`]: the lengths above `end - width`, up to `end`.
pub(crate) struct Stretch {
    pub size: usize,
    pub width: usize,
    pub end: usize,
    pub index: usize,
}

impl Grid {
    pub fn of(context: &Context, len: Expr) -> Self {
        let (size, least) = (context.size_for(&len), &context.least_node(context.tags()));
        let step = max(&size / FINEST_FRACTION, least).named("step");
        let octave = min((&step / least).log(), COUNTED_OCTAVES - 1);
        let index = ((len - 1) / &step + octave * (FINEST_FRACTION / 2)).named("entry");
        Self { size, step, index }
    }

    /// The steps that have entries of their own, in order.
    pub fn steps(context: &Context) -> Vec<Stretch> {
        let least = context.geometry.least_node;
        let largest = (least * FINEST_FRACTION) << (COUNTED_OCTAVES - 1);
        let mut steps = Vec::new();
        for size in context.sizes().into_iter().filter(|size| (2 * least..=largest).contains(size))
        {
            let width = least.max(size / FINEST_FRACTION);
            for end in (size / 2 + width..=size).step_by(width) {
                steps.push(Stretch { size, width, end, index: steps.len() + 1 });
            }
        }
        steps
    }
}

/// How many values the product of the operands takes.
pub(crate) fn kept(context: &Context) -> Expr {
    let Grid { size, step, index } = Grid::of(context, context.len());
    let truncates = context.is_linear() & context.job.truncates();
    select(truncates, &size - DROPPED.at(index) * step, size).named("kept")
}

/// A few more values often cost less, since the edge then has fewer partial nodes.
fn calibrate(generator: &Generator) {
    let context = &generator.context;
    let steps = Grid::steps(context).into_iter().filter(|step| is_possible(context, step.size));
    let (mut cheapest, mut kept) = (0, 0);
    for Stretch { size, width, end, index } in steps.filter(|_| context.convolves()).rev() {
        let cost = convolution::cost(generator, size, end);
        if end == size {
            (cheapest, kept) = (cost - cost / DOUBT, size);
        } else if cost < cheapest {
            (cheapest, kept) = (cost, end);
        }
        generator.set(DROPPED, index, (size - kept) / width);
    }
}

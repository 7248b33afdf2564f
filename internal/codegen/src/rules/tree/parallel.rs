//! Consumes the thread tag: `⊕ A [threads] -> parallel ⊕ A`, and likewise for the columns of `A ⊗ I`.
//!
//! A few large subtrees would not keep all threads busy. The rule leaves those to `split`, whose
//! level it then shares by columns, until there are enough.

use crate::expr::Symbol::*;
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Formula, Problem, Subproblem, Tags, Work};
use crate::job::Job;
use crate::plan::cost::Model;
use crate::rules::{
    Breakdown, Choice, Context, Numbers, Position, Probe, Rule, Search, Setting, always, group,
};
use modpoly_core::MAX_LEN;

pub const RULE: Rule = Rule {
    priority: 9,
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |size| (1..=2 * MAX_LEN).contains(&size),
            description: "a size from 1 to 2^31",
        }),
        meaning: |from, _| format!("threads from size {from}"),
        place: Position::Setting(Setting {
            applies: |_, _| true,
            default,
            search: Search::Threshold { always: 1, never: 2 * MAX_LEN, probes },
        }),
    }),
    ..Rule::new(crate::plan::PARALLEL, break_down)
};

/// Spare tasks let the threads even out late starts and unequal shares.
const TASKS_PER_THREAD: usize = 8;
/// The fewest columns in a task.
const COLUMN_GRAIN: usize = 256;
/// The work, in vector instructions, from which waking other threads pays.
const PARALLEL_WORK: f64 = 1_200_000.0;

/// How many tasks a parallel loop should have.
pub(crate) fn tasks() -> Expr {
    Threads * TASKS_PER_THREAD
}

/// Whether so many equal tasks spread evenly enough.
fn are_balanced(count: impl Index) -> Expr {
    count.at_least(tasks()) | count.expr().is(count.divided_up(Threads) * Threads)
}

/// The sum of `part(start, len)` over pieces of `0..total` that start at multiples of `grain`, which
/// is a power of two. Without threads there is one piece.
pub(crate) fn share(
    tags: Tags,
    total: impl Index,
    grain: impl Index,
    part: impl Fn(Expr, Expr) -> Formula,
) -> Formula {
    let (total, whole) = (total.expr(), part(0.expr(), total.expr()));
    if !tags.threads {
        return whole;
    }
    let piece = total.divided_up(tasks()).rounded_up(grain.expr()).named("piece");
    let start = (Task * &piece).named("piece_start");
    let pieces = part(start.clone(), min(&piece, &total - start));
    let pieces = pieces.over(Task, 0, total.divided_up(&piece), 1);
    Formula::choose(Threads.is(1) | total.at_most(grain), whole, pieces)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if !tags.threads {
        return None;
    }
    let serial = |kept: &[crate::expr::Symbol], changed: Vec<_>| {
        let arguments = kept.iter().map(|&symbol| (symbol, symbol.expr())).chain(changed).collect();
        Formula::Call(Subproblem { problem, tags: tags.serial(), arguments })
    };
    match problem {
        Problem::Tree(Work::Forward) => {
            let subtrees = share(tags, Count, group::together(context, tags), |first, count| {
                serial(&[Size], vec![(Node, Node + &first), (Count, count)])
                    .at(first * Size * context.width(tags))
            });
            let is_small = (Size * context.width(tags)).at_most(group::cached(context, tags));
            Some((Threads.is(1) | is_small | are_balanced(Count), subtrees))
        }
        Problem::Level { work, is_truncated, .. } => {
            let mut sizes = vec![Radix, Stride];
            sizes.extend(is_truncated.then_some(Rows));
            sizes.extend((is_truncated && work == Work::Inverse).then_some(Next));
            let level = |node, count, columns| {
                serial(&sizes, vec![(Node, node), (Count, count), (Columns, columns)])
            };
            let by_columns = share(tags, Columns, COLUMN_GRAIN, |first, columns| {
                let part = level(Node.expr(), Count.expr(), columns);
                let part = Formula::compose([part, Formula::slice(&first, UNBOUNDED)]);
                part.at(&first).onto(&first, UNBOUNDED)
            });
            let by_nodes = share(tags, Count, 1, |first, count| {
                level(Node + &first, count, Columns.expr()).at(first * Radix * Stride)
            });
            // Only the levels of odd radix can have many nodes under this tag.
            let has_many = context.has_odd_levels() & Count.above(1);
            always(Formula::choose(has_many & are_balanced(Count), by_nodes, by_columns))
        }
        _ => None,
    }
}

fn default(job: &Job, model: &Model) -> usize {
    // Three transforms of about 14 layers, with half a butterfly for each coefficient.
    let per_coefficient = 1.5 * 14.0 * model.butterfly() / job.lanes() as f64;
    let from = ((PARALLEL_WORK / per_coefficient) as usize).next_power_of_two();
    if job.role.is_product() { from } else { 2 * from }
}

fn probes(job: &Job, present: usize) -> Vec<Probe> {
    let is_free = job.role.has_smaller_sizes() && job.lens == [None; 2];
    let sizes = (0..if is_free { usize::BITS } else { 1 }).map(|halvings| job.size() >> halvings);
    let near = sizes.filter(|&size| job.has_threads && (1 << 12..=4 * present).contains(&size));
    let probe = |size: usize| Probe {
        lens: job.lens_for(size.min(job.len)),
        takes: size,
        leaves: 2 * size,
    };
    near.map(probe).collect()
}

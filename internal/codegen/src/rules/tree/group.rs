//! `⊕ DFT(m) -> Σ (⊕ DFT(m))`: takes neighbouring subtrees a few at a time.
//!
//! A group that stays in the first-level cache goes level by level, with one call for each. A larger
//! subtree is a group by itself, and is finished before the next one starts.

use crate::expr::Symbol::{Count, Node, Size, Start};
use crate::expr::{Expr, Index, max, min};
use crate::formula::{Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule, split};

pub const RULE: Rule = Rule { priority: 4, ..Rule::new("group", break_down) };

/// This much of each of two operands stays in the first-level cache.
const CACHED_BYTES: usize = 8 << 10;

/// The words in a group. Unrolled code has the registers for its cache.
pub(crate) fn cached(context: &Context, tags: Tags) -> Expr {
    max(context.block(tags), if tags.unrolled { 0 } else { context.job.words_in(CACHED_BYTES) })
}

/// The subtrees of `Size` in a group.
pub(crate) fn together(context: &Context, tags: Tags) -> Expr {
    // Emitted code divides only by numbers and by powers of two.
    let fitting = match context.geometry.leaf_degree.is_power_of_two() {
        true => cached(context, tags) / Size,
        false => cached(context, tags).power_of_two() / Size.power_of_two(),
    };
    max(fitting / context.width(tags).power_of_two(), 1).named("together")
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Tree(Work::Forward) || tags.threads {
        return None;
    }
    let together = together(context, tags);
    let group =
        split::subtrees(tags, Work::Forward, Size, Node + Start, min(&together, Count - Start));
    let group = group.at(Start * Size * context.width(tags));
    Some((Count.above(&together), group.over(Start, 0, Count, together)))
}

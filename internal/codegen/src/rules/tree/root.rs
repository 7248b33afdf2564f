//! The top of the tree: `DFT(r m) -> (DFT(m) ⊕ ... ⊕ DFT(m)) ∘ (DFT(r) ⊗ I(m))`, as in `split`.
//!
//! It differs from an inner node in what is known of its divisor, and in that its level reads the
//! operand and writes the result. A transform that has no such level gets one of radix 1.

use crate::expr::Symbol::{Kept, Size};
use crate::expr::{Expr, Index, min};
use crate::formula::{Formula, NodeModulus, Problem, Tags, Work};
use crate::job::Role;
use crate::plan::MAX_LIBRARY_ROOT_RADIX;
use crate::rules::{Breakdown, Context, Rule, always, level, split, truncate};
use modpoly_core::Constant;
use modpoly_core::support::subtree_size;

pub const RULE: Rule = Rule::new("root", break_down);

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let Problem::Transform { work, .. } = problem else { return None };
    always(Root::complete(context, tags).transform(work))
}

/// The top level of a transform of `Size`.
pub(crate) struct Root<'a> {
    context: &'a Context,
    pub tags: Tags,
    pub radix: Expr,
    /// The length of a row.
    pub row: Expr,
    is_truncated: bool,
}

impl<'a> Root<'a> {
    /// The root of a complete transform.
    pub fn complete(context: &'a Context, tags: Tags) -> Self {
        let size = context.size();
        let radix = match context.job.role {
            role if role.is_general() => {
                min(split::radix(context, &size), MAX_LIBRARY_ROOT_RADIX).named("top_radix")
            }
            _ if context.geometry.odd_levels().count() == 0 => split::radix(context, &size),
            _ => 1.expr(),
        };
        let row = (context.padded(&size) / &radix).named("row");
        Self { context, tags, radix, row, is_truncated: false }
    }

    /// The root of a tree with odd levels. It is the first of them where a kernel has whole nodes below
    /// them, and else only reads the operand and writes the result.
    pub fn odd(context: &'a Context, tags: Tags) -> Self {
        let (job, geometry) = (&context.job, &context.geometry);
        let is_whole = subtree_size(job.size(), geometry.leaf_degree) >= geometry.least_node;
        let radix = geometry.odd_levels().next().filter(|_| is_whole).unwrap_or(1).expr();
        let row = context.padded(&context.size()) / &radix;
        Self { context, tags, radix, row, is_truncated: false }
    }

    /// The root of a truncated transform, if the job has any, and when it is taken.
    pub fn truncated(context: &'a Context, tags: Tags) -> Option<(Expr, Self)> {
        let radix = truncate::root_radix(context)?;
        let guard = Kept.below(Size) & Size.at_least(context.least_node(tags) * radix);
        Some((
            guard,
            Self { context, tags, radix: radix.expr(), row: Size / radix, is_truncated: true },
        ))
    }

    /// A formula around whichever root `Kept` calls for.
    pub fn either(context: &'a Context, tags: Tags, formula: fn(&Root) -> Formula) -> Formula {
        let complete = formula(&Self::complete(context, tags));
        match Self::truncated(context, tags) {
            Some((guard, root)) => Formula::choose(guard, formula(&root), complete),
            None => complete,
        }
    }

    /// The whole transform, forward or inverse.
    pub fn transform(&self, work: Work) -> Formula {
        let node = self.context.first_word(&self.context.size()) / &self.row;
        self.around(work, self.subtrees(work, node, &self.radix, Kept))
    }

    /// The top level, with the given work below it.
    pub fn around(&self, work: Work, below: Formula) -> Formula {
        match work {
            Work::Forward => Formula::compose([below, self.first_level()]),
            _ => Formula::compose([self.last_level(), below]),
        }
    }

    /// The work on so many rows from this node on, or on their first `kept` values.
    pub fn subtrees(&self, work: Work, node: Expr, rows: &Expr, kept: impl Index) -> Formula {
        match self.is_truncated {
            true => truncate::forest(self.tags, work, &self.row, node, kept),
            false => split::subtrees(self.tags, work, &self.row, node, rows),
        }
    }

    /// The forward level.
    pub fn first_level(&self) -> Formula {
        let cyclic = if matches!(self.context.job.role, Role::Dft(_)) {
            NodeModulus::Cyclic
        } else {
            NodeModulus::CyclicPadded
        };
        self.level(Work::Forward, NodeModulus::Any, cyclic)
    }

    /// The inverse level, which scales and stores. A truncated one is the whole edge.
    pub fn last_level(&self) -> Formula {
        if self.is_truncated {
            return Formula::call(
                Problem::Edge { is_root: true },
                self.tags,
                &[(Size, &Size), (Kept, &Kept)],
            );
        }
        let scale = self.context.size().log() + Constant::Scale(0);
        self.level(Work::Inverse, NodeModulus::Negacyclic, NodeModulus::Cyclic).stored(scale)
    }

    fn level(&self, work: Work, negacyclic: NodeModulus, cyclic: NodeModulus) -> Formula {
        let row = &self.row * self.context.width(self.tags);
        let level = |divisor, node: usize| {
            level::call(self.tags, work, divisor, &self.radix, node, 1, &row)
        };
        // A ring is never truncated, and one of at least a block has the root of its heap at 1.
        let is_negacyclic = self.context.is_negacyclic() & !self.is_truncated;
        Formula::choose(is_negacyclic, level(negacyclic, 1), level(cyclic, 0))
    }
}

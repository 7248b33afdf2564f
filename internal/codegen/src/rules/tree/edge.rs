//! The inverse along the edge of a truncated tree (van der Hoeven's, in general radix).
//!
//! A node has some complete rows of remainders, one partial row, and coefficients in the others.
//! The columns past the partial row's remainders can be solved at once, and that gives the row its
//! high coefficients. The row is then a smaller problem of this kind. Once it is inverted, the other
//! columns can be solved too.
//!
//! `Edge -> (ITFT(r, k + 1) ⊗ I(rest)) ∘ Edge(m, rest) ∘ (ITFT(r, k, next) ⊗ I(m - rest))`

use crate::expr::Symbol::*;
use crate::expr::{Expr, Index, UNBOUNDED, select};
use crate::formula::{Formula, NodeModulus, Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule, always, truncate};
use modpoly_core::Constant;

pub const RULE: Rule = Rule::new("edge", break_down);

/// See [`Problem::Edge`], below the root.
pub(crate) fn call(
    tags: Tags,
    size: impl Index,
    node: impl Index,
    kept: impl Index,
    next: impl Index,
) -> Formula {
    let sizes = [(Size, &size as _), (Node, &node as _), (Kept, &kept as _), (Next, &next as _)];
    Formula::call(Problem::Edge { is_root: false }, tags, &sizes)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let Problem::Edge { is_root } = problem else { return None };
    let radix = if is_root {
        truncate::root_radix(context)?.expr()
    } else {
        truncate::radix(context, tags)
    };
    // Only a column is ever asked for the value after its known ones.
    let (node, next) = (select(is_root, 0, Node), select(tags.vector, 0, Next));
    let row = (Size / &radix).named("row");
    let (complete, rest) = ((Kept / &row).named("complete"), (Kept % &row).named("rest"));
    let is_partial = rest.above(0) | next.is(1);

    let divisor = if is_root { NodeModulus::Cyclic } else { NodeModulus::Any };
    let solve = |rows: Expr, next: Expr, first: Expr, columns: Expr| {
        let level = Formula::call(
            Problem::Level { work: Work::Inverse, is_truncated: true, divisor },
            tags,
            &[
                (Radix, &radix),
                (Rows, &rows),
                (Next, &next),
                (Node, &node),
                (Count, &1),
                (Stride, &row),
                (Columns, &columns),
            ],
        );
        let level = if is_root { level.stored(Size.log() + Constant::Scale(0)) } else { level };
        level.at(&first).onto(first, UNBOUNDED)
    };
    let finest = select(tags.exact, 1, context.least_node(tags));
    let partial_row = call(tags, &row, &node * &radix + &complete, &rest, next).at(Kept - &rest);
    always(Formula::compose([
        solve(&complete + 1, 0.expr(), 0.expr(), rest.clone()).when(rest.above(0)),
        partial_row.when(&is_partial & row.above(finest)),
        solve(complete, select(is_partial, 1, 0), rest.clone(), &row - rest),
    ]))
}

//! Coefficients by schoolbook, as a few multiples of the long operand: `c = Σ b[j] x^j a`.
//!
//! Each `b[j]` is a factor, as a root is. Unlike a sum of products that needs no odd modulus, and no
//! staging; but every term is reduced, so it suits only the shortest operands. The runtime encodes
//! the factors, and `RightLen` counts them.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, LeftLen, OutLen, RightLen, Start, Term, WindowStart};
use crate::expr::{Expr, Index, Operator, UNBOUNDED, min};
use crate::formula::{Formula, Gather, Problem, Tags};
use crate::pass::{Pass, Sweep, rows};
use crate::rules::rowwise::along_row;
use crate::rules::{Breakdown, Context, Rule, parallel};
use crate::spl::{MatrixEntry, Spl, Twiddle};
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("scaled terms", break_down);

/// The coefficients of the product that stay in the cache for all terms.
const COLUMNS: usize = 2048;

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::OPERATION || !context.job.has_windows() {
        return None;
    }
    let count = min(OutLen - Start, COLUMNS).named("count");
    // This term reaches the columns from `begin` to `end`.
    let degree = (WindowStart + Start).named("degree");
    let begin = (Term - &degree).named("begin");
    let end = min(Term + LeftLen - &degree, &count);
    let term = along_row(add_scaled(), &(end - &begin)).out_of_place();
    let term = Formula::compose([
        term.times(Expr::apply(Operator::Factor, &[Term.expr()])).onto(begin, UNBOUNDED),
        Formula::slice(degree - Term, UNBOUNDED),
    ]);
    let part =
        Formula::Accumulate(vec![Formula::clear(), term.accumulated_over(Term, 0, RightLen, 1)]);
    let formula = parallel::share(tags, OutLen, COLUMNS, |first, len| {
        part.clone().onto(Start, &count).over(Start, &first, &first + len, COLUMNS)
    });
    let formula = Formula::compose([formula, Formula::Gather(Gather::First)]);
    Some((Symbol::Operation.is(Operation::ScaledTerms), formula))
}

fn add_scaled() -> Pass {
    let row = |buffer, holding| rows(buffer, holding, Access::Ragged, 1);
    let body = Spl::Diagonal(vec![MatrixEntry::of(Twiddle::Argument(0))]);
    let (input, sums) = (row(Buffer::Left, Holding::Word), row(Buffer::Data, Holding::Reduced));
    Pass {
        accumulates: true,
        ..Pass::new(("add", "scaled"), Sweep::Columns(1), body, &[input], sums)
    }
}

//! A sum of products of prepared operands. The transform is linear, so one inverse serves them all:
//! `Σ IDFT ∘ P -> IDFT ∘ Σ P`.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, FirstValue, LevelOffset, OutLen, Pairs, Size, Start, Sums, Term};
use crate::expr::{Expr, Index, Operator, select};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::pass::{Pass, Sweep, rows};
use crate::rules::definition::{self, LeafWork};
use crate::rules::rowwise::{along_row, operand_at};
use crate::rules::{Breakdown, Context, Rule, always, parallel, schoolbook};
use crate::spl::Spl;
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("sum", break_down);

/// The sums at the leaves, for the result's words of each spectrum from `FirstValue` on.
const LEAVES: Problem = Problem::Private("sum_leaves");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.is_product() => {
            let guard = Symbol::Operation.is(Operation::SumOfProducts);
            if !context.has_transforms() {
                return Some((guard, without_roots(tags)));
            }
            let size = context.size_for(OutLen);
            let (len, before) = (context.padded(&size), context.first_word(&size));
            let sums = parallel::share(tags, &len, context.block(tags), |start, len| {
                Formula::call(
                    LEAVES,
                    tags.serial(),
                    &[(FirstValue, &start), (LevelOffset, &before)],
                )
                .onto(start, len)
            });
            let inverse = Problem::Transform { work: Work::Inverse, is_truncated: false };
            let formula = Formula::compose([
                Formula::call(inverse, tags, &[(Size, &size)]),
                sums.into_new(Memory::Scratch, len),
                Formula::Roots(size),
            ]);
            Some((guard, Formula::choose(context.has_roots(), formula, without_roots(tags))))
        }
        LEAVES => {
            let spectrum = |side| of_pair(Operator::Side, side);
            let ready = |side| Formula::Gather(Gather::Ready(spectrum(side).offset(FirstValue)));
            let step = |step| {
                definition::products(context, step, LevelOffset + FirstValue, OutLen.expr())
                    .out_of_place()
            };
            let accumulate = if definition::are_large(context) {
                multiply_and_add(context)
            } else {
                step(LeafWork::Accumulate)
            };
            let term = Formula::compose([
                Formula::choose(Term.is(0), step(LeafWork::Multiply), accumulate),
                Formula::cross(ready(0), ready(1)),
            ]);
            // The runtime may leave out any pair but the first.
            always(
                term.when(Expr::apply(Operator::Exists, &[spectrum(0)]))
                    .accumulated_over(Term, 0, Pairs, 1),
            )
        }
        _ => None,
    }
}

/// The address or the length of one operand of pair `Term`.
fn of_pair(operator: Operator, side: usize) -> Expr {
    Expr::apply(operator, &[Term.under(Operator::Pair).named("pair"), side.expr()])
}

/// Each pair has only its coefficients, and adds its schoolbook product.
fn without_roots(tags: Tags) -> Formula {
    let operands = [0, 1]
        .map(|side| operand_at(of_pair(Operator::Side, side), of_pair(Operator::SideLen, side)));
    let product = schoolbook::call(tags.serial(), select(Term.is(0), 0, Constant::One));
    let term = Formula::compose([product, Formula::Fan(operands.into())]);
    term.when(of_pair(Operator::Side, 0).under(Operator::Exists))
        .accumulated_over(Term, 0, Pairs, 1)
}

/// Adds the products at the leaves to the result, without a pass that does both. One node of them
/// at a time waits on the stack.
fn multiply_and_add(context: &Context) -> Formula {
    let len = context.geometry.least_node.expr();
    let row = |buffer| rows(buffer, Holding::Inverse, Access::Whole, 1);
    let add = Pass::new(
        ("add", "row"),
        Sweep::Columns(1),
        Spl::Identity(1),
        &[row(Buffer::Left)],
        row(Buffer::Data),
    );
    let products = definition::products(
        context,
        LeafWork::Multiply,
        LevelOffset + FirstValue + Start,
        len.clone(),
    );
    let node = Formula::compose([
        along_row(Pass { accumulates: true, ..add }, &len).out_of_place().onto(Start, &len),
        products.out_of_place().at(Start).into_new(Memory::Stack(Sums), &len),
    ]);
    node.over(Start, 0, OutLen, len)
}

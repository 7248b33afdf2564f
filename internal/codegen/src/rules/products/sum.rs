//! A sum of products of prepared operands. The transform is linear, so one inverse serves them all:
//! `Σ IDFT ∘ P -> IDFT ∘ Σ P`.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, FirstValue, LevelOffset, OutLen, Pairs, Size, Start, Sums, Term};
use crate::expr::{Expr, Index, Operator};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::pass::{Pass, Sweep, rows};
use crate::rules::definition::{self, Step};
use crate::rules::rowwise::along_row;
use crate::rules::{Breakdown, Context, Rule, always, parallel};
use crate::spl::Spl;
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("sum", break_down);

/// The sums at the leaves, for the result's words of each spectrum from `FirstValue` on.
const LEAVES: Problem = Problem::Private("sum_leaves");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::Operation if context.convolves() => {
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
            Some((Symbol::Operation.is(Operation::SumOfProducts), formula))
        }
        LEAVES => {
            let pair = Expr::apply(Operator::Pair, &[Term.expr()]).named("pair");
            let spectrum = |side: usize| Expr::apply(Operator::Side, &[pair.clone(), side.expr()]);
            let ready = |side| Formula::Gather(Gather::Ready(spectrum(side).offset(FirstValue)));
            let step = |step| {
                definition::products(context, step, LevelOffset + FirstValue, OutLen.expr())
                    .out_of_place()
            };
            let accumulate = if definition::are_large(context) {
                multiply_and_add(context)
            } else {
                step(Step::Accumulate)
            };
            let term = Formula::compose([
                Formula::choose(Term.is(0), step(Step::Multiply), accumulate),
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
        Step::Multiply,
        LevelOffset + FirstValue + Start,
        len.clone(),
    );
    let node = Formula::compose([
        along_row(Pass { accumulates: true, ..add }, &len).out_of_place().onto(Start, &len),
        products.out_of_place().at(Start).into_new(Memory::Stack(Sums), &len),
    ]);
    node.over(Start, 0, OutLen, len)
}

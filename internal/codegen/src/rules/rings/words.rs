//! The base change between the caller's words and lanes of another width, modulo one prime.
//!
//! `Product(words) -> BaseChange ∘ Product(lanes) ∘ (BaseChange × BaseChange)`
//!
//! A kernel knows its words, so loop merging makes the base change the loads of its first passes, and in a ring
//! the stores of its last. The library serves words of every width, and a variant of those passes for each
//! would be too much code. It copies the operands and the result.

use crate::codelet::Holding;
use crate::expr::Symbol::{
    self, Left, LeftLen, OutLen, PreparedLanes, Right, RightLen, Scratch, Used, WordBits,
};
use crate::expr::{Expr, Index, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Ring, Tags};
use crate::rules::any_ring::operation;
use crate::rules::rowwise::{convert, in_lines, operand, operand_at};
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::{Coefficients, Operation, Second};

pub const RULE: Rule = Rule::new("words", break_down);

/// Writes the operand in words of the lanes' width.
const TO_LANES: Problem = Problem::Private("words_to_lanes");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (job, copy) = (&context.job, Formula::Primitive(Primitive::Copy, Vec::new()));
    match problem {
        Problem::Operation(
            ring @ Ring { coefficients: Coefficients::Prime, has_caller_words: true, .. },
        ) => {
            let child = operation(context, Ring { has_caller_words: false, ..ring }, tags);
            // A linear product has many last passes, and uses them for parts of its own too.
            let product = if can_merge(context) && (job.role.kind().wraps() || ring.is_sparse) {
                child.typed(job.caller_bits)
            } else {
                let copy = by_width(context, |bits| copy.clone().typed(bits)).when(OutLen.above(0));
                Formula::compose([copy, operand(OutLen), child.into_new(Memory::Spare, OutLen)])
            };
            let is_copied = !can_merge(context).expr();
            always(Formula::compose([
                product,
                on_lanes(
                    context,
                    Formula::call(TO_LANES, Tags::VECTOR, &[]),
                    &is_copied,
                    &0.expr(),
                ),
            ]))
        }
        TO_LANES => always(by_width(context, |bits| {
            let step = match bits / job.word_bits {
                2 => convert([Holding::Word, Holding::Reduced], &OutLen.expr()),
                _ => copy.clone(),
            };
            Formula::compose([step, Formula::Gather(Gather::Typed(bits))])
        })),
        _ => None,
    }
}

/// Whether the first passes can take the caller's words. A sum of schoolbook products could not tell their width.
pub(crate) fn can_merge(context: &Context) -> bool {
    !context.job.role.is_general() && context.has_transforms()
}

/// The formula for the width of the caller's words.
pub(crate) fn by_width(context: &Context, of: impl Fn(u32) -> Formula) -> Formula {
    if !context.job.role.is_general() {
        return of(context.job.caller_bits);
    }
    let widths = [16, 32, 64].into_iter().filter(|&bits| bits <= 2 * context.job.word_bits);
    Formula::Case(WordBits.expr(), widths.map(|bits| (bits as usize, of(bits))).collect())
}

/// The two operands as the lanes can take them. If `is_copied` they go through `to_lanes`, into the scratch
/// after `taken` words. A prepared operand keeps its copy, and a square needs only one.
pub(crate) fn on_lanes(
    context: &Context,
    to_lanes: Formula,
    is_copied: &Expr,
    taken: &Expr,
) -> Formula {
    if is_copied.number() == Some(0) {
        let typed = || Formula::Gather(Gather::Typed(context.job.caller_bits));
        return Formula::cross(typed(), typed());
    }
    let (prepares, is) =
        (Symbol::Operation.is(Operation::Spectrum), |second| Symbol::Second.is(second));
    let [left_room, right_room] = [(!prepares.clone(), LeftLen), (is(Second::Plain), RightLen)]
        .map(|(is_in_scratch, len)| {
            select(is_copied & is_in_scratch, in_lines(len), 0).named("room")
        });
    let start = Scratch.offset(Used + taken);
    let left = select(prepares, PreparedLanes, &start).named("left_lanes");
    let ready = select(is(Second::Same), &left, PreparedLanes);
    let right = select(is(Second::Plain), start.offset(&left_room), ready).named("right_lanes");
    let copy = |from: Symbol, to: &Expr, len: Symbol| {
        Formula::compose([to_lanes.clone(), operand_at(from, len)])
            .into_new(Memory::At(to.clone()), len)
            .when(len.above(0))
    };
    let copies = Formula::DirectSum(vec![
        copy(Left, &left, LeftLen),
        copy(Right, &right, RightLen).when(is(Second::Plain)),
    ]);
    Formula::compose([
        Formula::Fan(vec![
            operand_at(select(is_copied, left, Left), LeftLen),
            operand_at(select(is_copied, right, Right), RightLen),
        ]),
        copies.when(is_copied.clone()),
        Formula::Reserve(Memory::Scratch, left_room + right_room),
    ])
}

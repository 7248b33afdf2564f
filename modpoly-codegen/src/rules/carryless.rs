//! The product modulo 2, of operands that hold 64 coefficients in each word, by Karatsuba's rule.
//!
//! With `a = a0 + y a1` and `b` alike, and sums that are exclusive ors,
//!
//! `a b = a0 b0 + y^2 a1 b1 + y ((a0 + a1)(b0 + b1) + a0 b0 + a1 b1)`
//!
//! The result has as many words as both operands together.

use super::rowwise::{in_place, words_at};
use super::{Breakdown, Context, Rule, always};
use crate::expr::Symbol::{self, LeftLen, Out, OutLen, RightLen};
use crate::expr::{Expr, Index, UNBOUNDED};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags};
use crate::job::Role;
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("carryless", break_down);

/// An operand of up to so many words is multiplied word by word.
const SHORT_WORDS: usize = 16;

const PRODUCT: Problem = Problem::Private("multiply_carryless");

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    let product = || Formula::call(PRODUCT, Tags::VECTOR, &[]);
    let step = |primitive| Formula::Primitive(primitive, Vec::new());
    if problem == Problem::Operation
        && context.job.role == Role::AnyProduct
        && context.job.word_bits == 64
    {
        return Some((Symbol::Operation.is(Operation::CarrylessProduct), product()));
    } else if problem != PRODUCT {
        return None;
    }
    let (short, half) = (context.short(), &context.long().divided_up(2).named("half"));
    let (low, high) = (Formula::slice(0, half), Formula::slice(half, UNBOUNDED));
    let of = |left: &Formula, right: &Formula| {
        Formula::compose([product(), Formula::cross(left.clone(), right.clone())])
    };
    let add_to_middle = |len: Expr| {
        Formula::compose([step(Primitive::Xor).onto(half, UNBOUNDED), Formula::words(len)])
    };

    // A short operand has no upper half.
    let (whole, reach) = (Formula::Identity, half + &short);
    let lopsided = Formula::Sum(vec![
        of(&low, &whole).onto(0, &reach),
        Formula::clear().onto(reach, UNBOUNDED),
        Formula::compose([
            add_to_middle(OutLen - half),
            of(&high, &whole).into_new(Memory::Scratch, OutLen - half),
        ]),
    ]);

    let halves = [(Primitive::Copy, &low), (Primitive::Xor, &high)];
    let sum =
        Formula::Sum(halves.map(|(add, part)| Formula::compose([step(add), part.clone()])).into());
    let sum = Formula::compose([Formula::words(half), sum.into_new(Memory::Scratch, half)]);
    let outer = [words_at(Out, half * 2), words_at(Out.offset(half * 2), OutLen - half * 2)];
    let outer = outer.map(|part| Formula::compose([step(Primitive::Xor), part]));
    let balanced = Formula::Sum(vec![
        of(&low, &low).onto(0, half * 2),
        of(&high, &high).onto(half * 2, UNBOUNDED),
        Formula::compose([
            add_to_middle(half * 2),
            in_place(Formula::Sum(outer.into()), &(half * 2)),
            of(&sum, &sum).into_new(Memory::Scratch, half * 2),
        ]),
    ]);
    let split = Formula::choose(short.at_most(half), lopsided, balanced);
    always(Formula::compose([
        Formula::choose(short.at_most(SHORT_WORDS), step(Primitive::Carryless), split),
        Formula::Gather(Gather::Swap(LeftLen.below(RightLen))),
    ]))
}

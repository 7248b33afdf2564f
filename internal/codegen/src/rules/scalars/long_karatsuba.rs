//! Karatsuba's rule on whole operands, whose words are the digits of a number or of a polynomial modulo 2.
//! It splits into a low and a high half, in loops; the rule `karatsuba` splits a leaf by parity, in a codelet.
//!
//! With `a = a0 + y a1` and `b` alike,
//!
//! `a b = a0 b0 + y^2 a1 b1 + y (a0 b0 + a1 b1 - (a0 - a1)(b0 - b1))`
//!
//! A lopsided product is first cut into balanced pieces. The result has as many words as both operands
//! together. A difference of natural numbers has its sign in one more word.

use crate::expr::Symbol::{
    self, Left, LeftLen, Out, OutLen, Right, RightLen, StagedLeft, StagedRight, Start, Sums,
};
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Digit, Formula, Gather, Memory, Primitive, Problem, Tags};
use crate::rules::rowwise::{in_place, operand, words_at};
use crate::rules::{Breakdown, Context, Rule, always, basecase};
use modpoly_core::MAX_SHORT_LIMBS;
use modpoly_core::cost::measured::LEAST_SPLIT;

pub const RULE: Rule = Rule::new("long karatsuba", break_down);

/// The product of two non-empty operands.
pub const fn problem(digit: Digit) -> Problem {
    problems(digit)[0]
}

/// The product of any two operands; and with the longer operand first, a lopsided one and a balanced one.
const fn problems(digit: Digit) -> [Problem; 3] {
    let [any, lopsided, balanced] = match digit {
        Digit::Limb => ["multiply_limbs", "limbs_in_pieces", "limbs_in_halves"],
        Digit::Bits => ["multiply_bits", "bits_in_pieces", "bits_in_halves"],
    };
    [Problem::Private(any), Problem::Private(lopsided), Problem::Private(balanced)]
}

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    let digit = [Digit::Limb, Digit::Bits].into_iter().find(|&x| problems(x).contains(&problem))?;
    let [any, lopsided, balanced] = problems(digit);
    if problem != any {
        return always(if problem == lopsided { in_pieces(digit) } else { in_halves(digit) });
    }
    let (least_split, schoolbook) = match digit {
        Digit::Limb => (LEAST_SPLIT[0], call(basecase::PROBLEM)),
        Digit::Bits => (LEAST_SPLIT[1], step(Primitive::Carryless)),
    };
    let is_lopsided = context.short().at_most(context.long().divided_up(2));
    let split = Formula::choose(is_lopsided, call(lopsided), call(balanced));
    always(Formula::compose([
        Formula::choose(context.short().below(least_split), schoolbook, split),
        Formula::Gather(Gather::Swap(LeftLen.below(RightLen))),
    ]))
}

fn call(problem: Problem) -> Formula {
    Formula::call(problem, Tags::VECTOR, &[])
}

fn step(primitive: Primitive) -> Formula {
    Formula::Primitive(primitive, Vec::new())
}

/// The product of what these make of the operands.
fn product(digit: Digit, left: Formula, right: Formula) -> Formula {
    Formula::compose([call(problem(digit)), Formula::cross(left, right)])
}

/// An operator whose result is a new working vector, of at most `shorts` times the shorter operand's words
/// and one more. Numbers come here only while they are short, and so need no heap.
fn temporary(digit: Digit, formula: Formula, name: Symbol, len: &Expr, shorts: usize) -> Formula {
    match digit {
        Digit::Limb => {
            formula.onto(0, len).into_new(Memory::Stack(name), shorts * MAX_SHORT_LIMBS + 1)
        }
        Digit::Bits => formula.into_new(Memory::Scratch, len),
    }
}

/// Each piece of the long operand is as long as the short one. Its product overwrites the top of the
/// one before, which is set aside and then added again.
fn in_pieces(digit: Digit) -> Formula {
    let piece = |start: Expr| {
        let len = min(LeftLen - &start, RightLen) + RightLen;
        product(digit, Formula::slice(&start, RightLen), Formula::Identity).onto(start, len)
    };
    let top = Formula::compose([step(Primitive::Copy), words_at(Out.offset(Start), RightLen)]);
    let top =
        Formula::compose([operand(RightLen), temporary(digit, top, Sums, &RightLen.expr(), 1)]);
    // What is set aside takes the place of the operands, so the product finds those by their names.
    let [left, right] = [(Left, LeftLen), (Right, RightLen)].map(|(start, len)| {
        Formula::compose([operand(len), Formula::Gather(Gather::Ready(start.expr()))])
    });
    let again = [piece(Start.expr()), Formula::cross(left, right), Formula::Gather(Gather::Twice)];
    let next = Formula::Accumulate(vec![
        Formula::compose(again),
        step(Primitive::Add(digit)).onto(Start, UNBOUNDED),
    ]);
    let next = Formula::compose([next, top]).accumulated_over(Start, RightLen, LeftLen, RightLen);
    Formula::Accumulate(vec![piece(0.expr()), next])
}

/// The shorter operand is longer than a half of the other.
fn in_halves(digit: Digit) -> Formula {
    let (half, sign) = (&LeftLen.divided_up(2).named("half"), usize::from(digit == Digit::Limb));
    let (low, high) = (Formula::slice(0, half), Formula::slice(half, UNBOUNDED));
    let halves = Formula::compose([
        Formula::cross(low.clone(), high.clone()),
        Formula::Gather(Gather::Twice),
    ]);
    let difference = |name| {
        let (len, difference) = (half + sign, [step(Primitive::Difference(digit)), halves.clone()]);
        Formula::compose([
            operand(&len),
            temporary(digit, Formula::compose(difference), name, &len, 1),
        ])
    };

    // The sign of a product is the sum of its factors' signs, modulo 2.
    let (whole, signed) = (&(half * 2), &(half * 2 + sign));
    let sign_of = Formula::slice(half, 1);
    let signs =
        Formula::compose([step(Primitive::Signs), Formula::cross(sign_of.clone(), sign_of)]);
    let of_differences = Formula::compose([
        Formula::DirectSum(vec![
            product(digit, low.clone(), low.clone()).onto(0, whole),
            signs.onto(whole, 1).when(sign.is(1)),
        ]),
        Formula::cross(difference(StagedLeft), difference(StagedRight)),
    ]);
    let outer = [
        Formula::compose([step(Primitive::SubtractFrom(digit)), words_at(Out, whole)]),
        Formula::compose([
            step(Primitive::Add(digit)),
            words_at(Out.offset(whole), OutLen - whole),
        ]),
    ];
    Formula::Accumulate(vec![
        product(digit, low.clone(), low).onto(0, whole),
        product(digit, high.clone(), high).onto(whole, UNBOUNDED),
        Formula::compose([
            step(Primitive::Add(digit)).onto(half, UNBOUNDED),
            Formula::words(signed),
            in_place(Formula::Accumulate(outer.into()), signed),
            temporary(digit, of_differences, Sums, signed, 2),
        ]),
    ])
}

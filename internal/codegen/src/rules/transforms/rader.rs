//! Rader's rule, for a prime length `n`.
//!
//! The indices from 1 are the powers of some `g` modulo `n`, and in that order the transform is a
//! cyclic product of length `n - 1`:
//!
//! `X[g^-m] = x[0] + Σ x[g^q] root^(g^(q - m))`, and `X[0] = Σ x[j]`
//!
//! That product is this program's child, with a ring and a plan of its own. The runtime holds the powers of `g`,
//! and the product's second operand.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Index;
use crate::expr::Symbol::{Out, StagedLeft, StagedRight};
use crate::formula::{Formula, Gather, Primitive, Problem, Tags};
use crate::pass::{Pass, Sweep, rows};
use crate::rules::dft::FORWARD_VECTOR;
use crate::rules::rowwise::{along_row, in_place, with_second, words_at};
use crate::rules::{Breakdown, Context, Rule};
use crate::spl::Spl;
use modpoly_core::Algorithm;

pub const RULE: Rule = Rule { priority: 1, ..Rule::new("rader", break_down) };

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != FORWARD_VECTOR {
        return None;
    }
    let (len, step) =
        (context.max_len() - 1, |primitive| Formula::Primitive(primitive, Vec::new()));
    let total = [step(Primitive::Total), Formula::Gather(Gather::Result(0.expr()))];
    let formula = Formula::compose([
        Formula::DirectSum(vec![Formula::compose(total), step(Primitive::ScatterPowers)]),
        Formula::words(&len),
        in_place(with_second(along_row(add_first(), &len), words_at(Out, 1)), &len),
        Formula::Child.into_new(context.memory(StagedRight), &len),
        Formula::words(&len),
        step(Primitive::GatherPowers).into_new(context.memory(StagedLeft), &len),
    ]);
    Some((context.algorithm().is(Algorithm::Rader), formula))
}

/// Adds the first word of the second operand to each word of the first.
fn add_first() -> Pass {
    let row = |buffer| rows(buffer, Holding::Reduced, Access::Bounded, 1);
    let inputs = [row(Buffer::Left), rows(Buffer::Right, Holding::Word, Access::Broadcast, 1)];
    let body = Spl::integers(&[&[1, 1]]);
    Pass::new(("add", "first"), Sweep::Columns(1), body, &[inputs.concat()], row(Buffer::Out))
}

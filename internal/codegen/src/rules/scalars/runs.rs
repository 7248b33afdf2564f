//! The schoolbook product modulo any number up to 2^31, odd or even, for operands that repay no field:
//! `Window -> Unpack ∘ (⊕ Run) ∘ (Pad ∘ Pack × Pack)`.
//!
//! A *run* is some neighbouring coefficients, `c[k + i] = Σ a[k + i - j] b[j]`. Each term multiplies one
//! `b[j]` by neighbouring words of `a`, and the sums stay in 64-bit lanes until their one reduction. Zeros
//! around both operands let the whole run share one range of `j`, in whole groups of terms.

use crate::expr::Symbol::{From, LeftLen, OutLen, RightLen, Runs, Start};
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Formula, Memory, Primitive, Problem, Tags};
use crate::rules::rowwise::operand;
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::{RUN_LEN, RUN_TERMS};

pub const RULE: Rule = Rule::new("runs", break_down);

/// The coefficients of a linear product from degree `From` on. The first operand is the longer.
pub const PROBLEM: Problem = Problem::Private("window_by_runs");

/// The residues in a packed word.
const PER_WORD: usize = 2;
/// The zeros on each side of the first operand. The terms of a group reach no further past its ends.
const MARGIN: usize = RUN_LEN + RUN_TERMS;

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    // A packed operand has `before` zeros, and then its residues and zeros up to `len`.
    let pack = |before: usize, len: Expr, name| {
        let (before, words) = (before / PER_WORD, len.divided_up(PER_WORD).named(name));
        let residues = Formula::Primitive(Primitive::Pack, vec![Runs.expr()]).onto(before, &words);
        let packed = Formula::DirectSum(vec![Formula::clear().onto(0, before), residues]);
        let words = words + before;
        Formula::compose([operand(&words), packed.into_new(Memory::Scratch, words)])
    };
    let degree = &(From + Start * PER_WORD).named("degree");
    let first = (degree + 1 - LeftLen) / RUN_TERMS * RUN_TERMS;
    let end = min(degree + RUN_LEN, RightLen).rounded_up(RUN_TERMS);
    let run = Formula::Primitive(Primitive::DotRun, vec![degree + MARGIN, first, end, Runs.expr()]);
    let words = &(OutLen.rounded_up(RUN_LEN) / PER_WORD).named("out_words");
    let runs = run.onto(Start, UNBOUNDED).over(Start, 0, words, RUN_LEN / PER_WORD);
    always(Formula::compose([
        Formula::Primitive(Primitive::Unpack, vec![0.expr(), Runs.expr()]),
        operand(words),
        runs.into_new(Memory::Scratch, words),
        Formula::cross(
            pack(MARGIN, LeftLen + MARGIN, "left_words"),
            pack(0, RightLen.rounded_up(RUN_TERMS), "right_words"),
        ),
    ]))
}

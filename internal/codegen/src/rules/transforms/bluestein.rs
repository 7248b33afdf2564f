//! Bluestein's rule, for any length `n`.
//!
//! With `T(m) = m (m - 1) / 2` it holds that `j k = T(k) + T(j + 1) - T(k - j)`, so
//!
//! `X[k] = root^T(k) Σ (x[j] root^T(j + 1)) root^-T(k - j)`
//!
//! The sum is a cyclic product of any length from `2 n - 1`. Unlike the usual squares, `T` needs no
//! root of order `2 n`. That product is this program's child, with a ring and a plan of its own. The
//! runtime holds the *chirp* `root^T`, and the product's second operand.

use crate::expr::Index;
use crate::expr::Symbol::{Chirp, StagedLeft, StagedRight};
use crate::formula::{Formula, Problem, Tags};
use crate::rules::dft::FORWARD_VECTOR;
use crate::rules::rowwise::{with_second, words_at};
use crate::rules::{Breakdown, Context, Rule, pointwise};
use modpoly_core::Algorithm;

pub const RULE: Rule = Rule { priority: 1, ..Rule::new("bluestein", break_down) };

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != FORWARD_VECTOR {
        return None;
    }
    let len = context.max_len();
    let times_chirp = |from: usize| {
        with_second(pointwise::words(false, &len), words_at(Chirp.offset(from), &len))
    };
    let formula = Formula::compose([
        times_chirp(0),
        Formula::words(&len),
        Formula::Child.into_new(context.memory(StagedRight), (&len * 2 - 1).power_of_two()),
        Formula::words(&len),
        times_chirp(1).into_new(context.memory(StagedLeft), &len),
    ]);
    Some((context.algorithm().is(Algorithm::Bluestein), formula))
}

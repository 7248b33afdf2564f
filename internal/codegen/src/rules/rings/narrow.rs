//! Brings an operand into lanes of half its width: `x = low + 2^bits high`, reduced.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Index;
use crate::expr::Symbol::{self, OutLen};
use crate::formula::{Problem, Tags};
use crate::pass::{Pass, Sweep, rows};
use crate::rules::rowwise::along_row;
use crate::rules::{Breakdown, Context, Rule};
use crate::spl::{Factor, Spl, Twiddle};
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("narrow", break_down);

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != Problem::Operation || !context.job.narrows {
        return None;
    }
    // On integer lanes, the Montgomery factor is 2^bits.
    let body =
        Spl::Matrix(vec![vec![Factor::ONE, Factor::of(Twiddle::Constant(Constant::Montgomery))]]);
    let halves =
        [0, 1].map(|half| rows(Buffer::Left, Holding::Word, Access::Half(half), 1)).concat();
    let output = rows(Buffer::Out, Holding::Reduced, Access::Bounded, 1);
    let pass = Pass::new(("narrow", "words"), Sweep::Columns(1), body, &[halves], output);
    let formula = along_row(pass, &OutLen.expr());
    Some((Symbol::Operation.is(Operation::Narrowing), formula))
}

//! `f0 a + f1 b + addend`, word by word: the step of the Chinese remainder theorem, and the way in
//! which other rules add to a result.

use crate::arithmetic::Prime;
use crate::codelet::{Access, Buffer, Holding, Op};
use crate::expr::Symbol::{self, Addend, LeftFactor, OutLen, RightFactor, RightLen, Weight};
use crate::expr::{Expr, Index};
use crate::formula::{Formula, Gather, Primitive, Problem, Tags};
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::rules::{Breakdown, Context, Rule, always};
use crate::spl::{Factor, Spl, Twiddle};
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("combination", break_down);

/// Up to this many words are not worth vectors.
pub(crate) const SCALAR_LEN: usize = 8;

const ADD_MULTIPLE: Problem = Problem::Private("add_to_result");

/// Adds a reduced operand of the result's length to the result, times the constant of this index.
pub(crate) fn add_multiple(constant: Expr) -> Formula {
    Formula::call(ADD_MULTIPLE, Tags::VECTOR, &[(Weight, &constant)])
}

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    match problem {
        Problem::Operation if context.job.role.is_product() => {
            let factors = [LeftFactor.expr(), RightFactor.expr()];
            let [one, two] = [1, 2].map(|terms| combination(&factors[..terms], Addend.expr()));
            // One term reduces the result of a single transform prime. Those come only to the library's
            // programs and to a kernel without a prime of its own, so the others are spared the pass.
            let job = &context.job;
            let takes_one = if job.role.is_general() {
                job.has_windows()
            } else {
                matches!(job.prime, Prime::Between(..))
            };
            let formula = Formula::choose(RightLen.is(0) & takes_one, one, two);
            Some((Symbol::Operation.is(Operation::Combination), formula))
        }
        ADD_MULTIPLE => {
            let vector = combination(&[Constant::One.factor(), Weight.factor()], 0.expr());
            always(Formula::choose(
                OutLen.at_most(SCALAR_LEN),
                Formula::Primitive(Primitive::AddMultiple, vec![Weight.expr()]),
                Formula::compose([vector, Formula::Gather(Gather::WithResult)]),
            ))
        }
        _ => None,
    }
}

/// Of the first operand, or of both.
fn combination(factors: &[Expr], addend: Expr) -> Formula {
    let row = |buffer, holding| rows(buffer, holding, Access::Bounded, 1);
    let buffers = [Buffer::Left, Buffer::Right].into_iter().take(factors.len());
    let inputs: Vec<_> = buffers.flat_map(|buffer| row(buffer, Holding::Digit)).collect();
    let weights = (0..factors.len()).map(|index| Factor::of(Twiddle::Argument(index)));
    let body = Spl::Matrix(vec![weights.chain([Factor::ONE]).collect()]);

    let name = ("combine", if factors.len() == 1 { "word" } else { "words" });
    let mut pass =
        Pass::new(name, Sweep::Columns(1), body, &[inputs], row(Buffer::Out, Holding::Reduced));
    pass.gather[0][factors.len()] = Some(Op::Addend);
    Formula::tensor(
        pass,
        &[
            (Argument::Count, &1),
            (Argument::Stride, &1),
            (Argument::Columns, &OutLen),
            (Argument::Factor(0), &factors[0]),
            (Argument::Factor(1), &factors[factors.len() - 1]),
            (Argument::Addend, &addend),
        ],
    )
}

//! `f0 a + f1 b + addend`, word by word: the step of the Chinese remainder theorem, and the way in
//! which other rules add to a result.

use super::{Breakdown, Context, Rule, always};
use crate::codelet::{Access, Buffer, Holding, Op};
use crate::expr::Symbol::{self, Addend, LeftFactor, OutLen, RightFactor, Weight};
use crate::expr::{Expr, Index};
use crate::formula::{Formula, Gather, Primitive, Problem, Tags};
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::spl::{Factor, Spl, Twiddle};
use modpoly_core::{Constant, Operation};

pub const RULE: Rule = Rule::new("combination", break_down);

/// Up to this many words are not worth vectors.
pub(super) const SCALAR_LEN: usize = 8;

const ADD_MULTIPLE: Problem = Problem::Private("add_to_result");

/// Adds a reduced operand of the result's length to the result, times the constant of this index.
pub(super) fn add_multiple(constant: Expr) -> Formula {
    Formula::call(ADD_MULTIPLE, Tags::VECTOR, &[(Weight, &constant)])
}

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    match problem {
        Problem::Operation if context.job.role.is_product() => Some((
            Symbol::Operation.is(Operation::Combination),
            combination([LeftFactor.expr(), RightFactor.expr()], Addend.expr()),
        )),
        ADD_MULTIPLE => {
            let vector = combination([Constant::One.factor(), Weight.factor()], 0.expr());
            always(Formula::choose(
                OutLen.at_most(SCALAR_LEN),
                Formula::Primitive(Primitive::AddMultiple, vec![Weight.expr()]),
                Formula::compose([vector, Formula::Gather(Gather::WithResult)]),
            ))
        }
        _ => None,
    }
}

fn combination([left, right]: [Expr; 2], addend: Expr) -> Formula {
    let [f0, f1] = [0, 1].map(|index| Factor::of(Twiddle::Argument(index)));
    let row = |buffer, holding| rows(buffer, holding, Access::Bounded, 1);
    let inputs = [row(Buffer::Left, Holding::Digit), row(Buffer::Right, Holding::Digit)].concat();
    let (body, output) =
        (Spl::Matrix(vec![vec![f0, f1, Factor::ONE]]), row(Buffer::Out, Holding::Reduced));
    let mut pass = Pass::new(("combine", "words"), Sweep::Columns(1), body, &[inputs], output);
    pass.gather[0][2] = Some(Op::Addend);
    Formula::tensor(
        pass,
        &[
            (Argument::Count, &1),
            (Argument::Stride, &1),
            (Argument::Columns, &OutLen),
            (Argument::Factor(0), &left),
            (Argument::Factor(1), &right),
            (Argument::Addend, &addend),
        ],
    )
}

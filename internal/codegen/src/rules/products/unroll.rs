//! `unroll = full`: a product that fills its transform, as one pass of straight-line code.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{Kept, LeftLen, OutLen, RightLen, Size};
use crate::expr::{Index, Symbol, Table};
use crate::formula::{Formula, Memory, Problem, Tags};
use crate::generator::Generator;
use crate::job::Unroll;
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::rules::{Breakdown, Calibration, Context, Rule, truncate};
use crate::spl::{Spl, Unrolled};
use modpoly_core::{Constant, Second};

pub const RULE: Rule = Rule {
    priority: 5,
    calibration: Some(Calibration { round: 2, fill: calibrate }),
    ..Rule::new("unroll", break_down)
};

/// One entry: the words in which values wait between the parts of the code.
const WAITING_WORDS: Table = Table("WAITING_WORDS");

fn is_wanted(context: &Context) -> bool {
    context.convolves() && context.job.unroll == Some(Unroll::Full)
}

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != Problem::Product || !is_wanted(context) {
        return None;
    }
    let size = context.job.size();
    let is_full = context.wraps() | context.len().above(size / 2);
    // The last pass inside takes its scale from the caller, as this one does.
    let scale = Constant::Scale(size.ilog2() as usize).factor();
    let formula = Formula::compose([
        Formula::tensor(pass(context), &[(Argument::Factor(0), &scale)]),
        Formula::cross(Formula::pad(Memory::Scratch, WAITING_WORDS.at(0)), Formula::Identity),
        Formula::Roots(size.expr()),
    ]);
    Some((!Symbol::Second.is(Second::Prepared) & is_full, formula))
}

fn pass(context: &Context) -> Pass {
    let (job, lanes) = (&context.job, context.geometry.lanes);
    let (size, [left, right]) = (job.size(), job.lens.map(|len| len.unwrap_or(job.len)));
    let kept =
        if truncate::is_possible(context, size) { context.geometry.padded(job.len) } else { size };
    let body = Spl::Unrolled(Unrolled {
        problem: Problem::Convolution,
        tags: Tags { unrolled: true, ..Tags::VECTOR },
        sizes: vec![
            (Size, size),
            (Kept, kept),
            (LeftLen, left),
            (RightLen, right),
            (OutLen, job.len),
        ],
        node: None,
        width: job.len.div_ceil(lanes),
    });
    let words =
        |buffer, holding, len: usize| rows(buffer, holding, Access::Bounded, len.div_ceil(lanes));
    let inputs =
        [words(Buffer::Left, Holding::Word, left), words(Buffer::Right, Holding::Word, right)];
    let output = words(Buffer::Out, Holding::Reduced, job.len);
    Pass::new(("whole", "product"), Sweep::Once, body, &inputs, output)
}

fn calibrate(generator: &Generator) {
    let context = &generator.context;
    if is_wanted(context) {
        let rows = generator.compiled(&pass(context).into()).waiting_rows;
        generator.set(WAITING_WORDS, 0, rows * context.geometry.lanes);
    }
}

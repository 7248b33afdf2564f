//! Coefficients by schoolbook: `c[k] = Σ a[k - j] b[j]`, where `b` is the shorter operand.
//!
//! The lanes take neighbouring `k`, and one pass adds eight `j` to all of them. The operands may be
//! any words, so a part of each is first *staged*: reduced, into a vector on the stack. Where the lanes
//! have a multiply-add of pairs, a pass adds a whole vector of `j` as one Toeplitz product.

use crate::arithmetic::Arithmetic;
use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::*;
use crate::expr::{Expr, Index, Table, UNBOUNDED, min};
use crate::formula::{Formula, Gather, Memory, NodeModulus, Primitive, Problem, Tags, Work};
use crate::generator::Generator;
use crate::job::Job;
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::rules::add_multiple::add_multiple;
use crate::rules::rowwise::along_row;
use crate::rules::{Breakdown, Calibration, Context, Rule, always, level, parallel};
use crate::spl::Spl;
use modpoly_core::{Constant, MAX_LANES, MAX_LEN};

pub const RULE: Rule = Rule {
    calibration: Some(Calibration { round: 0, fill: calibrate }),
    ..Rule::new("terms", break_down)
};

/// The coefficients of the product that are summed at a time.
const COLUMNS: usize = 512;
/// The coefficients of the short operand that are staged at a time.
const STAGED_TERMS: usize = 128;
/// The terms that one pass adds, unless it goes by pairs.
const PASS_TERMS: usize = 8;

const MAX_UNSTAGED: Table = Table("MAX_UNSTAGED_TERMS");

fn calibrate(generator: &Generator) {
    generator.set(MAX_UNSTAGED, 0, max_unstaged(&generator.context));
}

/// Up to this many terms in all are not worth staging. None are where scalar code would reduce every
/// 64-bit term by itself.
fn max_unstaged(context: &Context) -> usize {
    let job = &context.job;
    let is_slow = job.lanes() == 1 && job.word_bits == 64 && context.arithmetic().is_reduced();
    if is_slow { MAX_LEN } else { 32 }
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::Terms {
        return None;
    }
    if tags.threads {
        return always(parallel::share(tags, OutLen, COLUMNS, |start, len| {
            let sizes = [(From, &(From + &start) as _), (Weight, &Weight as _)];
            Formula::call(problem, tags.serial(), &sizes).onto(start, len)
        }));
    }
    let count = min(OutLen - Start, COLUMNS).named("count");
    let reduce = level::complete(context, Work::Inverse, 1, NodeModulus::Cyclic);
    let reduce = along_row(reduce, &count).stored(Constant::Unscale);
    let add = Formula::compose([
        add_multiple(Weight.expr()),
        Formula::words(&count),
        reduce.clone().into_new(Memory::InPlace, &count),
    ]);
    let part = Formula::compose([
        Formula::choose(Weight.is(0), reduce, add).onto(Start, &count),
        sums(context, &(From + Start).named("degree"), &count)
            .into_new(Memory::Stack(Sums), COLUMNS),
    ]);
    let longer_first = Formula::Gather(Gather::Swap(LeftLen.at_most(RightLen)));
    always(Formula::choose(
        Weight.is(0)
            & context
                .short()
                .saturating_times(OutLen)
                .at_most(context.fixed(MAX_UNSTAGED, max_unstaged(context))),
        Formula::Primitive(Primitive::Coefficients, vec![From.expr()]),
        Formula::compose([part.over(Start, 0, OutLen, COLUMNS), longer_first]),
    ))
}

/// The unreduced sums for `count` coefficients, from this degree on.
fn sums(context: &Context, degree: &Expr, count: &Expr) -> Formula {
    let (lanes, long) = (&context.lanes(), context.long());
    let columns = count.rounded_up(lanes).named("columns");
    let (first_term, end_term) =
        (degree + 1 - &long, min(context.short(), degree + count).named("end_term"));
    // The terms of a pass, and how many words before its columns its first row starts.
    let by_pairs = goes_by_pairs(&context.job, context.arithmetic());
    let (step, before) = if by_pairs {
        (context.geometry.lanes, context.geometry.lanes)
    } else {
        (PASS_TERMS, PASS_TERMS - 1)
    };
    let terms = min(&end_term - First, STAGED_TERMS).rounded_up(step).named("terms");

    // Staged word i is coefficient `degree + i - reach` of the long operand, or zero before its start.
    let margin = &terms - (step - before);
    let (reach, staged) = ((First + &margin).named("reach"), (&columns + &margin).named("staged"));
    let zeros = min(&reach - degree, &staged).named("zeros");
    let stage_long = Formula::compose([
        Formula::DirectSum(vec![
            Formula::clear().into_new(Memory::InPlace, &zeros),
            stage(&staged - &zeros).at(&zeros),
        ]),
        Formula::pad(Memory::Stack(StagedLeft), COLUMNS + STAGED_TERMS + MAX_LANES),
        Formula::slice(degree - reach, UNBOUNDED),
    ]);
    let stage_short = Formula::compose([
        stage_as(if by_pairs { Holding::Paired } else { Holding::Tight }, terms.clone()),
        Formula::pad(Memory::Stack(StagedRight), STAGED_TERMS),
        Formula::slice(First, UNBOUNDED),
    ]);

    // Only the columns where these terms meet the long operand.
    let begin = ((First + Term - degree) / lanes * lanes).named("begin");
    let end = min(First + Term + (step - 1) + long - degree, count);
    let (pass, stride) = if by_pairs { (add_pairs(), step) } else { (add_terms(), 1) };
    let loops = [
        (Argument::Count, &1usize as _),
        (Argument::Stride, &stride as _),
        (Argument::Columns, &(end - &begin) as _),
    ];
    let add = Formula::tensor(Pass { accumulates: true, ..pass }, &loops)
        .out_of_place()
        .onto(&begin, UNBOUNDED);
    let add = Formula::At([&terms + begin - Term - step, Term.expr()], add.into());
    let add = Formula::compose([
        add.accumulated_over(Term, 0, terms, step),
        Formula::cross(stage_long, stage_short),
    ]);
    Formula::Accumulate(vec![
        Formula::clear().onto(0, columns),
        add.accumulated_over(First, first_term, end_term, STAGED_TERMS),
    ])
}

/// Brings so many words of an operand into its working vector, as narrow as the reduction has them.
pub(crate) fn stage(len: Expr) -> Formula {
    stage_as(Holding::Tight, len)
}

fn stage_as(holding: Holding, len: Expr) -> Formula {
    let row = || rows(Buffer::Data, holding, Access::Whole, 1);
    let name = ("copy", &*format!("{holding:?}").to_lowercase());
    along_row(Pass::new(name, Sweep::Columns(1), Spl::Identity(1), &[row()], row()), &len)
}

/// Whether the sum of a vector of terms fits the multiply-add of pairs. The library's programs share one formula.
pub(crate) fn goes_by_pairs(job: &Job, arithmetic: Arithmetic) -> bool {
    let fits = arithmetic.toeplitz(1, [arithmetic.tight(); 2]).is_some();
    fits && job.lanes() > 1 && !job.role.is_general()
}

fn add_pairs() -> Pass {
    let long = rows(Buffer::Left, Holding::Tight, Access::Whole, 2);
    let short = rows(Buffer::Right, Holding::Paired, Access::Spread(0), 1);
    let body = Spl::Toeplitz { factors: 1, count: 1 };
    let sums = rows(Buffer::Data, Holding::Inverse, Access::Whole, 1);
    Pass::new(("add", "pairs"), Sweep::Columns(1), body, &[short, long], sums)
}

fn add_terms() -> Pass {
    let long = rows(Buffer::Left, Holding::Tight, Access::Whole, PASS_TERMS);
    let mut short = rows(Buffer::Right, Holding::Tight, Access::Broadcast, PASS_TERMS);
    // A later row of the long operand meets an earlier term.
    short.reverse();
    let sums = rows(Buffer::Data, Holding::Inverse, Access::Whole, 1);
    Pass::new(("add", "terms"), Sweep::Columns(1), Spl::Dot(PASS_TERMS), &[long, short], sums)
}

//! A lopsided product. The short operand is transformed once, at a small size, and multiplies
//! overlapping sections of the long one. In each cyclic product only the overlap is spoilt by
//! wrapping around, and it is dropped.
//!
//! `Product -> Σ Drop ∘ DFT-product(n) ∘ (Slice × I) ∘ (I × DFT(n))`

use crate::expr::Symbol::{
    self, First, LeftLen, OutLen, Overlap, RightLen, Size, Spectrum, Task, Threads,
};
use crate::expr::{Expr, Index, Table, max, min};
use crate::formula::{Formula, Gather, Memory, Problem, Tags, Work};
use crate::generator::Generator;
use crate::rules::{
    Breakdown, Calibration, Context, Rule, always, convolution, parallel, schoolbook, truncate,
};
use modpoly_core::Second;

pub const RULE: Rule = Rule {
    priority: 3,
    calibration: Some(Calibration { round: 2, fill: calibrate }),
    ..Rule::new("overlap-save", break_down)
};

/// Sections are this many times as long as the short operand, so that little of them overlaps.
const RATIO: usize = 8;
/// Copying a vector of a section to the result, in the units of [`COST_PER_VECTOR`].
const COPY: usize = 3;

/// The long operand times the spectrum of the short one, which has `Overlap + 1` coefficients.
const SECTIONS: Problem = Problem::Private("overlap_save");
/// By the logarithm of its size, the cost of a complete product for each of its vectors.
const COST_PER_VECTOR: Table = Table("COST_PER_VECTOR");

fn section_size(context: &Context, short: Expr) -> Expr {
    max(short.power_of_two().saturating_times(RATIO), context.block(context.tags()) * 4)
        .named("section")
}

fn is_possible(context: &Context) -> bool {
    // In the library this is no number, and then it counts as small.
    let least = section_size(context, schoolbook::limit(context) + 1);
    context.convolves()
        && context.job.role.has_smaller_sizes()
        && least.number() < Some(context.job.size())
}

/// Whether sections are cheaper than one transform. Each takes two of the three transforms of a
/// product and a copy, and the short operand takes one.
pub(crate) fn pays(context: &Context) -> Expr {
    if !is_possible(context) {
        return false.expr();
    }
    let (short, size) = (context.short(), context.size_for(context.len()));
    let section = section_size(context, short.clone());
    let count = context.len().divided_up(&section + 1 - short).named("sections");
    let thirds = (&count * 2 + 1).saturating_times(COST_PER_VECTOR.at(section.log()));
    let whole =
        (truncate::kept(context) / &section).saturating_times(COST_PER_VECTOR.at(size.log()));
    let is_cheaper = (thirds / 3 + count * COPY).below(whole);
    context.is_linear() & section.below(size) & is_cheaper
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let transform = |work| Problem::Transform { work, is_truncated: false };
    match problem {
        Problem::Product if is_possible(context) => {
            let short = context.short();
            let size = section_size(context, short.clone());
            let forward = Formula::compose([
                Formula::call(transform(Work::Forward), tags, &[(Size, &size), (Threads, &1)]),
                Formula::pad(Memory::Scratch, &size),
            ]);
            let with = |spectrum: Formula| {
                let sections =
                    Formula::call(SECTIONS, tags, &[(Size, &size), (Overlap, &(&short - 1))]);
                Formula::compose([sections, Formula::cross(Formula::Identity, spectrum)])
            };
            // A prepared spectrum begins with that of every smaller size.
            let is_ready = Symbol::Second.is(Second::Prepared) & RightLen.at_most(LeftLen);
            let ready = with(Formula::Gather(Gather::Ready(Spectrum.expr())));
            let swap = Formula::Gather(Gather::Swap(LeftLen.below(RightLen)));
            let sections =
                Formula::choose(is_ready, ready, Formula::compose([with(forward), swap]));
            Some((pays(context), Formula::compose([sections, Formula::Roots(size)])))
        }
        SECTIONS => {
            let (overlap, step) = (Overlap, (Size - Overlap).named("step"));
            let dropped = min(overlap, First).named("dropped");
            let product = Formula::call(
                transform(Work::Product),
                tags,
                &[(Size, &Size), (Threads, &1), (Symbol::Second, &Second::Prepared)],
            );
            let section = Formula::compose([
                Formula::copy(&dropped, &step).onto(First, &step),
                product.into_new(Memory::InPlace, Size),
                Formula::cross(
                    Formula::slice(First - &dropped, &step + &dropped),
                    Formula::Identity,
                ),
            ]);
            let with_vectors = |count: &Expr, sum: Formula| {
                let pad = Formula::pad(Memory::Scratch, count * Size);
                Formula::compose([sum, Formula::cross(pad, Formula::Identity)])
            };
            let serial = with_vectors(&1.expr(), section.clone().over(First, 0, OutLen, &step));
            // Each task has a working vector, and together they take no more than the result does.
            let tasks = min(parallel::tasks(), max(OutLen / Size - 1, 1)).named("tasks");
            let share = (OutLen.divided_up(&step).divided_up(&tasks) * &step).named("share");
            let task = section.over(First, Task * &share, min((Task + 1) * &share, OutLen), &step);
            let task = Formula::At([Task * Size, 0.expr()], task.into());
            let shared = with_vectors(&tasks, task.over(Task, 0, OutLen.divided_up(share), 1));
            always(Formula::choose(tags.threads.expr() & Threads.above(1), shared, serial))
        }
        _ => None,
    }
}

fn calibrate(generator: &Generator) {
    let context = &generator.context;
    for size in context.sizes().into_iter().filter(|_| is_possible(context)) {
        let cost =
            convolution::cost(generator, size, size) / (size / context.geometry.lanes).max(1);
        generator.set(COST_PER_VECTOR, size.ilog2() as usize, cost);
    }
}

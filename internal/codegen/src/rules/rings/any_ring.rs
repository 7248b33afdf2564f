//! A program of the general-size library learns its ring from each call, and takes it to the problem of that ring.

use crate::expr::{Index, Symbol, Table};
use crate::formula::{Formula, Problem, Ring, Tags};
use crate::generator::Generator;
use crate::rules::{Breakdown, Calibration, Context, Rule, always, convolution};
use modpoly_core::{Coefficients, Operation};

pub const RULE: Rule = Rule {
    calibration: Some(Calibration { round: 0, fill: calibrate }),
    ..Rule::new("any ring", break_down)
};

/// One entry: [`crate::job::Job::max_primes`].
pub(crate) const MAX_PRIMES: Table = Table("MAX_PRIMES");

/// The operation in a ring.
pub(crate) fn operation(context: &Context, ring: Ring, tags: Tags) -> Formula {
    // The function for all the library's operations has so large a frame that a short product would notice it.
    let is_direct = Symbol::Operation.is(Operation::Product)
        & (ring == Ring::TRANSFORMS && context.job.role.is_general());
    Formula::choose(
        is_direct,
        convolution::product(context, tags),
        Formula::call(Problem::Operation(ring), tags, &[]),
    )
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem != Problem::AnyRing {
        return None;
    }
    let (job, is) = (&context.job, |coefficients| Symbol::Coefficients.is(coefficients));
    let of = |coefficients, is_sparse, has_caller_words| {
        operation(context, Ring { coefficients, is_sparse, has_caller_words }, tags)
    };
    let may_wrap = !job.is_for_rings;
    let on_lanes = Formula::choose(
        Symbol::RingDegree.above(0) & may_wrap,
        of(Coefficients::Prime, true, false),
        operation(context, Ring::TRANSFORMS, tags),
    );
    // Only the widest words hold a prime that needs 64-bit lanes, and only those lanes hold integers' primes.
    let is_widest = job.word_bits == 64;
    let direct = Formula::choose(
        Symbol::WordBits.is(job.word_bits as usize) | is_widest,
        on_lanes,
        of(Coefficients::Prime, may_wrap, true),
    );
    let exact = [Coefficients::Integers, Coefficients::Limbs].into_iter();
    let multimodular = exact.rfold(of(Coefficients::Modulus, true, true), |no, coefficients| {
        Formula::choose(is(coefficients) & is_widest, of(coefficients, false, true), no)
    });
    always(Formula::choose(
        is(Coefficients::Prime) | MAX_PRIMES.at(0).is(0) | job.is_for_rings,
        direct,
        multimodular,
    ))
}

fn calibrate(generator: &Generator) {
    generator.set(MAX_PRIMES, 0, generator.context.job.max_primes);
}

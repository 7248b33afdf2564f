//! A schoolbook product, where an operand is too short for transforms to pay.
//!
//! `Product -> Terms(0..L) ± Terms(L..)`, where the second part wraps around in a ring.

use crate::expr::Symbol::{self, From, OutLen, Weight};
use crate::expr::{Expr, Index, Table, select};
use crate::formula::{Formula, Gather, Primitive, Problem, Ring, Tags};
use crate::job::Job;
use crate::plan::cost::Model;
use crate::rules::{
    Breakdown, Calibration, Choice, Context, Numbers, Position, Probe, Rule, Search, Setting,
};
use crate::rules::{always, multimodular, terms, words};
use modpoly_core::cost::measured::{MAX_LEN_WITHOUT_PRIMES, SHORT_BY_PAIRS};
use modpoly_core::{Coefficients, Constant, Operation};

pub const RULE: Rule = Rule {
    priority: 4,
    calibration: Some(Calibration {
        round: 3,
        fill: |generator| generator.set(LIMIT, 0, setting(&generator.context)),
    }),
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |len| len <= MAX_SHORT,
            description: "a length of up to 256",
        }),
        meaning: |len, _| format!("operands of up to {len} coefficients by schoolbook"),
        place: Position::Setting(Setting {
            applies: |job, plan| plan.tree.is_some() && job.role.is_product(),
            default,
            search: Search::Threshold { always: MAX_SHORT, never: 0, probes },
        }),
    }),
    ..Rule::new("short", break_down)
};

/// The longest operand that is ever multiplied by schoolbook beside transforms.
pub const MAX_SHORT: usize = 256;
/// The unaligned load and the shuffle that each schoolbook term takes.
const TERM_OVERHEAD: f64 = 1.5;

const LIMIT: Table = Table("SHORT");
const SCHOOLBOOK: Problem = Problem::Private("schoolbook_product");

/// An operand of up to this length always goes by schoolbook.
pub(crate) fn limit(context: &Context) -> Expr {
    context.fixed(LIMIT, setting(context))
}

fn setting(context: &Context) -> usize {
    context.plan.settings.get(RULE.name).copied().unwrap_or(MAX_SHORT)
}

/// Whether an operand is that short.
pub(crate) fn pays(context: &Context) -> Expr {
    context.short().at_most(limit(context))
}

/// The schoolbook product. It is written, or added with the constant of this index.
pub(crate) fn call(tags: Tags, weight: impl Index) -> Formula {
    Formula::call(SCHOOLBOOK, tags, &[(Weight, &weight)])
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::Operation(Ring { coefficients: Coefficients::Modulus, is_sparse, .. }) => {
            let wraps =
                select(context.job.role.is_general(), Symbol::RingDegree.above(0), is_sparse);
            let is_short = OutLen.at_most(MAX_LEN_WITHOUT_PRIMES) & context.is_linear() & !wraps;
            let product = words::by_width(context, |bits| {
                let (typed, sums) = (
                    || Formula::Gather(Gather::Typed(bits)),
                    Formula::Primitive(Primitive::Coefficients, vec![0.expr()]),
                );
                Formula::compose([sums.typed(bits), Formula::cross(typed(), typed())])
            });
            Some((
                is_short & Symbol::Operation.is(Operation::Product),
                multimodular::modulo_the_modulus(product),
            ))
        }
        Problem::Product => Some((pays(context), call(tags, 0))),
        SCHOOLBOOK => {
            let terms = |from: Expr, weight: Expr| {
                Formula::call(Problem::Terms, tags, &[(From, &from), (Weight, &weight)])
            };
            let wrapped = (context.len() - OutLen).named("wrapped");
            let sign = select(context.is_negacyclic(), Constant::MinusOne, Constant::One);
            let high = terms(OutLen.expr(), sign).onto(0, &wrapped);
            let low = terms(0.expr(), Weight.expr());
            always(Formula::Accumulate(vec![low, high.when(context.wraps() & wrapped.above(0))]))
        }
        _ => None,
    }
}

fn default(job: &Job, model: &Model) -> usize {
    if terms::goes_by_pairs(job, model.arithmetic) {
        // A ring sums its terms twice, and a small one has quick transforms.
        return SHORT_BY_PAIRS.min(if job.role.kind().wraps() { job.len / 32 } else { MAX_SHORT });
    }
    // Sections of a lopsided product cost about nine layers of all three transforms.
    (1.5 * 9.0 * model.butterfly() / (model.term() + TERM_OVERHEAD)) as usize
}

fn probes(job: &Job, _: usize) -> Vec<Probe> {
    let is_free = job.lens == [None; 2] && !job.role.kind().wraps();
    let shorts =
        [8, 16, 24, 32, 48, 64].into_iter().filter(|short| is_free && 16 * short <= job.len);
    let probe = |short| Probe {
        lens: [short, job.len.min(1 << 15) - short],
        takes: short,
        leaves: short - 1,
    };
    shorts.map(probe).collect()
}

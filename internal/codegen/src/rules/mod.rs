//! The breakdown rules. Each takes a problem to a formula over smaller problems.
//!
//! A rule is one file, which defines its `RULE`, and one line in the list below. A problem takes the
//! first rule in the list whose guard holds, and a guard on a symbol becomes a branch in the
//! emitted code. A rule that is a [`Choice`] has its name in plans, and the parser, the planner, the
//! tuner and the random tests all learn of it from here.

mod choice;
mod context;
mod rowwise;

pub use choice::{Choice, LeafRule, Numbers, Place, Probe, Search, Setting};
pub use context::Context;

use crate::expr::{Expr, Index, Symbol};
use crate::formula::{Divisor, Formula, Problem, Tags, Work};
use crate::generator::Generator;
use crate::pass::Pass;

macro_rules! rules {
    ($($file:ident)*) => {
        $(pub(crate) mod $file;)*

        /// Every rule, from the top of the algorithm down.
        pub const ALL: &[&Rule] = &[$(&$file::RULE),*];
    };
}

rules! {
    parallel
    // The ways to a product.
    unroll
    short
    sections
    few_terms
    tail
    halves
    convolution
    terms
    // The other operations.
    window
    scaled_terms
    spectrum
    sum
    combination
    narrow
    // The products that need no field.
    dots
    kronecker
    bisection
    strips
    // Transforms by themselves.
    rader
    bluestein
    dft
    tft
    twist
    extension
    pointwise
    // The remainder tree.
    depth_first
    mirror
    truncate
    edge
    odd
    root
    group
    matrix
    block
    split
    level
    // The leaves.
    leaves
    karatsuba
}

/// A guard, and the formula that holds where the guard does.
pub type Breakdown = Option<(Expr, Formula)>;

/// A breakdown rule.
pub struct Rule {
    /// Its name, in `modpoly explain` and in plans. Users have stored plans, so the name of a
    /// choice must keep its meaning.
    pub name: &'static str,
    /// What it makes of a problem, if anything.
    pub break_down: fn(&Context, Problem, Tags) -> Breakdown,
    /// Fills the tables that its guard and its formula look up.
    pub calibrate: fn(&Generator),
    /// Its part in plans, if it has one.
    pub choice: Option<Choice>,
}

impl Rule {
    /// A rule that has no tables and leaves nothing to choose.
    pub const fn new(
        name: &'static str,
        break_down: fn(&Context, Problem, Tags) -> Breakdown,
    ) -> Self {
        Self { name, break_down, calibrate: |_| {}, choice: None }
    }
}

/// The rules that have their name in plans.
pub fn choices() -> impl Iterator<Item = (&'static str, &'static Choice)> + Clone {
    ALL.iter().filter_map(|rule| Some((rule.name, rule.choice.as_ref()?)))
}

/// Those that are settings, in the order in which plans have them.
pub fn settings() -> impl Iterator<Item = (&'static str, &'static Setting)> {
    choices().filter_map(|(name, choice)| match &choice.place {
        Place::Setting(setting) => Some((name, setting)),
        _ => None,
    })
}

/// A breakdown without a guard.
fn always(formula: Formula) -> Breakdown {
    Some((true.expr(), formula))
}

/// The formula for a problem: that of each rule under its guard, until one always holds.
pub fn break_down(context: &Context, problem: Problem, tags: Tags) -> Formula {
    let mut guarded = Vec::new();
    for rule in ALL {
        let Some((guard, formula)) = (rule.break_down)(context, problem, tags) else { continue };
        let is_last = guard == true.expr();
        guarded.push((guard, Formula::Rule(rule.name, formula.into())));
        if is_last {
            break;
        }
    }
    assert!(!guarded.is_empty(), "no rule breaks down {problem:?} {tags}");
    // Only an operation that the job does not have can get past all guards.
    let otherwise = Formula::Case(Symbol::Operation.expr(), Vec::new());
    guarded.into_iter().rfold(otherwise, |no, (guard, yes)| Formula::choose(guard, yes, no))
}

/// Passes that stand for the work of a product, each with how often a value goes through it. They
/// do not depend on the plan's radices, so that the intervals chosen for them suit any.
pub fn typical_passes(context: &Context) -> Vec<(Pass, f64)> {
    const RADIX: usize = 8;
    const LEVELS: f64 = 2.0;
    let level = |work| level::complete(context, work, RADIX, Divisor::Any);
    let mut passes = vec![(level(Work::Forward), 2.0 * LEVELS), (level(Work::Inverse), LEVELS)];
    if context.has_transforms() {
        let block = |work| block::pass(context, work, context.geometry.block);
        passes.extend([(block(Work::Forward), 2.0), (block(Work::Inverse), 1.0)]);
        let leaves = || (leaves::pass(context, leaves::Step::Multiply), 1.0);
        passes.extend(context.job.role.is_product().then(leaves));
    }
    passes
}

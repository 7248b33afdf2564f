//! The breakdown rules. Each takes a problem to a formula over smaller problems.
//!
//! A rule is one file, which defines its `RULE`, and one name in the list below. The folders follow a
//! product from the top down. A rule that is a [`Choice`] has its name in plans, and the parser, the
//! planner, the tuner and the random tests all learn of it from here.

mod rowwise;
mod tiles;

pub(crate) use crate::context::Context;
pub(crate) use crate::plan::{Choice, LeafRule, Numbers, Position, Probe, Search, Setting};
pub(crate) use crate::rule::{Breakdown, Calibration, Rule, always};

use crate::formula::{NodeModulus, Work};
use crate::job::Job;
use crate::pass::Pass;
use crate::plan::RuleTree;
use crate::rule::RuleSet;

macro_rules! rules {
    ($($(#[$doc:meta])* $folder:ident { $($file:ident)* })*) => {
        $(
            $(#[$doc])*
            mod $folder { $(pub mod $file;)* }
            #[allow(unused_imports, reason = "only some rules are named by others")]
            pub(crate) use $folder::{$($file),*};
        )*

        /// Every rule.
        pub const SET: RuleSet = RuleSet { rules: &[$($(&$folder::$file::RULE,)*)*], typical_passes };
    };
}

rules! {
    /// Changes of ring.
    rings { any_ring multimodular base_change wrap wrapping_lanes words kronecker }
    /// Rows of residues modulo any number of primes, and coefficients of several limbs.
    residues { weighted_sum sum_of_products conversion positional automorphism wide_schoolbook }
    /// Products modulo one prime.
    products {
        unroll schoolbook overlap_save few_terms tail halves convolution terms window scaled_terms spectrum sum
        add_multiple
    }
    /// Products that need no field.
    scalars { dots square_dots runs pair_runs long_karatsuba basecase }
    /// Transforms by themselves, and what is done with their values.
    transforms { rader bluestein dft tft twist extension pointwise }
    /// The remainder tree, which all transforms walk.
    tree { parallel depth_first mirror truncate edge odd root group matrix block split level }
    /// The products at the leaves of that tree.
    leaves { pairs definition karatsuba toom }
}

/// What the rules know, for a complete plan that has passed [`RuleTree::check`].
pub fn context(job: &Job, plan: &RuleTree) -> Context {
    Context::new(job, plan, split::radices(job, plan))
}

/// The rules that have their name in plans.
pub fn choices() -> impl Iterator<Item = (&'static str, &'static Choice)> + Clone {
    SET.rules.iter().filter_map(|rule| Some((rule.name, rule.choice.as_ref()?)))
}

/// The rules that are settings, in the order in which plans have them: by name.
pub fn settings() -> impl Iterator<Item = (&'static str, &'static Setting)> {
    let settings = choices().filter_map(|(name, choice)| match &choice.place {
        Position::Setting(setting) => Some((name, setting)),
        _ => None,
    });
    std::collections::BTreeMap::from_iter(settings).into_iter()
}

/// Passes that stand for the work of a product, each with how often a value goes through it. They
/// do not depend on the plan's radices, so that the intervals chosen for them suit any. Only a ring on
/// 16-bit lanes, which has few levels and little room, takes its own.
fn typical_passes(context: &Context) -> Vec<(Pass, f64)> {
    const RADIX: usize = 8;
    const LEVELS: f64 = 2.0;
    let level = |work| level::complete(context, work, RADIX, NodeModulus::Any);
    let mut passes = vec![(level(Work::Forward), 2.0 * LEVELS), (level(Work::Inverse), LEVELS)];
    if context.job.word_bits == 16 && context.job.role.kind().wraps() {
        passes = level::planned(context);
    }
    // The staging pass writes three vectors for each one of an operand.
    passes.extend(pairs::passes(context).into_iter().flatten().zip([3.0, 1.0]));
    if context.has_transforms() && !pairs::is_alone(context) {
        let block = |work| block::pass(context, work, context.geometry.block);
        passes.extend([(block(Work::Forward), 2.0), (block(Work::Inverse), 1.0)]);
        let leaves = || (definition::pass(context, definition::LeafWork::Multiply), 1.0);
        passes.extend(context.job.role.is_product().then(leaves));
    }
    passes
}

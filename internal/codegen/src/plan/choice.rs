//! What a rule tells about itself so that plans can name it.

use crate::job::Job;
use crate::plan::cost::Model;
use crate::plan::{Leaf, RuleTree};
use crate::spl::{MatrixEntry, Spl};

/// A rule's part in plans.
pub struct Choice {
    /// The number that it takes, if any.
    pub numbers: Option<Numbers>,
    /// What it does with that number at a node of the given size, for `modpoly explain`.
    pub meaning: fn(number: usize, size: usize) -> String,
    /// Where it stands.
    pub place: Position,
}

/// The numbers that a rule takes.
#[derive(Clone, Copy)]
pub struct Numbers {
    /// Whether this is one.
    pub contains: fn(usize) -> bool,
    /// All of them, for a diagnostic.
    pub description: &'static str,
}

/// Where a rule stands in a plan, from the outside inwards.
pub enum Position {
    /// Around the reduction, at most once.
    Setting(Setting),
    /// Once for each level above the block.
    Split,
    /// Below the last split.
    Block,
    /// Between the block and its leaves, at most once.
    Pairs,
    /// Inside the block.
    Leaf(LeafRule),
}

/// A number that holds for a whole program.
pub struct Setting {
    /// Whether it means anything for this job and plan.
    pub applies: fn(&Job, &RuleTree) -> bool,
    /// The planner's choice.
    pub default: fn(&Job, &Model) -> usize,
    /// What the tuner and the random tests try.
    pub search: Search,
}

/// The values of a setting that are worth a try.
pub enum Search {
    /// Each of these.
    Values(&'static [usize]),
    /// It decides from where on a rule is taken.
    Threshold {
        /// A value under which the rule is taken wherever it can be.
        always: usize,
        /// One under which it never is.
        never: usize,
        /// Calls on both sides of the present value, those that suit the rule best first.
        probes: fn(&Job, usize) -> Vec<Probe>,
    },
}

/// A call that shows on which side of a threshold it belongs.
pub struct Probe {
    /// The lengths of its operands.
    pub lens: [usize; 2],
    /// The value nearest to `never` under which it takes the rule.
    pub takes: usize,
    /// A value next to that, under which it does not.
    pub leaves: usize,
}

/// A way to multiply the factors at the leaves.
#[derive(Debug)]
pub struct LeafRule {
    /// Its degree over that of the rule inside it. A rule with nothing inside has 1 here, and takes
    /// its degree as its number.
    pub growth: usize,
    /// The product where `x^degree` is the given factor. A prime that lacks one of its fractions
    /// does not get the rule.
    pub product: fn(&Leaf, MatrixEntry) -> Spl,
    /// The vector instructions of that product.
    pub price: fn(&Leaf, &Model) -> f64,
}

impl Search {
    /// Values that between them take every branch.
    pub fn samples(&self) -> Vec<usize> {
        match *self {
            Self::Values(values) => values.into(),
            Self::Threshold { always, never, .. } => vec![always, never],
        }
    }
}

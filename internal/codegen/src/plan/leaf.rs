//! The rules inside a block, which multiply the factors at the leaves.

use super::cost::Model;
use crate::rules::{self, LeafRule, Place};
use crate::spl::{Factor, Spl};
use modpoly_core::support::MAX_LEAF_DEGREE;

/// How the factors at the leaves are multiplied.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Leaf {
    /// The name of its rule.
    pub rule: &'static str,
    /// The degree of the factors.
    pub degree: usize,
    /// The smaller products that the rule is made of, if any.
    pub inner: Option<Box<Leaf>>,
}

/// The rules for leaves, by name.
pub(super) fn leaf_rules() -> impl Iterator<Item = (&'static str, &'static LeafRule)> + Clone {
    rules::choices().filter_map(|(name, choice)| match &choice.place {
        Place::Leaf(rule) => Some((name, rule)),
        _ => None,
    })
}

impl Leaf {
    /// Every way to multiply factors of up to the greatest degree.
    pub fn all() -> Vec<Self> {
        let mut leaves: Vec<Self> = Vec::new();
        for degree in (0..=MAX_LEAF_DEGREE.ilog2()).map(|log| 1 << log) {
            for (rule, &LeafRule { growth, .. }) in leaf_rules() {
                let fitting = leaves.iter().filter(|inner| growth * inner.degree == degree);
                let inners = match growth {
                    1 => vec![None],
                    _ => fitting.map(|inner| Some(Box::new(inner.clone()))).collect(),
                };
                leaves.extend(inners.into_iter().map(|inner| Self { rule, degree, inner }));
            }
        }
        leaves
    }

    fn leaf_rule(&self) -> &'static LeafRule {
        leaf_rules().find(|rule| rule.0 == self.rule).expect("a leaf names a rule").1
    }

    /// The smaller products of a rule that has them.
    pub fn inner(&self) -> &Self {
        self.inner.as_ref().expect("the rule has a growth")
    }

    /// The product where `x^degree` is `wrap`.
    pub fn product(&self, wrap: Factor) -> Spl {
        (self.leaf_rule().product)(self, wrap)
    }

    /// The vector instructions of that product.
    pub fn price(&self, model: &Model) -> f64 {
        (self.leaf_rule().price)(self, model)
    }
}

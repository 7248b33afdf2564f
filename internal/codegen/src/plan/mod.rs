//! Rule trees: which rule breaks down each problem. They are plain data that prints and parses.
//!
//! ```text
//! parallel(65536, short(12, truncate(4, shoup(split(8, split(4, block(128, definition(4))))))))
//! ```

mod check;
mod choice;
pub mod cost;
mod geometry;
mod leaf;

pub use check::MAX_REGISTERS;
pub use choice::{Choice, LeafRule, Numbers, Position, Probe, Search, Setting};
pub use geometry::MAX_LIBRARY_ROOT_RADIX;
pub use leaf::Leaf;

use modpoly_core::Reduction;
use std::collections::BTreeMap;
use std::fmt;

/// The name of the setting for threads, which every plan has.
pub const PARALLEL: &str = "parallel";
/// The name of the rule for each of [`Tree::radices`].
pub const SPLIT: &str = "split";
/// The name of the rule for [`Tree::bottom`].
pub const BLOCK: &str = "block";
/// The name of the rule for [`Tree::pairs`].
pub const PAIRS: &str = "pairs";
/// The name that plans have for the schoolbook product, at a leaf or in the place of a tree.
pub const SCHOOLBOOK: &str = "definition";

/// The binary radices of a pass.
pub const BINARY_RADICES: [usize; 4] = [2, 4, 8, 16];

/// The breakdown of a transform. All children of a split share one subtree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The radices of the passes, outermost first.
    pub radices: Vec<usize>,
    /// The size that is left to one straight-line block.
    pub bottom: usize,
    /// The degree at which a product stops, to go on by multiply-add of pairs. A prepared operand goes
    /// on to the leaves, if they are smaller.
    pub pairs: Option<usize>,
    /// The rule at the leaves.
    pub leaf: Leaf,
}

impl Tree {
    /// The size of its transform, unless that overflows.
    pub fn size(&self) -> Option<usize> {
        self.radices.iter().try_fold(self.bottom, |size, &radix| size.checked_mul(radix))
    }

    /// The coefficients that one step of a block pass takes: one node of that size, or at least a pair of leaves
    /// in every lane.
    pub fn block(&self, lanes: usize) -> usize {
        if self.is_by_pairs_alone() {
            self.bottom
        } else {
            self.bottom.max(2 * self.leaf.degree * lanes)
        }
    }

    /// Whether its leaves are those of [`Self::pairs`], so that no lane ever has leaves of its own.
    pub fn is_by_pairs_alone(&self) -> bool {
        self.pairs == Some(self.leaf.degree)
    }
}

/// A rule tree. What it leaves out is up to the planner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleTree {
    /// The numbers that hold for the whole program, by the name of their rule.
    pub settings: BTreeMap<&'static str, usize>,
    /// The reduction.
    pub reduction: Reduction,
    /// Absent where the whole product is by schoolbook.
    pub tree: Option<Tree>,
}

impl RuleTree {
    /// A plan that leaves all else to the planner.
    pub fn bare(reduction: Reduction, tree: Option<Tree>) -> Self {
        Self { settings: BTreeMap::new(), reduction, tree }
    }

    /// The rules from the outermost inwards, each with its number if it has one.
    pub fn rules(&self) -> Vec<(&'static str, Option<usize>)> {
        let mut rules: Vec<_> = self.settings.iter().map(|(&name, &n)| (name, Some(n))).collect();
        rules.push((self.reduction.name(), None));
        let Some(tree) = &self.tree else {
            return [rules, vec![(SCHOOLBOOK, None)]].concat();
        };
        rules.extend(tree.radices.iter().map(|&radix| (SPLIT, Some(radix))));
        rules.push((BLOCK, Some(tree.bottom)));
        rules.extend(tree.pairs.map(|degree| (PAIRS, Some(degree))));
        for leaf in std::iter::successors(Some(&tree.leaf), |leaf| leaf.inner.as_deref()) {
            rules.push((leaf.name, leaf.inner.is_none().then_some(leaf.degree)));
        }
        rules
    }
}

impl RuleTree {
    /// Its text up to the reduction, and the rest. More splits can go between them.
    pub fn text_around_tree(&self) -> [String; 2] {
        let (mut rules, mut parts) = (self.rules(), [String::new(), String::new()]);
        let (innermost, degree) = rules.pop().expect("a plan ends in a definition");
        for (index, (name, number)) in rules.iter().enumerate() {
            let number = number.map_or(String::new(), |number| format!("{number}, "));
            parts[usize::from(index > self.settings.len())] += &format!("{name}({number}");
        }
        let degree = degree.map_or(String::new(), |degree| format!("({degree})"));
        parts[1] += &format!("{innermost}{degree}{}", ")".repeat(rules.len()));
        parts
    }
}

impl fmt::Display for RuleTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text_around_tree().concat())
    }
}

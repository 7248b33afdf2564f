//! Rule trees: which rule breaks down each problem. They are plain data that prints and parses.
//!
//! ```text
//! parallel(65536, short(12, truncate(4, shoup(split(8, split(4, block(128, definition(4))))))))
//! ```

mod check;
pub mod cost;
mod parse;
pub mod planner;

pub use check::MAX_REGISTERS;
pub use parse::{MAX_DEPTH, MAX_TEXT_LEN};

use modpoly_core::Multiply;
use std::fmt;

/// The binary radices of a pass.
pub const BINARY_RADICES: [usize; 4] = [2, 4, 8, 16];

/// How the factors at the leaves are multiplied.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leaf {
    /// By definition, at this degree. Degree 1 is the pointwise product.
    Definition(usize),
    /// By three products of half the degree.
    Karatsuba(Box<Leaf>),
}

impl Leaf {
    /// The degree of the factors.
    pub fn degree(&self) -> usize {
        match self {
            Self::Definition(degree) => *degree,
            Self::Karatsuba(half) => 2 * half.degree(),
        }
    }
}

/// The breakdown of a transform. All children of a split share one subtree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The radices of the passes, outermost first.
    pub radices: Vec<usize>,
    /// The size that is left to one straight-line block.
    pub span: usize,
    /// The rule at the leaves.
    pub leaf: Leaf,
}

impl Tree {
    /// The coefficients that one step of a block pass takes: a span, or at least a pair of leaves
    /// in every lane.
    pub fn block(&self, lanes: usize) -> usize {
        self.span.max(2 * self.leaf.degree() * lanes)
    }
}

/// A rule tree. What it leaves out is up to the planner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// The least size that runs on several threads.
    pub parallel_from: Option<usize>,
    /// An operand of up to this length is multiplied by definition.
    pub short_up_to: Option<usize>,
    /// The radix of truncated nodes.
    pub truncation_radix: Option<usize>,
    /// The form of multiplication.
    pub form: Multiply,
    /// Absent where the whole product is by definition.
    pub tree: Option<Tree>,
}

impl Plan {
    /// The rules from the outermost inwards, each with its number if it has one.
    pub fn rules(&self) -> Vec<(&'static str, Option<usize>)> {
        let mut rules = vec![
            ("parallel", self.parallel_from),
            ("short", self.short_up_to),
            ("truncate", self.truncation_radix),
        ];
        rules.retain(|(_, number)| number.is_some());
        rules.push((self.form.name(), None));
        let mut degree = None;
        if let Some(tree) = &self.tree {
            rules.extend(tree.radices.iter().map(|&radix| ("split", Some(radix))));
            rules.push(("block", Some(tree.span)));
            let mut leaf = &tree.leaf;
            while let Leaf::Karatsuba(half) = leaf {
                rules.push(("karatsuba", None));
                leaf = half;
            }
            degree = Some(leaf.degree());
        }
        rules.push(("definition", degree));
        rules
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = self.rules();
        let (innermost, degree) = rules.pop().expect("a plan ends in a definition");
        for (name, number) in &rules {
            write!(f, "{name}(")?;
            number.map_or(Ok(()), |number| write!(f, "{number}, "))?;
        }
        write!(f, "{innermost}")?;
        degree.map_or(Ok(()), |degree| write!(f, "({degree})"))?;
        write!(f, "{}", ")".repeat(rules.len()))
    }
}

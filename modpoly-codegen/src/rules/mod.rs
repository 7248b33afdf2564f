//! Breakdown rules. Each takes a problem to a formula over smaller problems.
//!
//! A problem with a vector tag follows the rule tree, and is relaxed: it stops at whole blocks.
//! One without tags is the base case inside a pass, and is strict: it computes nothing unneeded.

mod block;
mod leaf;
mod odd;
mod transform;

use crate::formula::{Formula, Node, Problem, Tag};
use crate::plan::Leaf;
use modpoly_core::{Layout, Schedule};

/// The rules, with the choices of one rule tree.
pub struct Rules<'a> {
    /// The radices and the block.
    pub schedule: &'a Schedule,
    /// How the factors at the leaves are multiplied.
    pub leaf: &'a Leaf,
    /// The numbering of the nodes, for a whole transform with odd radices.
    pub layout: Option<Layout>,
}

impl Rules<'_> {
    /// Applies the one rule whose guard holds.
    pub fn step(&self, problem: &Problem, tags: &[Tag]) -> Formula {
        match *problem {
            Problem::Conv { size, lens, kept, node } => {
                self.convolution(size, lens, kept, node, tags)
            }
            Problem::Tft { size, kept, node } => self.tft(size, kept, node, tags),
            Problem::Itft { size, known, next, node } => self.itft(size, known, next, node, tags),
            Problem::BlockProduct(node) => self.block_product(node),
        }
    }

    /// The problem as a formula.
    pub fn call(&self, problem: Problem, tags: &[Tag]) -> Formula {
        let size = match problem {
            Problem::Conv { lens, .. } => lens[0],
            Problem::Tft { size, .. } | Problem::Itft { size, .. } => size,
            Problem::BlockProduct(_) => self.schedule.block,
        };
        Formula::Call { problem, tags: tags.to_vec(), width: elements(size, tags) }
    }

    /// `Conv -> ITFT ∘ P ∘ (TFT ∘ ZP × TFT ∘ ZP)`. Both sides of the cross get the tags in order.
    fn convolution(
        &self,
        size: usize,
        lens: [usize; 2],
        kept: usize,
        node: Node,
        tags: &[Tag],
    ) -> Formula {
        let pad =
            |from, to| Formula::ZeroPad { from: elements(from, tags), to: elements(to, tags) };
        let blocks = kept.div_ceil(self.schedule.block);
        let in_blocks = blocks * self.schedule.block;
        let forward = |len| {
            let tft = self.call(Problem::Tft { size, kept, node }, tags);
            Formula::Compose(vec![pad(size, in_blocks), tft, pad(len, size)])
        };
        let first_node = self.layout.map_or(0, |layout| layout.first_node * layout.subtree_size);
        let first_block = first_node / self.schedule.block;
        let product =
            |index| self.call(Problem::BlockProduct(Node::fixed(first_block + index)), tags);
        let parts = vec![
            pad(size, kept),
            self.call(Problem::Itft { size, known: kept, next: false, node }, tags),
            pad(in_blocks, size),
            self.parallel(Formula::DirectSum((0..blocks).map(product).collect()), size, tags),
            Formula::Cross(Box::new(lens.map(|len| without_identities(forward(len))))),
        ];
        without_identities(Formula::Compose(parts))
    }

    /// Consumes the thread tag where a node is large enough for tasks.
    fn parallel(&self, formula: Formula, size: usize, tags: &[Tag]) -> Formula {
        if tags.first() == Some(&Tag::Threads) && size >= self.schedule.parallel_from {
            return Formula::Parallel(Box::new(formula));
        }
        formula
    }
}

/// How many elements hold `size` coefficients.
fn elements(size: usize, tags: &[Tag]) -> usize {
    match tags.last() {
        Some(Tag::Vector(lanes)) => size.div_ceil(*lanes),
        _ => size,
    }
}

fn without_identities(mut formula: Formula) -> Formula {
    if let Formula::Compose(parts) = &mut formula {
        parts.retain(|part| !matches!(part, Formula::ZeroPad { from, to } if from == to));
    }
    formula
}

/// `[1, 1; 1, -1]`.
fn butterfly() -> Formula {
    Formula::integers(&[&[1, 1], &[1, -1]])
}

//! What a plan comes to at every size of its job.

use super::{RuleTree, Tree};
use crate::job::Job;
use modpoly_core::{Geometry, MAX_ODD_LEVELS};

/// Products shorter than this are as quick by schoolbook, and get no passes of their own.
const LEAST_HALF_BLOCK: usize = 64;

/// The greatest radix at the top of the library's trees. That level reads the operand or writes the
/// result, and so comes in five variants; at radix 8 they would be a fifth of the library's build.
pub const MAX_LIBRARY_ROOT_RADIX: usize = 4;

impl RuleTree {
    /// The sizes that it fixes.
    pub fn geometry(&self, job: &Job) -> Geometry {
        let (lanes, mut odd_radices) = (job.lanes(), [0; MAX_ODD_LEVELS]);
        let Some(tree) = &self.tree else {
            return Geometry {
                lanes,
                bottom: 0,
                block: lanes,
                least_node: lanes,
                leaf_degree: 1,
                odd_radices,
            };
        };
        let odd = tree.radices.iter().filter(|&radix| radix % 2 == 1);
        odd_radices.iter_mut().zip(odd).for_each(|(level, &radix)| *level = radix as u8);
        let (block, leaf_degree) = (tree.block(lanes), tree.leaf.degree);
        let has_half = job.role.is_product()
            && job.role.has_smaller_sizes()
            && !tree.is_by_pairs_alone()
            && block / 2 >= LEAST_HALF_BLOCK.max(2 * leaf_degree * lanes);
        let least_node = if has_half { block / 2 } else { block };
        Geometry { lanes, bottom: tree.bottom, block, least_node, leaf_degree, odd_radices }
    }

    /// The tree that the library takes for a transform of this size, given the radix for each size
    /// and the greatest radix at its top.
    pub fn at_size(&self, radices: &[usize], mut size: usize, top_limit: usize) -> Self {
        let shrink = |tree: &Tree| {
            let mut chain = Vec::new();
            while size > tree.bottom {
                let limit = if chain.is_empty() { top_limit } else { size };
                chain.push(radices[size.ilog2() as usize].min(limit));
                size /= chain[chain.len() - 1];
            }
            Tree { radices: chain, bottom: size, ..tree.clone() }
        };
        Self { tree: self.tree.as_ref().map(shrink), ..self.clone() }
    }
}

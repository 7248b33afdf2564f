//! Where the roots of a transform are kept.
//!
//! A transform walks a remainder tree. Binary node `j` holds a remainder modulo `x^2n - r^2`, where
//! `r` is entry `j` of the root table; its children `2 j` and `2 j + 1` hold the remainders modulo
//! `x^n - r` and `x^n + r`. Node 0 is `x^n - 1` at every size, so a smaller transform's table and
//! output are a prefix of a larger one's. Every other tree is numbered as a heap.
//!
//! Odd node `j` of radix `r` holds a remainder modulo `x^(r n) - t^r`, with `t^i` at entry
//! `ODD_STRIDE * j + i` of the odd table. The root is 1, and the children are `r j + k`.

use crate::Geometry;
use crate::support::subtree_size;

/// The shape of the tree for one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The number of binary subtrees: the odd part of the number of leaves.
    pub subtrees: usize,
    /// The size of each.
    pub subtree_size: usize,
    /// The node at the top of the first.
    pub first_node: usize,
    /// The size, rounded up to whole nodes.
    pub padded_size: usize,
}

impl Layout {
    /// Entries for each node in the odd table.
    pub const ODD_STRIDE: usize = 8;

    /// The tree of `x^size - 1`, or of `x^size + 1` if `negacyclic`.
    #[inline]
    pub fn new(geometry: &Geometry, size: usize, negacyclic: bool) -> Self {
        let subtree_size = subtree_size(size, geometry.leaf_degree);
        let subtrees = size / subtree_size;
        // A block's nodes must start at a multiple of their number.
        let heap_base = subtrees.next_power_of_two().max(geometry.block / geometry.bottom.max(1));
        Self {
            subtrees,
            subtree_size,
            first_node: if negacyclic || subtrees > 1 { heap_base } else { 0 },
            padded_size: geometry.padded(size),
        }
    }

    /// Whether all its nodes are binary, and have the numbers that they have in the tree of `x^n - 1`.
    pub fn is_one_heap(&self) -> bool {
        self.first_node <= 1
    }

    /// The entries in the binary table, and in the odd one.
    pub fn table_lens(&self, geometry: &Geometry) -> [usize; 2] {
        let top_nodes = self.first_node + self.padded_size / self.subtree_size;
        [
            top_nodes * (self.subtree_size / geometry.leaf_degree / 2),
            (self.subtrees - 1).saturating_mul(Self::ODD_STRIDE),
        ]
    }
}

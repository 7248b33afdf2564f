//! Where the roots of a transform are kept.
//!
//! A transform walks a remainder tree. Binary node `j` holds a remainder modulo `x^2n - r^2`, where
//! `r` is entry `j` of the root table; its children `2 j` and `2 j + 1` hold the remainders modulo
//! `x^n - r` and `x^n + r`. Node 0 is `x^n - 1` at every size, so a smaller transform's table and
//! output are a prefix of a larger one's. Every other tree is numbered as a heap.
//!
//! Odd node `j` of radix `r` holds a remainder modulo `x^(r n) - t^r`, with `t^i` at entry
//! `ODD_STRIDE * j + i` of the odd table. The root is 1, and the children are `r j + k`.

use crate::{Geometry, SIZE_CLASSES};

/// The shape of the tree for one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The number of binary subtrees: the odd part of the size.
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
        let subtrees = size >> size.trailing_zeros();
        // A block's nodes must start at a multiple of their number.
        let heap_base =
            subtrees.next_power_of_two().max(geometry.block >> geometry.bottom.trailing_zeros());
        Self {
            subtrees,
            subtree_size: 1 << size.trailing_zeros(),
            first_node: if negacyclic || subtrees > 1 { heap_base } else { 0 },
            padded_size: geometry.padded(size),
        }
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

/// A factor that is the same at every node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    /// One over two to this power.
    Halvings(usize),
    /// `(z^k + z^-k) / 2` for `Cosine(radix, k)`, with `z` of order `radix` and `0 < k < radix / 2`.
    Cosine(usize, usize),
    /// `(z^k - z^-k) / 2`, likewise.
    Sine(usize, usize),
    /// 1.
    One,
    /// -1.
    MinusOne,
    /// Undoes the factor that the form of multiplication leaves in a product of coefficients.
    Unscale,
    /// The scale of the largest transform, over the root that splits `x^n + 1`.
    TwistedScale,
    /// What the inverse transform ends by multiplying with, by the logarithm of its size.
    Scale(usize),
    /// The root of the node whose number is two to this power, in the tree of `x^n - 1`.
    Root(usize),
    /// The negative of that root.
    MinusRoot(usize),
}

impl Constant {
    /// One more than the greatest [`Constant::index`].
    pub const COUNT: usize = Self::MinusRoot(SIZE_CLASSES).index();

    /// Where a field keeps this factor.
    pub const fn index(self) -> usize {
        match self {
            Self::Halvings(count) => count,
            Self::Cosine(radix, k) => SIZE_CLASSES + 3 * (radix - 3) + 2 * (k - 1),
            Self::Sine(radix, k) => Self::Cosine(radix, k).index() + 1,
            Self::One => Self::Sine(7, 3).index() + 1,
            Self::MinusOne => Self::One.index() + 1,
            Self::Unscale => Self::One.index() + 2,
            Self::TwistedScale => Self::One.index() + 3,
            Self::Scale(log) => Self::One.index() + 4 + log,
            Self::Root(log) => Self::Scale(SIZE_CLASSES).index() + log,
            Self::MinusRoot(log) => Self::Root(SIZE_CLASSES).index() + log,
        }
    }
}

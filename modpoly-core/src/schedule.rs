//! A rule tree flattened into tables, so that the runtime can follow it at any size.

use crate::Kind;

/// Tables by size have one entry for each power of two up to the longest length.
pub const SIZE_CLASSES: usize = crate::MAX_LEN.ilog2() as usize + 1;
/// The most odd factors that a length can have.
pub const MAX_ODD_LEVELS: usize = crate::MAX_LEN.ilog(3) as usize;

/// Below this size, the scratch saved is not worth the code for halves.
const LEAST_HALVED_SIZE: usize = 1024;

/// The order in which a program's passes run. Sizes count coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Coefficients in a vector.
    pub lanes: usize,
    /// The size at which the block passes take over; 0 in a program without transforms.
    pub span: usize,
    /// Coefficients in one step of a block pass: a whole number of spans.
    pub block: usize,
    /// The smallest node: the block, or half of it where a program has passes for that too.
    pub least_node: usize,
    /// The degree of the factors at which the transform stops.
    pub leaf_degree: usize,
    /// The odd radices, outermost first, then zeros. They come before all binary ones.
    pub odd_radices: [u8; MAX_ODD_LEVELS],
    /// By the logarithm of its size, the radix that splits an inner node.
    pub radices: [u8; SIZE_CLASSES],
    /// By the logarithm of its size, the radix of a transform's first and last pass.
    pub root_radices: [u8; SIZE_CLASSES],
    /// The radix of truncated nodes; 0 in a program that does not truncate.
    pub truncation_radix: usize,
    /// The least size that is worth several threads.
    pub parallel_from: usize,
    /// An operand of up to this length is multiplied by definition.
    pub short_up_to: usize,
    /// By the logarithm of a transform's size, what [`Strategy::full_from`](crate::Strategy::full_from)
    /// gives. It spares a nearly full product the search for a strategy.
    pub full_from: [u32; SIZE_CLASSES],
}

impl Schedule {
    /// The size of the smallest transform; 0 in a program without transforms.
    #[inline]
    pub const fn least_size(&self) -> usize {
        if self.span < self.least_node { self.span } else { self.least_node }
    }

    /// The words that a transform of this size works on: whole nodes.
    #[inline]
    pub const fn padded(&self, size: usize) -> usize {
        (size + self.least_node - 1) & !(self.least_node - 1)
    }

    /// The words of both working buffers for a product of this size, in a kernel of this length.
    /// With halves, the output has room for the second.
    pub const fn working_words(&self, kind: Kind, len: usize, size: usize) -> usize {
        if self.halves(kind, len, size) { size } else { 2 * self.padded(size) }
    }

    /// The radix that splits a complete inner node, whose size is a power of two.
    #[inline]
    pub const fn radix(&self, size: usize) -> usize {
        self.radices[size.trailing_zeros() as usize] as usize
    }

    /// The radix of the first and last pass of a complete transform. Odd radices work in place,
    /// between passes of a single row.
    #[inline]
    pub const fn root_radix(&self, size: usize) -> usize {
        if size.is_power_of_two() {
            self.root_radices[size.trailing_zeros() as usize] as usize
        } else {
            1
        }
    }

    /// The radix that splits an inner node of which only a part is needed.
    #[inline]
    pub const fn truncated_radix(&self, size: usize) -> usize {
        if size >= self.truncation_radix * self.block { self.truncation_radix } else { 2 }
    }

    /// Whether a transform of this size takes the shorter operand in two halves. The largest of a
    /// kernel does, to keep the scratch within twice a length that is not a power of two.
    #[inline]
    pub const fn halves(&self, kind: Kind, len: usize, size: usize) -> bool {
        size == kind.transform_size(len)
            && len < size
            && size >= 4 * self.block
            && size >= LEAST_HALVED_SIZE
    }

    /// The odd radices, outermost first.
    #[inline]
    pub fn odd_levels(&self) -> impl DoubleEndedIterator<Item = usize> + Clone + '_ {
        let count = self.odd_radices.iter().take_while(|&&radix| radix != 0).count();
        self.odd_radices[..count].iter().map(|&radix| usize::from(radix))
    }
}

//! The sizes that a plan fixes, and that the tables of roots must follow.

/// One class of sizes for each power of two up to the longest length.
pub const SIZE_CLASSES: usize = crate::MAX_LEN.ilog2() as usize + 1;
/// The most odd factors that a length can have.
pub const MAX_ODD_LEVELS: usize = crate::MAX_LEN.ilog(3) as usize;

/// The odd radices, in the order in which a tree takes them unless its plan says otherwise.
pub const ODD_RADICES: [usize; 3] = [7, 5, 3];

/// The most words in a vector.
pub const MAX_LANES: usize = 32;

/// How a program's remainder tree begins and ends. Sizes count coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// The coefficients in a vector.
    pub lanes: usize,
    /// The size of the nodes that straight-line code takes down to their leaves. It is 0 in a
    /// program without transforms.
    pub bottom: usize,
    /// The coefficients that this code takes at a time: one such node, or several if they are too
    /// small to fill the lanes.
    pub block: usize,
    /// The smallest node that can be worked on: the block, or half of it where a program has code
    /// for that too.
    pub least_node: usize,
    /// The degree of the factors at which the transform stops.
    pub leaf_degree: usize,
    /// The odd radices, outermost first, then zeros. They come before all binary ones.
    pub odd_radices: [u8; MAX_ODD_LEVELS],
}

impl Geometry {
    /// The size of the smallest transform; 0 in a program without transforms.
    #[inline]
    pub const fn least_size(&self) -> usize {
        if self.bottom < self.least_node { self.bottom } else { self.least_node }
    }

    /// The words that a transform of this size works on: whole nodes.
    #[inline]
    pub const fn padded(&self, size: usize) -> usize {
        // The runtime asks in each call, and only leaves with an odd factor take a division.
        match self.least_node.is_power_of_two() {
            true => (size + self.least_node - 1) & !(self.least_node - 1),
            false => size.next_multiple_of(self.least_node),
        }
    }

    /// This geometry below the odd levels of this size, if it has no prime factor above `max_radix`.
    pub fn with_odd_levels(mut self, mut size: usize, max_radix: usize) -> Option<Self> {
        let mut levels = self.odd_radices.iter_mut();
        for radix in ODD_RADICES.into_iter().filter(|&radix| radix <= max_radix) {
            while size.is_multiple_of(radix) {
                *levels.next()? = radix as u8;
                size /= radix;
            }
        }
        size.is_power_of_two().then_some(self)
    }

    /// The odd radices, outermost first.
    pub fn odd_levels(&self) -> impl DoubleEndedIterator<Item = usize> + Clone + '_ {
        let count = self.odd_radices.iter().take_while(|&&radix| radix != 0).count();
        self.odd_radices[..count].iter().map(|&radix| usize::from(radix))
    }
}

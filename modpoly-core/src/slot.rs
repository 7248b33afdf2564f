//! The names of generated passes. The generator fills the slots; the runtime calls them.
//!
//! A pass sees its data as `radix` rows, and applies one straight-line codelet to every column.

/// How many terms one call of [`Slot::Define`] adds.
pub const DEFINITION_TERMS: usize = 8;

/// What the first pass of a forward transform may assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    /// The modulus is `x^n - 1`, so some roots are 1.
    Cyclic,
    /// As [`Entry::Cyclic`], and the upper half of the operand is zero.
    HalfEmpty,
    /// Nothing.
    Twisted,
}

/// One generated pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    /// The first forward pass, which reads the caller's words.
    Load {
        /// The number of rows.
        radix: usize,
        /// What it may assume.
        entry: Entry,
    },
    /// A forward pass, in place.
    Forward {
        /// The number of rows.
        radix: usize,
        /// How many rows it computes.
        kept: usize,
    },
    /// An inverse pass, in place.
    Inverse {
        /// The number of rows.
        radix: usize,
        /// How many rows hold remainders. The others hold coefficients.
        known: usize,
        /// Whether it also computes the remainder in row `known`.
        next: bool,
    },
    /// The last inverse pass modulo `x^n - 1`, which scales and writes the caller's words.
    Store {
        /// The number of rows.
        radix: usize,
        /// How many rows hold remainders. The others are zero.
        known: usize,
        /// Whether it also computes the remainder in row `known`, in place.
        next: bool,
    },
    /// The last inverse pass modulo `x^n + 1`, whose upper half takes the second factor.
    StoreTwisted {
        /// The number of rows.
        radix: usize,
    },
    /// The last layers of a forward transform, a block at a time.
    BlockForward,
    /// The first layers of an inverse transform, a block at a time.
    BlockInverse,
    /// [`Slot::BlockForward`] without its first layer, for nodes of half a block.
    HalfBlockForward,
    /// The inverse of that.
    HalfBlockInverse,
    /// The products at the leaves.
    Multiply,
    /// The squares at the leaves.
    Square,
    /// The products at the leaves, added to what is there.
    Accumulate,
    /// Copies the caller's words, reduced.
    Stage,
    /// Adds [`DEFINITION_TERMS`] terms of a product by definition.
    Define,
    /// `f0 * left + f1 * right + addend`, fully reduced.
    Combine,
    /// The whole product as straight-line code.
    Unrolled,
}

/// A radix `r` of up to 16 with a row count `k <= r` has its own place, `2 r + k`.
const FAMILY: usize = 49;
/// Radices 1 to 16 by their logarithm.
const RADICES: usize = 5;

impl Slot {
    /// One more than the greatest [`Slot::index`].
    pub const COUNT: usize = Self::Unrolled.index() + 1;

    /// The complete forward pass of this radix.
    #[inline]
    pub const fn forward(radix: usize) -> Self {
        Self::Forward { radix, kept: radix }
    }

    /// The complete inverse pass of this radix.
    #[inline]
    pub const fn inverse(radix: usize) -> Self {
        Self::Inverse { radix, known: radix, next: false }
    }

    /// The complete last pass of this radix.
    #[inline]
    pub const fn store(radix: usize, twisted: bool) -> Self {
        if twisted && radix > 1 {
            Self::StoreTwisted { radix }
        } else {
            Self::Store { radix, known: radix, next: false }
        }
    }

    /// The first pass of this radix. A single row has nothing to assume.
    #[inline]
    pub const fn load(radix: usize, entry: Entry) -> Self {
        Self::Load { radix, entry: if radix > 1 { entry } else { Entry::Cyclic } }
    }

    /// Where a program keeps this pass.
    #[inline(always)]
    pub const fn index(self) -> usize {
        #[inline]
        const fn place(radix: usize, rows: usize) -> usize {
            // Odd radices are never truncated, and take the free places 0 to 2.
            if radix > 1 && radix % 2 == 1 { radix / 2 - 1 } else { 2 * radix + rows }
        }
        const EDGES: usize = 5 * FAMILY;
        const SINGLES: usize = EDGES + 4 * RADICES;
        match self {
            Self::Forward { radix, kept } => place(radix, kept),
            Self::Inverse { radix, known, next } => {
                (1 + next as usize) * FAMILY + place(radix, known)
            }
            Self::Store { radix, known, next } => {
                (3 + next as usize) * FAMILY + place(radix, known)
            }
            Self::Load { radix, entry } => {
                EDGES + entry as usize * RADICES + radix.trailing_zeros() as usize
            }
            Self::StoreTwisted { radix } => EDGES + 3 * RADICES + radix.trailing_zeros() as usize,
            Self::BlockForward => SINGLES,
            Self::BlockInverse => SINGLES + 1,
            Self::Multiply => SINGLES + 2,
            Self::Accumulate => SINGLES + 3,
            Self::Stage => SINGLES + 4,
            Self::Define => SINGLES + 5,
            Self::Combine => SINGLES + 6,
            Self::Square => SINGLES + 7,
            Self::HalfBlockForward => SINGLES + 8,
            Self::HalfBlockInverse => SINGLES + 9,
            Self::Unrolled => SINGLES + 10,
        }
    }
}

//! Chooses the length `m` of the blocks of a series.
//!
//! Short blocks follow a length that is no power of two closely, and make the first block a small
//! part of the work. But the pointwise products grow as the square of the number of blocks.

use crate::cyclic::LEAST_SIZE;
use crate::thresholds::Thresholds;

/// The work of an algorithm on blocks, in transforms of size `2m`.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// For the first block, with all that is computed from it beforehand.
    pub first: u64,
    /// For each later block.
    pub each: u64,
    /// Whether symmetry halves the pointwise products.
    pub is_symmetric: bool,
}

/// The most blocks that are considered, unless a kernel is shorter than such a block.
pub(super) const MAX_BLOCKS: usize = 32;

impl Cost {
    /// The cheapest power of two below `n`, which exceeds half of [`LEAST_SIZE`].
    pub fn block_len(self, n: usize, thresholds: &Thresholds) -> usize {
        let least = n.div_ceil(MAX_BLOCKS).next_power_of_two().max(LEAST_SIZE / 2);
        let lens = (least.ilog2()..=(n - 1).ilog2()).map(|log| 1 << log);
        lens.min_by_key(|&len| self.time(n, len, thresholds)).unwrap_or(least)
    }

    /// In layers of butterflies on two coefficients.
    fn time(self, n: usize, len: usize, thresholds: &Thresholds) -> u64 {
        let count = n.div_ceil(len) as u64;
        // Each call has a fixed cost too, of about 256 of those.
        let transform = len as u64 * u64::from((2 * len).ilog2()) + 256;
        let products = count * (count + 1) / if self.is_symmetric { 4 } else { 2 };
        (self.first + self.each * (count - 1)) * transform
            + products * len as u64 * thresholds.pointwise_layers
    }
}

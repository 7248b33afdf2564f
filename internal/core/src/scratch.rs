//! How much room a working vector takes beyond its own words.

use crate::Operation;

/// A cache line.
pub const LINE_BYTES: usize = 64;

/// Addresses that are nearer than this, within a page, get in each other's way.
pub const CLEARANCE_BYTES: usize = 256;

/// A vector of up to this size only starts on a cache line. A larger one also keeps clear of its
/// neighbours, which takes up to two steps for each of three.
pub const SMALL_BYTES: usize = 2048;

/// The most words of this size that are skipped to place a vector of so many.
#[inline]
pub const fn slack(len: usize, word_bytes: usize) -> usize {
    let clearing = if len > SMALL_BYTES / word_bytes { 3 * 2 * CLEARANCE_BYTES } else { 0 };
    (LINE_BYTES + clearing) / word_bytes
}

/// A length, rounded up so that what follows starts on a cache line in words of any size.
#[inline]
pub const fn in_lines(len: usize) -> usize {
    len.div_ceil(crate::MAX_LANES).saturating_mul(crate::MAX_LANES)
}

/// The caller's words that hold so many lanes, given the bytes in each.
#[inline]
pub const fn words_holding(lanes: usize, [lane_bytes, word_bytes]: [usize; 2]) -> usize {
    // Both are powers of two, and a short product would notice a division.
    let [lane_log, word_log] = [lane_bytes.trailing_zeros(), word_bytes.trailing_zeros()];
    if lane_log < word_log {
        lanes.saturating_add((1 << (word_log - lane_log)) - 1) >> (word_log - lane_log)
    } else {
        lanes.saturating_mul(1 << (lane_log - word_log))
    }
}

/// The operations that between them need the most memory.
pub const GREEDIEST: [Operation; 3] =
    [Operation::CompleteProduct, Operation::Product, Operation::SumOfProducts];

/// The caller's words of scratch for all products, given the working and the spare memory that each of
/// [`GREEDIEST`] needs, and the bytes in a lane and in a word.
///
/// A linear product that changes no ring lays spare memory over its result, if that is shorter than its working
/// memory. A sum of products also needs `partial_sum` words of its own.
pub fn for_calls(
    calls: [[usize; 2]; 3],
    wraps: bool,
    changes_ring: bool,
    partial_sum: usize,
    bytes: [usize; 2],
) -> usize {
    let words = |[working, spare]: [usize; 2]| match working.max(spare) {
        0 => 0,
        longer => {
            let own_spare = if spare < working && !wraps && !changes_ring { 0 } else { spare };
            // Copies of lopsided operands may end in one more line than those of balanced ones.
            let margin =
                2 * slack(longer, bytes[0]) + if changes_ring { crate::MAX_LANES } else { 0 };
            words_holding(working.saturating_add(own_spare).saturating_add(margin), bytes)
        }
    };
    words(calls[0]).max(words(calls[1])).max(words(calls[2]).saturating_add(partial_sum))
}

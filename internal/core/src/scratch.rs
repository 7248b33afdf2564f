//! How much room a working vector takes beyond its own words.

use crate::Kind;
use crate::crt::Basis;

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

/// The scratch for the products of an engine, given the working vector and the spare memory of the
/// calls that need most. In a linear product, spare memory that is shorter than the working vector
/// lies over the result.
pub fn for_calls(calls: [[usize; 2]; 2], wraps: bool, word_bytes: usize) -> usize {
    let words =
        |[working, spare]: [usize; 2]| working + if spare < working && !wraps { 0 } else { spare };
    match calls[0][0].max(calls[1][0]) {
        0 => 0,
        working => words(calls[0]).max(words(calls[1])) + 2 * slack(working, word_bytes),
    }
}

/// A length, rounded up so that what follows starts on a cache line in words of any size.
#[inline]
pub const fn in_lines(len: usize) -> usize {
    len.div_ceil(crate::MAX_LANES).saturating_mul(crate::MAX_LANES)
}

/// The caller's words that hold so many lanes from a cache line on, given the bytes in each.
#[inline]
pub const fn words_holding(lanes: usize, [lane_bytes, word_bytes]: [usize; 2]) -> usize {
    let words = if lane_bytes < word_bytes {
        lanes.div_ceil(word_bytes / lane_bytes)
    } else {
        lanes.saturating_mul(lane_bytes / word_bytes)
    };
    words.saturating_add(LINE_BYTES / word_bytes)
}

/// The caller's words for an engine's scratch, after copies of these lengths in its lanes.
pub fn with_copies(copies: [usize; 3], scratch: usize, bytes: [usize; 2]) -> usize {
    words_holding(copies.into_iter().map(in_lines).fold(scratch, usize::saturating_add), bytes)
}

/// The words that so many rows of `len` residues take. Each starts on a cache line, in words of 32 bits or more.
#[inline]
pub const fn for_rows(rows: usize, len: usize) -> usize {
    const LINE_WORDS: usize = LINE_BYTES / size_of::<u32>();
    // The extra line keeps equal places of the rows in different cache sets.
    rows.saturating_mul(len.next_multiple_of(LINE_WORDS) + LINE_WORDS)
}

/// The caller's words for a product through several primes: the rows of residues, copies of operands
/// with `both` coefficients together, and the scratch of one prime's engine. `bytes` are those of a lane and a word.
pub fn with_residues(
    (kind, len): (Kind, usize),
    basis: Basis,
    both: usize,
    scratch: usize,
    bytes: [usize; 2],
) -> usize {
    let (len, copies) = if kind.wraps() { (len, both) } else { (both.min(len), both.min(len + 1)) };
    let words = for_rows(basis.rows(), len).saturating_add(copies).saturating_add(scratch);
    words_holding(words, bytes)
}

//! The steps on single words: those that only move data, and those too short for vectors.
//!
//! A vector comes as its address and its length. Inputs and output must not overlap.

use super::abi::{Field, Unsigned};
use super::divisor::add_mod;
use core::slice::from_raw_parts;

/// As many words as both have.
#[inline]
pub unsafe fn copy<W>(from: *mut W, len: usize, out: *mut W, out_len: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe { out.copy_from_nonoverlapping(from, len.min(out_len)) }
}

#[inline]
pub unsafe fn clear<W>(out: *mut W, len: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe { out.write_bytes(0, len) }
}

/// The coefficients of the product of any words, from degree `first` on; in `[0, p)`.
#[expect(clippy::too_many_arguments, reason = "three vectors, as generated code has them")]
pub unsafe fn coefficients<W: Unsigned>(
    field: &Field<W>,
    left: *mut W,
    left_len: usize,
    right: *mut W,
    right_len: usize,
    out: *mut W,
    len: usize,
    first: usize,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        let (a, b) = (from_raw_parts(left, left_len), from_raw_parts(right, right_len));
        for index in 0..len {
            out.add(index).write(W::truncate(field.divisor.coefficient(a, b, first + index)));
        }
    }
}

/// Adds words times the constant of this index to `out`; all in `[0, p)`.
pub unsafe fn add_multiple<W: Unsigned>(
    field: &Field<W>,
    from: *mut W,
    len: usize,
    out: *mut W,
    out_len: usize,
    constant: usize,
) {
    // SAFETY: the caller vouches for the words and the index.
    unsafe {
        let (divisor, weight) = (&field.divisor, (*field.plain_constants.add(constant)).into());
        for index in 0..len.min(out_len) {
            let term = divisor.product(weight, (*from.add(index)).into());
            *out.add(index) = W::truncate(add_mod((*out.add(index)).into(), term, divisor.modulus));
        }
    }
}

/// Hints that these words will soon be read. They need not exist.
#[inline]
pub unsafe fn prefetch<W>(start: *mut W, len: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    for offset in (0..len * size_of::<W>()).step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.cast::<i8>().wrapping_add(offset)) };
    }
    let _ = (start, len);
}

/// The index with its bits reversed, among `len` indices: a power of two.
#[inline]
fn reversed(index: usize, len: usize) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - len.trailing_zeros()).unwrap_or(0)
}

/// Word `i` goes to `stride` times `i` reversed.
pub unsafe fn scatter_reversed<W: Copy>(
    from: *mut W,
    len: usize,
    out: *mut W,
    _: usize,
    stride: usize,
) {
    // SAFETY: the caller vouches for the words.
    (0..len).for_each(|index| unsafe {
        out.add(stride * reversed(index, len)).write(*from.add(index))
    });
}

/// Word `i` comes from `stride` times `i` reversed.
pub unsafe fn gather_reversed<W: Copy>(
    from: *mut W,
    _: usize,
    out: *mut W,
    len: usize,
    stride: usize,
) {
    // SAFETY: the caller vouches for the words.
    (0..len).for_each(|index| unsafe {
        out.add(index).write(*from.add(stride * reversed(index, len)))
    });
}

/// The part of a bit reversal in place that falls to `count` tiles from `first` on.
///
/// The middle bits of an index choose a tile of 8 by 8 words, and the outer bits a row and a column
/// in it. Tiles swap in pairs, transposed, so memory is touched a row at a time. A pair falls to the
/// first of its tiles, and a vector that is shorter than a tile counts as one.
pub unsafe fn reverse_tiles<W: Copy>(words: *mut W, len: usize, first: usize, count: usize) {
    const SIDE: usize = 8;
    const ORDER: [usize; SIDE] = [0, 4, 2, 6, 1, 5, 3, 7];
    let tiles = len / (SIDE * SIDE);
    if tiles == 0 {
        for index in (0..len).filter(|&index| index < reversed(index, len)) {
            // SAFETY: both indices are below the length.
            unsafe { words.add(index).swap(words.add(reversed(index, len))) };
        }
        return;
    }
    let rows = ORDER.map(|row| words.wrapping_add(row * tiles * SIDE).cast::<[W; SIDE]>());
    // SAFETY: the rows lie within the words, and no other part touches the pairs of this one.
    let read = |tile: usize| -> [[W; SIDE]; SIDE] {
        core::array::from_fn(|i| unsafe { rows[i].add(tile).read() })
    };
    let write_transposed = |tile: usize, source: &[[W; SIDE]; SIDE]| {
        for (i, row) in rows.iter().enumerate() {
            // SAFETY: as above.
            unsafe { row.add(tile).write(core::array::from_fn(|j| source[j][i])) };
        }
    };
    let mut partner = reversed(first, tiles);
    for tile in first..first + count {
        if tile <= partner {
            let (own, other) = (read(tile), read(partner));
            write_transposed(tile, &other);
            write_transposed(partner, &own);
        }
        // Counting up flips the lowest bits of the tile, and so as many of its partner's highest.
        partner ^= tiles - (tiles >> (tile.trailing_ones() + 1));
    }
}

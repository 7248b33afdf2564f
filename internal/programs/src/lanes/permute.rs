//! The steps that put words or rows in another order.
//!
//! A vector comes as its address and its length. Inputs and output must not overlap.

/// The rows and the columns in a tile of a bit reversal.
const SIDE: usize = 8;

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
    let read = |tile: usize| -> [[W; SIDE]; SIDE] {
        // SAFETY: the rows lie within the words, and no other part touches the pairs of this one.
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

/// The part of a bit reversal of `rows` rows that falls to `count` turns from `first` on. Each row has one turn, and a
/// pair falls to the first of its rows.
///
/// The turns go through tiles as in [`reverse_tiles`], so that both sides of the swaps are runs of neighbouring rows.
pub unsafe fn reverse_rows<W>(
    words: *mut W,
    rows: usize,
    width: usize,
    first: usize,
    count: usize,
) {
    let (side, tiles) = if rows >= SIDE * SIDE { (SIDE, rows / (SIDE * SIDE)) } else { (1, rows) };
    let row_of = |turn: usize| {
        let (tile, run) = ((turn / (SIDE * SIDE)) & (tiles - 1), turn / SIDE % SIDE);
        if side == 1 { turn } else { (run * tiles + tile) * SIDE + turn % SIDE }
    };
    for turn in first..first + count {
        let (row, later) = (row_of(turn), row_of(turn + SIDE * SIDE));
        // SAFETY: a prefetch needs no words.
        unsafe {
            super::moves::prefetch(words.wrapping_add(reversed(later, rows) * width), width.min(32))
        };
        let partner = reversed(row, rows);
        if row < partner {
            // SAFETY: both rows lie within the words, and no other part touches them.
            unsafe {
                core::ptr::swap_nonoverlapping(
                    words.add(row * width),
                    words.add(partner * width),
                    width,
                )
            }
        }
    }
}

/// Copies `count` rows from row `first` on, of a matrix whose rows are taken in bit-reversed order.
pub unsafe fn gather_rows<W>(
    out: *mut W,
    matrix: *mut W,
    rows: usize,
    first: usize,
    count: usize,
    width: usize,
) {
    // The rows lie far apart, so the processor cannot foresee them.
    const AHEAD: usize = 8;
    let row =
        |index: usize| matrix.wrapping_add(reversed((first + index) & (rows - 1), rows) * width);
    for index in 0..count {
        // SAFETY: the caller vouches for the words.
        unsafe {
            super::moves::prefetch(row(index + AHEAD), width.min(128));
            out.add(index * width).copy_from_nonoverlapping(row(index), width);
        }
    }
}

/// Swaps word `k` with word `len - k`.
pub unsafe fn mirror<W>(words: *mut W, len: usize) {
    // SAFETY: the caller vouches for the words, of which there is at least one.
    unsafe { core::slice::from_raw_parts_mut(words, len)[1..].reverse() }
}

/// Word `q` comes from word `powers[q]`.
pub unsafe fn gather_powers<W: Copy>(
    powers: *const u32,
    from: *mut W,
    _: usize,
    out: *mut W,
    len: usize,
) {
    // SAFETY: the caller vouches for the words, and for a power of each.
    (0..len).for_each(|q| unsafe { out.add(q).write(*from.add(*powers.add(q) as usize)) });
}

/// Word `m` goes to word `powers[len - m]`, which is the inverse of `powers[m]`.
pub unsafe fn scatter_powers<W: Copy>(
    powers: *const u32,
    from: *mut W,
    len: usize,
    out: *mut W,
    _: usize,
) {
    // SAFETY: the caller vouches for the words, and for `len + 1` powers.
    (0..len).for_each(|m| unsafe { out.add(*powers.add(len - m) as usize).write(*from.add(m)) });
}

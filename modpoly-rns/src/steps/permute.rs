//! The moves of an automorphism. Every address depends on the exponent alone.

use modpoly_core::records::PERMUTED_WORDS;

/// Coefficient `j` of the result is coefficient `j / e` of the operand, modulo `2 L`; from `L` on, negated.
pub unsafe fn gather_coefficients(
    row: *mut u64,
    degree: usize,
    tile: *mut u64,
    _: usize,
    first: usize,
    count: usize,
    inverse: usize,
) {
    let mut source = first.wrapping_mul(inverse);
    for place in 0..count {
        // SAFETY: the degree is a power of two, and the caller vouches for the row and for two rows of the tile.
        unsafe {
            let word = *row.add(source & (degree - 1));
            let negated = word & u64::from(source & degree != 0).wrapping_neg();
            tile.add(place).write(word ^ negated);
            tile.add(count + place).write(negated);
        }
        source = source.wrapping_add(inverse);
    }
}

/// The lowest `log2(len)` bits of an index, reversed.
#[inline]
const fn reversed(index: usize, len: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())
}

/// The words in a cache line, and the lines in a full tile.
const LINE: usize = 8;
const LINES: usize = PERMUTED_WORDS / LINE;

/// A constant table of bytes, from an expression in the index.
macro_rules! table {
    ($len:expr, |$index:ident| $entry:expr) => {{
        let (mut table, mut $index) = ([0; $len], 0);
        while $index < $len {
            (table[$index], $index) = ($entry as u8, $index + 1);
        }
        table
    }};
}

static REVERSED_LINES: [u8; LINES] = table!(LINES, |line| reversed(line, LINES));

/// Where each place of a line comes from: by `e` modulo 8, then by what the lower bits of `k` carry, then by the place.
static PLACES: [u8; LINE * LINE * LINE] = table!(LINE * LINE * LINE, |index| {
    reversed(reversed(index, LINE) * (index / LINE / LINE) + index / LINE, LINE)
});

/// Value `k` is that at the power `2 k + 1` of the root, so it comes from value `k e + (e - 1) / 2`. In bit-reversed
/// order the lowest bits of `k` number a tile, and the next ones a line in it. So a whole tile comes from one tile,
/// and a whole line from one line.
pub unsafe fn gather_values(
    row: *mut u64,
    degree: usize,
    tile: *mut u64,
    _: usize,
    first: usize,
    count: usize,
    exponent: usize,
) {
    let source = |k: usize| k.wrapping_mul(exponent).wrapping_add(exponent / 2);
    if count < PERMUTED_WORDS {
        for place in 0..count {
            let from = reversed(source(reversed(first + place, degree)), degree);
            // SAFETY: the place is below the degree, and the caller vouches for the row and the tile.
            unsafe { tile.add(place).write(*row.add(from)) };
        }
        return;
    }
    let tiles = degree / PERMUTED_WORDS;
    let k = source(reversed(first / PERMUTED_WORDS, tiles));
    let (from, mut upper) =
        (row.wrapping_add(reversed(k, tiles) * PERMUTED_WORDS), k >> tiles.ilog2());
    let places = &PLACES.as_chunks::<LINE>().0[exponent % LINE * LINE..][..LINE];
    for &line in &REVERSED_LINES {
        let from = from.wrapping_add(usize::from(REVERSED_LINES[upper % LINES]) * LINE);
        for (place, &source) in places[upper / LINES % LINE].iter().enumerate() {
            // SAFETY: both places lie within their tiles, for which the caller vouches.
            unsafe { tile.add(usize::from(line) * LINE + place).write(*from.add(source.into())) };
        }
        upper = upper.wrapping_add(exponent);
    }
}

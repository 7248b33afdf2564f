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
fn reversed(index: usize, len: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())
}

static REVERSED: [u8; PERMUTED_WORDS] = {
    let (mut table, mut index) = ([0; PERMUTED_WORDS], 0);
    while index < PERMUTED_WORDS {
        (table[index], index) = ((index as u8).reverse_bits(), index + 1);
    }
    table
};

/// Value `k` is that at the power `2 k + 1` of the root, so it comes from value `k e + (e - 1) / 2`. In bit-reversed
/// order the lower bits of `k` number a block of `count` places, and so a whole block comes from one block.
pub unsafe fn gather_values(
    row: *mut u64,
    degree: usize,
    tile: *mut u64,
    _: usize,
    first: usize,
    count: usize,
    exponent: usize,
) {
    let (blocks, shift) = (degree / count, (PERMUTED_WORDS / count).ilog2());
    let source = reversed(first / count, blocks).wrapping_mul(exponent).wrapping_add(exponent / 2);
    let block = row.wrapping_add(reversed(source, blocks) * count);
    // The upper bits of the source's `k`, at the top of a byte, where reversing leaves them below `count`.
    let (mut upper, step) = (((source / blocks) << shift) as u8, (exponent << shift) as u8);
    for &place in REVERSED.iter().step_by(1 << shift) {
        // SAFETY: both places are below `count`, and the caller vouches for the row and the tile.
        unsafe { tile.add(place.into()).write(*block.add(REVERSED[usize::from(upper)].into())) };
        upper = upper.wrapping_add(step);
    }
}

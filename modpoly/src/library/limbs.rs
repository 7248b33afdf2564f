//! Products of short natural numbers, on scalars.

use super::sums::Sum;

/// The limbs of the shorter number that stay in registers for one sweep over the other.
const STRIP: usize = 4;

/// The fewest limbs that Karatsuba's rule splits.
const LEAST_SPLIT: usize = 40;

/// The most limbs of the shorter number.
pub(crate) const MAX_SHORT_LIMBS: usize = 192;

/// Writes the product.
///
/// # Safety
/// Neither number is empty, one has at most [`MAX_SHORT_LIMBS`], and `out` has room for the limbs of both.
#[inline]
pub(crate) unsafe fn short_product(x: &[u64], y: &[u64], out: *mut u64) {
    let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
    // SAFETY: the caller's promise. The output is cleared before it becomes a slice.
    unsafe {
        if short.len() < LEAST_SPLIT {
            return by_definition(long, short, out);
        }
        out.write_bytes(0, long.len() + short.len());
        in_pieces(long, short, core::slice::from_raw_parts_mut(out, long.len() + short.len()));
    }
}

/// Adds the product to zeros, in pieces of the long number that are as long as the short one.
#[inline(never)]
fn in_pieces(long: &[u64], short: &[u64], out: &mut [u64]) {
    // A piece's product takes 2 n limbs, and its splits less than 2 n + 16 more.
    let mut memory = [0; 4 * MAX_SHORT_LIMBS + 16];
    let (product, scratch) = memory.split_at_mut(2 * short.len());
    for (start, piece) in (0..).step_by(short.len()).zip(long.chunks(short.len())) {
        let (out, product) = (
            &mut out[start..][..piece.len() + short.len()],
            &mut product[..piece.len() + short.len()],
        );
        if start == 0 {
            karatsuba(short, piece, out, scratch);
            continue;
        } else if piece.len() == short.len() {
            karatsuba(short, piece, product, scratch);
        } else {
            // SAFETY: the piece is the shorter, and the product has its length.
            unsafe { short_product(short, piece, product.as_mut_ptr()) };
        }
        add(out, product);
    }
}

/// For two numbers of equal length. With `x = x0 + B x1` and `y` alike, the middle term of the product
/// is `x0 y0 + x1 y1 - (x0 - x1) (y0 - y1)`.
fn karatsuba(x: &[u64], y: &[u64], out: &mut [u64], scratch: &mut [u64]) {
    assert!(x.len() == y.len() && out.len() == 2 * x.len());
    if x.len() < LEAST_SPLIT {
        // SAFETY: the output was just checked, and a half of a split number is not empty.
        return unsafe { by_definition(x, y, out.as_mut_ptr()) };
    }
    let half = x.len().div_ceil(2);
    let ((x0, x1), (y0, y1)) = (x.split_at(half), y.split_at(half));
    let (middle, scratch) = scratch.split_at_mut(2 * half + 1);
    let (low, high) = out.split_at_mut(2 * half);
    let (dx, dy) = low.split_at_mut(half);
    let is_negative = distance(x0, x1, dx) != distance(y0, y1, dy);
    karatsuba(dx, dy, &mut middle[..2 * half], scratch);
    karatsuba(x0, y0, low, scratch);
    karatsuba(x1, y1, high, scratch);
    // The middle term fits its limbs, so it may wrap around on the way.
    middle[2 * half] = 0;
    if !is_negative {
        middle.iter_mut().for_each(|limb| *limb = !*limb);
        add(middle, &[1]);
    }
    add(middle, low);
    add(middle, high);
    add(&mut out[half..], middle);
}

/// Writes `|a - b|`, and tells whether `a < b`. `b` may be one limb shorter.
fn distance(a: &[u64], b: &[u64], out: &mut [u64]) -> bool {
    let (low, top) = a.split_at(b.len());
    let is_less = top.iter().all(|&limb| limb == 0) && low.iter().rev().lt(b.iter().rev());
    let (greater, less) = if is_less { (b, low) } else { (low, b) };
    // The complement of `!greater + less` is the difference.
    out.iter_mut().zip(greater.iter().chain(top)).for_each(|(to, &limb)| *to = !limb);
    add(out, less);
    out.iter_mut().for_each(|limb| *limb = !*limb);
    is_less
}

/// Adds a number that is no longer than the sum. What is carried out of that is dropped.
fn add(sum: &mut [u64], addend: &[u64]) {
    let ((low, high), mut carry) = (sum.split_at_mut(addend.len()), false);
    let mut step = |(to, &limb): (&mut u64, &u64)| (*to, carry) = to.carrying_add(limb, carry);
    // Within a group, the carry stays in the processor's flag.
    let ((groups, rest), (limbs, last)) = (low.as_chunks_mut::<8>(), addend.as_chunks::<8>());
    groups
        .iter_mut()
        .zip(limbs)
        .for_each(|(group, limbs)| group.iter_mut().zip(limbs).for_each(&mut step));
    rest.iter_mut().zip(last).for_each(&mut step);
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = limb.overflowing_add(1);
    }
}

/// # Safety
/// `short` is not empty and no longer than `long`, and `out` has room for the limbs of both.
unsafe fn by_definition(long: &[u64], short: &[u64], out: *mut u64) {
    let (first, rest) = short.split_at((short.len() - 1) % STRIP + 1);
    // SAFETY: the caller's promise. Each strip adds to the limbs that the earlier ones wrote.
    unsafe {
        match *first {
            [a] => strip::<1, false>(long, [a], out),
            [a, b] => strip::<2, false>(long, [a, b], out),
            [a, b, c] => strip::<3, false>(long, [a, b, c], out),
            _ => strip::<STRIP, false>(long, first.as_chunks().0[0], out),
        }
        for (index, &limbs) in rest.as_chunks::<STRIP>().0.iter().enumerate() {
            strip::<STRIP, true>(long, limbs, out.add(first.len() + index * STRIP));
        }
    }
}

/// Writes `long * limbs`, plus the `long.len()` limbs that are there if `ADDS`, column by column.
///
/// # Safety
/// `long` has at least `K` limbs, and `out` has room for `K` more than that.
#[inline(never)]
unsafe fn strip<const K: usize, const ADDS: bool>(long: &[u64], limbs: [u64; K], out: *mut u64) {
    // What a column hands on is below (K + 1) 2^64, so that a limb can be added to it.
    let (len, long, mut carry) = (long.len(), long.as_ptr(), 0u128);
    let mut column = |place: usize, first: usize, end: usize, adds: bool| {
        // SAFETY: the callers below keep each index within its number.
        unsafe {
            let start = carry.wrapping_add(if adds { (*out.add(place)).into() } else { 0 });
            let add = |sum: [u64; 3], j: usize| sum.add_product(*long.add(place - j), limbs[j]);
            let [low, high, top] = (first..end).fold([start as u64, (start >> 64) as u64, 0], add);
            out.add(place).write(low);
            carry = u128::from(top) << 64 | u128::from(high);
        }
    };
    (0..K - 1).for_each(|place| column(place, 0, place + 1, ADDS));
    (K - 1..len).for_each(|place| column(place, 0, K, ADDS));
    (0..K).for_each(|past| column(len + past, past + 1, K, false));
}

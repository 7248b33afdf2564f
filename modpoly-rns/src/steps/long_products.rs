//! One coefficient of a schoolbook product of signed numbers. A factor is its magnitude, and then a word that is
//! all ones if it is negative.

use super::sign_of;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use modpoly_programs::scalars::limbs::add;
use modpoly_programs::scalars::sums::Sum;

/// The limbs to which both factors are best padded, if they are then multiplied in straight-line code.
pub fn unrolled_limbs([a, b]: [usize; 2]) -> Option<usize> {
    match a.max(b) {
        longer @ ..=4 => Some(longer),
        longer @ ..=8 if 2 * a.min(b) >= longer => Some(longer.next_multiple_of(2)),
        _ => None,
    }
}

/// The words of working memory, for products of so many limbs. The first word is set to the bytes of an
/// allocation that failed, and else left alone.
pub fn long_products_spare(limbs: usize) -> usize {
    1 + 3 * (limbs + 1)
}

pub unsafe fn sum_of_long_products(
    a: *mut u64,
    _: usize,
    out: *mut u64,
    room: usize,
    a_limbs: usize,
    b: *mut u64,
    b_limbs: usize,
    count: usize,
    spare: *mut u64,
) {
    // SAFETY: the caller vouches for the words, which do not overlap.
    let (a, b, out, spare) = unsafe {
        (
            from_raw_parts(a, count * (a_limbs + 1)),
            from_raw_parts(b, count * (b_limbs + 1)),
            from_raw_parts_mut(out, room),
            from_raw_parts_mut(spare, long_products_spare(a_limbs + b_limbs)),
        )
    };
    match [a_limbs, b_limbs] {
        [1, 1] => in_registers::<2, 3>(a, b, out),
        [2, 2] => in_registers::<3, 5>(a, b, out),
        [3, 3] => in_registers::<4, 7>(a, b, out),
        [4, 4] => in_registers::<5, 9>(a, b, out),
        [6, 6] => in_registers::<7, 13>(a, b, out),
        [8, 8] => in_registers::<9, 17>(a, b, out),
        _ => in_memory(a.chunks(a_limbs + 1).zip(b.rchunks(b_limbs + 1)), spare, out),
    }
}

/// Writes a signed number that fits `out`.
#[inline]
fn deliver(sum: &[u64], out: &mut [u64]) {
    let sign = sign_of(sum[sum.len() - 1]);
    for (place, limb) in out.iter_mut().enumerate() {
        *limb = sum.get(place).copied().unwrap_or(sign);
    }
}

/// Runs a block for each index below a constant of at most 15. The compiler would leave nested loops rolled.
macro_rules! unrolled {
    ($index:ident < $end:expr, $block:block) => { unrolled!($index < $end, $block, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14) };
    ($index:ident < $end:expr, $block:block, $($value:literal)*) => {$({
        let $index: usize = core::convert::identity($value);
        if $index < $end $block
    })*};
}

/// For factors of `WORDS` with their signs, and a sum of `SUM` limbs.
#[inline(never)]
fn in_registers<const WORDS: usize, const SUM: usize>(a: &[u64], b: &[u64], out: &mut [u64]) {
    let (mut sum, limbs) = ([0u64; SUM], WORDS - 1);
    for (x, y) in a.as_chunks::<WORDS>().0.iter().zip(b.as_chunks::<WORDS>().0.iter().rev()) {
        // Column by column, so that only three words are under way.
        let (mut product, mut column) = ([0u64; SUM], [0u64; 3]);
        unrolled!(place < 2 * limbs - 1, {
            for i in (place + 1).saturating_sub(limbs)..limbs.min(place + 1) {
                column = column.add_product(x[i], y[place - i]);
            }
            (product[place], column) = (column[0], [column[1], column[2], 0]);
        });
        product[2 * limbs - 1] = column[0];
        // A negative product is its complement plus 1.
        let sign = x[limbs] ^ y[limbs];
        let mut carry = sign != 0;
        for (total, limb) in sum.iter_mut().zip(product.map(|limb| limb ^ sign)) {
            (*total, carry) = total.carrying_add(limb, carry);
        }
    }
    deliver(&sum, out);
}

/// The positive products and the negative ones have a sum each.
#[inline(never)]
fn in_memory<'a>(
    pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>,
    spare: &mut [u64],
    out: &mut [u64],
) {
    let len = spare.len() / 3;
    let (failure, spare) = spare.split_at_mut(1);
    let (product, sums) = spare.split_at_mut(len);
    sums.fill(0);
    for (x, y) in pairs {
        let ([x @ .., x_sign], [y @ .., y_sign]) = (x, y) else {
            unreachable!("a factor has a sign")
        };
        if let Err(modpoly::Error::OutOfMemory { bytes }) =
            modpoly::mul_limbs_into(x, y, &mut product[..len - 1])
        {
            failure[0] = bytes;
        }
        let sum = &mut sums[usize::from(x_sign != y_sign) * len..];
        // SAFETY: the product and the sum have these lengths.
        unsafe { add(product.as_mut_ptr(), len - 1, sum.as_mut_ptr(), len) };
    }
    let ((positive, negative), mut borrow) = (sums.split_at_mut(len), false);
    for (limb, &subtrahend) in positive.iter_mut().zip(&*negative) {
        (*limb, borrow) = limb.borrowing_sub(subtrahend, borrow);
    }
    deliver(positive, out);
}

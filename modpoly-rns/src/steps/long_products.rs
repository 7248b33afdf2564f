//! One coefficient of a schoolbook product of signed numbers. A factor is its magnitude, and then a word that is
//! all ones if it is negative.

use super::sign_of;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use modpoly_programs::scalars::limbs::add;

/// Factors that both have the same number of limbs, up to this, are multiplied in registers.
pub const UNROLLED_LIMBS: usize = 4;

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
        [UNROLLED_LIMBS, UNROLLED_LIMBS] => in_registers::<5, 9>(a, b, out),
        _ => in_memory(a.chunks_exact(a_limbs + 1).zip(b.rchunks_exact(b_limbs + 1)), spare, out),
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

/// For factors of `WORDS` with their signs, and a sum of `SUM` limbs.
fn in_registers<const WORDS: usize, const SUM: usize>(a: &[u64], b: &[u64], out: &mut [u64]) {
    let (mut sum, limbs) = ([0u64; SUM], WORDS - 1);
    for (x, y) in a.as_chunks::<WORDS>().0.iter().zip(b.as_chunks::<WORDS>().0.iter().rev()) {
        let mut product = [0u64; SUM];
        for i in 0..limbs {
            let mut carry = 0;
            for j in 0..limbs {
                (product[i + j], carry) = x[i].carrying_mul_add(y[j], product[i + j], carry);
            }
            product[i + limbs] = carry;
        }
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

//! The arithmetic on single words, where there are too few for vectors.
//!
//! A vector comes as its address and its length. Inputs and output must not overlap. A modulus of 0 stands
//! for 2^64.

use super::abi::{Field, PRODUCT_SCALE, Unsigned};
use super::divisor::add_mod;
use super::scalar::HAS_CONDITIONAL_MOVE;
use core::slice::from_raw_parts;

/// The coefficients of the product of any words, from degree `first` on, times the field's scale; in `[0, p)`.
#[expect(clippy::too_many_arguments, reason = "three vectors, as generated code has them")]
pub unsafe fn coefficients<A: Unsigned, B: Unsigned>(
    field: &Field,
    left: *mut A,
    left_len: usize,
    right: *mut A,
    right_len: usize,
    out: *mut B,
    len: usize,
    first: usize,
) {
    // SAFETY: the caller vouches for the words, and every field has that constant.
    unsafe {
        let (a, b) = (from_raw_parts(left, left_len), from_raw_parts(right, right_len));
        let (divisor, scale) = (field.divisor, (*field.constants.add(PRODUCT_SCALE)).value);
        // Each term of such words is below 2^64, so that the sum is below the modulus times that.
        let is_narrow = A::WIDTH <= 32 && left_len.min(right_len) as u64 <= field.modulus;
        for index in 0..len {
            let sum = exact_coefficient(a, b, first + index);
            let residue = match field.modulus {
                0 => sum[0],
                _ if is_narrow => {
                    divisor.narrow_remainder(u128::from(sum[1]) << 64 | u128::from(sum[0]))
                }
                _ => divisor.long_remainder(sum),
            };
            out.add(index).write(B::truncate(if scale == 1 {
                residue
            } else {
                divisor.product(scale, residue)
            }));
        }
    }
}

/// One coefficient of the linear product over the integers, in three words from the lowest.
#[inline]
fn exact_coefficient<W: Unsigned>(a: &[W], b: &[W], degree: usize) -> [u64; 3] {
    let (mut sum, mut carries) = (0u128, 0u64);
    for i in (degree + 1).saturating_sub(b.len())..a.len().min(degree + 1) {
        // SAFETY: the range keeps `i` within `a`, and `degree - i` within `b`.
        let (x, y) = unsafe { (*a.get_unchecked(i), *b.get_unchecked(degree - i)) };
        let product = u128::from(x.into()).wrapping_mul(y.into().into());
        let (total, overflows) = sum.overflowing_add(product);
        // A processor without flags would branch to find that; the top bits tell it too.
        let by_top_bits = ((sum & product) | ((sum | product) & !total)) >> 127;
        let carry = if HAS_CONDITIONAL_MOVE { overflows.into() } else { by_top_bits as u64 };
        (sum, carries) = (total, carries.wrapping_add(carry));
    }
    [sum as u64, (sum >> 64) as u64, if W::WIDTH <= 32 { 0 } else { carries }]
}

/// Adds words times the constant of this index to `out`; all in `[0, p)`.
pub unsafe fn add_multiple<A: Unsigned, B: Unsigned>(
    field: &Field,
    from: *mut A,
    len: usize,
    out: *mut B,
    out_len: usize,
    constant: usize,
) {
    // SAFETY: the caller vouches for the words and the index.
    unsafe {
        let (modulus, weight) = (field.modulus, (*field.constants.add(constant)).value);
        for index in 0..len.min(out_len) {
            let word = (*from.add(index)).into();
            let term = if modulus == 0 {
                weight.wrapping_mul(word)
            } else {
                field.divisor.product(weight, word)
            };
            *out.add(index) = B::truncate(add_mod((*out.add(index)).into(), term, modulus));
        }
    }
}

/// Sets the words to the constant of this index.
#[inline]
pub unsafe fn fill<W: Unsigned>(field: &Field, out: *mut W, len: usize, constant: usize) {
    // SAFETY: the caller vouches for the words and the index.
    (0..len).for_each(|index| unsafe {
        out.add(index).write(W::truncate((*field.constants.add(constant)).value))
    });
}

/// Sets the first word of `out`, which may be among them, to the sum of any words; in `[0, p)`.
pub unsafe fn total<W: Unsigned>(field: &Field, from: *mut W, len: usize, out: *mut W, _: usize) {
    // SAFETY: the caller vouches for the words.
    let words = unsafe { from_raw_parts(from, len) };
    // At most 2^30 words sum to less than 2^94.
    let sum = words.iter().fold(0u128, |sum, &word| sum.wrapping_add(word.into().into()));
    // SAFETY: as above, and the slice is no longer used.
    unsafe { out.write(W::truncate(field.divisor.wide_remainder(sum))) }
}

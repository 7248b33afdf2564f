//! The arithmetic on single words, where there are too few for vectors.
//!
//! A vector comes as its address and its length. Inputs and output must not overlap.

use super::abi::{Field, Unsigned};
use super::divisor::{Divisor, add_mod};
use core::slice::from_raw_parts;

/// The coefficients of the product of any words, from degree `first` on; in `[0, p)`.
#[expect(clippy::too_many_arguments, reason = "three vectors, as generated code has them")]
pub unsafe fn coefficients<W: Unsigned>(
    field: &Field,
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
        window(&field.divisor, [a, b], first, out, len);
    }
}

/// The same for operands that are slices.
#[inline]
pub unsafe fn window<W: Unsigned>(
    divisor: &Divisor,
    [a, b]: [&[W]; 2],
    first: usize,
    out: *mut W,
    len: usize,
) {
    for index in 0..len {
        // SAFETY: the caller vouches for the words.
        unsafe { out.add(index).write(W::truncate(divisor.coefficient(a, b, first + index))) };
    }
}

/// Adds words times the constant of this index to `out`; all in `[0, p)`.
pub unsafe fn add_multiple<W: Unsigned>(
    field: &Field,
    from: *mut W,
    len: usize,
    out: *mut W,
    out_len: usize,
    constant: usize,
) {
    // SAFETY: the caller vouches for the words and the index.
    unsafe {
        let (divisor, weight) = (&field.divisor, (*field.constants.add(constant)).value);
        for index in 0..len.min(out_len) {
            let term = divisor.product(weight, (*from.add(index)).into());
            *out.add(index) = W::truncate(add_mod((*out.add(index)).into(), term, divisor.modulus));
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

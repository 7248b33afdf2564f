//! The steps of a base change whose values no lane holds. None branches on a coefficient, unless it says so.
//!
//! A vector comes as its address and its length. The digits of numbers come as four rows, of which `count` are in
//! use. A digit is below 2^50, but the first may be the result of an earlier round.
#![expect(clippy::too_many_arguments, reason = "several vectors, as generated code has them")]

use super::abi::{FIRST_BIAS, FIRST_PLACE, Field, Unsigned};
use super::divisor::Divisor;
use super::scalar::words32;
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};

/// Writes the remainder of each word, which must fit. A modulus of 0 stands for 2^64.
pub unsafe fn remainders<A: Unsigned, B: Unsigned>(
    field: &Field,
    from: *mut A,
    len: usize,
    out: *mut B,
    _: usize,
) {
    // SAFETY: the caller vouches for the words, which do not overlap.
    unsafe { reduce_words(field.modulus, &field.divisor, from_raw_parts(from, len), out) }
}

/// Reduces words to residues, given the modulus and its divisor.
#[inline]
pub unsafe fn reduce_words<A: Unsigned, B: Unsigned>(
    modulus: u64,
    divisor: &Divisor,
    words: &[A],
    out: *mut B,
) {
    #[inline(always)]
    fn map<A: Unsigned, B: Unsigned>(
        words: &[A],
        out: &mut [MaybeUninit<B>],
        remainder: impl Fn(u64) -> u64,
    ) {
        for (to, &word) in out.iter_mut().zip(words) {
            to.write(B::truncate(remainder(word.into())));
        }
    }
    // SAFETY: the caller vouches for the output.
    let out = unsafe { from_raw_parts_mut(out.cast::<MaybeUninit<B>>(), words.len()) };
    let greatest = modulus.wrapping_sub(1);
    // Compilers make vector code of the first two.
    if modulus & greatest == 0 {
        map(words, out, |x| x & greatest);
    } else if A::WIDTH <= 32 && modulus < 1 << 31 {
        let (reciprocal, modulus) = (((1 << 32) / modulus) as u32, modulus as u32);
        map(words, out, |x| {
            // Barrett's quotient is short by less than 2, so the rest is in [0, 2 modulus).
            let quotient = (x.wrapping_mul(reciprocal.into()) >> 32) as u32;
            let less =
                (x as u32).wrapping_sub(quotient.wrapping_mul(modulus)).wrapping_sub(modulus);
            words32::add_if_below(less, modulus, i32::MAX as u32, less).into()
        });
    } else {
        map(words, out, |x| divisor.remainder(x));
    }
}

/// Writes each signed word as an unsigned one of the same residue.
pub unsafe fn lift_signed(field: &Field, from: *mut u64, len: usize, out: *mut u64, _: usize) {
    // A multiple of the prime in [2^63, 2^63 + p) takes every negative number to a word.
    let lift = (1u64 << 63).next_multiple_of(field.modulus);
    for index in 0..len {
        // SAFETY: the caller vouches for the words.
        unsafe {
            let word = *from.add(index);
            out.add(index).write(word.wrapping_add(lift & (word >> 63).wrapping_neg()));
        }
    }
}

/// Calls a function whose first generic argument is the count of rows, so that its loops unroll.
macro_rules! for_count {
    ($count:expr, $function:ident $arguments:tt) => {
        match $count {
            1 => $function::<1, _, _> $arguments,
            2 => $function::<2, _, _> $arguments,
            3 => $function::<3, _, _> $arguments,
            _ => $function::<4, _, _> $arguments,
        }
    };
}

/// Hands `visit` the index and the digits of each of `len` numbers, with zeros for the rows that are not in use.
#[inline(always)]
unsafe fn each<const COUNT: usize, W: Unsigned, F: FnMut(usize, [u64; 4])>(
    rows: [*mut W; 4],
    len: usize,
    mut visit: F,
) {
    for index in 0..len {
        let digit = |row: usize| {
            // SAFETY: the caller vouches for the words of the rows in use.
            if row < COUNT { unsafe { (*rows[row].add(index)).into() } } else { 0 }
        };
        visit(index, [digit(0), digit(1), digit(2), digit(3)]);
    }
}

/// The numbers modulo the field's modulus, where 0 stands for 2^64. The output may be the first row.
pub unsafe fn residues<A: Unsigned, B: Unsigned>(
    field: &Field,
    out: *mut B,
    len: usize,
    row0: *mut A,
    row1: *mut A,
    row2: *mut A,
    row3: *mut A,
    count: usize,
    is_signed: usize,
) {
    let (rows, greatest, divisor) =
        ([row0, row1, row2, row3], field.modulus.wrapping_sub(1), field.divisor);
    // SAFETY: the caller vouches for the words, and the field of a modulus has these constants.
    unsafe {
        let constant = |index: usize| (*field.constants.add(index)).value;
        let bias = if is_signed == 1 { constant(FIRST_BIAS + count - 1) } else { 0 };
        let places = [0, 1, 2, 3].map(|digit| constant(FIRST_PLACE + digit));
        if field.modulus & greatest == 0 {
            return for_count!(
                count,
                each(rows, len, |index, v: [u64; 4]| {
                    let term = |digit: usize| places[digit].wrapping_mul(v[digit]);
                    let sum = bias
                        .wrapping_add(v[0])
                        .wrapping_add(term(1))
                        .wrapping_add(term(2))
                        .wrapping_add(term(3));
                    out.add(index).write(B::truncate(sum & greatest));
                })
            );
        }
        if const { A::WIDTH == 64 } && (count, bias) == (3, 0) && field.modulus >> 52 != 0 {
            // The commonest case. The first digit is less than a quarter of the modulus, so the ratio can do without it.
            let fractions = places.map(|x| u128::from(divisor.fraction(x)));
            return each::<3, _, _>(rows, len, |index, v| {
                let ratio = (fractions[1].wrapping_mul(v[1].into()))
                    .wrapping_add(fractions[2].wrapping_mul(v[2].into()));
                let low = v[0]
                    .wrapping_add(v[1].wrapping_mul(places[1]))
                    .wrapping_add(v[2].wrapping_mul(places[2]));
                out.add(index).write(B::truncate(divisor.remainder_by_ratio(low, ratio)));
            });
        }
        let (fractions, bias_fraction) =
            (places.map(|x| divisor.fraction(x)), divisor.fraction(bias));
        for_count!(
            count,
            each(rows, len, |index, v: [u64; 4]| {
                // The first row leaves the ratio short by less than 1/2, and all the rest by less than 2^-11.
                let (mut low, mut ratio) = (bias.wrapping_add(v[0]), u128::from(bias_fraction));
                for digit in 0..4 {
                    ratio = ratio
                        .wrapping_add(u128::from(v[digit]).wrapping_mul(fractions[digit].into()));
                    low = low.wrapping_add(if digit > 0 {
                        v[digit].wrapping_mul(places[digit])
                    } else {
                        0
                    });
                }
                out.add(index).write(B::truncate(divisor.remainder_by_ratio(low, ratio)));
            })
        );
    }
}

/// The number with these digits modulo 2^192: its low word, and the two above.
#[inline(always)]
fn number(radices: [u64; 4], [v0, v1, v2, v3]: [u64; 4]) -> (u64, u128) {
    // Horner's rule. `top` is below 2^100, and each step splits off the low word.
    let top = u128::from(v3) * u128::from(radices[2]) + u128::from(v2);
    let step = |low: u64, high: u128, radix: u64, digit: u64| {
        let sum = u128::from(low) * u128::from(radix) + u128::from(digit);
        (sum as u64, high.wrapping_mul(radix.into()).wrapping_add(sum >> 64))
    };
    let (low, high) = step(top as u64, top >> 64, radices[1], v1);
    step(low, high, radices[0], v0)
}

/// Writes `len` signed numbers as `i128`, from degree `first` on, and notes after the result the first that does
/// not fit. It branches on that.
pub unsafe fn integers(
    radices: [u64; 4],
    out: *mut u64,
    out_len: usize,
    first: usize,
    len: usize,
    row0: *mut u64,
    row1: *mut u64,
    row2: *mut u64,
    row3: *mut u64,
    count: usize,
    _: usize,
) {
    let mut raised = [0; 4];
    raised[count - 1] = radices[count - 1] / 2;
    let raised = number(radices, raised);
    // SAFETY: the caller vouches for the rows, and for an aligned result with its one more word.
    unsafe {
        let overflow = out.add(2 * out_len);
        for_count!(
            count,
            each([row0, row1, row2, row3], len, |index, digits| {
                // The difference is below 2^158 in magnitude, so its low 192 bits give its sign.
                let (low, high) = number(radices, digits);
                let (low, borrow) = low.overflowing_sub(raised.0);
                let high = high.wrapping_sub(raised.1).wrapping_sub(borrow.into()) as i128;
                if i64::try_from(high).is_err() && *overflow == 0 {
                    *overflow = (first + index + 1) as u64;
                }
                out.cast::<i128>().add(first + index).write(high << 64 | i128::from(low));
            })
        );
    }
}

/// Writes `len` limbs from `first` on, where each number carries into the next. The carry waits in two limbs
/// after the result, which may be the first row. What an earlier round carried out of the result waits in a third.
pub unsafe fn limbs(
    radices: [u64; 4],
    out: *mut u64,
    out_len: usize,
    first: usize,
    len: usize,
    row0: *mut u64,
    row1: *mut u64,
    row2: *mut u64,
    row3: *mut u64,
    count: usize,
    _: usize,
) {
    // SAFETY: the caller vouches for the rows, and for the result with its three more limbs.
    unsafe {
        let waiting = out.add(out_len).cast::<[u64; 3]>();
        if first == 0 {
            *waiting = [0, 0, (*waiting)[0]];
        }
        // A number is below 2^158, so what it carries to the next limb is below 2^95.
        let mut carry = u128::from((*waiting)[1]) << 64 | u128::from((*waiting)[0]);
        for_count!(
            count,
            each([row0, row1, row2, row3], len, |index, digits| {
                let (low, high) = number(radices, digits);
                let sum = carry + u128::from(low);
                carry = (sum >> 64) + high;
                out.add(first + index).write(sum as u64);
            })
        );
        let earlier = (*waiting)[2];
        carry += u128::from(if first + len == out_len { earlier } else { 0 });
        *waiting = [carry as u64, (carry >> 64) as u64, earlier];
    }
}

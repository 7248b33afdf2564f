//! Products of natural numbers.

use super::integers::{map_numbers, number, unsigned};
use super::{check_output, deliver};
use crate::composed::{Digits, Finish};
use crate::memory::Storage;
use crate::multiplier::linear_len;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;

/// The most limbs of the shorter number that are multiplied by definition.
const LONGEST_SCALAR: usize = 72;
/// The limbs of that number that stay in registers for one sweep over the other.
const STRIP: usize = 4;

/// The product of two natural numbers, as `x.len() + y.len()` little-endian limbs.
///
/// ```
/// // (2^64 - 1)^2 = 2^128 - 2^65 + 1
/// assert_eq!(modpoly::mul_limbs(&[u64::MAX], &[u64::MAX])?, [1, u64::MAX - 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_limbs(x: &[u64], y: &[u64]) -> Result<Vec<u64>, Error> {
    let len = linear_len(x.len(), y.len(), MAX_LEN)?;
    if !is_short(x, y) {
        return by_transforms(x, y, len);
    }
    let mut limbs = Storage::reserved(len + 1)?;
    // SAFETY: neither number is empty, and the product writes all limbs that were reserved.
    unsafe {
        by_definition(x, y, limbs.as_uninit_ptr());
        limbs.set_len(len + 1);
    }
    Ok(limbs.into_vec())
}

/// [`mul_limbs`], written to `out`, which must have `x.len() + y.len()` limbs. A short number
/// needs no other memory.
pub fn mul_limbs_into(x: &[u64], y: &[u64], out: &mut [u64]) -> Result<(), Error> {
    let len = linear_len(x.len(), y.len(), MAX_LEN)?;
    check_output(out, x.len() + y.len())?;
    if !is_short(x, y) {
        return deliver(by_transforms(x, y, len)?, out);
    }
    // SAFETY: neither number is empty, and the output was just checked.
    unsafe { by_definition(x, y, out.as_mut_ptr()) };
    Ok(())
}

fn is_short(x: &[u64], y: &[u64]) -> bool {
    (1..=LONGEST_SCALAR).contains(&x.len().min(y.len()))
}

/// # Safety
/// Neither number is empty, and `out` has room for the limbs of both.
unsafe fn by_definition(x: &[u64], y: &[u64], out: *mut u64) {
    let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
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
            let (mut sum, mut top) =
                (carry.wrapping_add(if adds { (*out.add(place)).into() } else { 0 }), 0u64);
            for (j, &limb) in limbs.iter().enumerate().take(end).skip(first) {
                let product = u128::from(*long.add(place - j)).wrapping_mul(limb.into());
                let (total, overflows) = sum.overflowing_add(product);
                (sum, top) = (total, top.wrapping_add((K > 1 && overflows).into()));
            }
            out.add(place).write(sum as u64);
            carry = sum >> 64 | u128::from(top) << 64;
        }
    };
    (0..K - 1).for_each(|place| column(place, 0, place + 1, ADDS));
    (K - 1..len).for_each(|place| column(place, 0, K, ADDS));
    (0..K).for_each(|past| column(len + past, past + 1, K, false));
}

/// For a product of `len` coefficients.
fn by_transforms(x: &[u64], y: &[u64], len: usize) -> Result<Vec<u64>, Error> {
    let mut limbs = Storage::zeros(x.len() + y.len())?;
    // A coefficient is below 2^158, so what it carries to the next limb is below 2^95.
    let (mut carry, mut top) = (0u128, 0);
    let mut finish = |digits: &mut Digits| {
        map_numbers(digits, |digits| {
            let (low, high) = number(digits);
            let sum = carry + u128::from(low);
            carry = (sum >> 64) + high;
            sum as u64
        });
        // Each pass adds a part of the product, so together they carry less than 2^64 to the top.
        if digits.offset + digits.rows[0].len() == len {
            top += core::mem::take(&mut carry) as u64;
        }
    };
    unsigned(x, y, &mut limbs[..len], Finish::InOrder(&mut finish))?;
    if len > 0 {
        limbs[len] = top;
    }
    Ok(limbs.into_vec())
}

//! Products of natural numbers.

use super::integers::{map_numbers, number, unsigned};
use super::{check_output, deliver};
use crate::composed::{Digits, Finish};
use crate::library::limb_product;
use crate::memory::{Storage, zeros};
use crate::multiplier::linear_len;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;
use modpoly_core::MAX_SHORT_LIMBS;

/// Scalar code takes a shorter number of up to so many limbs: beside one that is no more than twice as
/// long, and beside any. A lopsided product has cheaper transforms.
const LONGEST_SCALAR: [usize; 2] = [MAX_SHORT_LIMBS, 64];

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
    // SAFETY: the numbers are short, and the product writes all limbs that were reserved.
    unsafe {
        limb_product(x, y, limbs.as_uninit_ptr());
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
    // SAFETY: the numbers are short, and the output was just checked.
    unsafe { limb_product(x, y, out.as_mut_ptr()) };
    Ok(())
}

fn is_short(x: &[u64], y: &[u64]) -> bool {
    let (short, long) = (x.len().min(y.len()), x.len().max(y.len()));
    (1..=LONGEST_SCALAR[usize::from(long > 2 * short)]).contains(&short)
}

/// For a product of `len` coefficients.
fn by_transforms(x: &[u64], y: &[u64], len: usize) -> Result<Vec<u64>, Error> {
    if len == 0 {
        return zeros(x.len() + y.len());
    }
    // SAFETY: the first prime's product writes all limbs but the top one, which is set below.
    let mut limbs = unsafe { Storage::arbitrary(len + 1)? };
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
    limbs[len] = top;
    Ok(limbs.into_vec())
}

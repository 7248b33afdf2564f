//! Products in one call, with nothing set up beforehand.

mod integers;
mod limbs;
mod multivariate;
mod window;

pub use integers::{mul_exact, mul_exact_into, mul_wrapping, mul_wrapping_into};
pub use limbs::{mul_limbs, mul_limbs_into};
pub use multivariate::{mul_multivariate, mul_multivariate_into};
pub use window::{mul_window, mul_window_into};

use crate::memory::Storage;
use crate::multiplier::linear_len;
use crate::pair::each;
use crate::plan::checked_modulus;
use crate::{Error, MAX_LEN, Word};
use alloc::vec::Vec;

/// The product modulo any modulus from 2 up, of up to [`MAX_LEN`] coefficients.
///
/// It chooses among several ways by the lengths and the modulus, and notices a square: the same
/// slice twice. A new modulus costs a few divisions. Tables for products of up to 2^22 coefficients
/// are kept between calls. Unlike a kernel's, its time may depend on the coefficients.
///
/// ```
/// assert_eq!(modpoly::mul(&[1, 2], &[3, 4], 10u32)?, [3, 0, 8]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>, Error> {
    let (modulus, len) = (checked_modulus(modulus)?, linear_len(a.len(), b.len(), MAX_LEN)?);
    new_window([a, b], modulus, 0, len)
}

/// [`mul`], written to `out`, which must have the product's length.
///
/// ```
/// let mut out = [0; 3];
/// modpoly::mul_into(&[1, 2], &[3, 4], 10u32, &mut out)?;
/// assert_eq!(out, [3, 0, 8]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_into<W: Word>(a: &[W], b: &[W], modulus: W, out: &mut [W]) -> Result<(), Error> {
    check_output(out, linear_len(a.len(), b.len(), MAX_LEN)?)?;
    window_into([a, b], checked_modulus(modulus)?, 0, out)
}

/// The product modulo `x^len`: exactly `len` coefficients, with zeros past the product's end.
///
/// It ignores the operands past `len`, sums only half the terms of a short product, and takes only
/// these coefficients through the Chinese remainder step.
///
/// ```
/// assert_eq!(modpoly::mul_low(&[1, 1, 1], &[1, 1, 1], 3, 97u32)?, [1, 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_low<W: Word>(a: &[W], b: &[W], len: usize, modulus: W) -> Result<Vec<W>, Error> {
    let ([a, b], modulus) = (below_degree([a, b], len)?, checked_modulus(modulus)?);
    if len <= linear_len(a.len(), b.len(), MAX_LEN)? {
        return new_window([a, b], modulus, 0, len);
    }
    let mut result = Storage::zeros(len)?;
    window_into([a, b], modulus, 0, &mut result)?;
    Ok(result.into_vec())
}

/// [`mul_low`], for as many coefficients as `out` has.
pub fn mul_low_into<W: Word>(a: &[W], b: &[W], modulus: W, out: &mut [W]) -> Result<(), Error> {
    window_into(below_degree([a, b], out.len())?, checked_modulus(modulus)?, 0, out)
}

fn below_degree<W>(operands: [&[W]; 2], len: usize) -> Result<[&[W]; 2], Error> {
    let cut = each(operands, |operand| &operand[..len.min(operand.len())]);
    if len > MAX_LEN { Err(Error::ProductTooLong { len, max: MAX_LEN }) } else { Ok(cut) }
}

/// The coefficients to which every coefficient of the shorter operand contributes: with lengths
/// `m <= n`, those of degree `m - 1` to `n - 1`. It takes a transform that holds `n` coefficients,
/// where the whole product takes `m + n - 1`.
///
/// ```
/// assert_eq!(modpoly::mul_middle(&[1, 2, 3, 4], &[1, 10], 97u32)?, [12, 23, 34]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_middle<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>, Error> {
    let (modulus, [from, len]) = (checked_modulus(modulus)?, middle(a.len(), b.len())?);
    new_window([a, b], modulus, from, len)
}

/// [`mul_middle`], written to `out`, which must have `n - m + 1` words, or none if `m` is 0.
pub fn mul_middle_into<W: Word>(a: &[W], b: &[W], modulus: W, out: &mut [W]) -> Result<(), Error> {
    let [from, len] = middle(a.len(), b.len())?;
    check_output(out, len)?;
    window_into([a, b], checked_modulus(modulus)?, from, out)
}

/// The first degree of the middle product, and its length.
fn middle(a_len: usize, b_len: usize) -> Result<[usize; 2], Error> {
    linear_len(a_len, b_len, MAX_LEN)?;
    Ok(a_len.min(b_len).checked_sub(1).map_or([0; 2], |from| [from, a_len.abs_diff(b_len) + 1]))
}

fn check_output<T>(out: &[T], expected: usize) -> Result<(), Error> {
    if out.len() == expected {
        Ok(())
    } else {
        Err(Error::OutputLength { len: out.len(), expected })
    }
}

/// Copies a result that a failure could have left half written.
fn deliver<T: Copy>(result: Vec<T>, out: &mut [T]) -> Result<(), Error> {
    let result = Storage::from(result);
    check_output(out, result.len()).map(|()| out.copy_from_slice(&result))
}

/// So many coefficients that lie within a product of at most [`MAX_LEN`], for a checked modulus.
#[inline]
fn new_window<W: Word>(
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    len: usize,
) -> Result<Vec<W>, Error> {
    if len == 0 {
        return Ok(Vec::new());
    }
    // SAFETY: the callers in this file have checked all that.
    unsafe { W::new_linear_product(operands, modulus, from, len) }
}

/// The coefficients from degree `from` on, with zeros past the product's end, for a checked modulus.
fn window_into<W: Word>(
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: &mut [W],
) -> Result<(), Error> {
    let len = linear_len(operands[0].len(), operands[1].len(), MAX_LEN)?;
    let (within, past) = out.split_at_mut(out.len().min(len - from));
    if !within.is_empty() {
        // SAFETY: that part lies within the product, whose length was just checked.
        unsafe { W::linear_product_into(operands, modulus, from, within) }?;
    }
    past.fill(W::default());
    Ok(())
}

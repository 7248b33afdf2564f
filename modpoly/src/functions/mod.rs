//! Products in one call, with nothing set up beforehand.

mod integers;
mod multivariate;

pub use integers::{mul_exact, mul_limbs, mul_wrapping};
pub use multivariate::mul_multivariate;

use crate::memory::Storage;
use crate::multiplier::linear_len;
use crate::plan::checked_modulus;
use crate::{Error, MAX_LEN, Word};
use alloc::vec::Vec;

/// The product modulo any modulus from 2 up, of up to [`MAX_LEN`] coefficients.
///
/// Tables for products of up to 2^22 coefficients are kept between calls: those of the transform
/// primes, and with `std` those of the last eight moduli.
///
/// ```
/// assert_eq!(modpoly::mul(&[1, 2], &[3, 4], 10u32)?, [3, 0, 8]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>, Error> {
    let (modulus, len) = (checked_modulus(modulus)?, linear_len(a.len(), b.len(), MAX_LEN)?);
    if len == 0 {
        return Ok(Vec::new());
    }
    // SAFETY: neither operand is empty, and their product is no longer than the library's longest.
    unsafe { W::linear_product([a, b], modulus) }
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
    if len > MAX_LEN {
        return Err(Error::ProductTooLong { len, max: MAX_LEN });
    }
    window([a, b].map(|operand| &operand[..len.min(operand.len())]), 0, len, modulus)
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
    match a.len().min(b.len()) {
        0 => window([a, b], 0, 0, modulus),
        short => window([a, b], short - 1, a.len().abs_diff(b.len()) + 1, modulus),
    }
}

/// `len` coefficients of the product, from one that lies within it.
fn window<W: Word>(
    operands: [&[W]; 2],
    from: usize,
    len: usize,
    modulus: W,
) -> Result<Vec<W>, Error> {
    let (modulus, product_len) =
        (checked_modulus(modulus)?, linear_len(operands[0].len(), operands[1].len(), MAX_LEN)?);
    let mut result = Storage::zeros(len)?;
    let out = &mut result[..len.min(product_len - from)];
    if !out.is_empty() {
        // SAFETY: as in `mul`, and the output lies within the product.
        unsafe { W::linear_window(operands, modulus, from, out) }?;
    }
    Ok(result.into_vec())
}

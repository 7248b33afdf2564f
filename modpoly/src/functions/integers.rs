//! Products over the integers, and modulo 2^64.

use super::{check_output, deliver, new_window, window_into};
use crate::library::multimodular;
use crate::memory::Storage;
use crate::method::Operands;
use crate::multiplier::linear_len;
use crate::pair::each;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;
use modpoly_core::Coefficients;
use modpoly_core::crt::Family;

/// The product modulo 2^64.
///
/// ```
/// assert_eq!(modpoly::mul_wrapping(&[1 << 63, 1], &[2, 3])?, [0, (1 << 63) + 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_wrapping(a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
    new_window([a, b], 0, 0, linear_len(a.len(), b.len(), MAX_LEN)?)
}

/// [`mul_wrapping`], written to `out`, which must have the product's length.
pub fn mul_wrapping_into(a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
    check_output(out, linear_len(a.len(), b.len(), MAX_LEN)?)?;
    window_into([a, b], 0, 0, out)
}

/// The exact product, or [`Error::CoefficientOverflow`] if a coefficient does not fit.
///
/// ```
/// assert_eq!(modpoly::mul_exact(&[i64::MIN, 1], &[-1, 1])?, [1 << 63, -(1 << 63) - 1, 1]);
/// assert!(modpoly::mul_exact(&[i64::MIN; 2], &[i64::MIN; 2]).is_err());
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_exact(a: &[i64], b: &[i64]) -> Result<Vec<i128>, Error> {
    let len = linear_len(a.len(), b.len(), MAX_LEN)?;
    if len == 0 {
        return Ok(Vec::new());
    }
    let magnitudes =
        each([a, b], |operand| operand.iter().fold(0, |most, x| x.unsigned_abs().max(most)));
    let method = multimodular(
        Family::Bits50,
        (Coefficients::Integers, 0),
        64,
        [a.len(), b.len()],
        magnitudes,
    );
    let mut product = Storage::<i128>::reserved(len + 1)?;
    let start = product.as_uninit_ptr();
    // SAFETY: an `i64` has the layout of a word. The result and the word after it were just reserved, and the
    // product writes the whole result.
    let overflow = unsafe {
        let words = each([a, b], |operand| {
            core::slice::from_raw_parts(operand.as_ptr().cast::<u64>(), operand.len())
        });
        start.add(len).write(0);
        method.write(Operands::of(words), 0, (start.cast(), len))?;
        product.set_len(len);
        start.add(len).cast::<u64>().read() as usize
    };
    match overflow.checked_sub(1) {
        None => Ok(product.into_vec()),
        Some(index) => Err(Error::CoefficientOverflow { index }),
    }
}

/// [`mul_exact`], written to `out`, which must have the product's length.
pub fn mul_exact_into(a: &[i64], b: &[i64], out: &mut [i128]) -> Result<(), Error> {
    check_output(out, linear_len(a.len(), b.len(), MAX_LEN)?)?;
    deliver(mul_exact(a, b)?, out)
}

//! Any run of neighbouring coefficients of a product.

use super::{below_degree, window_into};
use crate::memory::Storage;
use crate::multiplier::linear_len;
use crate::plan::checked_modulus;
use crate::{Error, Word};
use alloc::vec::Vec;

/// The `len` coefficients of a product from degree `from` on, with zeros past the product's end.
/// `from + len` must be at most [`MAX_LEN`](crate::MAX_LEN).
///
/// [`mul_low`](super::mul_low) and [`mul_middle`](super::mul_middle) are such windows. A short window
/// sums only its own terms, and a long one takes a transform that need not hold the coefficients
/// below `from`.
///
/// ```
/// assert_eq!(modpoly::mul_window(&[1, 2, 3], &[1, 10], 2, 3, 97u32)?, [23, 30, 0]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_window<W: Word>(
    a: &[W],
    b: &[W],
    from: usize,
    len: usize,
    modulus: W,
) -> Result<Vec<W>, Error> {
    let ((operands, from), modulus) = (within_reach([a, b], from, len)?, checked_modulus(modulus)?);
    let mut result = Storage::zeros(len)?;
    window_into(operands, modulus, from, &mut result)?;
    Ok(result.into_vec())
}

/// [`mul_window`], for as many coefficients as `out` has.
pub fn mul_window_into<W: Word>(
    a: &[W],
    b: &[W],
    from: usize,
    modulus: W,
    out: &mut [W],
) -> Result<(), Error> {
    let (operands, from) = within_reach([a, b], from, out.len())?;
    window_into(operands, checked_modulus(modulus)?, from, out)
}

/// The parts of the operands that have a term in the window, and the degree at which it starts in
/// their product. That is at most the product's length.
#[inline]
fn within_reach<W>(
    operands: [&[W]; 2],
    from: usize,
    len: usize,
) -> Result<([&[W]; 2], usize), Error> {
    let [a, b] = below_degree(operands, from.saturating_add(len))?;
    if from >= linear_len(a.len(), b.len(), usize::MAX)? {
        return Ok(([&[]; 2], 0));
    }
    // A coefficient is too low if it misses the window even with the other operand's last one.
    let [a_start, b_start] = [b.len(), a.len()].map(|other| (from + 1).saturating_sub(other));
    Ok(([&a[a_start..], &b[b_start..]], from - a_start - b_start))
}

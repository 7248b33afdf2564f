//! Dense products in several variables, by Kronecker's substitution.

use crate::memory::Storage;
use crate::plan::checked_modulus;
use crate::{Error, MAX_LEN, Word};
use alloc::vec::Vec;

/// The product of two dense polynomials in several variables, with its shape.
///
/// A shape gives, for each variable, one more than its greatest exponent. Coefficients are in
/// row-major order: the last variable's exponent changes fastest.
///
/// ```
/// // (1 + y + x) (1 + x y), in x and y
/// let (c, shape) = modpoly::mul_multivariate(&[1, 1, 1, 0], &[2, 2], &[1, 0, 0, 1], &[2, 2], 97u32)?;
/// assert_eq!(shape, [3, 3]);
/// assert_eq!(c, [1, 1, 0,   1, 1, 1,   0, 1, 0]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_multivariate<W: Word>(
    a: &[W],
    a_shape: &[usize],
    b: &[W],
    b_shape: &[usize],
    modulus: W,
) -> Result<(Vec<W>, Vec<usize>), Error> {
    checked_modulus(modulus)?;
    if a_shape.len() != b_shape.len() {
        return Err(Error::VariableCount { left: a_shape.len(), right: b_shape.len() });
    }
    for (len, expected) in [(a.len(), volume(a_shape)), (b.len(), volume(b_shape))] {
        if len != expected {
            return Err(Error::InputLength { len, expected });
        }
    }
    let extent =
        |(&m, &n): (&usize, &usize)| if m == 0 || n == 0 { 0 } else { (m - 1).saturating_add(n) };
    let shape: Vec<usize> = a_shape.iter().zip(b_shape).map(extent).collect();
    match volume(&shape) {
        0 => Ok((Vec::new(), shape)),
        len if len > MAX_LEN => Err(Error::ProductTooLong { len, max: MAX_LEN }),
        // At the product's strides no exponent carries into the next variable, so the univariate
        // product is the multivariate one, already in its layout.
        _ => Ok((
            super::mul(&spread(a, a_shape, &shape)?, &spread(b, b_shape, &shape)?, modulus)?,
            shape,
        )),
    }
}

/// [`mul_multivariate`], written to `out`, which must have the volume of the shape that is returned.
pub fn mul_multivariate_into<W: Word>(
    a: &[W],
    a_shape: &[usize],
    b: &[W],
    b_shape: &[usize],
    modulus: W,
    out: &mut [W],
) -> Result<Vec<usize>, Error> {
    let (product, shape) = mul_multivariate(a, a_shape, b, b_shape, modulus)?;
    super::deliver(product, out).map(|()| shape)
}

fn volume(shape: &[usize]) -> usize {
    shape.iter().fold(1, |volume, &extent| volume.saturating_mul(extent))
}

/// The coefficients at their places in a larger shape, up to the last of them.
fn spread<W: Word>(
    coefficients: &[W],
    shape: &[usize],
    larger: &[usize],
) -> Result<Storage<W>, Error> {
    let place = |mut index: usize| {
        let (mut place, mut stride) = (0, 1);
        for (extent, larger) in shape.iter().zip(larger).rev() {
            place += index % extent * stride;
            (index, stride) = (index / extent, stride * larger);
        }
        place
    };
    let mut spread = Storage::zeros(place(coefficients.len() - 1) + 1)?;
    let row_len = shape.last().copied().unwrap_or(1);
    for (index, row) in coefficients.chunks(row_len).enumerate() {
        spread[place(index * row_len)..][..row_len].copy_from_slice(row);
    }
    Ok(spread)
}

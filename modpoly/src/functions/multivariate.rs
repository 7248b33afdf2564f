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
    let (shape, _) = product_shape([a.len(), b.len()], [a_shape, b_shape], modulus)?;
    Ok((product([a, b], [a_shape, b_shape], &shape, modulus)?, shape))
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
    let (shape, expected) = product_shape([a.len(), b.len()], [a_shape, b_shape], modulus)?;
    if out.len() != expected {
        return Err(Error::OutputLength { len: out.len(), expected });
    }
    super::deliver(product([a, b], [a_shape, b_shape], &shape, modulus)?, out).map(|()| shape)
}

/// Checks the arguments, and gives the product's shape with its volume.
fn product_shape<W: Word>(
    lens: [usize; 2],
    [a_shape, b_shape]: [&[usize]; 2],
    modulus: W,
) -> Result<(Vec<usize>, usize), Error> {
    checked_modulus(modulus)?;
    if a_shape.len() != b_shape.len() {
        return Err(Error::VariableCount { left: a_shape.len(), right: b_shape.len() });
    }
    for (len, expected) in lens.into_iter().zip([volume(a_shape)?, volume(b_shape)?]) {
        if len != expected {
            return Err(Error::InputLength { len, expected });
        }
    }
    // Only beside an extent of 0 can another be so large that the sum overflows.
    let extent = |(variable, (&m, &n)): (usize, (&usize, &usize))| match m.min(n) {
        0 => Ok(0),
        _ => (m - 1).checked_add(n).ok_or(Error::ShapeOverflow { variable, extent: m.max(n) }),
    };
    let extents = a_shape.iter().zip(b_shape).enumerate().map(extent);
    let shape = extents.collect::<Result<Vec<_>, _>>()?;
    match volume(&shape)? {
        len if len > MAX_LEN => Err(Error::ProductTooLong { len, max: MAX_LEN }),
        len => Ok((shape, len)),
    }
}

/// At the product's strides no exponent carries into the next variable, so the univariate product is
/// the multivariate one, already in its layout.
fn product<W: Word>(
    [a, b]: [&[W]; 2],
    [a_shape, b_shape]: [&[usize]; 2],
    shape: &[usize],
    modulus: W,
) -> Result<Vec<W>, Error> {
    if shape.contains(&0) {
        return Ok(Vec::new());
    }
    super::mul(&spread(a, a_shape, shape)?, &spread(b, b_shape, shape)?, modulus)
}

fn volume(shape: &[usize]) -> Result<usize, Error> {
    if shape.contains(&0) {
        return Ok(0);
    }
    shape.iter().enumerate().try_fold(1usize, |volume, (variable, &extent)| {
        volume.checked_mul(extent).ok_or(Error::ShapeOverflow { variable, extent })
    })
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

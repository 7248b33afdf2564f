//! Products of coefficients that are wider than a word, over `modpoly-rns`. Each is a run of 64-bit limbs, low first.

use crate::array;
use crate::error::{RustError, collected, reserved};
use crate::operand::Operand;
use crate::work::unlocked;
use modpoly::MAX_LEN;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

/// The product modulo a number above 2^64, as Python integers.
pub fn mul<'py>(
    a: &Operand<'py>,
    b: &Operand<'py>,
    modulus: &Bound<'py, PyInt>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, width) = (modulus.py(), bit_length(modulus)?.div_ceil(64));
    let residues = |operand: &Operand<'py>| {
        let reduced = operand.integers()?.map(|integer| Ok(integer?.rem(modulus)?.cast_into()?));
        limbs(py, reduced, operand.len(), width, false)
    };
    let (a, b) = (residues(a)?, residues(b)?);
    let modulus = limbs(py, std::iter::once(Ok(modulus.clone())), 1, width, false)?;
    let product = unlocked(py, move || modpoly_rns::mul_mod(&a, &b, &modulus))?;
    array::integers(py, product.chunks_exact(width), false)
}

/// The exact product: as `int64` if that holds it, and else as Python integers.
pub fn convolve<'py>(
    py: Python<'py>,
    a: &Operand<'py>,
    b: &Operand<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let ((a, a_width), (b, b_width)) = (signed_limbs(py, a)?, signed_limbs(py, b)?);
    let product = unlocked(py, move || modpoly_rns::mul_integers(&a, a_width, &b, b_width))?;
    let values = product.chunks_exact(a_width + b_width + 1);
    let fits_i64 = |limbs: &[u64]| {
        let sign = (limbs[0].cast_signed() >> 63).cast_unsigned();
        limbs[1..].iter().all(|&limb| limb == sign)
    };
    if values.clone().all(fits_i64) {
        array::numbers(py, values, |limbs| limbs[0].cast_signed())
    } else {
        array::integers(py, values, true)
    }
}

/// The coefficients in two's complement, and the limbs that each takes.
fn signed_limbs<'py>(py: Python<'py>, operand: &Operand<'py>) -> PyResult<(Vec<u64>, usize)> {
    let integers = collected(operand.len(), operand.integers()?)?;
    let bits = integers.iter().try_fold(0, |most, x| bit_length(x).map(|bits| bits.max(most)))?;
    // With room for the sign.
    let width = bits / 64 + 1;
    Ok((limbs(py, integers.into_iter().map(Ok), operand.len(), width, true)?, width))
}

fn bit_length(integer: &Bound<PyInt>) -> PyResult<usize> {
    integer.call_method0(intern!(integer.py(), "bit_length"))?.extract()
}

/// `width` limbs for each of up to `len` integers, which must fit.
fn limbs<'py>(
    py: Python<'py>,
    integers: impl Iterator<Item = PyResult<Bound<'py, PyInt>>>,
    len: usize,
    width: usize,
    is_signed: bool,
) -> PyResult<Vec<u64>> {
    // One huge coefficient widens all the others, so a small operand can ask for any amount of memory.
    if len.saturating_mul(width) > MAX_LEN {
        let error = modpoly_rns::Error::ProductTooLong { len, limbs: width, max: MAX_LEN };
        return Err(error.into_exception());
    }
    let mut limbs = reserved(len * width)?;
    let options = [("signed", is_signed)].into_py_dict(py)?;
    let size = (8 * width).into_pyobject(py)?;
    for integer in integers {
        let arguments = (&size, intern!(py, "little"));
        let bytes = integer?.call_method(intern!(py, "to_bytes"), arguments, Some(&options))?;
        let chunks = bytes.cast::<PyBytes>()?.as_bytes().as_chunks().0;
        limbs.extend(chunks.iter().copied().map(u64::from_le_bytes));
    }
    Ok(limbs)
}

//! The functions of the module.

use crate::argument::{KINDS, Modulus, natural, option};
use crate::array;
use crate::error::RustError;
use crate::operand::Operand;
use crate::wide;
use crate::word::{Word, either_word};
use crate::work::unlocked_if_long;
use modpoly::{Error, MAX_LEN};
use pyo3::prelude::*;

/// The product of the polynomials `a` and `b` modulo `modulus`, which is any integer from 2.
///
/// Coefficients go lowest degree first. The result has `len(a) + len(b) - 1` of them, or none if an
/// operand is empty. It is an array of `uint64` for a modulus up to `2**64`, and else of Python integers.
///
/// >>> modpoly.mul([1, 2, 3], [4, -5], 17).tolist()
/// [4, 3, 2, 2]
#[pyfunction]
pub fn mul<'py>(
    a: &Bound<'py, PyAny>,
    b: &Bound<'py, PyAny>,
    modulus: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, factors) = (a.py(), Factors::new(a, b)?);
    match Modulus::new(modulus)? {
        Modulus::Word(word) => {
            either_word!(word, m => factors.modulo(py, m, |a, b| modpoly::mul(a, b, m)))
        }
        Modulus::Wrapping => factors.modulo(py, 0, modpoly::mul_wrapping),
        Modulus::Wide(modulus) => wide::mul(&factors.a, &factors.b, &modulus),
    }
}

/// The exact product of the polynomials `a` and `b` over the integers.
///
/// This is `numpy.convolve`, but fast and without overflow. The result is an array of `int64` if that
/// holds every coefficient, and else of Python integers.
///
/// >>> modpoly.convolve([1, 2, 3], [4, -5]).tolist()
/// [4, 3, 2, -15]
/// >>> modpoly.convolve([2**62], [4]).tolist()
/// [18446744073709551616]
#[pyfunction]
pub fn convolve<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let (py, factors) = (a.py(), Factors::new(a, b)?);
    let Some(product) = factors.exact(py)? else {
        return wide::convolve(py, &factors.a, &factors.b);
    };
    if product.iter().all(|&value| i64::try_from(value).is_ok()) {
        array::numbers(py, product.iter(), |&value| value as i64)
    } else {
        array::integers(py, product.iter().map(|&value| [value as u64, (value >> 64) as u64]), true)
    }
}

/// The largest `count` primes below `2**bits` that have a complete transform of this kind and length.
///
/// The list goes from the largest down. It is shorter if there are fewer, and empty for `bits > 64`.
///
/// >>> modpoly.primes(14, "negacyclic", 256, count=3)
/// [15361, 13313, 12289]
#[pyfunction]
pub fn primes<'py>(
    bits: &Bound<'py, PyAny>,
    kind: &str,
    length: &Bound<'py, PyAny>,
    count: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, kind) = (bits.py(), option("kind", kind, &KINDS)?);
    let mut primes = modpoly::primes(natural("bits", bits)?, kind, natural("length", length)?)
        .take(natural("count", count)?);
    // The count may be huge, so Ctrl-C gets its chance after each prime.
    let found = std::iter::from_fn(|| py.detach(|| primes.next()));
    array::list(py, found.map(|prime| py.check_signals().map(|()| prime)))
}

/// The operands of a linear product that is not too long.
struct Factors<'py> {
    a: Operand<'py>,
    b: Operand<'py>,
    is_square: bool,
    product_len: usize,
}

impl<'py> Factors<'py> {
    fn new(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<Self> {
        let (is_square, a, b) = (a.is(b), Operand::new("a", a)?, Operand::new("b", b)?);
        let len = (a.len() + b.len()).saturating_sub(1);
        if len > MAX_LEN {
            return Err(Error::ProductTooLong { len, max: MAX_LEN }.into_exception());
        }
        Ok(Self { a, b, is_square, product_len: len })
    }

    /// The product over the integers, if `i64` holds the operands and `i128` the result.
    fn exact(&self, py: Python<'py>) -> PyResult<Option<Vec<i128>>> {
        let (Some(a), Some(b)) = (self.a.small_integers()?, self.b.small_integers()?) else {
            return Ok(None);
        };
        unlocked_if_long(py, self.product_len, || match modpoly::mul_exact(&a, &b) {
            Err(Error::CoefficientOverflow { .. }) => Ok(None),
            product => product.map(Some),
        })
    }

    fn modulo<W: Word>(
        &self,
        py: Python<'py>,
        modulus: W,
        mul: impl Send + FnOnce(&[W], &[W]) -> Result<Vec<W>, Error>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let a = self.a.words(modulus)?;
        // The library knows a square by getting the same slice twice.
        let b = if self.is_square { None } else { Some(self.b.words(modulus)?) };
        let work = move || mul(&a, b.as_ref().unwrap_or(&a));
        array::residues(py, &unlocked_if_long(py, self.product_len, work)?)
    }
}

//! `modpoly.PolyRing` and `modpoly.Modulo`, over `modpoly-algebra`.

use crate::argument::{Modulus, integer, natural};
use crate::array;
use crate::error::RustError;
use crate::operand::{each_item, words};
use crate::word::{ByWord, Word, either_word, map_word, modulus_value, residue};
use crate::work::unlocked;
use modpoly_algebra as algebra;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

type Object<'py> = Bound<'py, PyAny>;

/// What a function of `modpoly-algebra` gives.
trait Answer {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
}

impl<W: Word> Answer for Vec<W> {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        array::residues(py, self)
    }
}

impl<T: Answer> Answer for Option<T> {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.as_ref().map(|answer| answer.to_python(py)).transpose()?.into_bound_py_any(py)
    }
}

impl<T: Answer> Answer for (T, T) {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        (self.0.to_python(py)?, self.1.to_python(py)?).into_bound_py_any(py)
    }
}

impl<T: Answer> Answer for (T, T, T) {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        (self.0.to_python(py)?, self.1.to_python(py)?, self.2.to_python(py)?).into_bound_py_any(py)
    }
}

impl<W: Word> Answer for W {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        Into::<u64>::into(*self).into_bound_py_any(py)
    }
}

/// Reads an argument: a polynomial, a number modulo the modulus, a natural number, or many polynomials.
macro_rules! read {
    (polynomial $name:ident, $modulus:ident) => {
        &words(stringify!($name), $name, $modulus)?
    };
    (scalar $name:ident, $modulus:ident) => {
        residue(&integer(stringify!($name), $name)?, $modulus)?
    };
    (natural $name:ident, $modulus:ident) => {
        natural(stringify!($name), $name)?
    };
    (polynomials $name:ident, $modulus:ident) => {
        &each_item(stringify!($name), $name, |item| words("factor", &item, $modulus))?
    };
}

/// Declares the methods of a class. Each of the first block reads its arguments, and calls the Rust method of its name.
macro_rules! methods {
    (
        $class:ident { $($(#[doc = $doc:tt])* fn $method:ident($($name:ident: $reader:ident),*);)* }
        $($others:tt)*
    ) => {
        #[pymethods]
        impl $class {
            $(
                $(#[doc = $doc])*
                // Rust's `from_roots` takes `self` too.
                #[allow(clippy::wrong_self_convention)]
                fn $method<'py>(&self, py: Python<'py>, $($name: &Object<'py>),*) -> PyResult<Object<'py>> {
                    either_word!(&self.0, (inner, modulus) => {
                        let modulus = *modulus;
                        $(let $name = read!($reader $name, modulus);)*
                        unlocked(py, || inner.$method($($name),*))?.to_python(py)
                    })
                }
            )*
            $($others)*
        }
    };
}

/// Division, gcds, power series, evaluation and interpolation, modulo a number from 2 to `2**64 - 1`.
///
/// The modulus need not be a prime. A method that would divide by a number that is no unit raises
/// `ValueError`. A method on series reads `n` coefficients of each operand, and gives exactly `n`.
/// Keep the ring: it holds the tables that its calls build.
///
/// >>> modpoly.PolyRing(101).inv_series([1, -1, -1], 7).tolist()
/// [1, 1, 2, 3, 5, 8, 13]
#[pyclass(frozen, module = "modpoly")]
pub struct PolyRing(ByWord<(algebra::PolyRing<u32>, u32), (algebra::PolyRing<u64>, u64)>);

methods! {
    PolyRing {
        /// The product: `len(a) + len(b) - 1` coefficients, or none if an operand is empty.
        fn mul(a: polynomial, b: polynomial);
        /// The product of a sequence of polynomials. That of none is 1.
        fn product(factors: polynomials);
        /// The product of `x - root` for all roots.
        fn from_roots(roots: polynomial);
        /// The derivative, with one coefficient less than `f`.
        fn derivative(f: polynomial);
        /// `f(x + c)`, with `len(f)` coefficients.
        fn taylor_shift(f: polynomial, c: scalar);
        /// The quotient and the remainder, without trailing zeros. The leading coefficient of `g` must be a unit.
        fn div_rem(f: polynomial, g: polynomial);
        /// The first `n` coefficients of `1 / f`. `f[0]` must be a unit.
        fn inv_series(f: polynomial, n: natural);
        /// The first `n` coefficients of `f / g`. `g[0]` must be a unit.
        fn div_series(f: polynomial, g: polynomial, n: natural);
        /// The first `n` coefficients of `log f`. `f[0]` must be 1, and `n` at most the least prime in the modulus.
        fn log_series(f: polynomial, n: natural);
        /// The first `n` coefficients of `exp f`. `f[0]` must be 0, and `n` at most the least prime in the modulus.
        fn exp_series(f: polynomial, n: natural);
        /// The first `n` coefficients of `f**e`, for `0 <= e < 2**64`.
        fn pow_series(f: polynomial, e: natural, n: natural);
        /// The first `n` coefficients of a square root of `f`, or `None` if there is none.
        fn sqrt_series(f: polynomial, n: natural);
        /// The value of `f` at each point.
        fn evaluate(f: polynomial, points: polynomial);
        /// The polynomial of `len(points)` coefficients with these values. Any two points must differ by a unit.
        fn interpolate(points: polynomial, values: polynomial);
        /// The first `n` coefficients of `f(g)`. `g[0]` must be 0.
        fn compose_series(f: polynomial, g: polynomial, n: natural);
        /// The first `n` coefficients of the `h` with `f(h) = x`. `f[0]` must be 0, and `f[1]` a unit.
        fn revert_series(f: polynomial, n: natural);
        /// The monic greatest common divisor, without trailing zeros. It is empty for two zeros.
        fn gcd(f: polynomial, g: polynomial);
        /// `(d, s, t)`, where `d` is the gcd and `s f + t g = d`, with the least degrees.
        fn xgcd(f: polynomial, g: polynomial);
        /// `(h, s, t)`, where `h = s f + t g` is the first remainder of degree below `n` in Euclid's algorithm.
        fn partial_xgcd(f: polynomial, g: polynomial, n: natural);
        /// The resultant, as an `int`. It is 0 if an operand is zero.
        fn resultant(f: polynomial, g: polynomial);
        /// The distinct roots of `f`, in ascending order. The modulus must be a prime, and `f` not zero.
        fn roots(f: polynomial);
        /// A shortest `c` for which the terms have `a[i] = c[0] a[i - 1] + c[1] a[i - 2] + ...`.
        fn find_recurrence(terms: polynomial);
        /// Term `k` of the sequence that starts with `first`, and goes on by the recurrence `c`, for `0 <= k < 2**64`.
        fn recurrence_term(c: polynomial, first: polynomial, k: natural);
        /// The inverse of the number `a`, which must be a unit.
        fn inv_scalar(a: scalar);
    }

    #[new]
    fn new(modulus: &Object<'_>) -> PyResult<Self> {
        Ok(Self(map_word!(Modulus::new(modulus)?.word("a PolyRing")?, modulus => {
            (algebra::PolyRing::new(modulus).map_err(RustError::into_exception)?, modulus)
        })))
    }

    /// The modulus.
    #[getter]
    fn modulus(&self) -> u128 {
        either_word!(self.0, (_, modulus) => modulus_value(modulus))
    }

    /// The number `a**e`, for `0 <= e < 2**64`.
    fn pow_scalar(&self, a: &Object<'_>, e: &Object<'_>) -> PyResult<u128> {
        let (a, e) = (integer("a", a)?, natural("e", e)?);
        either_word!(&self.0, (ring, modulus) => Ok(ring.pow_scalar(residue(&a, *modulus)?, e).into()))
    }

    /// Arithmetic modulo the polynomial `g`, whose leading coefficient must be a unit.
    fn modulo(&self, g: &Object<'_>) -> PyResult<Modulo> {
        Ok(Modulo(map_word!(&self.0, (ring, modulus) => {
            let divisor = words("g", g, *modulus)?;
            (unlocked(g.py(), || ring.modulo(&divisor))?, *modulus)
        })))
    }

    /// A pickle holds the modulus, and no tables.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (self.modulus(),)).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        format!("PolyRing({})", self.modulus())
    }
}

/// Arithmetic modulo a polynomial, from `PolyRing.modulo`. Every result has `degree` coefficients.
///
/// >>> modpoly.PolyRing(101).modulo([-1, -1, 1]).pow([0, 1], 10).tolist()
/// [34, 55]
#[pyclass(frozen, module = "modpoly")]
pub struct Modulo(ByWord<(algebra::Modulo<u32>, u32), (algebra::Modulo<u64>, u64)>);

methods! {
    Modulo {
        /// The remainder of `f`.
        fn reduce(f: polynomial);
        /// The remainder of the product of `a` and `b`.
        fn mul(a: polynomial, b: polynomial);
        /// The remainder of `a**e`, for `0 <= e < 2**64`.
        fn pow(a: polynomial, e: natural);
        /// The inverse of `a`, or `None` if it has a common factor with the divisor.
        fn inv(a: polynomial);
    }

    /// The modulus of the coefficients.
    #[getter]
    fn modulus(&self) -> u128 {
        either_word!(self.0, (_, modulus) => modulus_value(modulus))
    }

    /// The degree of the divisor.
    #[getter]
    fn degree(&self) -> usize {
        either_word!(&self.0, (modulo, _) => modulo.degree())
    }

    /// The divisor, reduced and without trailing zeros.
    #[getter]
    fn divisor<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either_word!(&self.0, (modulo, _) => array::residues(py, modulo.divisor()))
    }

    /// A pickle holds the modulus and the divisor, and no tables.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let ring = py.get_type::<PolyRing>().call1((self.modulus(),))?;
        (ring.getattr("modulo")?, (self.divisor(py)?,)).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        format!("<Modulo a polynomial of degree {}, in PolyRing({})>", self.degree(), self.modulus())
    }
}

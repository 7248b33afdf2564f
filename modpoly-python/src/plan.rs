//! `modpoly.Plan` and its prepared operands.

use crate::argument::{KINDS, Modulus, natural, option, option_name, thread_limit};
use crate::array;
use crate::error::{RustError, wrong_type};
use crate::operand::{Operand, each_item};
use crate::word::{ByWord, Word, either_word, map_word, modulus_value};
use crate::work::{unlocked, unlocked_if_long};
use modpoly::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Products of one kind, modulo a number from 2 to `2**64`. It keeps its tables between calls.
///
/// With the kind "tft" or "linear", a product is the whole one, of up to `length` coefficients. With
/// "cyclic" or "negacyclic" it is taken modulo `x**length - 1` or `x**length + 1`: operands have at
/// most `length` coefficients, and a result has that many. `threads` limits the threads of a call.
///
/// >>> modpoly.Plan(17, 4, kind="negacyclic").mul([0, 1], [1, 2, 3, 4]).tolist()
/// [13, 1, 2, 3]
#[pyclass(frozen, module = "modpoly")]
pub struct Plan {
    plan: ByWord<modpoly::Plan<u32>, modpoly::Plan<u64>>,
    threads: usize,
}

#[pymethods]
impl Plan {
    #[new]
    #[pyo3(signature = (modulus, length, kind = "tft", threads = None))]
    fn new(
        modulus: &Bound<PyAny>,
        length: &Bound<PyAny>,
        kind: &str,
        threads: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let modulus = Modulus::new(modulus)?.word_or_wrapping("a Plan")?;
        let (len, kind) = (natural("length", length)?, option("kind", kind, &KINDS)?);
        let threads = thread_limit(threads)?;
        let plan = map_word!(modulus, modulus => match modulus {
            0 => modpoly::Plan::wrapping(kind, len),
            _ => modpoly::Plan::with_kind(kind, modulus, len),
        }.map_err(Error::into_exception)?.with_threads(threads));
        Ok(Self { plan, threads })
    }

    /// The modulus.
    #[getter]
    fn modulus(&self) -> u128 {
        either_word!(&self.plan, plan => modulus_value(plan.modulus()))
    }

    /// The longest product, or the degree of the ring.
    #[getter]
    fn length(&self) -> usize {
        either_word!(&self.plan, plan => plan.max_len())
    }

    /// "tft", "linear", "cyclic" or "negacyclic".
    #[getter]
    fn kind(&self) -> &'static str {
        option_name(either_word!(&self.plan, plan => plan.kind()), &KINDS)
    }

    /// The most threads that a call takes, or `None` for no limit.
    #[getter]
    fn threads(&self) -> Option<usize> {
        (self.threads > 0).then_some(self.threads)
    }

    /// The instruction set in use, such as "avx2".
    #[getter]
    fn simd(&self) -> &'static str {
        either_word!(&self.plan, plan => plan.simd())
    }

    /// The product of `a` and `b`.
    fn mul<'py>(
        &self,
        a: &Bound<'py, PyAny>,
        b: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = a.py();
        either_word!(&self.plan, plan => {
            let ((a, b), len) = pair(plan, a, b)?;
            array::residues(py, &unlocked_if_long(py, len, || plan.mul(&a, &b))?)
        })
    }

    /// The square of `a`, which is faster than a product.
    fn square<'py>(&self, a: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, a) = (a.py(), Operand::new("a", a)?);
        either_word!(&self.plan, plan => {
            let (len, a) = (product_len(plan, a.len(), a.len())?, a.words(plan.modulus())?);
            array::residues(py, &unlocked_if_long(py, len, || plan.square(&a))?)
        })
    }

    /// A list with the product of each pair `(a, b)`. Threads share the batch.
    ///
    /// >>> [c.tolist() for c in modpoly.Plan(17, 8).mul_batch([([1, 1], [1, 1]), ([2], [3, 4])])]
    /// [[1, 2, 1], [6, 8]]
    fn mul_batch<'py>(&self, pairs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = pairs.py();
        either_word!(&self.plan, plan => {
            let pairs = each_item("pairs", pairs, |item| match &each_item("a pair", &item, Ok)?[..] {
                [a, b] => Ok(pair(plan, a, b)?.0),
                other => Err(PyValueError::new_err(format!(
                    "a pair must have 2 operands, not {}", other.len()
                ))),
            })?;
            let products = unlocked(py, || plan.mul_batch(&pairs))?;
            array::list(py, products.into_iter().map(|product| array::residues(py, &product)))
        })
    }

    /// `b`, transformed once for many calls of `mul_prepared`.
    fn prepare(this: &Bound<Self>, b: &Bound<PyAny>) -> PyResult<Prepared> {
        let (py, b) = (b.py(), Operand::new("b", b)?);
        let operand = map_word!(&this.get().plan, plan => {
            product_len(plan, 1, b.len())?;
            let b = b.words(plan.modulus())?;
            unlocked_if_long(py, plan.max_len(), || plan.prepare(&b))?
        });
        Ok(Prepared { plan: this.clone().unbind(), operand })
    }

    /// The product of `a` and an operand from `prepare`, of this plan or one with the same arguments.
    ///
    /// >>> plan = modpoly.Plan(17, 8)
    /// >>> plan.mul_prepared([1, 1], plan.prepare([3, 4])).tolist()
    /// [3, 7, 4]
    fn mul_prepared<'py>(
        &self,
        a: &Bound<'py, PyAny>,
        b: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let prepared = b.cast::<Prepared>().map_err(|_| wrong_type("b", "a Prepared", b))?;
        match (&self.plan, &prepared.get().operand) {
            (ByWord::U32(plan), ByWord::U32(b)) => mul_prepared(plan, a, b),
            (ByWord::U64(plan), ByWord::U64(b)) => mul_prepared(plan, a, b),
            _ => Err(Error::ForeignPrepared.into_exception()),
        }
    }

    /// A pickle holds the arguments, and no tables.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let arguments = (self.modulus(), self.length(), self.kind(), self.threads);
        (py.get_type::<Self>(), arguments).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        format!("Plan({}, {}, kind='{}')", self.modulus(), self.length(), self.kind())
    }
}

/// An operand that `Plan.prepare` has transformed.
#[pyclass(frozen, module = "modpoly")]
pub struct Prepared {
    plan: Py<Plan>,
    operand: ByWord<modpoly::Prepared<u32>, modpoly::Prepared<u64>>,
}

#[pymethods]
impl Prepared {
    /// A pickle holds the coefficients, since their transform depends on the processor.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let coefficients =
            either_word!(&self.operand, operand => array::residues(py, operand.coefficients()))?;
        (self.plan.getattr(py, "prepare")?, (coefficients,)).into_pyobject(py)
    }
}

type Pair<W> = (Vec<W>, Vec<W>);

/// The words of two operands that fit the plan, and the length of their product.
fn pair<W: Word>(
    plan: &modpoly::Plan<W>,
    a: &Bound<PyAny>,
    b: &Bound<PyAny>,
) -> PyResult<(Pair<W>, usize)> {
    let (a, b) = (Operand::new("a", a)?, Operand::new("b", b)?);
    let len = product_len(plan, a.len(), b.len())?;
    Ok(((a.words(plan.modulus())?, b.words(plan.modulus())?), len))
}

fn product_len<W: Word>(plan: &modpoly::Plan<W>, a_len: usize, b_len: usize) -> PyResult<usize> {
    plan.product_len(a_len, b_len).map_err(Error::into_exception)
}

fn mul_prepared<'py, W: Word>(
    plan: &modpoly::Plan<W>,
    a: &Bound<'py, PyAny>,
    b: &modpoly::Prepared<W>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, a) = (a.py(), Operand::new("a", a)?);
    let (len, a) = (product_len(plan, a.len(), b.coefficients().len())?, a.words(plan.modulus())?);
    array::residues(py, &unlocked_if_long(py, len, || plan.mul_prepared(&a, b))?)
}

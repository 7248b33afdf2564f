//! `modpoly.Transform`.

use crate::argument::{
    KINDS, Modulus, ORDERS, integer, natural, option, option_name, thread_limit,
};
use crate::array;
use crate::error::{RustError, reserved};
use crate::operand::Operand;
use crate::word::{ByWord, Word, either_word, map_word, modulus_value, residue};
use crate::work::{unlocked, unlocked_if_long};
use modpoly::{Error, TransformPlan, Transformer};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The number-theoretic transform of `length` coefficients, modulo an odd prime below `2**64`.
///
/// A "cyclic" transform evaluates at the powers of `root`, whose order is `length`. A "negacyclic" one
/// evaluates at the odd powers of a root of order `2 * length`. If the prime has no such root, it stops
/// at blocks: the remainders modulo `x**block_len - root**(2 * k + 1)`. Give `block_len` to demand a
/// size of block. `order` is "natural" or "bitrev". `threads` limits the threads of a call.
///
/// >>> t = modpoly.Transform(17, 4, root=13)
/// >>> t.forward([0, 1, 0, 0]).tolist()
/// [1, 13, 16, 4]
#[pyclass(frozen, module = "modpoly")]
pub struct Transform {
    plan: ByWord<TransformPlan<u32>, TransformPlan<u64>>,
    threads: usize,
}

#[pymethods]
impl Transform {
    #[new]
    #[pyo3(signature = (
        modulus, length, kind = "cyclic", order = "natural", root = None, block_len = None, threads = None
    ))]
    fn new(
        modulus: &Bound<PyAny>,
        length: &Bound<PyAny>,
        kind: &str,
        order: &str,
        root: Option<&Bound<PyAny>>,
        block_len: Option<&Bound<PyAny>>,
        threads: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let (prime, len) =
            (Modulus::new(modulus)?.word("a Transform")?, natural("length", length)?);
        let (kind, order) = (option("kind", kind, &KINDS[..2])?, option("order", order, &ORDERS)?);
        let threads = thread_limit(threads)?;
        let plan = map_word!(prime, prime => {
            let mut builder = TransformPlan::builder(prime, len).kind(kind).order(order).threads(threads);
            if let Some(root) = root {
                builder = builder.root(residue(&integer("root", root)?, prime)?);
            }
            if let Some(block_len) = block_len {
                builder = builder.block_len(natural("block_len", block_len)?);
            }
            unlocked(modulus.py(), || builder.build())?
        });
        Ok(Self { plan, threads })
    }

    /// The prime.
    #[getter]
    fn modulus(&self) -> u128 {
        either_word!(&self.plan, plan => modulus_value(plan.modulus()))
    }

    /// The length of every operand and result.
    #[getter]
    fn length(&self) -> usize {
        either_word!(&self.plan, plan => plan.max_len())
    }

    /// "cyclic" or "negacyclic".
    #[getter]
    fn kind(&self) -> &'static str {
        option_name(either_word!(&self.plan, plan => plan.kind()), &KINDS)
    }

    /// "natural", or "bitrev" if value `k` stands at the place whose bits are those of `k`, reversed.
    #[getter]
    fn order(&self) -> &'static str {
        option_name(either_word!(&self.plan, plan => plan.order()), &ORDERS)
    }

    /// The root of unity.
    #[getter]
    fn root(&self) -> u128 {
        either_word!(&self.plan, plan => plan.root().into())
    }

    /// The coefficients in a block. It is 1 unless a negacyclic transform stops early.
    #[getter]
    fn block_len(&self) -> usize {
        either_word!(&self.plan, plan => plan.block_len())
    }

    /// The most threads that a call takes, or `None` for no limit.
    #[getter]
    fn threads(&self) -> Option<usize> {
        (self.threads > 0).then_some(self.threads)
    }

    /// The transform of `x`, as a new array.
    fn forward<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        either_word!(&self.plan, plan => on_copy(plan, x, Transformer::forward))
    }

    /// Undoes `forward`, with the division by the length.
    fn inverse<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        either_word!(&self.plan, plan => on_copy(plan, x, Transformer::inverse))
    }

    /// From the transforms of two polynomials, that of their cyclic or negacyclic product.
    fn mul_pointwise<'py>(
        &self,
        x: &Bound<'py, PyAny>,
        y: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = x.py();
        either_word!(&self.plan, plan => {
            let (x, y) = (vector(plan, "x", x)?, vector(plan, "y", y)?);
            let mut product = reserved(x.len())?;
            product.resize(x.len(), 0);
            unlocked_if_long(py, x.len(), || plan.mul_pointwise(&x, &y, &mut product))?;
            array::residues(py, &product)
        })
    }

    /// A pickle holds the arguments, and no tables.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (kind, order, root, block_len) =
            (self.kind(), self.order(), self.root(), self.block_len());
        let arguments = (self.modulus(), self.length(), kind, order, root, block_len, self.threads);
        (py.get_type::<Self>(), arguments).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        let (modulus, length, root) = (self.modulus(), self.length(), self.root());
        let (kind, order) = (self.kind(), self.order());
        format!("Transform({modulus}, {length}, kind='{kind}', order='{order}', root={root})")
    }
}

/// The words of an operand, which must have the transform's length.
fn vector<W: Word>(
    plan: &Transformer<W>,
    name: &'static str,
    value: &Bound<PyAny>,
) -> PyResult<Vec<W>> {
    let (operand, expected) = (Operand::new(name, value)?, plan.max_len());
    if operand.len() != expected {
        return Err(Error::InputLength { len: operand.len(), expected }.into_exception());
    }
    operand.words(plan.modulus())
}

/// Applies a transform that works in place to a copy of `x`.
fn on_copy<'py, W: Word>(
    plan: &Transformer<W>,
    x: &Bound<'py, PyAny>,
    transform: fn(&Transformer<W>, &mut [W]) -> Result<(), Error>,
) -> PyResult<Bound<'py, PyAny>> {
    let mut words = vector(plan, "x", x)?;
    unlocked_if_long(x.py(), words.len(), || transform(plan, &mut words))?;
    array::residues(x.py(), &words)
}

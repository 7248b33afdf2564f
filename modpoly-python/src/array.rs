//! Results as new NumPy arrays.
//!
//! The constructors of PyO3 and rust-numpy panic if memory runs out, so whatever grows with a result is made here.

use crate::word::Word;
use numpy::npyffi::{PY_ARRAY_API, npy_intp};
use numpy::{Element, PyArray1, PyArrayDescrMethods, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt, PyList};
use pyo3::{IntoPyObjectExt, intern};

/// An array of `convert(item)` for each item.
pub fn numbers<'py, S, T: Element + Copy>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = S>,
    convert: impl Fn(S) -> T,
) -> PyResult<Bound<'py, PyAny>> {
    let len = items.len();
    let (mut shape, dtype) = ([len as npy_intp], T::get_dtype(py).into_dtype_ptr());
    // SAFETY: the call takes over the reference to the type. It gives a new reference to a contiguous and aligned array
    // of `len` items of that type, or else null with an exception. No one else sees the array while it is written.
    unsafe {
        let array = PY_ARRAY_API.PyArray_Empty(py, 1, shape.as_mut_ptr(), dtype, 0);
        let array = Bound::from_owned_ptr_or_err(py, array)?;
        let data = array.cast_unchecked::<PyArray1<T>>().data();
        for (index, item) in (0..len).zip(items) {
            data.add(index).write(convert(item));
        }
        Ok(array)
    }
}

/// An array of `uint64`.
pub fn residues<'py, W: Word>(py: Python<'py>, words: &[W]) -> PyResult<Bound<'py, PyAny>> {
    numbers(py, words.iter().copied(), Into::<u64>::into)
}

/// An array of Python integers, from the little-endian 64-bit limbs of each.
pub fn integers<'py>(
    py: Python<'py>,
    values: impl Iterator<Item = impl AsRef<[u64]>>,
    is_signed: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let from_bytes = py.get_type::<PyInt>().getattr("from_bytes")?;
    let options = [("signed", is_signed)].into_py_dict(py)?;
    let integers = values.map(|limbs| {
        let limbs = limbs.as_ref();
        let bytes = PyBytes::new_with(py, size_of_val(limbs), |bytes| {
            for (to, limb) in bytes.as_chunks_mut().0.iter_mut().zip(limbs) {
                *to = limb.to_le_bytes();
            }
            Ok(())
        })?;
        from_bytes.call((bytes, intern!(py, "little")), Some(&options))
    });
    py.import("numpy")?.call_method1("array", (list(py, integers)?, "object"))
}

/// A list of the items, or the first exception among them.
pub fn list<'py>(
    py: Python<'py>,
    items: impl Iterator<Item = PyResult<impl IntoPyObject<'py>>>,
) -> PyResult<Bound<'py, PyAny>> {
    let list = PyList::empty(py);
    for item in items {
        list.append(item?)?;
    }
    list.into_bound_py_any(py)
}

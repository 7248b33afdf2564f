//! Polynomials from Python.
//!
//! Coefficients are always copied. So an operand is never changed, and other threads may do as they like with it once
//! the interpreter's lock is released.

use crate::argument::integer;
use crate::error::{RustError, collected, reserved, wrong_type};
use crate::word::{Word, residue};
use modpoly::{MAX_LEN, Signed};
use numpy::{
    Element, PyArray1, PyArrayDescrMethods, PyArrayMethods, PyReadonlyArray1, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyInt, PyMemoryView, PySequence, PyString};

/// An argument whose type and length have been checked, but whose coefficients are yet to be read.
pub struct Operand<'py> {
    name: &'static str,
    source: Source<'py>,
    len: usize,
}

enum Source<'py> {
    /// An array of machine integers.
    Array(Bound<'py, PyUntypedArray>),
    /// A sequence, or an array of objects.
    Objects(Bound<'py, PyAny>),
}

/// Evaluates an expression on the items of an array of machine integers: the first if they are signed, else the second.
macro_rules! on_items {
    ($array:expr, $items:ident => $signed:expr, $unsigned:expr) => {
        on_items!(@ $array, $items,
            (b'i', 1) i8 $signed, (b'i', 2) i16 $signed, (b'i', 4) i32 $signed, (b'i', _) i64 $signed,
            (_, 1) u8 $unsigned, (_, 2) u16 $unsigned, (_, 4) u32 $unsigned, (_, _) u64 $unsigned)
    };
    (@ $array:expr, $items:ident, $(($kind:pat, $size:pat) $type:ident $body:expr),*) => {{
        let dtype = $array.dtype();
        match (dtype.kind(), dtype.itemsize()) {
            $(($kind, $size) => {
                let array = plain::<$type>($array)?;
                let $items = array.as_slice()?;
                $body
            })*
        }
    }};
}

impl<'py> Operand<'py> {
    pub fn new(name: &'static str, value: &Bound<'py, PyAny>) -> PyResult<Self> {
        let (source, len) = if let Ok(array) = value.cast::<PyUntypedArray>() {
            (array_source(name, array)?, array.len())
        } else if value.is_instance_of::<PyMemoryView>() {
            // A sequence in name only: Python cannot iterate over every shape and format of it.
            return Self::new(
                name,
                &value.py().import("numpy")?.call_method1("asarray", (value,))?,
            );
        } else {
            let len = sequence_len(name, "an array or a sequence of integers", value)?;
            (Source::Objects(value.clone()), len)
        };
        if len > MAX_LEN {
            return Err(modpoly::Error::OperandTooLong { len, max: MAX_LEN }.into_exception());
        }
        Ok(Self { name, source, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Words that equal the coefficients modulo `modulus`. They need not be reduced.
    pub fn words<W: Word>(&self, modulus: W) -> PyResult<Vec<W>> {
        match &self.source {
            Source::Array(array) => on_items!(array, items =>
                signed_words(items, modulus), unsigned_words(items, modulus)),
            Source::Objects(_) => {
                let word = |integer: Bound<PyInt>| match small(&integer) {
                    Some(value) if u64::try_from(value).is_ok_and(|value| value <= W::MAX) => {
                        Ok(W::from_low_bits(value.cast_unsigned()))
                    }
                    _ => residue(&integer, modulus),
                };
                collected(self.len, self.integers()?.map(|integer| word(integer?)))
            }
        }
    }

    /// The coefficients, if `i64` holds them all.
    pub fn small_integers(&self) -> PyResult<Option<Vec<i64>>> {
        match &self.source {
            Source::Array(array) => on_items!(array, items =>
                mapped(items, Into::into).map(Some), unsigned_as_signed(items)),
            Source::Objects(_) => {
                let mut values = reserved(self.len)?;
                for integer in self.integers()? {
                    let Some(value) = small(&integer?) else { return Ok(None) };
                    values.push(value);
                }
                Ok(Some(values))
            }
        }
    }

    /// The coefficients as Python integers: at most `len`, even if the sequence has grown.
    pub fn integers(&self) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyInt>>>> {
        let objects = match &self.source {
            Source::Array(array) => &array.call_method0("tolist")?,
            Source::Objects(objects) => objects,
        };
        let name = self.name;
        let items = objects.try_iter()?.take(self.len).enumerate();
        Ok(items.map(move |(index, item)| integer(format_args!("{name}[{index}]"), &item?)))
    }
}

/// The words of an operand whose length needs no check of its own.
pub fn words<W: Word>(name: &'static str, value: &Bound<PyAny>, modulus: W) -> PyResult<Vec<W>> {
    Operand::new(name, value)?.words(modulus)
}

/// What `read` makes of each item of a sequence, or of each row of an array.
pub fn each_item<'py, T>(
    name: &str,
    value: &Bound<'py, PyAny>,
    mut read: impl FnMut(Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let len = match value.cast::<PyUntypedArray>() {
        Ok(array) if array.ndim() > 0 => array.shape()[0],
        _ => sequence_len(name, "a sequence", value)?,
    };
    collected(len, value.try_iter()?.map(|item| read(item?)))
}

/// The length of a sequence. Strings are refused, and so are sets and mappings, which have no order of their own.
fn sequence_len(name: &str, expected: &str, value: &Bound<PyAny>) -> PyResult<usize> {
    let is_string = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>();
    if is_string || value.cast::<PySequence>().is_err() {
        return Err(wrong_type(name, expected, value));
    }
    value.len().map_err(|error| {
        if error.is_instance_of::<PyOverflowError>(value.py()) {
            PyValueError::new_err(format!("{name} has too many items to count"))
        } else {
            error
        }
    })
}

fn array_source<'py>(name: &str, array: &Bound<'py, PyUntypedArray>) -> PyResult<Source<'py>> {
    let (dimensions, dtype) = (array.ndim(), array.dtype());
    if dimensions != 1 {
        let message = format!("{name} has {dimensions} dimensions, but must have 1");
        return Err(PyValueError::new_err(message));
    }
    // The data under a mask mean nothing. Only a subclass can have one.
    if !array.is_exact_instance_of::<PyUntypedArray>()
        && array.py().import("numpy.ma")?.call_method1("is_masked", (array,))?.is_truthy()?
    {
        return Err(PyValueError::new_err(format!("{name} has masked values; fill them first")));
    }
    match dtype.kind() {
        b'i' | b'u' | b'b' => Ok(Source::Array(array.clone())),
        b'O' => Ok(Source::Objects(array.clone().into_any())),
        _ => Err(PyTypeError::new_err(format!("{name} must hold integers, not {dtype}"))),
    }
}

/// The array itself, or NumPy's copy if it is strided, unaligned, of booleans or in the other byte order.
fn plain<'py, T: Element>(
    array: &Bound<'py, PyUntypedArray>,
) -> PyResult<PyReadonlyArray1<'py, T>> {
    let array = match array.cast::<PyArray1<T>>() {
        Ok(array) if array.is_c_contiguous() && array.is_aligned() => array.clone(),
        _ => array.call_method1("astype", (T::get_dtype(array.py()), "C"))?.cast_into()?,
    };
    Ok(array.try_readonly()?)
}

/// An integer's value if `i64` holds it. Unlike `extract`, this raises nothing for a larger one, which would be slow.
fn small(integer: &Bound<PyInt>) -> Option<i64> {
    let mut overflow = 0;
    // SAFETY: both pointers are valid, and for an `int` the call cannot fail.
    let value = unsafe { pyo3::ffi::PyLong_AsLongLongAndOverflow(integer.as_ptr(), &mut overflow) };
    (overflow == 0).then_some(value)
}

fn mapped<S: Copy, T>(items: &[S], convert: impl Fn(S) -> T) -> PyResult<Vec<T>> {
    let mut vector = reserved(items.len())?;
    vector.extend(items.iter().map(|&item| convert(item)));
    Ok(vector)
}

/// Whether no value exceeds `max`, which is one less than a power of two. With no early exit, the loop runs on vectors.
fn all_within(values: impl Iterator<Item = u64>, max: u64) -> bool {
    values.fold(0, |bits, value| bits | value) <= max
}

fn unsigned_words<U: Copy + Into<u64>, W: Word>(items: &[U], modulus: W) -> PyResult<Vec<W>> {
    if all_within(items.iter().map(|&item| item.into()), W::MAX) {
        mapped(items, |item| W::from_low_bits(item.into()))
    } else {
        // Only 32-bit words come here, and their modulus is never 0.
        mapped(items, |item| W::from_low_bits(item.into() % modulus.into()))
    }
}

fn signed_words<S: Signed, W: Word>(items: &[S], modulus: W) -> PyResult<Vec<W>> {
    let bits = |item: S| item.into().cast_unsigned();
    let max = W::MAX.min(i64::MAX.cast_unsigned());
    // Two's complement is already right modulo 2^64.
    if modulus == W::default() || all_within(items.iter().map(|&item| bits(item)), max) {
        mapped(items, |item| W::from_low_bits(bits(item)))
    } else {
        modpoly::from_signed(items, modulus).map_err(RustError::into_exception)
    }
}

fn unsigned_as_signed<U: Copy + Into<u64>>(items: &[U]) -> PyResult<Option<Vec<i64>>> {
    all_within(items.iter().map(|&item| item.into()), i64::MAX.cast_unsigned())
        .then(|| mapped(items, |item| item.into().cast_signed()))
        .transpose()
}

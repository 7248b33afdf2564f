//! The errors of the Rust crates as Python's exceptions.

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;

/// An error of one of the Rust crates.
pub trait RustError: std::error::Error + Send + Sized {
    fn is_out_of_memory(&self) -> bool;

    /// `MemoryError` or `ValueError`, with the same text.
    fn into_exception(self) -> PyErr {
        if self.is_out_of_memory() {
            PyMemoryError::new_err(self.to_string())
        } else {
            PyValueError::new_err(self.to_string())
        }
    }
}

macro_rules! rust_errors {
    ($($error:ty),*) => {$(
        impl RustError for $error {
            fn is_out_of_memory(&self) -> bool {
                matches!(self, Self::OutOfMemory { .. })
            }
        }
    )*};
}

rust_errors!(modpoly::Error, modpoly_algebra::Error, modpoly_rns::Error);

/// An empty vector with room for `len` items. `Vec::with_capacity` would abort if memory ran out.
pub fn reserved<T>(len: usize) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(len).map_err(|_| {
        let bytes = len.saturating_mul(size_of::<T>()) as u64;
        modpoly::Error::OutOfMemory { bytes }.into_exception()
    })?;
    Ok(vector)
}

/// The first `len` items, or the first exception among them.
pub fn collected<T>(len: usize, items: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut vector = reserved(len)?;
    for item in items.take(len) {
        vector.push(item?);
    }
    Ok(vector)
}

/// The `TypeError` for an argument that is not what it must be.
pub fn wrong_type(name: impl std::fmt::Display, expected: &str, value: &Bound<PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

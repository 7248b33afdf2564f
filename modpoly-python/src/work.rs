//! Calls into the Rust crates, during which other Python threads may run.

use crate::error::RustError;
use pyo3::prelude::*;

/// Products and transforms of fewer coefficients take microseconds, and keep the interpreter's lock. To get it back
/// from a busy thread would take milliseconds.
const LONG: usize = 4096;

/// Does work of any duration, without the interpreter's lock.
pub fn unlocked<T: Send, E: RustError>(
    py: Python,
    work: impl Send + FnOnce() -> Result<T, E>,
) -> PyResult<T> {
    py.detach(work).map_err(E::into_exception)
}

/// Does a product or a transform of `len` coefficients, without the interpreter's lock if it is long.
pub fn unlocked_if_long<T: Send, E: RustError>(
    py: Python,
    len: usize,
    work: impl Send + FnOnce() -> Result<T, E>,
) -> PyResult<T> {
    if len < LONG { work().map_err(E::into_exception) } else { unlocked(py, work) }
}

//! The Python module. It converts arguments and results, and leaves all arithmetic to the Rust crates.
//!
//! The documentation of each exported item is its Python docstring, and `python/modpoly/_modpoly.pyi` has its types.

// Each module imports only from those above it in this list.
mod error;
mod word;

mod argument;
mod array;
mod operand;
mod work;

mod wide;

mod functions;
mod plan;
mod ring;
mod transform;

/// The compiled part of `modpoly`. Import from that package.
#[pyo3::pymodule]
mod _modpoly {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::functions::{convolve, mul, primes};
    #[pymodule_export]
    use crate::plan::{Plan, Prepared};
    #[pymodule_export]
    use crate::ring::{Modulo, PolyRing};
    #[pymodule_export]
    use crate::transform::Transform;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // The first use of an array would panic without NumPy. This raises `ImportError` instead.
        module.py().import("numpy")?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}

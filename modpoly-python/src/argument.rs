//! The arguments that are no polynomials: moduli, counts and names of options.

use crate::error::wrong_type;
use crate::word::ByWord;
use modpoly::{Kind, Order};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::fmt::Display;

pub const KINDS: [(&str, Kind); 4] = [
    ("cyclic", Kind::Cyclic),
    ("negacyclic", Kind::Negacyclic),
    ("tft", Kind::Tft),
    ("linear", Kind::Linear),
];
pub const ORDERS: [(&str, Order); 2] = [("natural", Order::Natural), ("bitrev", Order::Bitrev)];

/// The option with this name.
pub fn option<T: Copy>(argument: &str, name: &str, options: &[(&str, T)]) -> PyResult<T> {
    options.iter().find(|option| option.0 == name).map(|option| option.1).ok_or_else(|| {
        let names = Vec::from_iter(options.iter().map(|option| format!("{:?}", option.0)));
        PyValueError::new_err(format!("{argument} is {name:?}, but must be {}", names.join(" or ")))
    })
}

/// The name of an option that came from [`option`].
pub fn option_name<T: PartialEq>(value: T, options: &[(&'static str, T)]) -> &'static str {
    options.iter().find(|option| option.1 == value).map_or("", |option| option.0)
}

/// `operator.index(value)`: a plain `int` for any type of integer, such as NumPy's. It never rounds.
pub fn integer<'py>(name: impl Display, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyInt>> {
    let py = value.py();
    // SAFETY: the call takes any object, and gives a new reference, or else null with an exception.
    match unsafe { Bound::from_owned_ptr_or_err(py, pyo3::ffi::PyNumber_Index(value.as_ptr())) } {
        Ok(integer) => Ok(integer.cast_into()?),
        Err(error) if error.is_instance_of::<PyTypeError>(py) => {
            Err(wrong_type(name, "an integer", value))
        }
        Err(error) => Err(error),
    }
}

/// An integer for a message. Python refuses to print one of thousands of digits.
fn shown(integer: &Bound<PyInt>) -> PyResult<String> {
    if let Ok(value) = integer.extract::<i128>() {
        return Ok(value.to_string());
    }
    let sign = if integer.lt(0)? { "negative " } else { "" };
    Ok(format!("a {sign}number of {} bits", integer.call_method0("bit_length")?))
}

/// A length, a count or an exponent, as the unsigned type `T`.
pub fn natural<T: TryFrom<u64>>(name: &str, value: &Bound<PyAny>) -> PyResult<T> {
    let integer = integer(name, value)?;
    match integer.extract::<u64>().ok().and_then(|value| T::try_from(value).ok()) {
        Some(value) => Ok(value),
        None => Err(PyValueError::new_err(format!(
            "{name} is {}, but must be from 0 to 2^{} - 1",
            shown(&integer)?,
            8 * size_of::<T>()
        ))),
    }
}

/// A limit on the threads, where `None` and 0 mean no limit.
pub fn thread_limit(threads: Option<&Bound<PyAny>>) -> PyResult<usize> {
    threads.map_or(Ok(0), |threads| natural("threads", threads))
}

/// A modulus of at least 2.
pub enum Modulus<'py> {
    /// One below 2^64, in the narrowest word that holds it.
    Word(ByWord<u32, u64>),
    /// 2^64.
    Wrapping,
    /// One above 2^64.
    Wide(Bound<'py, PyInt>),
}

impl<'py> Modulus<'py> {
    pub fn new(value: &Bound<'py, PyAny>) -> PyResult<Self> {
        let integer = integer("the modulus", value)?;
        match integer.extract::<u64>() {
            Ok(word @ 2..) => {
                Ok(Self::Word(u32::try_from(word).map_or(ByWord::U64(word), ByWord::U32)))
            }
            _ if integer.lt(2)? => Err(PyValueError::new_err(format!(
                "the modulus is {}, but must be at least 2",
                shown(&integer)?
            ))),
            _ if PyAnyMethods::eq(integer.as_any(), 1u128 << 64)? => Ok(Self::Wrapping),
            _ => Ok(Self::Wide(integer)),
        }
    }

    /// The modulus for a class that takes only those below 2^64.
    pub fn word(self, class: &str) -> PyResult<ByWord<u32, u64>> {
        match self {
            Self::Word(word) => Ok(word),
            Self::Wrapping => Err(too_wide("2^64", class, "below 2^64")),
            Self::Wide(integer) => Err(too_wide(&shown(&integer)?, class, "below 2^64")),
        }
    }

    /// The modulus for a class that also takes 2^64, which comes as 0.
    pub fn word_or_wrapping(self, class: &str) -> PyResult<ByWord<u32, u64>> {
        match self {
            Self::Word(word) => Ok(word),
            Self::Wrapping => Ok(ByWord::U64(0)),
            Self::Wide(integer) => Err(too_wide(&shown(&integer)?, class, "of at most 2^64")),
        }
    }
}

fn too_wide(modulus: &str, class: &str, limit: &str) -> PyErr {
    PyValueError::new_err(format!("the modulus is {modulus}, but {class} needs one {limit}"))
}

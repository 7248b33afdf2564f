//! The two types of coefficient that the Rust crates are called with. Python sees neither.

use pyo3::prelude::*;

/// `u32` or `u64`. As in `modpoly`, the modulus 0 stands for 2^64.
pub trait Word: modpoly_algebra::Word {
    const MAX: u64;

    fn from_low_bits(value: u64) -> Self;
}

impl Word for u32 {
    const MAX: u64 = u32::MAX as u64;

    fn from_low_bits(value: u64) -> Self {
        value as u32
    }
}

impl Word for u64 {
    const MAX: u64 = u64::MAX;

    fn from_low_bits(value: u64) -> Self {
        value
    }
}

/// A value that exists for each type of word.
#[derive(Clone, Copy)]
pub enum ByWord<A, B> {
    U32(A),
    U64(B),
}

/// Evaluates one expression for either variant of a [`ByWord`].
macro_rules! either_word {
    ($value:expr, $inner:pat => $body:expr) => {
        match $value {
            $crate::word::ByWord::U32($inner) => $body,
            $crate::word::ByWord::U64($inner) => $body,
        }
    };
}

/// Makes one [`ByWord`] from another, with one expression for either variant.
macro_rules! map_word {
    ($value:expr, $inner:pat => $body:expr) => {
        match $value {
            $crate::word::ByWord::U32($inner) => $crate::word::ByWord::U32($body),
            $crate::word::ByWord::U64($inner) => $crate::word::ByWord::U64($body),
        }
    };
}
pub(crate) use {either_word, map_word};

/// The number that a modulus stands for.
pub fn modulus_value(modulus: impl Word) -> u128 {
    match modulus.into() {
        0 => 1 << 64,
        modulus => modulus.into(),
    }
}

/// The least non-negative residue of a Python integer.
pub fn residue<W: Word>(integer: &Bound<pyo3::types::PyInt>, modulus: W) -> PyResult<W> {
    integer.rem(modulus_value(modulus))?.extract().map(W::from_low_bits)
}

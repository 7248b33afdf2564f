//! The limit on lengths, and vectors whose allocation fails with an error.

use crate::error::Error;
use crate::word::{Word, is_zero};
use alloc::vec::Vec;

/// The most coefficients or points in an operand or a result. The product of two such operands is
/// within the limit of `modpoly`.
pub const MAX_LEN: usize = modpoly::MAX_LEN / 2;

pub(crate) fn check_len(len: usize) -> Result<(), Error> {
    if len <= MAX_LEN { Ok(()) } else { Err(Error::TooLong { len, max: MAX_LEN }) }
}

/// An empty vector with room for `len` items.
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    let bytes = (len as u64).saturating_mul(size_of::<T>() as u64);
    items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(items)
}

pub(crate) fn collected<T>(source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut items = reserved(source.len())?;
    items.extend(source);
    Ok(items)
}

pub(crate) fn zeros<W: Word>(len: usize) -> Result<Vec<W>, Error> {
    resized(&[], len)
}

/// The first `len` coefficients, with zeros for those that are missing.
pub(crate) fn resized<W: Word>(f: &[W], len: usize) -> Result<Vec<W>, Error> {
    let mut copy = reserved(len)?;
    copy.extend_from_slice(truncated(f, len));
    copy.resize(len, W::default());
    Ok(copy)
}

pub(crate) fn reversed<W: Word>(f: &[W]) -> Result<Vec<W>, Error> {
    collected(f.iter().rev().copied())
}

/// At most the first `len` coefficients.
pub(crate) fn truncated<W>(f: &[W], len: usize) -> &[W] {
    &f[..len.min(f.len())]
}

/// A reduced polynomial without its trailing zeros.
pub(crate) fn trimmed<W: Word>(f: &[W]) -> &[W] {
    &f[..f.iter().rposition(|&c| !is_zero(c)).map_or(0, |degree| degree + 1)]
}

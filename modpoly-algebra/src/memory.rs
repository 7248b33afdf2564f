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

/// A shorter job reaches its peak of memory within milliseconds.
const LEAST_CHECKED_LEN: usize = 1 << 16;

/// Fails at once if a job of this length could not get its memory. `words` counts only what the job is
/// sure to hold at one time, so a job that fits is never refused.
///
/// It asks for all in one piece, which it never touches. So a system that promises more memory than it
/// has refuses too, where it would grant each vector and then kill the process.
#[inline]
pub(crate) fn check_room<W: Word>(
    len: usize,
    words: impl FnOnce() -> Result<u64, Error>,
) -> Result<(), Error> {
    if len < LEAST_CHECKED_LEN {
        return Ok(());
    }
    let words = words()?;
    let error = Error::OutOfMemory { bytes: words.saturating_mul(size_of::<W>() as u64) };
    let room = usize::try_from(words).ok().and_then(|words| reserved::<W>(words).ok());
    // The compiler may drop an allocation that nothing uses.
    core::hint::black_box(room).map(drop).ok_or(error)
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

/// [`trimmed`], in place.
pub(crate) fn trim<W: Word>(f: &mut Vec<W>) {
    f.truncate(trimmed(f).len());
}

/// The coefficient of this degree, which is zero past the end.
#[inline]
pub(crate) fn coefficient_at<W: Word>(f: &[W], degree: usize) -> W {
    f.get(degree).copied().unwrap_or_default()
}

/// A reduced polynomial without its trailing zeros.
pub(crate) fn trimmed<W: Word>(f: &[W]) -> &[W] {
    &f[..f.iter().rposition(|&c| !is_zero(c)).map_or(0, |degree| degree + 1)]
}

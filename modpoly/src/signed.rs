//! Signed values to residues and back, with no branch or address that depends on a value.

use crate::lanes::abi::Unsigned;
use crate::lanes::digits::reduce_words;
use crate::lanes::divisor::Divisor;
use crate::lanes::scalar::{words32, words64};
use crate::memory::reserved;
use crate::{Error, Word};
use alloc::vec::Vec;

/// The values that are converted at a time, on the stack. Each step is then a plain loop, of which
/// compilers make vector code.
const CHUNK: usize = 64;

/// A type of signed value: `i8`, `i16`, `i32` or `i64`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of signed value",
    note = "use `i8`, `i16`, `i32` or `i64`; unsigned words need no conversion"
)]
pub trait Signed: Biased + Copy + Into<i64> {}

/// Nobody outside can name this trait, which seals [`Signed`].
pub trait Biased {
    /// The word that holds a value plus half the word's range, which is never negative.
    type Word: Unsigned;
}

macro_rules! signed {
    ($($signed:ty: $word:ty),*) => {$(
        impl Signed for $signed {}

        impl Biased for $signed {
            type Word = $word;
        }
    )*};
}

signed!(i8: u32, i16: u32, i32: u32, i64: u64);

/// The residues of signed values, in `[0, modulus)`. A cast would not do: `-1i32 as u32` is 2^32 - 1,
/// which is not -1 modulo most numbers. It takes constant time.
///
/// ```
/// assert_eq!(modpoly::from_signed(&[-1i64, 2, -700], 7u32)?, [6, 2, 0]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn from_signed<S: Signed, W: Word>(values: &[S], modulus: W) -> Result<Vec<W>, Error> {
    let mut out = output(values.len(), modulus)?;
    from_signed_into(values, modulus, &mut out).map(|()| out)
}

/// [`from_signed`], written to `out`, which must be as long as `values`.
pub fn from_signed_into<S: Signed, W: Word>(
    values: &[S],
    modulus: W,
    out: &mut [W],
) -> Result<(), Error> {
    let (divisor, modulus) = (checked(values.len(), modulus, out.len())?, modulus.into());
    let bias = 1u64 << (S::Word::WIDTH - 1);
    let reduced_bias = divisor.remainder(bias);
    let mut biased = [S::Word::default(); CHUNK];
    for (values, out) in values.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
        for (to, &value) in biased.iter_mut().zip(values) {
            *to = S::Word::truncate(value.into().cast_unsigned().wrapping_add(bias));
        }
        // SAFETY: the output is borrowed, and as long as the words.
        unsafe { reduce_words(modulus, &divisor, &biased[..out.len()], out.as_mut_ptr()) };
        for word in out {
            // Both terms are in [0, modulus).
            let residue: u64 = (*word).into();
            let difference = residue.wrapping_sub(reduced_bias);
            *word = W::truncate(add_if_below::<W>(difference, modulus, residue, reduced_bias));
        }
    }
    Ok(())
}

/// The values in `(-modulus / 2, modulus / 2]` that some words stand for. It takes constant time.
///
/// ```
/// assert_eq!(modpoly::to_signed(&[6, 2, 4, 10], 7u32)?, [-1, 2, -3, 3]);
/// assert_eq!(modpoly::to_signed(&[4, 5], 8u32)?, [4, -3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn to_signed<W: Word>(words: &[W], modulus: W) -> Result<Vec<i64>, Error> {
    let mut out = output(words.len(), modulus)?;
    to_signed_into(words, modulus, &mut out).map(|()| out)
}

/// [`to_signed`], written to `out`, which must be as long as `words`.
pub fn to_signed_into<W: Word>(words: &[W], modulus: W, out: &mut [i64]) -> Result<(), Error> {
    let (divisor, modulus) = (checked(words.len(), modulus, out.len())?, modulus.into());
    let mut residues = [W::default(); CHUNK];
    for (words, out) in words.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
        // SAFETY: a chunk fits the residues.
        unsafe { reduce_words(modulus, &divisor, words, residues.as_mut_ptr()) };
        for (to, &residue) in out.iter_mut().zip(&residues) {
            let residue: u64 = residue.into();
            // The value is below half the lane's range in magnitude, so its top bit is its sign.
            let value = add_if_below::<W>(residue, modulus.wrapping_neg(), modulus / 2, residue);
            *to = if W::WIDTH <= 32 { (value as i32).into() } else { value as i64 };
        }
    }
    Ok(())
}

/// `x + addend` if `a < b`, and else `x`; on 32 bits if those hold a `W`, since that makes vector code.
#[inline(always)]
fn add_if_below<W: Word>(x: u64, addend: u64, a: u64, b: u64) -> u64 {
    match W::WIDTH {
        64 => words64::add_if_below(x, addend, a, b),
        _ => words32::add_if_below(x as u32, addend as u32, a as u32, b as u32).into(),
    }
}

fn checked<W: Word>(len: usize, modulus: W, out_len: usize) -> Result<Divisor, Error> {
    match modulus.into() {
        modulus @ 0..2 => Err(Error::ModulusTooSmall { modulus }),
        _ if out_len != len => Err(Error::OutputLength { len: out_len, expected: len }),
        modulus => Ok(Divisor::new(modulus)),
    }
}

/// Room for a result, once the modulus has passed.
fn output<T: Copy + Default, W: Word>(len: usize, modulus: W) -> Result<Vec<T>, Error> {
    checked(len, modulus, len)?;
    let mut out = reserved(len)?;
    out.resize(len, T::default());
    Ok(out)
}

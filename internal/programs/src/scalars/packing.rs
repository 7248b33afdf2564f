//! Coefficients modulo a tiny number, several to a 64-bit word.

use super::bits;
use crate::lanes::abi::Unsigned;
use core::marker::PhantomData;
use core::slice::from_raw_parts;

/// How coefficients go into words, and come out again.
pub trait Packing {
    /// The type of a coefficient.
    type Word;

    /// Writes `len` words, which hold the reduced coefficients and then zeros.
    unsafe fn pack(&self, coefficients: &[Self::Word], out: *mut u64, len: usize);

    /// Writes `len` reduced coefficients, from that of degree `first` on.
    unsafe fn unpack(&self, words: &[u64], first: usize, out: *mut Self::Word, len: usize);
}

/// [`Packing::pack`], where `from` leads to coefficients.
#[inline]
pub unsafe fn pack(
    from: *mut u64,
    len: usize,
    out: *mut u64,
    out_len: usize,
    packing: &impl Packing,
) {
    // SAFETY: the caller vouches for the words.
    unsafe { packing.pack(from_raw_parts(from.cast(), len), out, out_len) }
}

/// [`Packing::unpack`], where `out` leads to coefficients.
#[inline]
pub unsafe fn unpack(
    from: *mut u64,
    len: usize,
    out: *mut u64,
    out_len: usize,
    first: usize,
    packing: &impl Packing,
) {
    // SAFETY: the caller vouches for the words.
    unsafe { packing.unpack(from_raw_parts(from, len), first, out.cast(), out_len) }
}

/// Modulo 2, one bit for each coefficient. The processor must run [`bits`].
#[derive(Default)]
pub struct Bits<W>(PhantomData<W>);

impl<W: Unsigned> Packing for Bits<W> {
    type Word = W;

    #[inline]
    unsafe fn pack(&self, coefficients: &[W], out: *mut u64, _: usize) {
        // SAFETY: the caller's promise.
        unsafe { bits::pack(coefficients, out) }
    }

    #[inline]
    unsafe fn unpack(&self, words: &[u64], first: usize, out: *mut W, len: usize) {
        // SAFETY: the caller's promise.
        unsafe { bits::unpack(words, first, out, len) }
    }
}

/// Sixteen bits for each coefficient. On a little-endian machine these are the digits of a natural number.
pub struct QuarterWords<W> {
    modulus: u16,
    /// `2^16 / modulus`, rounded down.
    reciprocal: u16,
    word: PhantomData<W>,
}

impl<W: Unsigned> QuarterWords<W> {
    /// For a modulus from 2 to 2^14.
    #[inline]
    pub fn new(modulus: u16) -> Self {
        Self { modulus, reciprocal: ((1 << 16) / u32::from(modulus)) as u16, word: PhantomData }
    }

    /// Barrett's quotient is short by less than 2. Compilers make vector code of this.
    #[inline(always)]
    fn reduce(&self, digit: u16) -> u16 {
        let quotient = ((u32::from(digit) * u32::from(self.reciprocal)) >> 16) as u16;
        let (rest, modulus) = ((digit - quotient * self.modulus) as i16, self.modulus as i16);
        (if rest < modulus { rest } else { rest - modulus }) as u16
    }
}

impl<W: Unsigned> Packing for QuarterWords<W> {
    type Word = W;

    unsafe fn pack(&self, coefficients: &[W], out: *mut u64, len: usize) {
        // SAFETY: the caller vouches for the words, of which only the last is not filled below.
        let digits = unsafe {
            out.add(len - 1).write(0);
            core::slice::from_raw_parts_mut(
                out.cast::<core::mem::MaybeUninit<u16>>(),
                coefficients.len(),
            )
        };
        let pairs = digits.iter_mut().zip(coefficients);
        if bound(coefficients) >> 16 == 0 {
            pairs.for_each(|(to, &x)| _ = to.write(self.reduce(x.into() as u16)));
        } else {
            pairs.for_each(|(to, &x)| _ = to.write((x.into() % u64::from(self.modulus)) as u16));
        }
    }

    unsafe fn unpack(&self, words: &[u64], first: usize, out: *mut W, len: usize) {
        // SAFETY: the caller vouches for the words, and every bit pattern is a digit.
        unsafe {
            let digits = from_raw_parts(words.as_ptr().cast::<u16>().add(first), len);
            for (index, &digit) in digits.iter().enumerate() {
                out.add(index).write(W::truncate(self.reduce(digit).into()));
            }
        }
    }
}

/// A number that no word exceeds, and that is less than twice the greatest.
#[inline]
pub fn bound<W: Unsigned>(words: &[W]) -> u64 {
    words.iter().fold(W::default(), |all, &word| W::truncate(all.into() | word.into())).into()
}

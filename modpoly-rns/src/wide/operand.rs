//! The operands of a product, with the sizes that their values really have.

use crate::Error;
use crate::steps::sign_of;
use modpoly::MAX_LEN;

/// The coefficients of a product of two slices with so many limbs to a coefficient, or why there is none.
#[inline]
pub(super) fn product_len(operands: [(&[u64], usize); 2]) -> Result<usize, Error> {
    let [a, b] = operands.map(|(words, limbs)| match limbs {
        0 => Err(Error::NoLimbs),
        _ if words.len().is_multiple_of(limbs) => Ok(words.len() / limbs),
        _ => Err(Error::RaggedCoefficients { len: words.len(), limbs }),
    });
    let (a, b, limbs) = (a?, b?, operands[0].1.saturating_add(operands[1].1).saturating_add(1));
    let len = if a == 0 || b == 0 { 0 } else { a + b - 1 };
    match len.checked_mul(limbs) {
        Some(..=MAX_LEN) => Ok(len),
        _ => Err(Error::ProductTooLong { len, limbs, max: MAX_LEN }),
    }
}

/// A polynomial with at least one coefficient.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub words: &'a [u64],
    /// The words from one coefficient to the next.
    pub pitch: usize,
    /// The coefficients.
    pub len: usize,
    /// Each lies in `[-2^bits, 2^bits)`.
    pub bits: u64,
    /// Whether one is negative.
    pub is_signed: bool,
    /// The lowest limbs, which tell all coefficients: in two's complement if it is signed, and else as they are.
    pub limbs: usize,
}

impl<'a> Operand<'a> {
    /// `has_signs` tells whether the words are in two's complement.
    #[inline]
    pub fn new(words: &'a [u64], pitch: usize, has_signs: bool) -> Self {
        let (signs, mut is_signed, mut bits) = (if has_signs { u64::MAX } else { 0 }, false, 0);
        for limb in (0..pitch).rev() {
            let (mut magnitudes, mut any_sign) = (0, 0);
            for number in words.chunks(pitch) {
                let sign = sign_of(number[pitch - 1]) & signs;
                (magnitudes, any_sign) = (magnitudes | (number[limb] ^ sign), any_sign | sign);
            }
            is_signed = any_sign != 0;
            if magnitudes != 0 {
                bits = 64 * limb as u64 + u64::from(magnitudes.ilog2()) + 1;
                break;
            }
        }
        let limbs = (bits + u64::from(is_signed)).div_ceil(64).max(1) as usize;
        Self { words, pitch, len: words.len() / pitch, bits, is_signed, limbs }
    }

    /// The limbs that tell one coefficient.
    pub fn coefficient(&self, index: usize) -> &[u64] {
        &self.words[index * self.pitch..][..self.limbs]
    }
}

/// A bound on the coefficients of a product: they lie in `[-2^bits, 2^bits]`.
pub(super) fn product_bits([a, b]: [Operand; 2]) -> u64 {
    a.bits + b.bits + u64::from(a.len.min(b.len).next_power_of_two().ilog2())
}

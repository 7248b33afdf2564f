//! The rows of a matrix of constants, as the generator's row passes read them.
//!
//! A *record* holds one row: which rows of words it sums, the weight of each, and an addend. It is a
//! header, the addend, and a factor for each term: first those of the operand, then those of the digits.

use crate::modular::mul_mod;
use alloc::vec::Vec;
use core::ops::Range;

/// The greatest modulus.
pub const MAX_MODULUS: u64 = 1 << 62;
/// A *narrow* sum has a modulus in this range, and digits below its end. Its digits need no cutting in half.
pub const NARROW: Range<u64> = (1 << (RECIPROCAL_BITS - 32)) + 1..1 << 50;
/// The fractional bits of [`Header::Reciprocal`].
pub const RECIPROCAL_BITS: u32 = 67;
/// The most rows of the operand in one sum.
pub const MAX_OPERAND_TERMS: usize = 256;
/// The most primes of a basis.
pub const MAX_PRIMES: usize = 64;
/// The most rows of digits in a conversion: two for each prime, and two for what a scaling rounds.
pub const MAX_DIGITS: usize = 2 * MAX_PRIMES + 2;
/// The most primes in a product of wide coefficients.
pub const MAX_PRODUCT_PRIMES: usize = 48;
/// The most pairs in one sum of products.
pub const MAX_PAIRS: usize = 64;
/// The bits in either part of a narrow digit, in a sum of limbs.
pub const DIGIT_HALF_BITS: u32 = 25;
/// The words of a row that an automorphism moves at a time.
pub const PERMUTED_WORDS: usize = 256;

/// The words of a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// `m`.
    Modulus,
    /// `-m`, modulo 2^64.
    Negated,
    /// `-m` with its halves swapped.
    NegatedSwapped,
    /// `floor(2^67 / m)`, which is below 2^32 for an `m` that is narrow or larger.
    Reciprocal,
    /// The first row of the operand that it sums.
    FirstOperand,
    /// How many rows of the operand it sums.
    Operands,
    /// The first row of digits that it sums.
    FirstDigit,
    /// How many rows of digits it sums.
    Digits,
}

/// The words of a factor, for a weight `c` below `m`. The upper half of a word has the weight `d = 2^32 c mod m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// `c`.
    Lower,
    /// `d`.
    Upper,
    /// The upper half of `c`, below the upper half of `d`.
    Tops,
    /// `c` with its halves swapped.
    Swapped,
    /// `c / m` as a double, to within 2^-53.
    LowerDouble,
    /// `d / m` as a double, to within 2^-53.
    UpperDouble,
    /// `floor(2^64 c / m)`.
    LowerFixed,
    /// `floor(2^64 d / m)`.
    UpperFixed,
}

/// The words in a header.
pub const HEADER_LEN: usize = 8;
/// The words in a factor of a sum modulo `m`.
pub const FACTOR_LEN: usize = 8;
/// The words in a factor of a sum of limbs: the halves of a limb, for either part of a digit.
pub const LIMB_FACTOR_LEN: usize = 4;

/// The weights of neighbouring rows.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// The first row.
    pub first: usize,
    /// One for each row, below the modulus.
    pub weights: Vec<u64>,
}

/// `addend + Σ weight * row`, modulo a number from 2 to [`MAX_MODULUS`].
#[derive(Clone, Debug, Default)]
pub struct WeightedSum {
    /// The modulus.
    pub modulus: u64,
    /// Below the modulus.
    pub addend: u64,
    /// Rows of the operand, which hold any words.
    pub operands: Terms,
    /// Rows of digits.
    pub digits: Terms,
}

/// The words in the record of a weighted sum of so many terms.
pub const fn record_len(terms: usize) -> usize {
    HEADER_LEN + (1 + terms) * FACTOR_LEN
}

/// The header of a weighted sum, from the rows of the operand and of the digits that it takes.
#[inline]
pub fn header(modulus: u64, operands: Range<usize>, digits: Range<usize>) -> [u64; HEADER_LEN] {
    let (negated, reciprocal) =
        (modulus.wrapping_neg(), (1u128 << RECIPROCAL_BITS) / u128::from(modulus));
    let [a, b, c, d] = [operands.start, operands.len(), digits.start, digits.len()];
    let swapped = negated.rotate_left(32);
    [modulus, negated, swapped, reciprocal as u64, a as u64, b as u64, c as u64, d as u64]
}

/// The factor for a weight below the modulus.
#[inline]
pub fn factor(weight: u64, modulus: u64) -> [u64; FACTOR_LEN] {
    let (c, d) = (weight, mul_mod(weight, 1 << 32, modulus));
    let fixed = [c, d].map(|x| ((u128::from(x) << 64) / u128::from(modulus)) as u64);
    let doubles = fixed.map(|x| (x as f64 / (1u128 << 64) as f64).to_bits());
    [c, d, c >> 32 | d >> 32 << 32, c.rotate_left(32), doubles[0], doubles[1], fixed[0], fixed[1]]
}

impl WeightedSum {
    /// How many rows it sums.
    #[inline]
    pub fn terms(&self) -> usize {
        self.operands.weights.len() + self.digits.weights.len()
    }

    /// This sum as the pass for *signs* takes it, unless that cannot. It has at most one operand and one digit,
    /// their weights are 1 or -1, and the modulus is narrow or larger. That pass adds `2^64 - 1 - x` for `-x`.
    #[inline]
    pub fn with_signs(&self) -> Option<Self> {
        let (m, sides) = (self.modulus, [&self.operands.weights[..], &self.digits.weights]);
        let is_sign = |weights: &[u64]| [&[][..], &[1], &[m - 1]].contains(&weights);
        let negatives = sides.iter().filter(|&&weights| weights == [m - 1]).count() as u64;
        let addend = (self.addend + m - mul_mod(negatives, u64::MAX, m)) % m;
        (m >= NARROW.start && sides.into_iter().all(is_sign))
            .then(|| Self { addend, ..self.clone() })
    }

    /// Writes its record at the start of `record`.
    #[inline]
    pub fn encode(&self, record: &mut [u64]) {
        let rows = |terms: &Terms| terms.first..terms.first + terms.weights.len();
        let (head, factors) = record[..record_len(self.terms())].split_at_mut(HEADER_LEN);
        head.copy_from_slice(&header(self.modulus, rows(&self.operands), rows(&self.digits)));
        let weights = [&[self.addend][..], &self.operands.weights, &self.digits.weights];
        for (words, &weight) in factors.chunks_mut(FACTOR_LEN).zip(weights.into_iter().flatten()) {
            words.copy_from_slice(&factor(weight, self.modulus));
        }
    }
}

/// The words in the record of a sum of limbs with so many terms.
pub const fn limb_record_len(terms: usize) -> usize {
    HEADER_LEN + (1 + terms) * LIMB_FACTOR_LEN
}

/// Writes the record for one limb of `addend + Σ weight * digit`. Each digit has that limb of two weights:
/// of its lower [`DIGIT_HALF_BITS`], and of the rest.
#[inline]
pub fn encode_limb(addend: u64, weights: &[[u64; 2]], record: &mut [u64]) {
    let first = weights.iter().take_while(|&&pair| pair == [0; 2]).count();
    let (head, factors) = record.split_at_mut(HEADER_LEN);
    head[Header::FirstDigit as usize] = first as u64;
    head[Header::Digits as usize] = (weights.len() - first) as u64;
    let addend = [addend, 0];
    let pairs = [&addend].into_iter().chain(&weights[first..]);
    for (words, [lower, upper]) in factors.chunks_mut(LIMB_FACTOR_LEN).zip(pairs) {
        words.copy_from_slice(&[
            lower & 0xffff_ffff,
            lower >> 32,
            upper & 0xffff_ffff,
            upper >> 32,
        ]);
    }
}

//! The integers modulo `m`, for any `m` from 2.
//!
//! A *residue* lies in `0..m`. Every function here takes and gives residues, unless it says
//! otherwise. Montgomery's reduction needs an odd modulus, so these multiply by a reciprocal.

use crate::word::{Word, word};
use core::hint::select_unpredictable;

#[derive(Clone, Copy)]
pub(crate) struct Residues<W> {
    modulus: W,
    /// `(2^64 - 1) / m`, rounded down.
    reciprocal: u64,
    /// The leading zeros of `m` in 64 bits.
    shift: u32,
    /// `(2^128 - 1) / (m << shift) - 2^64`, rounded down.
    double_reciprocal: u64,
    /// A residue and so many products of residues sum to less than `2^64`.
    pub word_terms: u64,
    /// A residue and so many products of residues sum to less than `m 2^64`.
    pub double_terms: u64,
}

impl<W: Word> Residues<W> {
    /// The modulus is at least 2.
    pub fn new(modulus: W) -> Self {
        let m: u64 = modulus.into();
        let (shift, greatest) = (m.leading_zeros(), m - 1);
        Self {
            modulus,
            reciprocal: u64::MAX / m,
            shift,
            double_reciprocal: (u128::MAX / u128::from(m << shift)) as u64,
            word_terms: greatest.checked_mul(greatest).map_or(0, |most| !greatest / most),
            double_terms: u64::MAX / m,
        }
    }

    #[inline(always)]
    pub fn modulus(&self) -> u64 {
        self.modulus.into()
    }

    /// Whether the product of two residues always fits in 64 bits.
    #[inline(always)]
    pub fn is_narrow(&self) -> bool {
        self.modulus() >> 32 == 0
    }

    /// The residue of any number, by Barrett's method.
    #[inline(always)]
    pub fn reduce(&self, x: u64) -> W {
        // The quotient is short by at most 1, so the rest lies in `0..2m`, and is at most `x`.
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = x - quotient * self.modulus();
        word(rest.min(rest.wrapping_sub(self.modulus())))
    }

    /// The residue of a number below `m 2^64`, by Möller and Granlund's division.
    #[inline(always)]
    pub fn reduce_double(&self, x: u128) -> W {
        let shift = self.shift % 64;
        let (x, divisor) = (x << shift, self.modulus() << shift);
        let estimate = (x >> 64) * u128::from(self.double_reciprocal) + x;
        // This quotient is right, or 1 too great, or in rare cases 1 too small.
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        word(rest.min(rest.wrapping_sub(divisor)) >> shift)
    }

    /// `a - b`, where `b` may also be `m`.
    #[inline(always)]
    pub fn sub(&self, a: W, b: W) -> W {
        let difference = a.into().wrapping_sub(b.into());
        word(difference.wrapping_add(select_unpredictable(a < b, self.modulus(), 0)))
    }

    #[inline(always)]
    pub fn add(&self, a: W, b: W) -> W {
        self.sub(a, word(self.modulus() - b.into()))
    }

    #[inline(always)]
    pub fn neg(&self, a: W) -> W {
        self.sub(W::default(), a)
    }

    /// `a / 2`, for an odd modulus.
    #[inline(always)]
    pub fn halve(&self, a: W) -> W {
        let a: u64 = a.into();
        word(a / 2 + (a % 2) * (self.modulus() / 2 + 1))
    }

    /// `a b`, where one of the two may be any word.
    #[inline(always)]
    pub fn mul(&self, a: W, b: W) -> W {
        let product = u128::from(a.into()) * u128::from(b.into());
        if size_of::<W>() <= 4 || self.is_narrow() && product >> 64 == 0 {
            self.reduce(product as u64)
        } else {
            self.reduce_double(product)
        }
    }

    pub fn pow(&self, mut base: W, mut exponent: u64) -> W {
        let mut power = word(1);
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent / 2);
        }
        power
    }

    /// The inverse of a unit, by Euclid's algorithm.
    pub fn inverse(&self, a: W) -> Option<W> {
        // Each remainder is `a` times its cofactor, with signs that alternate. No cofactor exceeds `m`.
        let (mut remainders, mut cofactors) = ([self.modulus(), a.into()], [0, 1]);
        let mut is_negative = false;
        while remainders[1] > 1 {
            let quotient = remainders[0] / remainders[1];
            remainders = [remainders[1], remainders[0] % remainders[1]];
            cofactors = [cofactors[1], cofactors[0] + quotient * cofactors[1]];
            is_negative = !is_negative;
        }
        let inverse = if is_negative { self.modulus() - cofactors[1] } else { cofactors[1] };
        (remainders[1] == 1).then(|| word(inverse))
    }

    /// Adds the terms to as many sums as both slices have.
    pub fn add_to(self, sums: &mut [W], terms: &[W]) {
        sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum = self.add(*sum, term));
    }

    /// Subtracts likewise.
    pub fn sub_from(self, sums: &mut [W], terms: &[W]) {
        sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum = self.sub(*sum, term));
    }

    /// Multiplies likewise.
    pub fn mul_by(self, products: &mut [W], factors: &[W]) {
        products.iter_mut().zip(factors).for_each(|(x, &factor)| *x = self.mul(*x, factor));
    }

    /// Multiplies all by one factor.
    pub fn scale(self, products: &mut [W], factor: W) {
        if factor != word(1) {
            products.iter_mut().for_each(|x| *x = self.mul(*x, factor));
        }
    }

    /// Fills a slice with the powers of `base`, from 1 on.
    #[inline]
    pub fn fill_with_powers(self, powers: &mut [W], base: W) {
        // Each round doubles the known powers, with products that do not wait for each other.
        let (mut known, mut step) = (1, base);
        powers.iter_mut().take(1).for_each(|first| *first = word(1));
        while known < powers.len() {
            let (low, high) = powers.split_at_mut(known);
            high.iter_mut().zip(&*low).for_each(|(high, &low)| *high = self.mul(low, step));
            (known, step) = (2 * known, self.mul(step, step));
        }
    }
}

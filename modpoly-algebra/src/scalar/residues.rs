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
    /// The same for `2^128`.
    pub double_terms: u64,
    /// `2^32` modulo `m`.
    pub half_radix: u32,
    /// For a narrow modulus, a folded word and so many products sum to less than `2^64`. It is at
    /// least 1.
    pub terms_per_fold: usize,
    /// `2^64` modulo `m`, and that times `2^64 / m`, rounded down.
    radix: [u64; 2],
}

impl<W: Word> Residues<W> {
    /// The modulus is at least 2.
    pub fn new(modulus: W) -> Self {
        let m: u64 = modulus.into();
        let (shift, greatest) = (m.leading_zeros(), m - 1);
        let (half_radix, radix) = ((1 << 32) % m, m.wrapping_neg() % m);
        let square = u128::from(greatest).pow(2);
        let terms_in = |room: u128| u64::try_from(room / square).unwrap_or(u64::MAX);
        let folded = u128::from(u32::MAX) * u128::from(half_radix + 1);
        Self {
            modulus,
            reciprocal: u64::MAX / m,
            shift,
            double_reciprocal: (u128::MAX / u128::from(m << shift)) as u64,
            word_terms: terms_in((!greatest).into()),
            double_terms: terms_in(!u128::from(greatest)),
            half_radix: half_radix as u32,
            terms_per_fold: terms_in(u128::from(u64::MAX).saturating_sub(folded)).min(1 << 16)
                as usize,
            radix: [radix, ((u128::from(radix) << 64) / u128::from(m)) as u64],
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
        let rest = x - high_product(x, self.reciprocal) * self.modulus();
        word(rest.min(rest.wrapping_sub(self.modulus())))
    }

    /// For a narrow modulus, a word with the same residue that is at most `(2^32 - 1) m`.
    #[inline(always)]
    pub fn fold(&self, x: u64) -> u64 {
        (x >> 32) * u64::from(self.half_radix) + u64::from(x as u32)
    }

    /// The residue of any number of two words.
    #[inline(always)]
    pub fn reduce_double(&self, x: u128) -> W {
        let (high, low, m) = ((x >> 64) as u64, x as u64, self.modulus());
        if m >> 62 != 0 {
            let high = if high < m { high } else { self.reduce(high).into() };
            return self.divide(u128::from(high) << 64 | u128::from(low));
        }
        // The quotients of `high * radix` and of `low` are each short by at most 1, so the rest
        // lies in `0..4m`.
        let quotient =
            high_product(high, self.radix[1]).wrapping_add(high_product(low, self.reciprocal));
        let rest = high
            .wrapping_mul(self.radix[0])
            .wrapping_add(low)
            .wrapping_sub(quotient.wrapping_mul(m));
        let rest = rest.min(rest.wrapping_sub(2 * m));
        word(rest.min(rest.wrapping_sub(m)))
    }

    /// The residue of a number below `m 2^64`, by Möller and Granlund's division.
    #[inline(always)]
    fn divide(&self, x: u128) -> W {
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

    /// `a b`, for any words.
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

#[inline(always)]
fn high_product(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

//! The integers modulo `m`, for any `m` from 2.
//!
//! A *residue* lies in `0..m`. Every function here takes and gives residues, unless it says
//! otherwise. Products and their sums are those of [`modpoly::Modulus`], which take any words.

use crate::word::{Word, word};
use core::hint::select_unpredictable;
use modpoly::Modulus;

#[derive(Clone, Copy)]
pub(crate) struct Residues<W: Word> {
    /// In its own type, so that loops of sums run on lanes of that width.
    modulus: W,
    products: Modulus<W>,
}

impl<W: Word> core::ops::Deref for Residues<W> {
    type Target = Modulus<W>;

    #[inline(always)]
    fn deref(&self) -> &Modulus<W> {
        &self.products
    }
}

impl<W: Word> Residues<W> {
    /// `None` if the modulus is below 2.
    pub fn new(modulus: W) -> Option<Self> {
        Modulus::new(modulus).ok().map(|products| Self { modulus, products })
    }

    #[inline(always)]
    pub fn modulus(&self) -> u64 {
        self.modulus.into()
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

    pub fn negate(self, residues: &mut [W]) {
        residues.iter_mut().for_each(|x| *x = self.neg(*x));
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

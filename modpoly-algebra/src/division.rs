//! Division with remainder.
//!
//! With their coefficients reversed, the quotient is that of two series. The remainder `f - q g` is
//! shorter than `g`, so it can be computed modulo any `x^size - 1` that is as long.

use crate::error::Error;
use crate::memory::{check_room, resized, reversed, trim};
use crate::ring::PolyRing;
use crate::series::Denominator;
use crate::word::Word;
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// The quotient `q` and the remainder `r`, with `f = q g + r` and `deg r < deg g`. Neither has
    /// trailing zeros, so a zero is empty.
    ///
    /// The leading coefficient of `g`, its last that is not zero, must be a unit.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(10)?;
    /// // x^2 + 3x + 7 = (x + 2) (x + 1) + 5
    /// assert_eq!(r.div_rem(&[7, 3, 1], &[1, 1])?, (vec![2, 1], vec![5]));
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn div_rem(&self, f: &[W], g: &[W]) -> Result<(Vec<W>, Vec<W>), Error> {
        let (f, g) = (self.polynomial(f)?, self.polynomial(g)?);
        self.quotient_and_remainder(&f, &g)
    }

    /// [`div_rem`](Self::div_rem), for reduced operands without trailing zeros.
    pub(crate) fn quotient_and_remainder(
        &self,
        f: &[W],
        g: &[W],
    ) -> Result<(Vec<W>, Vec<W>), Error> {
        let quotient = self.quotient(f, g, self.leading_inverse(g)?)?;
        let mut remainder = self.remainder(f, g, &quotient)?;
        trim(&mut remainder);
        Ok((quotient, remainder))
    }

    /// Of a reduced polynomial without trailing zeros.
    pub(crate) fn leading_inverse(&self, g: &[W]) -> Result<W, Error> {
        let leading = *g.last().ok_or(Error::DivisionByZero)?;
        let (coefficient, modulus) = (leading.into(), self.residues.modulus());
        self.residues.inverse(leading).ok_or(Error::LeadingNotUnit { coefficient, modulus })
    }

    /// For reduced operands, where `g` ends with the inverse of `leading_inverse`.
    pub(crate) fn quotient(&self, f: &[W], g: &[W], leading_inverse: W) -> Result<Vec<W>, Error> {
        let top = f.get(g.len() - 1..).unwrap_or_default();
        check_room::<W>(top.len(), || self.quotient_room(g.len(), top.len()))?;
        let mut quotient = reversed(top)?;
        let coefficients = &reversed(&g[g.len().saturating_sub(quotient.len())..])?;
        self.divide(
            &mut quotient,
            Denominator { coefficients, constant_inverse: leading_inverse },
        )?;
        quotient.reverse();
        Ok(quotient)
    }

    /// The `deg g` coefficients of the remainder, for the same operands and their quotient.
    pub(crate) fn remainder(&self, f: &[W], g: &[W], quotient: &[W]) -> Result<Vec<W>, Error> {
        let degree = g.len() - 1;
        if !self.wraps_remainder(degree, quotient.len()) {
            let mut remainder = resized(f, degree)?;
            self.sub_window([quotient, g], 0, &mut remainder)?;
            return Ok(remainder);
        }
        let (plan, size) = (self.cyclic_plan(degree)?, degree.next_power_of_two());
        let product = plan.mul(&self.wrapped(quotient, size)?, &self.wrapped(g, size)?)?;
        Ok(self.wrapped_difference(f, product, degree))
    }

    /// Whether a cyclic product is the cheaper way to a remainder.
    pub(crate) fn wraps_remainder(&self, degree: usize, quotient_len: usize) -> bool {
        let shorter = degree.min(quotient_len);
        shorter > self.thresholds.short_product && degree + shorter > degree.next_power_of_two()
    }

    /// The first `len` coefficients of `f` less a cyclic product, in that product's ring.
    pub(crate) fn wrapped_difference(&self, f: &[W], mut product: Vec<W>, len: usize) -> Vec<W> {
        let (residues, size) = (self.residues, product.len());
        product.truncate(len);
        residues.negate(&mut product);
        f.chunks(size).for_each(|part| residues.add_to(&mut product, part));
        product
    }
}

//! Arithmetic modulo one polynomial, by Barrett's reduction.
//!
//! For `g` of degree `d`, let the *reciprocal* be the quotient of `x^(2d - 1)` by `g`. The quotient of
//! any `f` of at most `2d` coefficients is then the top of the product of the reciprocal with the
//! coefficients of `f` from `d` on. The reciprocal and `g` are transformed once.

use crate::error::Error;
use crate::euclid::{Record, Sequence};
use crate::memory::{check_room, resized, reversed, trimmed};
use crate::ring::PolyRing;
use crate::series::Denominator;
use crate::word::{Word, word};
use alloc::vec::Vec;
use modpoly::Prepared;

/// Arithmetic modulo a polynomial `g`, from [`PolyRing::modulo`].
///
/// Operands may have any length. Each result has exactly `deg g` coefficients.
///
/// ```
/// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
/// let m = r.modulo(&[1, 0, 1])?; // x^2 = -1
/// assert_eq!(m.reduce(&[0, 0, 0, 1])?, [0, 6]);
/// assert_eq!(m.mul(&[1, 2], &[3, 1])?, [1, 0]);
/// assert_eq!(m.pow(&[1, 2], 48)?, [1, 0]); // this field has 48 units
/// # Ok::<(), modpoly_algebra::Error>(())
/// ```
#[derive(Clone)]
pub struct Modulo<W: Word> {
    ring: PolyRing<W>,
    /// `g`, reduced and without trailing zeros.
    divisor: Vec<W>,
    leading_inverse: W,
    reciprocal: Vec<W>,
    /// None if the degree is so low that short products are faster.
    transforms: Option<Transforms<W>>,
}

#[derive(Clone)]
struct Transforms<W: Word> {
    /// For the linear plan of twice the degree.
    reciprocal: Prepared<W>,
    /// For the cyclic plan of the degree.
    divisor: Prepared<W>,
}

impl<W: Word> PolyRing<W> {
    /// Prepares arithmetic modulo `g`. Its leading coefficient must be a unit.
    pub fn modulo(&self, g: &[W]) -> Result<Modulo<W>, Error> {
        let g = self.polynomial(g)?;
        let (leading_inverse, degree) = (self.leading_inverse(&g)?, g.len() - 1);
        check_room::<W>(degree, || {
            Ok(self.linear_plan(2 * degree)?.prepared_len() as u64 + self.prepared_room(degree)?)
        })?;
        let series =
            Denominator { coefficients: &reversed(&g)?, constant_inverse: leading_inverse };
        let mut reciprocal = self.invert(series, degree)?;
        reciprocal.reverse();
        let mut transforms = None;
        if degree > self.thresholds.short_product {
            let wrapped = self.wrapped(&g, degree.next_power_of_two())?;
            transforms = Some(Transforms {
                reciprocal: self.linear_plan(2 * degree)?.prepare(&reciprocal)?,
                divisor: self.cyclic_plan(degree)?.prepare(&wrapped)?,
            });
        }
        let divisor = resized(&g, g.len())?;
        Ok(Modulo { ring: self.clone(), divisor, leading_inverse, reciprocal, transforms })
    }
}

impl<W: Word> Modulo<W> {
    /// The degree of `g`, which is the length of every result.
    pub fn degree(&self) -> usize {
        self.divisor.len() - 1
    }

    /// `g`, reduced and without trailing zeros.
    pub fn divisor(&self) -> &[W] {
        &self.divisor
    }

    /// `f` modulo `g`.
    pub fn reduce(&self, f: &[W]) -> Result<Vec<W>, Error> {
        self.remainder(&self.ring.polynomial(f)?)
    }

    /// `a b` modulo `g`. It is faster for a square: the same slice twice.
    pub fn mul(&self, a: &[W], b: &[W]) -> Result<Vec<W>, Error> {
        if a.len().max(b.len()) <= self.degree() {
            let reduced = self.ring.polynomial(a)?;
            if core::ptr::eq(a, b) {
                self.product(&reduced, &reduced)
            } else {
                self.product(&reduced, &self.ring.polynomial(b)?)
            }
        } else {
            self.product(&self.reduce(a)?, &self.reduce(b)?)
        }
    }

    /// `a^e` modulo `g`. `a^0` is 1, even if `a` is 0. It is faster for a short `a`, such as `x`.
    pub fn pow(&self, a: &[W], e: u64) -> Result<Vec<W>, Error> {
        let Some(top) = e.checked_ilog2() else { return resized(&[word(1)], self.degree()) };
        let a = self.reduce(a)?;
        // A window of bits takes one product by an odd power. That saves nothing if `a` is short.
        let is_short = trimmed(&a).len() <= a.len() / 8;
        let width = if is_short || e.count_ones() < 8 { 1 } else { 3 };
        let mut odd_powers = alloc::vec![a];
        if width > 1 {
            let square = self.product(&odd_powers[0], &odd_powers[0])?;
            for index in 1..1 << (width - 1) {
                odd_powers.push(self.product(&odd_powers[index - 1], &square)?);
            }
        }
        // The lowest bit of the window that starts at a set bit, and the power for that window.
        let window = |high: u32| {
            let low = high.saturating_sub(width - 1);
            let low = low + (e >> low).trailing_zeros();
            (low, &odd_powers[(e >> low & ((2 << (high - low)) - 1)) as usize / 2])
        };
        let (mut done, first) = window(top);
        let mut power = resized(first, first.len())?;
        while done > 0 {
            let next = (e >> (done - 1) & 1 == 1).then(|| window(done - 1));
            let low = next.map_or(done - 1, |next| next.0);
            for _ in low..done {
                power = self.product(&power, &power)?;
            }
            if let Some((_, factor)) = next {
                power = self.product(&power, factor)?;
            }
            done = low;
        }
        Ok(power)
    }

    /// The `b` with `a b = 1` modulo `g`, or `None` if `a` and `g` have a common factor. It has the
    /// needs of [`PolyRing::gcd`].
    ///
    /// ```
    /// let m = modpoly_algebra::PolyRing::<u32>::new(7)?.modulo(&[6, 0, 1])?; // x^2 = 1
    /// assert_eq!(m.inv(&[2, 1])?, Some(vec![3, 2]));
    /// assert_eq!(m.inv(&[1, 1])?, None);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn inv(&self, a: &[W]) -> Result<Option<Vec<W>>, Error> {
        let ring = &self.ring;
        let mut sequence = Sequence::new(ring, &self.divisor, &self.reduce(a)?, Record::Cofactors)?;
        let (gcd, factor) = ring.monic_gcd(&mut sequence)?;
        if gcd.len() > 1 {
            return Ok(None);
        }
        let [_, mut inverse] = sequence.into_cofactors(0)?;
        ring.residues.scale(&mut inverse, factor);
        resized(&inverse, self.degree()).map(Some)
    }

    /// For reduced operands of at most `deg g` coefficients.
    fn product(&self, a: &[W], b: &[W]) -> Result<Vec<W>, Error> {
        let (a, b) = (trimmed(a), trimmed(b));
        self.short_remainder(&self.ring.low_product(a, b, (a.len() + b.len()).saturating_sub(1))?)
    }

    /// Of a reduced polynomial.
    fn remainder(&self, f: &[W]) -> Result<Vec<W>, Error> {
        let (ring, degree) = (&self.ring, self.degree());
        if f.len() <= 2 * degree {
            return self.short_remainder(f);
        }
        if self.transforms.is_none() {
            let quotient = ring.quotient(f, &self.divisor, self.leading_inverse)?;
            return ring.remainder(f, &self.divisor, &quotient);
        }
        // Each round replaces the top `2d` coefficients with their remainder.
        let mut f = resized(f, f.len())?;
        while f.len() > 2 * degree {
            let start = f.len() - 2 * degree;
            let top = self.short_remainder(&f[start..])?;
            f.truncate(start);
            f.extend(top);
        }
        self.short_remainder(&f)
    }

    /// Of a reduced polynomial of at most `2d` coefficients.
    fn short_remainder(&self, f: &[W]) -> Result<Vec<W>, Error> {
        let (ring, degree) = (&self.ring, self.degree());
        if f.len() <= degree {
            return resized(f, degree);
        }
        let (top, len) = (&f[degree..], f.len() - degree);
        // A short quotient depends on only as many of the reciprocal's top coefficients.
        let reciprocal = &self.reciprocal[degree - len..];
        let product = match &self.transforms {
            Some(transforms) if 2 * len > degree => {
                ring.linear_plan(2 * degree)?.mul_prepared(top, &transforms.reciprocal)?
            }
            _ => modpoly::mul_window(top, reciprocal, len - 1, len, ring.modulus())?,
        };
        let quotient = &product[product.len() - len..];
        match &self.transforms {
            Some(transforms) if ring.wraps_remainder(degree, len) => {
                let product =
                    ring.cyclic_plan(degree)?.mul_prepared(quotient, &transforms.divisor)?;
                Ok(ring.wrapped_difference(f, product, degree))
            }
            _ => ring.remainder(f, &self.divisor, quotient),
        }
    }
}

impl<W: Word> core::fmt::Debug for Modulo<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "Modulo(degree = {}, modulus = {:?})", self.degree(), self.ring.modulus())
    }
}

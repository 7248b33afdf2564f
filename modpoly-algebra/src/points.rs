//! Between the coefficients of a polynomial and its values at any points.

use crate::error::Error;
use crate::memory::{check_len, coefficient_at, collected, reserved, zeros};
use crate::ring::PolyRing;
use crate::tree::Tree;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// The coefficients in one step of Horner's rule.
const HORNER_STEP: usize = 16;

/// An interpolation through fewer points is no long work, and shows by itself that two of them clash.
const LEAST_CHECKED_POINTS: usize = 1 << 10;

impl<W: Word> PolyRing<W> {
    /// The value of `f` at each point. Points may repeat.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(1000)?;
    /// assert_eq!(r.evaluate(&[1, 2, 3], &[0, 10, 999])?, [1, 321, 2]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn evaluate(&self, f: &[W], points: &[W]) -> Result<Vec<W>, Error> {
        let (f, points) = (self.polynomial(f)?, self.reduced(points)?);
        if self.prefers_horner(&f, &points) {
            return self.evaluate_by_horner(&f, &points);
        }
        // A tree with more points than `f` has coefficients would gain nothing from its top levels.
        let mut values = reserved(points.len())?;
        for points in points.chunks(f.len().next_power_of_two()) {
            values.extend(if self.prefers_horner(&f, points) {
                self.evaluate_by_horner(&f, points)?
            } else {
                Tree::new(self, points)?.evaluate(&f)?
            });
        }
        Ok(values)
    }

    /// The polynomial of `points.len()` coefficients that has these values at these points.
    ///
    /// The difference of any two points must be a unit. Modulo a prime, they need only be distinct.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(35)?;
    /// assert_eq!(r.interpolate(&[1, 2, 3], &[3, 5, 7])?, [1, 2, 0]);
    /// assert!(r.interpolate(&[1, 6], &[3, 13]).is_err()); // 1 + 2x fits, but so does 29 + 9x
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn interpolate(&self, points: &[W], values: &[W]) -> Result<Vec<W>, Error> {
        if points.len() != values.len() {
            return Err(Error::ValueCount { points: points.len(), values: values.len() });
        }
        // Lagrange's formula: for the root `P`, the result is `P` times the sum of
        // `value / (P'(point) (x - point))`.
        let points = self.reduced(points)?;
        if points.len() >= LEAST_CHECKED_POINTS {
            self.check_differences(&points)?;
        }
        let tree = Tree::new(self, &points)?;
        let derivative = self.differentiate(&tree.root)?;
        // The tree is there already, which halves the cost of using it.
        let slopes = if 2 * points.len() <= self.thresholds.horner {
            self.evaluate_by_horner(&derivative, &points)?
        } else {
            tree.evaluate(&derivative)?
        };
        // A slope is the product of the differences from its point.
        let clash = || self.check_differences(&points).expect_err("a product of units is a unit");
        let mut weights = self.inverses(&slopes)?.ok_or_else(clash)?;
        self.residues.mul_by(&mut weights, values);
        tree.sum_fractions(weights)
    }

    /// The product of `x - root` for all roots, with one coefficient more than there are roots.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// assert_eq!(r.from_roots(&[2, 3])?, [6, 95, 1]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn from_roots(&self, roots: &[W]) -> Result<Vec<W>, Error> {
        check_len(roots.len() + 1)?;
        Tree::root_of(self, &self.reduced(roots)?)
    }

    /// `f'`, with one coefficient less than `f`, or none.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(3)?;
    /// assert_eq!(r.derivative(&[1, 1, 1, 1])?, [1, 2, 0]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn derivative(&self, f: &[W]) -> Result<Vec<W>, Error> {
        check_len(f.len())?;
        self.differentiate(f)
    }

    fn differentiate(&self, f: &[W]) -> Result<Vec<W>, Error> {
        let (residues, mut degree) = (self.residues, W::default());
        collected(f.iter().skip(1).map(|&c| {
            degree = residues.add(degree, word(1));
            residues.mul(c, degree)
        }))
    }

    /// With few points, the tree is small, and Horner's rule competes only with one division.
    fn prefers_horner(&self, f: &[W], points: &[W]) -> bool {
        f.len().min(points.len().saturating_mul(16)) <= self.thresholds.horner
    }

    fn evaluate_by_horner(&self, f: &[W], points: &[W]) -> Result<Vec<W>, Error> {
        let residues = self.residues;
        if f.len() <= HORNER_STEP {
            let mut values = zeros(points.len())?;
            // The products for different points do not wait for each other.
            for (values, points) in values.chunks_mut(256).zip(points.chunks(256)) {
                for &c in f.iter().rev() {
                    let step = |(y, &x): (&mut W, &W)| *y = residues.add(residues.mul(*y, x), c);
                    values.iter_mut().zip(points).for_each(step);
                }
            }
            return Ok(values);
        }
        collected(points.iter().map(|&point| self.value_at(f, point)))
    }

    /// Horner's rule in a power of the point, with one dot product for each step.
    fn value_at(&self, f: &[W], point: W) -> W {
        let (residues, mut powers) = (self.residues, [W::default(); HORNER_STEP + 1]);
        residues.fill_with_powers(&mut powers, point);
        let step = |value: W, part: &[W; HORNER_STEP]| {
            let from_top = |i: usize| if i == 0 { value } else { part[HORNER_STEP - i] };
            let terms: [W; HORNER_STEP + 1] = core::array::from_fn(from_top);
            residues.coefficient(&terms, &powers, HORNER_STEP)
        };
        let (parts, top) = f.as_chunks::<HORNER_STEP>();
        let top = core::array::from_fn(|degree| coefficient_at(top, degree));
        let value = if f.len().is_multiple_of(HORNER_STEP) {
            W::default()
        } else {
            step(W::default(), &top)
        };
        parts.iter().rev().fold(value, step)
    }

    /// The inverses of residues from that of their product, or `None` if one is no unit.
    fn inverses(&self, units: &[W]) -> Result<Option<Vec<W>>, Error> {
        let (residues, mut product) = (self.residues, word(1));
        let before = |&unit: &W| {
            let next = residues.mul(product, unit);
            core::mem::replace(&mut product, next)
        };
        let mut inverses = collected(units.iter().map(before))?;
        let Some(mut inverse) = residues.inverse(product) else { return Ok(None) };
        for (before, &unit) in inverses.iter_mut().zip(units).rev() {
            (*before, inverse) = (residues.mul(*before, inverse), residues.mul(inverse, unit));
        }
        Ok(Some(inverses))
    }
}

//! Quotients and inverses of series.
//!
//! The kernel of `y = f / g` is `g`, and the right side is `f`. Within a block of `m` coefficients
//! that is a division by `g` again, so one inverse of length `m` solves every block.

use super::block_len::Cost;
use super::blocks::Blocks;
use crate::error::Error;
use crate::memory::{check_room, coefficient_at, resized, truncated};
use crate::ring::PolyRing;
use crate::window::SHORT_WINDOW;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// A later block transforms a window, the block before it and its own right side, and takes two
/// inverse transforms. The first takes an inverse series, and in a quotient a product too.
const INVERSE: Cost = Cost { first: 6, each: 5, is_symmetric: false };
const QUOTIENT: Cost = Cost { first: 9, ..INVERSE };

/// A reduced series whose constant coefficient is a unit.
#[derive(Clone, Copy)]
pub(crate) struct Denominator<'a, W> {
    pub coefficients: &'a [W],
    pub constant_inverse: W,
}

impl<W: Word> PolyRing<W> {
    /// The first `n` coefficients of `1 / f`. The constant coefficient must be a unit.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// assert_eq!(r.inv_series(&[1, 97], 6)?, [1, 3, 9, 27, 81, 43]); // 1 / (1 - 3x)
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn inv_series(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let f = self.series(f, n)?;
        if n == 0 { Ok(Vec::new()) } else { self.invert(self.denominator(&f)?, n) }
    }

    /// The first `n` coefficients of `f / g`. The constant coefficient of `g` must be a unit.
    ///
    /// It is faster than an inverse and a product.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// assert_eq!(r.div_series(&[1, 2, 3], &[1, 99], 5)?, [1, 3, 6, 6, 6]); // running sums
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn div_series(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (f, g) = (self.series(f, n)?, self.series(g, n)?);
        if n == 0 {
            return Ok(Vec::new());
        }
        let g = self.denominator(&g)?;
        check_room::<W>(n, || self.quotient_room(g.coefficients.len(), n))?;
        let mut y = resized(&f, n)?;
        self.divide(&mut y, g)?;
        Ok(y)
    }

    pub(crate) fn denominator<'a>(&self, g: &'a [W]) -> Result<Denominator<'a, W>, Error> {
        let constant = coefficient_at(g, 0);
        let (coefficient, modulus) = (constant.into(), self.residues.modulus());
        let inverse = self.residues.inverse(constant);
        let constant_inverse = inverse.ok_or(Error::ConstantNotUnit { coefficient, modulus })?;
        Ok(Denominator { coefficients: g, constant_inverse })
    }

    /// The words that a quotient of `n` coefficients takes, for a denominator of this length.
    pub(crate) fn quotient_room(&self, len: usize, n: usize) -> Result<u64, Error> {
        self.system_room(len, n, QUOTIENT)
    }

    /// `1 / g` modulo `x^n`.
    pub(crate) fn invert(&self, g: Denominator<W>, n: usize) -> Result<Vec<W>, Error> {
        let kernel = truncated(g.coefficients, n);
        check_room::<W>(n, || self.system_room(kernel.len(), n, INVERSE))?;
        let mut y = resized(&[word(1)], n)?;
        if self.prefers_recurrence(kernel.len(), n) {
            self.invert_by_recurrence(&mut y, g)?;
            return Ok(y);
        }
        let mut blocks = Blocks::new(self, kernel, n, INVERSE)?;
        if blocks.len <= self.thresholds.block_recurrence {
            self.divide_blocks_by_recurrence(&mut blocks, &mut y, g)?;
            return Ok(y);
        }
        let first = self.invert(g, blocks.len)?;
        y[..blocks.len].copy_from_slice(&first);
        let inverse = blocks.first_as_factor(&first)?;
        blocks.solve_rest(&mut y, |blocks, _, block| blocks.multiply(block, &inverse))?;
        Ok(y)
    }

    /// Divides a reduced series by `g`, in place.
    pub(crate) fn divide(&self, y: &mut [W], g: Denominator<W>) -> Result<(), Error> {
        let kernel = truncated(g.coefficients, y.len());
        if self.prefers_recurrence(kernel.len(), y.len()) {
            return self.divide_by_recurrence(y, g);
        }
        let mut blocks = Blocks::new(self, kernel, y.len(), QUOTIENT)?;
        if blocks.len <= self.thresholds.block_recurrence {
            return self.divide_blocks_by_recurrence(&mut blocks, y, g);
        }
        let inverse = self.invert(g, blocks.len)?;
        let inverse = blocks.factor(&inverse)?;
        blocks.multiply(&mut y[..blocks.len], &inverse)?;
        blocks.solve_rest(y, |blocks, _, block| blocks.multiply(block, &inverse))
    }

    fn divide_blocks_by_recurrence(
        &self,
        blocks: &mut Blocks<W>,
        y: &mut [W],
        g: Denominator<W>,
    ) -> Result<(), Error> {
        self.divide_by_recurrence(&mut y[..blocks.len], g)?;
        blocks.solve_rest(y, |_, _, block| self.divide_by_recurrence(block, g))
    }

    /// Replaces the series 1 with `1 / g`. The part that is known solves a block as long as itself.
    pub(super) fn invert_by_recurrence(&self, y: &mut [W], g: Denominator<W>) -> Result<(), Error> {
        let (kernel, n) = (g.coefficients, y.len());
        let is_one_block = n.min(kernel.len()) <= self.thresholds.one_by_one * 3 / 2;
        let mut known = if is_one_block { n } else { self.thresholds.one_by_one };
        self.solve_one_by_one(kernel, &mut y[..known], self.times(g.constant_inverse));
        while known < n {
            let (len, mut inverse) = (known.min(SHORT_WINDOW), [W::default(); SHORT_WINDOW]);
            inverse[..len].copy_from_slice(&y[..len]);
            let end = if len < SHORT_WINDOW { n.min(2 * known) } else { n };
            let solve = |_, block: &mut [W]| self.mul_series_by(block, &inverse[..len]);
            self.solve_by_windows(kernel, &mut y[..end], known, len, solve)?;
            known = end;
        }
        Ok(())
    }

    fn divide_by_recurrence(&self, y: &mut [W], g: Denominator<W>) -> Result<(), Error> {
        if self.prefers_one_by_one(g.coefficients, y.len()) {
            self.solve_one_by_one(g.coefficients, y, self.times(g.constant_inverse));
            return Ok(());
        }
        let inverse = &mut [W::default(); SHORT_WINDOW][..short_block_len(y.len())];
        inverse[0] = word(1);
        self.invert_by_recurrence(inverse, g)?;
        let solve = |_, block: &mut [W]| self.mul_series_by(block, inverse);
        self.solve_by_windows(g.coefficients, y, 0, inverse.len(), solve)
    }
}

/// The length of the blocks of a short series that are each solved by a product with an inverse.
pub(super) fn short_block_len(n: usize) -> usize {
    if n < 4 * SHORT_WINDOW { SHORT_WINDOW / 2 } else { SHORT_WINDOW }
}

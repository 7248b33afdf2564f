//! Quotients and inverses of series.
//!
//! The kernel of `y = f / g` is `g`, and the right side is `f`. Within a block of `m` coefficients
//! that is a division by `g` again, so one inverse of length `m` solves every block.

use super::block_len::Cost;
use super::blocks::Blocks;
use super::constant;
use crate::error::Error;
use crate::memory::{resized, truncated};
use crate::ring::PolyRing;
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
        let mut y = resized(&f, n)?;
        self.divide(&mut y, g)?;
        Ok(y)
    }

    pub(super) fn denominator<'a>(&self, g: &'a [W]) -> Result<Denominator<'a, W>, Error> {
        let (coefficient, modulus) = (constant(g).into(), self.residues.modulus());
        let inverse = self.residues.inverse(constant(g));
        let constant_inverse = inverse.ok_or(Error::ConstantNotUnit { coefficient, modulus })?;
        Ok(Denominator { coefficients: g, constant_inverse })
    }

    /// `1 / g` modulo `x^n`.
    pub(crate) fn invert(&self, g: Denominator<W>, n: usize) -> Result<Vec<W>, Error> {
        let (kernel, mut y) = (truncated(g.coefficients, n), resized(&[word(1)], n)?);
        if self.prefers_recurrence(kernel, n) {
            self.divide_by_recurrence(&mut y, g)?;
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
        if self.prefers_recurrence(kernel, y.len()) {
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

    fn divide_by_recurrence(&self, y: &mut [W], g: Denominator<W>) -> Result<(), Error> {
        self.solve_by_recurrence(g.coefficients, y, self.times(g.constant_inverse))
    }
}

//! Logarithms and exponentials.
//!
//! Write `D f` for `x f'`, which multiplies coefficient `k` by `k`. Then `D log f = D f / f`, and
//! `y = exp f` solves `D y - y D f = 0`: a triangular system with kernel `-D f` and pivot `k`.
//!
//! Let `y0` be the first block of `y`, and put the block from degree `s` on as `x^s y0 u`. Its
//! equations become `y0 (s + D) u = right`. So a block takes a product by `1 / y0`, a division of
//! each coefficient by its degree, and a product by `y0`.

use super::block_len::Cost;
use super::blocks::Blocks;
use crate::error::Error;
use crate::memory::{check_room, coefficient_at, resized, truncated};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// A later block takes one product more than in a quotient. The first takes an exponential and its
/// inverse.
const WITH_INVERSE: Cost = Cost { first: 16, each: 7, is_symmetric: false };
/// The equations within long blocks are dear here. That is counted against the first block.
const WITHOUT_INVERSE: Cost = Cost { each: 3, ..WITH_INVERSE };

impl<W: Word> PolyRing<W> {
    /// The first `n` coefficients of `log f`. The constant coefficient must be 1, and `n` at most
    /// the least prime factor of the modulus.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// assert_eq!(r.log_series(&[1, 1], 4)?, [0, 1, 3, 5]); // x - x^2 / 2 + x^3 / 3
    /// assert!(r.log_series(&[1, 1], 8).is_err()); // there is no x^7 / 7
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn log_series(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let f = self.series(f, n)?;
        if n == 0 {
            return Ok(Vec::new());
        }
        check_constant(&f, 1)?;
        check_room::<W>(n, || Ok(self.factorials_room(n)? + self.quotient_room(f.len(), n)?))?;
        let reciprocals = &self.factorials(n)?.reciprocals;
        let mut y = self.logarithmic_derivative(&f, n)?;
        self.residues.mul_by(&mut y, reciprocals);
        Ok(y)
    }

    /// The first `n` coefficients of `exp f`. The constant coefficient must be 0, and `n` at most
    /// the least prime factor of the modulus.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// assert_eq!(r.exp_series(&[0, 1], 4)?, [1, 1, 4, 6]); // 1 + x + x^2 / 2 + x^3 / 6
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn exp_series(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let f = self.series(f, n)?;
        if n == 0 {
            return Ok(Vec::new());
        }
        check_constant(&f, 0)?;
        check_room::<W>(n, || self.exponential_room(f.len(), n))?;
        let reciprocals = &self.factorials(n)?.reciprocals;
        let (residues, mut kernel) = (self.residues, resized(&f, f.len())?);
        for (k, c) in kernel.iter_mut().enumerate() {
            *c = residues.mul(*c, word(residues.modulus() - k as u64));
        }
        // The equation of degree 0 says nothing, so `y[0] = 1` takes its place, with pivot 1.
        let mut y = resized(&[word(1)], n)?;
        self.solve_exponential(&kernel, &mut y, reciprocals)?;
        Ok(y)
    }

    /// `D f / f` modulo `x^n`, for a reduced `f`. Both lengths are at most the modulus.
    pub(super) fn logarithmic_derivative(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (residues, mut y) = (self.residues, resized(f, n)?);
        for (k, c) in y.iter_mut().enumerate().take(f.len()) {
            *c = residues.mul(*c, word(k as u64));
        }
        self.divide(&mut y, self.denominator(f)?)?;
        Ok(y)
    }

    /// The words that an exponential of `n` coefficients takes, with its kernel and its tables.
    pub(super) fn exponential_room(&self, kernel_len: usize, n: usize) -> Result<u64, Error> {
        let cost = if self.prefers_inverse(kernel_len, n) { WITH_INVERSE } else { WITHOUT_INVERSE };
        Ok(self.factorials_room(n)? + kernel_len as u64 + self.system_room(kernel_len, n, cost)?)
    }

    fn prefers_inverse(&self, kernel_len: usize, n: usize) -> bool {
        n.min(kernel_len.saturating_mul(8)) > self.thresholds.exp_without_inverse
    }

    /// Solves `D y + kernel y = 0` in place. At first `y` holds its constant coefficient, which is a
    /// unit, and then zeros.
    pub(super) fn solve_exponential(
        &self,
        kernel: &[W],
        y: &mut [W],
        reciprocals: &[W],
    ) -> Result<(), Error> {
        let (kernel, n) = (truncated(kernel, y.len()), y.len());
        if !self.prefers_inverse(kernel.len(), n) {
            return self.solve_without_inverse(kernel, y, reciprocals);
        }
        let mut blocks = Blocks::new(self, kernel, n, WITH_INVERSE)?;
        self.solve_exponential(kernel, &mut y[..blocks.len], reciprocals)?;
        let first = resized(y, blocks.len)?;
        let inverse = self.invert(self.denominator(&first)?, blocks.len)?;
        let (first, inverse) = (blocks.first_as_factor(&first)?, blocks.factor(&inverse)?);
        blocks.solve_rest(y, |blocks, start, block| {
            blocks.multiply(block, &inverse)?;
            self.residues.mul_by(block, &reciprocals[start..]);
            blocks.multiply(block, &first)
        })
    }

    /// For any right side: it splits each block into blocks again. `reciprocals` has the inverses
    /// of the pivots.
    fn solve_without_inverse(
        &self,
        kernel: &[W],
        y: &mut [W],
        reciprocals: &[W],
    ) -> Result<(), Error> {
        let (residues, kernel) = (self.residues, truncated(kernel, y.len()));
        if self.prefers_recurrence(kernel.len(), y.len()) {
            return self.solve_by_recurrence(kernel, y, |k, x| residues.mul(x, reciprocals[k]));
        }
        let mut blocks = Blocks::new(self, kernel, y.len(), WITHOUT_INVERSE)?;
        self.solve_without_inverse(kernel, &mut y[..blocks.len], reciprocals)?;
        blocks.solve_rest(y, |_, start, block| {
            self.solve_without_inverse(kernel, block, &reciprocals[start..])
        })
    }
}

pub(crate) fn check_constant<W: Word>(f: &[W], expected: u64) -> Result<(), Error> {
    let coefficient = coefficient_at(f, 0).into();
    if coefficient == expected {
        Ok(())
    } else {
        Err(Error::WrongConstant { coefficient, expected })
    }
}

//! Many steps at once, by Knuth and Schönhage's half-gcd.
//!
//! The quotients whose degrees sum to at most `k` depend only on the top `2k + 1` coefficients of a pair,
//! and so do the leading coefficients of their divisors. So half of those steps come from a pair of half
//! the length. Their matrix gives the top of the next pair, and that gives the other steps. As in van der
//! Hoeven's "Optimizing the half-gcd algorithm", one transform of the first matrix serves both products.

use super::matrix::Matrix;
use super::resultant::Resultant;
use super::steps::Wanted;
use crate::error::Error;
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// The matrix of all steps whose quotients have at most the degree `k` together. There is at least
    /// one: `b` is not zero, and is shorter than `a` by 1 to `k` coefficients.
    pub(super) fn half_gcd(
        &self,
        [a, b]: [&[W]; 2],
        k: usize,
        mut resultant: Option<&mut Resultant<W>>,
    ) -> Result<Matrix<W>, Error> {
        let shift = (a.len() - 1).saturating_sub(2 * k);
        let (a, b) = (&a[shift..], &b[shift..]);
        // The least degree of a divisor.
        let stop = a.len() - 1 - k;
        if k <= self.thresholds.half_gcd {
            return Ok(self.take_steps([a, b], stop, Wanted::Matrix, resultant)?.1);
        }
        // The first part is a power of two, so that its own transforms are full.
        let half = k.next_power_of_two() / 2;
        if a.len() - b.len() > half {
            return self.after_long_step([a, b], k, resultant);
        }
        let first = self.half_gcd([a, b], half, resultant.as_deref_mut())?;
        let (rest, mut transformed) = (k - first.degree(), first.transformed(self, k)?);
        let from = stop.saturating_sub(rest);
        let [c, d] = transformed.window([a, b], from..stop + rest + 1)?;
        let second = if from + d.len() <= stop {
            return Ok(first);
        } else if rest > half {
            // The next quotient reaches past the first part.
            self.after_long_step([&c, &d], rest, resultant)?
        } else {
            self.half_gcd([&c, &d], rest, resultant)?
        };
        transformed.then(&first, &second)
    }

    /// The half-gcd's steps, where one division leaves at most half of the least power of two from `k`.
    fn after_long_step(
        &self,
        [a, b]: [&[W]; 2],
        k: usize,
        mut resultant: Option<&mut Resultant<W>>,
    ) -> Result<Matrix<W>, Error> {
        let (step, remainder) = self.divide_once([a, b], resultant.as_deref_mut())?;
        let rest = k - step.degree();
        if remainder.len() + k < a.len() {
            return Ok(step);
        }
        // A row times a step is the step's transpose, which is itself, times that row as a column.
        let later = self.half_gcd([b, &remainder], rest, resultant)?;
        let len = step.degree() + later.degree() + 1;
        let row = |[f, g]: &[_; 2]| step.times(self, [Vec::as_slice(f), g], len);
        Ok(Matrix([row(&later.0[0])?, row(&later.0[1])?]))
    }

    /// One step by a fast division: its matrix and its remainder.
    pub(super) fn divide_once(
        &self,
        [a, b]: [&[W]; 2],
        resultant: Option<&mut Resultant<W>>,
    ) -> Result<(Matrix<W>, Vec<W>), Error> {
        let (quotient, remainder) = self.quotient_and_remainder(a, b)?;
        if let Some(resultant) = resultant {
            resultant.step(&self.residues, a.len() - b.len(), [b[b.len() - 1], word(1)]);
        }
        Ok((Matrix::step(self, quotient)?, remainder))
    }
}

//! Composition of series, and its inverse.

mod graeffe;
mod powers;

use crate::error::Error;
use crate::memory::{check_room, coefficient_at, resized, trimmed, truncated, zeros};
use crate::ring::PolyRing;
use crate::series::check_constant;
use crate::word::{Word, is_zero};
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// The first `n` coefficients of `f(g)`, for any modulus. The constant coefficient of `g` must be 0.
    ///
    /// It takes about `3 log m` products of `n` coefficients, and memory in proportion to `n log m`, where
    /// `m` is the length of `f` or `n` if that is less.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// // 1 + g + g^2, for g = x + x^2
    /// assert_eq!(r.compose_series(&[1, 1, 1], &[0, 1, 1], 6)?, [1, 1, 2, 2, 1, 0]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn compose_series(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (f, g) = (self.series(f, n)?, self.series(g, n)?);
        if n == 0 {
            return Ok(Vec::new());
        }
        check_constant(&g, 0)?;
        self.compose(&f, &g, n)
    }

    /// The first `n` coefficients of the `h` with `f(h) = x`, which also has `h(f) = x`. The constant
    /// coefficient of `f` must be 0, and that of `x` a unit. The modulus may be any.
    ///
    /// It takes about twice as long as [`compose_series`](Self::compose_series).
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// // h - h^2 = x has Catalan's numbers for its solution.
    /// assert_eq!(r.revert_series(&[0, 1, 99], 7)?, [0, 1, 1, 2, 5, 14, 42]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn revert_series(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let f = self.series(f, n)?;
        check_constant(&f, 0)?;
        if n <= 1 {
            return zeros(n);
        }
        let (linear, modulus) = (coefficient_at(&f, 1), self.residues.modulus());
        let error = Error::LinearNotUnit { coefficient: linear.into(), modulus };
        let inverse = self.residues.inverse(linear).ok_or(error)?;
        check_room::<W>(n, || self.composition_room(f.len(), n))?;
        self.revert(&f, inverse, n)
    }

    /// For an `n` from 2, and the inverse of `f'(0)`.
    fn revert(&self, f: &[W], inverse: W, n: usize) -> Result<Vec<W>, Error> {
        let f = trimmed(truncated(f, n));
        if f.len() == 2 {
            return resized(&[W::default(), inverse], n);
        } else if n <= self.thresholds.revert_by_powers && self.has_factorials(n) {
            return self.revert_by_powers(f, n);
        }
        // Newton's step takes `h` to `h - (f(h) - x) / f'(h)`. By the chain rule, `1 / f'(h)` is
        // `h' / (f(h))'`, so one composition serves both.
        let (residues, known) = (self.residues, n.div_ceil(2));
        let h = self.revert(f, inverse, known)?;
        let error = &self.compose(f, trimmed(&h), n)?[known..];
        let mut step = self.low_product(error, &self.derivative(&h)?, n - known)?;
        // As far as it matters, `(f(h))'` is `1 + known error[0] x^(known - 1)`.
        let slope = residues.mul(residues.reduce(known as u64), error[0]);
        let correction = residues.mul(slope, step[0]);
        residues.sub_from(&mut step[known - 1..], &[correction]);
        let mut h = resized(&h, n)?;
        residues.sub_from(&mut h[known..], &step);
        Ok(h)
    }

    /// The words that a composition takes, for an `f` of this length.
    fn composition_room(&self, f_len: usize, n: usize) -> Result<u64, Error> {
        match f_len {
            ..=2 => Ok(n as u64),
            // The table of the low powers, and the result.
            _ if f_len <= self.thresholds.compose_by_powers => {
                Ok((f_len.isqrt().max(2) as u64 + 1) * n as u64)
            }
            _ => self.graeffe_room(f_len, n),
        }
    }

    /// For reduced operands of at most `n` coefficients, where `g(0) = 0` and `n` is not 0.
    fn compose(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        // The higher powers of `g` vanish modulo `x^n`, and the result may end before that.
        let valuation = g.iter().position(|&c| !is_zero(c)).unwrap_or(n);
        let f = trimmed(truncated(f, n.div_ceil(valuation)));
        if f.len() <= 1 {
            return resized(f, n);
        }
        let len = (f.len() - 1).saturating_mul(g.len() - 1).min(n - 1) + 1;
        check_room::<W>(n, || Ok(self.composition_room(f.len(), len)?.max(n as u64)))?;
        let h = if f.len() <= self.thresholds.compose_by_powers {
            self.compose_by_powers(f, g, len)?
        } else {
            self.compose_by_graeffe(f, g, len)?
        };
        if len == n { Ok(h) } else { resized(&h, n) }
    }
}

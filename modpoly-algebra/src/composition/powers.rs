//! Composition and reversion of short series, by baby steps and giant steps: for `m` coefficients,
//! `sqrt m` powers of a series, as many products by the last of them, and dot products between.

use crate::error::Error;
use crate::memory::{reserved, resized, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// `n` coefficients of `f(g)`, where `f` has from 2 to `n`. This is Brent and Kung's method: Horner's
    /// rule in `g^k`, whose coefficients are sums of the lower powers.
    pub(super) fn compose_by_powers(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        // The powers of `g / x` spare the products their leading zeros.
        let k = f.len().isqrt().max(2);
        let powers = self.powers(&g[1..], k, |exponent| n - exponent)?;
        // A row has one coefficient of each of `g^(k - 1)` down to `g^0`.
        let mut rows = zeros(n.saturating_mul(k))?;
        for (exponent, power) in powers[..k].iter().enumerate() {
            let places = rows[exponent * k..].chunks_exact_mut(k);
            places.zip(power).for_each(|(row, &c)| row[k - 1 - exponent] = c);
        }
        let (residues, mut h) = (self.residues, Vec::new());
        for (index, part) in f.chunks(k).enumerate().rev() {
            let mut next = zeros(n - index * k)?;
            self.window([&h, &powers[k]], 0, next.get_mut(k..).unwrap_or_default())?;
            for (c, row) in next.iter_mut().zip(rows.chunks_exact(k)) {
                *c = residues.add(*c, residues.coefficient(part, row, k - 1));
            }
            h = next;
        }
        Ok(h)
    }

    /// The reversion of `f` to `n` coefficients, where `n` is from 2 to the least prime factor of the
    /// modulus. By Lagrange's formula, `i h[i]` is coefficient `i - 1` of `(x / f)^i`; as Johansson does,
    /// this takes it from a low power and a high one.
    pub(super) fn revert_by_powers(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (residues, k) = (self.residues, n.isqrt());
        let ratio = self.invert(self.denominator(&f[1..])?, n - 1)?;
        let powers = self.powers(&ratio, k, |_| n - 1)?;
        let (mut h, mut high) = (zeros(n)?, resized(&[word(1)], 1)?);
        for start in (0..n - 1).step_by(k) {
            if start > 0 {
                high = self.low_product(&high, &powers[k], n - 1)?;
            }
            for ((c, low), degree) in h[start + 1..].iter_mut().zip(&powers[1..]).zip(start..) {
                *c = residues.coefficient(&high, low, degree);
            }
        }
        residues.mul_by(&mut h, &self.factorials(n)?.reciprocals);
        Ok(h)
    }

    /// The powers of `u` from 0 to `k`, each in at most so many coefficients as `len` says for its exponent.
    fn powers(
        &self,
        u: &[W],
        k: usize,
        len: impl Fn(usize) -> usize,
    ) -> Result<Vec<Vec<W>>, Error> {
        let mut powers = reserved(k + 1)?;
        powers.extend([resized(&[word(1)], 1)?, resized(u, u.len().min(len(1)))?]);
        for exponent in 2..=k {
            let (a, b) = (&powers[exponent / 2], &powers[exponent.div_ceil(2)]);
            powers.push(self.low_product(a, b, len(exponent).min(a.len() + b.len() - 1))?);
        }
        Ok(powers)
    }
}

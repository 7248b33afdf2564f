//! Powers of series.

use crate::error::Error;
use crate::memory::{resized, trimmed, truncated, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;

/// The times of a square, of a product, and of a logarithm with an exponential, in transforms of
/// the result's length.
const SQUARE_COST: u64 = 4;
const PRODUCT_COST: u64 = 6;
const LOG_EXP_COST: u64 = 28;

impl<W: Word> PolyRing<W> {
    /// The first `n` coefficients of `f^e`, for any `f` and any modulus. `f^0` is 1, even if `f` is 0.
    ///
    /// It takes the time of a few products if `n` is at most the least prime factor of the modulus,
    /// and the first coefficient that is not zero is a unit. Otherwise it takes up to two products
    /// for each bit of `e`.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(1000)?;
    /// assert_eq!(r.pow_series(&[0, 1, 1], 3, 6)?, [0, 0, 0, 1, 3, 3]);
    /// assert_eq!(r.pow_series(&[1, 1], u64::MAX, 2)?, [1, 615]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn pow_series(&self, f: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        let f = self.series(f, n)?;
        if e == 0 {
            return resized(&[word(1)], n);
        }
        // For `f = x^v g`, the power is `x^(v e) g^e`.
        let valuation = f.iter().position(|&c| !is_zero(c)).unwrap_or(n);
        let shift = e.saturating_mul(valuation as u64).min(n as u64) as usize;
        if shift == n {
            return zeros(n);
        }
        let g = trimmed(truncated(&f[valuation..], n - shift));
        let power = self.power(g, e, power_len(g, e, n - shift))?;
        if power.len() == n {
            return Ok(power);
        }
        let mut y = zeros(n)?;
        y[shift..][..power.len()].copy_from_slice(&power);
        Ok(y)
    }

    /// At most `n` coefficients of `g^e`, where `g(0)`, `e` and `n` are not zero.
    fn power(&self, g: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        let residues = self.residues;
        if squaring_cost(g, e, n) <= LOG_EXP_COST * n as u64 {
            return self.power_by_squaring(g, e, n);
        }
        let first = residues.pow(g[0], e);
        match residues.inverse(g[0]) {
            Some(_) if self.has_factorials(n) => {
                // `y = g^e` solves `x y' = e (x g' / g) y`.
                let mut kernel = self.logarithmic_derivative(g, n)?;
                residues.scale(&mut kernel, residues.neg(residues.reduce(e)));
                let mut y = resized(&[first], n)?;
                self.solve_exponential(&kernel, &mut y, &self.factorials(n)?.reciprocals)?;
                Ok(y)
            }
            Some(inverse) if self.factors()[0].prime == residues.modulus() => {
                // For a power `q` of the prime, `g^q = g(x^q)`. From `q = n` on that is a constant.
                let mut q = residues.modulus();
                while q < n as u64 {
                    q *= residues.modulus();
                }
                let mut power = self.power_by_squaring(g, e % q, n)?;
                residues.scale(&mut power, residues.mul(first, residues.pow(inverse, e % q)));
                Ok(power)
            }
            _ => self.power_by_squaring(g, e, n),
        }
    }

    fn power_by_squaring(&self, g: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        let Some(bits) = e.checked_ilog2() else { return resized(&[word(1)], 1) };
        let mul = |a: &[W], b: &[W]| self.low_product(a, b, n.min(a.len() + b.len() - 1));
        let mut power = resized(g, g.len())?;
        for bit in (0..bits).rev() {
            power = mul(&power, &power)?;
            if e >> bit & 1 == 1 {
                power = mul(&power, g)?;
            }
        }
        Ok(power)
    }
}

/// The length of `g^e`, or `n` if that is less.
fn power_len<W>(g: &[W], e: u64, n: usize) -> usize {
    e.saturating_mul(g.len() as u64 - 1).min(n as u64 - 1) as usize + 1
}

/// The time of repeated squaring, in transformed coefficients. The first powers may be short.
fn squaring_cost<W>(g: &[W], e: u64, n: usize) -> u64 {
    let step = |bit: u32| {
        let exponent = e >> bit;
        (SQUARE_COST + exponent % 2 * PRODUCT_COST) * power_len(g, exponent, n) as u64
    };
    (0..e.ilog2()).map(step).sum()
}

//! Powers of series.
//!
//! Repeated squaring always works. A logarithm and an exponential need no more than `p` coefficients,
//! where `p` is the least prime factor of the modulus. Past that, modulo a power `q` of `p`, Frobenius's
//! map gives `g^q = g(x^p)^(q / p)`. So for `e = r + q t`,
//!
//! ```text
//! g^e = g^r (g^(t q / p))(x^p)
//! ```
//!
//! and the second factor needs only `n / p` coefficients.

use crate::error::Error;
use crate::memory::{check_room, resized, trimmed, truncated, zeros};
use crate::ring::{PolyRing, PrimePower};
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
    /// for each bit of `e`, or about as many for each bit of the modulus if that is less.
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
        let len = power_len(g, e, n - shift);
        check_room::<W>(n, || Ok(if len < n { n as u64 + len as u64 } else { 0 }))?;
        let power = self.power(g, e, len)?;
        if power.len() == n {
            return Ok(power);
        }
        let mut y = zeros(n)?;
        y[shift..][..power.len()].copy_from_slice(&power);
        Ok(y)
    }

    /// At most `n` coefficients of `g^e`, where `g(0)`, `e` and `n` are not zero.
    fn power(&self, g: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        let squaring = squaring_cost(g, e, n);
        if squaring <= LOG_EXP_COST * n as u64 {
            return self.power_by_squaring(g, e, n);
        }
        if self.has_factorials(n) && self.residues.inverse(g[0]).is_some() {
            return self.power_by_logarithm(g, e, n);
        }
        let cost = |&PrimePower { prime, ref ring }: &PrimePower<W>| {
            if prime >= n as u64 && g[0].into() % prime != 0 {
                LOG_EXP_COST * n as u64
            } else {
                frobenius_cost(g, e, n, [prime, ring.residues.modulus()])
            }
        };
        match self.prime_powers() {
            parts if parts.iter().map(cost).sum::<u64>() >= squaring => {
                self.power_by_squaring(g, e, n)
            }
            [part] => self.power_by_frobenius(g, e, n, part.prime),
            parts => self.power_by_parts(g, e, n, parts),
        }
    }

    /// `y = g^e` solves `x y' = e (x g' / g) y`.
    fn power_by_logarithm(&self, g: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        check_room::<W>(n, || self.exponential_room(n, n))?;
        let (residues, mut kernel) = (self.residues, self.logarithmic_derivative(g, n)?);
        residues.scale(&mut kernel, residues.neg(residues.reduce(e)));
        let mut y = resized(&[residues.pow(g[0], e)], n)?;
        self.solve_exponential(&kernel, &mut y, &self.factorials(n)?.reciprocals)?;
        Ok(y)
    }

    /// Modulo a power of `prime`, which is below `n`.
    fn power_by_frobenius(&self, g: &[W], e: u64, n: usize, prime: u64) -> Result<Vec<W>, Error> {
        let (modulus, step) = (self.residues.modulus(), prime as usize);
        let (low, high) = (e % modulus, e / modulus * (modulus / prime));
        // The spread power stays while the other is found, and while the two are multiplied.
        check_room::<W>(n, || {
            let product = if low == 0 { 0 } else { n as u64 };
            Ok(n as u64 + product.max(self.squaring_room(g, low, n)?))
        })?;
        let high = self.pow_series(g, high, n.div_ceil(step))?;
        let mut spread = zeros(n)?;
        spread.iter_mut().step_by(step).zip(high).for_each(|(to, c)| *to = c);
        if low == 0 {
            return Ok(spread);
        }
        self.low_product(&self.power_by_squaring(g, low, n)?, trimmed(&spread), n)
    }

    /// Joins the powers modulo each prime power, by the Chinese remainder theorem.
    fn power_by_parts(
        &self,
        g: &[W],
        e: u64,
        n: usize,
        parts: &[PrimePower<W>],
    ) -> Result<Vec<W>, Error> {
        check_room::<W>(n, || Ok(2 * n as u64))?;
        let mut y = zeros(n)?;
        // The greatest prime comes first, since it most likely takes the most memory.
        for part in parts.iter().rev() {
            let mut power = part.ring.pow_series(g, e, n)?;
            self.residues.scale(&mut power, self.idempotent(part));
            self.residues.add_to(&mut y, &power);
        }
        Ok(y)
    }

    fn power_by_squaring(&self, g: &[W], e: u64, n: usize) -> Result<Vec<W>, Error> {
        let Some(bits) = e.checked_ilog2() else { return resized(&[word(1)], 1) };
        check_room::<W>(n, || self.squaring_room(g, e, n))?;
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

    /// The words of the last square: its operand, and its transform or its result.
    fn squaring_room(&self, g: &[W], e: u64, n: usize) -> Result<u64, Error> {
        let half = power_len(g, e / 2, n);
        Ok(half as u64 + self.product_room(2 * half - 1)?.max(n.min(2 * half - 1) as u64))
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
    (0..e.checked_ilog2().unwrap_or(0)).map(step).sum()
}

/// The time, in transformed coefficients, of Frobenius's map modulo a power of a prime, at each length for which it is the cheaper.
fn frobenius_cost<W>(g: &[W], e: u64, n: usize, [prime, power]: [u64; 2]) -> u64 {
    let squaring = squaring_cost(g, e, n);
    if prime >= n as u64 || e < power {
        return squaring;
    }
    let (high, rest) = (e / power * (power / prime), e % power);
    let high = frobenius_cost(g, high, n.div_ceil(prime as usize), [prime, power]);
    let join = if rest == 0 { 0 } else { PRODUCT_COST * n as u64 };
    squaring.min(high + squaring_cost(g, rest, n) + join)
}

//! The Taylor shift, from `f(x)` to `f(x + c)`.

use crate::error::Error;
use crate::memory::{check_room, resized, trimmed, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;

/// The longest part that is shifted by Horner's rule. It is a power of two.
const HORNER_LEN: usize = 8;

impl<W: Word> PolyRing<W> {
    /// `f(x + c)`, with `f.len()` coefficients, for any modulus.
    ///
    /// It takes one product if the degree is below the least prime factor of the modulus. Otherwise
    /// it takes about as long as `log n` products of `n` coefficients.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(1000)?;
    /// assert_eq!(r.taylor_shift(&[0, 0, 0, 1], 2)?, [8, 12, 6, 1]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn taylor_shift(&self, f: &[W], c: W) -> Result<Vec<W>, Error> {
        let mut shifted = resized(&self.reduced(f)?, f.len())?;
        let (c, len) = (self.residues.reduce(c.into()), trimmed(&shifted).len());
        match &mut shifted[..len] {
            _ if is_zero(c) => {}
            f if len > HORNER_LEN && self.has_factorials(len) => self.shift_by_factorials(f, c)?,
            f => self.shift_by_halves(f, c)?,
        }
        Ok(shifted)
    }

    /// By the binomial theorem, `k! h[k]` is the sum of `(k + j)! f[k + j] c^j / j!`.
    fn shift_by_factorials(&self, f: &mut [W], c: W) -> Result<(), Error> {
        let n = f.len();
        check_room::<W>(n, || {
            Ok(self.factorials_room(n)? + n as u64 + self.product_room(2 * n - 1)?)
        })?;
        let (residues, factorials) = (self.residues, self.factorials(f.len())?);
        let mut exponential = zeros(f.len())?;
        residues.fill_with_powers(&mut exponential, c);
        residues.mul_by(&mut exponential, &factorials.inverses);
        residues.mul_by(f, &factorials.values);
        f.reverse();
        let sums = self.low_product(f, &exponential, f.len())?;
        for ((to, &sum), &inverse) in f.iter_mut().zip(sums.iter().rev()).zip(&factorials.inverses)
        {
            *to = residues.mul(sum, inverse);
        }
        Ok(())
    }

    /// Shifts short parts, and then joins neighbours: `low + x^w high` becomes `low + (x + c)^w high`.
    fn shift_by_halves(&self, f: &mut [W], c: W) -> Result<(), Error> {
        f.chunks_mut(HORNER_LEN).for_each(|part| self.shift_by_horner(part, c));
        if f.len() <= HORNER_LEN {
            return Ok(());
        }
        // `(x + c)^width`. Its leading 1 leaves `high` where it is, so the products leave that out.
        let (mut power, mut width) = (zeros(HORNER_LEN + 1)?, HORNER_LEN);
        power[width] = word(1);
        self.shift_by_horner(&mut power, c);
        let mut product = zeros(f.len())?;
        loop {
            for pair in f.chunks_mut(2 * width).filter(|pair| pair.len() > width) {
                let product = &mut product[..pair.len() - 1];
                self.window([&pair[width..], &power[..width]], 0, product)?;
                self.residues.add_to(pair, product);
            }
            width *= 2;
            if width >= f.len() {
                return Ok(());
            }
            power = self.low_product(&power, &power, width + 1)?;
        }
    }

    fn shift_by_horner(&self, f: &mut [W], c: W) {
        for start in (1..f.len()).rev() {
            for k in start..f.len() {
                f[k - 1] = self.residues.add(f[k - 1], self.residues.mul(f[k], c));
            }
        }
    }
}

//! The roots of a polynomial modulo a prime `p`, by Rabin's method.
//!
//! For any `d`, the polynomial `(x + d)^((p - 1) / 2)` is 1 at the roots `r` for which `r + d` is a square,
//! and -1 at all others but `-d`. So a gcd with it less 1 takes about half of the roots.

use crate::error::Error;
use crate::memory::{collected, reserved};
use crate::ring::PolyRing;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;

/// With no more residues than this for each coefficient, it is faster to try them all.
const TRIED_PER_COEFFICIENT: u64 = 16;

impl<W: Word> PolyRing<W> {
    /// The distinct roots of `f`, in ascending order. The modulus must be a prime, and `f` not zero.
    ///
    /// Its random choices have a fixed seed, so a call always does the same work.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(998_244_353)?;
    /// let f = r.mul(&r.from_roots(&[7, 2, 7])?, &[3, 0, 1])?; // -3 is no square
    /// assert_eq!(r.roots(&f)?, [2, 7]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn roots(&self, f: &[W]) -> Result<Vec<W>, Error> {
        let (f, prime) = (self.polynomial(f)?, self.residues.modulus());
        if !self.is_field() {
            return Err(Error::NotPrime { modulus: prime });
        }
        let valuation = f.iter().position(|&c| !is_zero(c)).ok_or(Error::RootsOfZero)?;
        let (f, mut roots) = (&f[valuation..], reserved(f.len() - valuation)?);
        roots.extend((valuation > 0).then(W::default));
        if prime <= TRIED_PER_COEFFICIENT * f.len() as u64 {
            self.try_all_units(f, &mut roots)?;
        } else if f.len() > 1 {
            self.split_off_roots(f, &mut roots)?;
            roots.sort_unstable();
        }
        Ok(roots)
    }

    /// In batches as long as `f`, so that the memory follows that length.
    fn try_all_units(&self, f: &[W], roots: &mut Vec<W>) -> Result<(), Error> {
        let (prime, batch) = (self.residues.modulus(), f.len().next_power_of_two());
        for start in (1..prime).step_by(batch) {
            let count = (prime - start).min(batch as u64) as usize;
            let points = collected((0..count).map(|index| word(start + index as u64)))?;
            let values = self.evaluate(f, &points)?;
            roots.extend(points.iter().zip(values).filter(|(_, y)| is_zero(*y)).map(|(&x, _)| x));
        }
        Ok(())
    }

    /// For an odd prime, and an `f` that is no constant and does not have the root 0.
    fn split_off_roots(&self, f: &[W], roots: &mut Vec<W>) -> Result<(), Error> {
        let residues = self.residues;
        // Each of these is monic and has distinct roots, as many as its degree.
        let mut pending = reserved(f.len() + 1)?;
        let mut power = self.half_power(f, W::default())?;
        for step in [residues.neg(word(1)), word(2)] {
            power[0] = residues.add(power[0], step);
            pending.push(self.gcd(f, &power)?);
        }
        // This generator takes every value in turn, so some shift will part any two roots.
        let mut state = 0u64;
        while let Some(g) = pending.pop() {
            match g[..] {
                [_] => {}
                [constant, _] => roots.push(residues.neg(constant)),
                [constant, linear, _] => roots.extend(self.quadratic_roots(constant, linear)),
                _ => {
                    state = state
                        .wrapping_mul(0x5851_f42d_4c95_7f2d)
                        .wrapping_add(0x9e37_79b9_7f4a_7c15);
                    let mut power = self.half_power(&g, residues.reduce(state))?;
                    power[0] = residues.sub(power[0], word(1));
                    let factor = self.gcd(&g, &power)?;
                    pending.push(self.quotient(&g, &factor, word(1))?);
                    pending.push(factor);
                }
            }
        }
        Ok(())
    }

    /// `(x + shift)^((p - 1) / 2)` modulo `g`.
    fn half_power(&self, g: &[W], shift: W) -> Result<Vec<W>, Error> {
        self.modulo(g)?.pow(&[shift, word(1)], self.residues.modulus() / 2)
    }

    /// Of `x^2 + linear x + constant`, which has two.
    fn quadratic_roots(&self, constant: W, linear: W) -> [W; 2] {
        let residues = self.residues;
        let middle = residues.neg(residues.halve(linear));
        let square = residues.sub(residues.mul(middle, middle), constant);
        let distance = residues.square_root(square, residues.modulus()).expect("there are roots");
        [residues.sub(middle, distance), residues.add(middle, distance)]
    }
}

//! The roots of a polynomial modulo a prime `p`, by Rabin's method.
//!
//! For any `d`, the polynomial `(x + d)^((p - 1) / 2)` is 1 at the roots `r` for which `r + d` is a square,
//! and -1 at all others but `-d`. So a gcd with it less 1 takes about half of the roots.
//!
//! If 4 divides `p - 1`, that power is the square of another, which has only two values on each half, and
//! splits it again. So one chain of squares serves for as many rounds as `p - 1` has factors 2.

use crate::error::Error;
use crate::memory::{collected, reserved, resized};
use crate::ring::PolyRing;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;

/// With no more residues than this for each coefficient, it is faster to try them all.
const TRIED_PER_COEFFICIENT: u64 = 16;

/// The most rounds for one chain of squares. Each round has to reduce the rest of the chain.
const MOST_ROUNDS: u32 = 6;

/// A monic factor of `f` that has as many distinct roots as its degree, none of them 0.
struct SplitFactor<W> {
    coefficients: Vec<W>,
    /// Polynomials modulo the factor, each the square of the one before.
    chain: Vec<Vec<W>>,
    /// The square of the last of them has this value at all roots, but for at most one.
    square: W,
}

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
        // The first round also drops the repeated factors, and those without a root.
        let (mut pending, mut chain) = (Vec::new(), self.chain(f, W::default())?);
        let power = chain.pop().expect("a chain is not empty");
        for value in [word(1), residues.neg(word(1))] {
            pending.push(self.factor(self.part_with_value(f, &power, value)?, &chain, value)?);
        }
        // This generator takes every value in turn, so some shift will part any two roots.
        let mut state = 0u64;
        while let Some(SplitFactor { coefficients: g, mut chain, square }) = pending.pop() {
            match (&g[..], chain.pop()) {
                ([_], _) => {}
                (&[constant, _], _) => roots.push(residues.neg(constant)),
                (&[constant, linear, _], _) => roots.extend(self.quadratic_roots(constant, linear)),
                (_, None) => {
                    state = state
                        .wrapping_mul(0x5851_f42d_4c95_7f2d)
                        .wrapping_add(0x9e37_79b9_7f4a_7c15);
                    let chain = self.chain(&g, residues.reduce(state))?;
                    pending.push(SplitFactor { coefficients: g, chain, square: word(1) });
                }
                (_, Some(power)) => {
                    let value = self.root_of_square(square);
                    let part = self.part_with_value(&g, &power, value)?;
                    let rest = self.quotient(&g, &part, word(1))?;
                    pending.push(self.factor(rest, &chain, residues.neg(value))?);
                    pending.push(self.factor(part, &chain, value)?);
                }
            }
        }
        Ok(())
    }

    /// Powers of `x + shift` modulo `g`, each the square of the one before, up to the exponent `(p - 1) / 2`.
    fn chain(&self, g: &[W], shift: W) -> Result<Vec<Vec<W>>, Error> {
        let (modulo, units) = (self.modulo(g)?, self.residues.modulus() - 1);
        let rounds = units.trailing_zeros().min(MOST_ROUNDS);
        let mut chain = alloc::vec![modulo.pow(&[shift, word(1)], units >> rounds)?];
        for index in 1..rounds as usize {
            chain.push(modulo.mul(&chain[index - 1], &chain[index - 1])?);
        }
        Ok(chain)
    }

    /// The factor of `g` at whose roots a polynomial has this value.
    fn part_with_value(&self, g: &[W], power: &[W], value: W) -> Result<Vec<W>, Error> {
        let mut difference = resized(power, power.len())?;
        difference[0] = self.residues.sub(difference[0], value);
        self.gcd(g, &difference)
    }

    /// Takes a chain modulo a multiple of the factor. Up to degree 2 none is needed.
    fn factor(
        &self,
        coefficients: Vec<W>,
        chain: &[Vec<W>],
        square: W,
    ) -> Result<SplitFactor<W>, Error> {
        let mut reduced = Vec::new();
        if coefficients.len() > 3 && !chain.is_empty() {
            let modulo = self.modulo(&coefficients)?;
            reduced = chain.iter().map(|power| modulo.reduce(power)).collect::<Result<_, _>>()?;
        }
        Ok(SplitFactor { coefficients, chain: reduced, square })
    }

    /// Of a square that is not zero.
    fn root_of_square(&self, square: W) -> W {
        let root = || self.residues.square_root(square, self.residues.modulus());
        if square == word(1) { square } else { root().expect("it is a square") }
    }

    /// Of `x^2 + linear x + constant`, which has two.
    fn quadratic_roots(&self, constant: W, linear: W) -> [W; 2] {
        let residues = self.residues;
        let middle = residues.neg(residues.halve(linear));
        let square = residues.sub(residues.mul(middle, middle), constant);
        let distance = self.root_of_square(square);
        [residues.sub(middle, distance), residues.add(middle, distance)]
    }
}

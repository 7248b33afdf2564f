//! Whether a series has a square root, and how the root starts.
//!
//! A root exists modulo the modulus just if one does modulo each of its prime powers. Modulo a power
//! of an odd prime, a series that starts with a unit has one just if that unit is a square and has
//! an even degree. Modulo 2, the square of `h(x)` is `h(x^2)`.

use crate::error::Error;
use crate::memory::{check_room, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// An `h` of `n` coefficients with `h^2 = f` modulo `x^n`, or `None` if there is no such `h`.
    ///
    /// Modulo a prime, it is the root whose first coefficient that is not zero is the lesser. If `f`
    /// starts with `v` zeros, the last `v / 2` coefficients of `h` do not matter, and are zero. If
    /// `f` starts with 1, so does `h`, whatever the modulus.
    ///
    /// It decides every case modulo a prime, 2 included, and modulo a product of distinct primes.
    /// Modulo a higher power of a prime, it needs `f` to be zero, or else the prime to be odd and `f`
    /// to start with a unit after its zeros. Where such a power divides the modulus and that need
    /// is not met, the result is an error, unless another factor shows that there is no root.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// assert_eq!(r.sqrt_series(&[0, 0, 4, 4, 1], 5)?, Some(vec![0, 2, 1, 0, 0]));
    /// assert_eq!(r.sqrt_series(&[3, 1], 5)?, None); // 3 is no square modulo 7
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn sqrt_series(&self, f: &[W], n: usize) -> Result<Option<Vec<W>>, Error> {
        let f = self.series(f, n)?;
        let Some(valuation) = f.iter().position(|&c| !is_zero(c)) else {
            return zeros(n).map(Some);
        };
        let (lowest, modulus) = (f[valuation], self.residues.modulus());
        let is_unit = self.factors().iter().all(|&(prime, _)| lowest.into() % prime.into() != 0);
        if modulus % 2 == 1 && is_unit {
            let first = self.sqrt_of_unit(lowest).filter(|_| valuation % 2 == 0);
            let Some(first) = first else { return Ok(None) };
            check_room::<W>(n, || Ok(n as u64 + self.square_root_room(n - valuation)?))?;
            let mut h = zeros(n)?;
            let root = &mut h[valuation / 2..][..n - valuation];
            root[..f.len() - valuation].copy_from_slice(&f[valuation..]);
            self.take_square_root(root, first)?;
            return Ok(Some(h));
        }
        match self.factors() {
            [_] if modulus == 2 => sqrt_modulo_two(&f, n),
            [_] if modulus % 2 == 0 => Err(Error::TwoNotUnit { modulus }),
            [_] => {
                let coefficient = lowest.into();
                Err(Error::LowestNotUnit { degree: valuation, coefficient, factor: modulus })
            }
            _ => self.sqrt_by_factors(&f, n),
        }
    }

    /// For an odd modulus.
    fn sqrt_of_unit(&self, unit: W) -> Option<W> {
        if unit == word(1) {
            return Some(unit);
        }
        self.prime_powers().iter().try_fold(W::default(), |sum, part| {
            let residues = part.ring.residues;
            let root = residues.square_root(residues.reduce(unit.into()), part.prime)?;
            Some(self.residues.add(sum, self.residues.mul(root, self.idempotent(part))))
        })
    }

    /// Joins the roots modulo each prime power, by the Chinese remainder theorem.
    fn sqrt_by_factors(&self, f: &[W], n: usize) -> Result<Option<Vec<W>>, Error> {
        check_room::<W>(n, || Ok(2 * n as u64))?;
        let (mut h, mut failure) = (zeros(n)?, None);
        for part in self.prime_powers() {
            match part.ring.sqrt_series(f, n) {
                Ok(Some(mut root)) => {
                    self.residues.scale(&mut root, self.idempotent(part));
                    self.residues.add_to(&mut h, &root);
                }
                Ok(None) => return Ok(None),
                Err(Error::TwoNotUnit { .. }) => {
                    failure = Some(Error::TwoNotUnit { modulus: self.residues.modulus() });
                }
                Err(error) => failure = Some(error),
            }
        }
        failure.map_or(Ok(Some(h)), Err)
    }
}

fn sqrt_modulo_two<W: Word>(f: &[W], n: usize) -> Result<Option<Vec<W>>, Error> {
    if f.iter().skip(1).step_by(2).any(|&c| !is_zero(c)) {
        return Ok(None);
    }
    let mut h = zeros(n)?;
    h.iter_mut().zip(f.iter().step_by(2)).for_each(|(to, &c)| *to = c);
    Ok(Some(h))
}

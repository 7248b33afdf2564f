//! Greatest common divisors and their cofactors.

use super::sequence::{Record, Sequence};
use crate::error::Error;
use crate::memory::resized;
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;
use core::mem::take;

/// A polynomial `h`, and the `s` and `t` for which it is `s f + t g`.
type Combination<W> = (Vec<W>, Vec<W>, Vec<W>);

impl<W: Word> PolyRing<W> {
    /// The monic greatest common divisor, without trailing zeros. It is empty for two zeros.
    ///
    /// Modulo a composite number, the leading coefficient of each divisor in Euclid's algorithm must
    /// be a unit. The error names the first that is not, and so gives a factor of the modulus.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// assert_eq!(r.gcd(&[6, 0, 1], &[2, 4, 2])?, [1, 1]); // x^2 - 1 and 2 (x + 1)^2
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn gcd(&self, f: &[W], g: &[W]) -> Result<Vec<W>, Error> {
        Ok(self.monic_gcd(&mut Sequence::new(self, f, g, Record::Nothing)?)?.0)
    }

    /// `(d, s, t)`, where `d` is the [`gcd`](Self::gcd) and `s f + t g = d`. None has trailing zeros.
    ///
    /// The cofactors have the least degrees: `deg s < deg g - deg d` and `deg t < deg f - deg d`.
    /// Where no pair has those, because an operand is zero or each divides the other, one cofactor is
    /// zero and the other a constant; `t` is that constant unless `g` is zero. For two zeros all three
    /// are empty.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// // (x^2 + 1) - x x = 1
    /// assert_eq!(r.xgcd(&[1, 0, 1], &[0, 1])?, (vec![1], vec![1], vec![0, 6]));
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn xgcd(&self, f: &[W], g: &[W]) -> Result<Combination<W>, Error> {
        let mut sequence = Sequence::new(self, f, g, Record::Cofactors)?;
        let (d, inverse) = self.monic_gcd(&mut sequence)?;
        if d.is_empty() {
            return Ok(Combination::default());
        }
        let [mut s, mut t] = sequence.into_cofactors(0)?;
        self.residues.scale(&mut s, inverse);
        self.residues.scale(&mut t, inverse);
        Ok((d, s, t))
    }

    /// `(h, s, t)`, where `h` is the first remainder of degree below `n` in Euclid's algorithm, and
    /// `s f + t g = h`. None has trailing zeros, and none is made monic.
    ///
    /// The remainders are `f`, `g`, `f mod g` and so on, down to zero, whose degree is below every `n`.
    /// If `deg f >= n`, then `deg t <= deg f - n`. So `h / t` is the rational function with those
    /// degrees that equals `g` modulo `f`, if there is one: this finds Padé approximants, and decodes
    /// Reed-Solomon codes. It has the needs of [`gcd`](Self::gcd), for the divisors before `h`.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
    /// // Modulo x^4, the series 1 + x + 2x^2 + 3x^3 is 1 / (1 - x - x^2).
    /// let (h, _, t) = r.partial_xgcd(&[0, 0, 0, 0, 1], &[1, 1, 2, 3], 2)?;
    /// assert_eq!(r.div_series(&h, &t, 6)?, [1, 1, 2, 3, 5, 1]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn partial_xgcd(&self, f: &[W], g: &[W], n: usize) -> Result<Combination<W>, Error> {
        let mut sequence = Sequence::new(self, f, g, Record::Cofactors)?;
        let f = &mut sequence.pair[usize::from(sequence.is_swapped)];
        if f.len() <= n {
            return Ok((take(f), resized(&[word(1)], 1)?, Vec::new()));
        }
        sequence.walk_below(n)?;
        let h = take(&mut sequence.pair[1]);
        let [s, t] = sequence.into_cofactors(1)?;
        Ok((h, s, t))
    }

    /// Walks to the end. Gives the last remainder before zero made monic, and the factor that did so.
    pub(crate) fn monic_gcd(&self, sequence: &mut Sequence<W>) -> Result<(Vec<W>, W), Error> {
        sequence.walk_below(0)?;
        let mut d = take(&mut sequence.pair[0]);
        let inverse = if d.is_empty() { word(1) } else { self.leading_inverse(&d)? };
        self.residues.scale(&mut d, inverse);
        Ok((d, inverse))
    }
}

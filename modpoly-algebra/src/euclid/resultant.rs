//! The resultant, from the degrees and the leading coefficients of a remainder sequence.
//!
//! For the remainder `r` of `a` by `b`,
//!
//! ```text
//! res(a, b) = (-1)^(deg a deg b) lead(b)^(deg a - deg r) res(b, r)
//! ```
//!
//! That exponent is the sum of the degrees of this step's quotient and of the next one's.

use super::sequence::{Record, Sequence};
use crate::error::Error;
use crate::ring::PolyRing;
use crate::scalar::Residues;
use crate::word::{Word, word};

/// The factors so far. Fractions, as numerator and denominator, put off the division by scales.
pub(super) struct Resultant<W> {
    value: [W; 2],
    /// The leading coefficient and the degree of the latest divisor.
    lead: [W; 2],
    degree: usize,
}

impl<W: Word> Resultant<W> {
    /// For a first dividend of this length.
    pub fn new(len: usize) -> Self {
        Self { value: [word(1); 2], lead: [word(1); 2], degree: len.saturating_sub(1) }
    }

    /// Takes the degree of the next quotient, and the leading coefficient of its divisor.
    pub fn step(&mut self, residues: &Residues<W>, quotient_degree: usize, lead: [W; 2]) {
        for ((value, earlier), lead) in self.value.iter_mut().zip(self.lead).zip(lead) {
            let base = residues.mul(earlier, lead);
            let power = if quotient_degree == 1 {
                base
            } else {
                residues.pow(base, quotient_degree as u64)
            };
            *value = residues.mul(*value, power);
        }
        let degree = self.degree - quotient_degree;
        if self.degree & degree & 1 == 1 {
            self.value[0] = residues.neg(self.value[0]);
        }
        (self.lead, self.degree) = (lead, degree);
    }
}

impl<W: Word> PolyRing<W> {
    /// The determinant of Sylvester's matrix for `f` and `g`, without their trailing zeros. If `f` is
    /// `c` times a product of `x - root`, that is `c^deg g` times the product of the `g(root)`.
    ///
    /// It is 0 if either is zero, and else 1 for two constants. It has the needs of
    /// [`gcd`](Self::gcd), but a last remainder that is a constant need not be a unit.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(101)?;
    /// assert_eq!(r.resultant(&r.from_roots(&[1, 2])?, &[1, 0, 1])?, 10); // (1 + 1) (4 + 1)
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn resultant(&self, f: &[W], g: &[W]) -> Result<W, Error> {
        let (residues, mut sequence) =
            (self.residues, Sequence::new(self, f, g, Record::Resultant)?);
        let has_odd_degrees = sequence.pair.iter().all(|f| f.len() % 2 == 0);
        sequence.walk_below(1)?;
        let (Some(mut resultant), &[constant]) = (sequence.resultant, &sequence.pair[1][..]) else {
            return Ok(W::default());
        };
        resultant.step(&residues, resultant.degree, [constant, word(1)]);
        let [numerator, denominator] = resultant.value;
        let value =
            residues.mul(numerator, residues.inverse(denominator).expect("scales are units"));
        Ok(if sequence.is_swapped && has_odd_degrees { residues.neg(value) } else { value })
    }
}

//! Euclid's loop, for short polynomials.
//!
//! The inverse of a leading coefficient would take longer than the rest of a step. So a step multiplies
//! the dividend by that coefficient instead, and each remainder comes out times a unit, its *scale*. One
//! inverse at the end removes the scales.

use super::matrix::{Matrix, Pair};
use super::resultant::Resultant;
use crate::error::Error;
use crate::memory::{coefficient_at, reserved, resized, trim};
use crate::ring::PolyRing;
use crate::scalar::Residues;
use crate::word::{Word, word};
use alloc::vec::Vec;
use core::mem::swap;
use modpoly::Weights;

/// What the caller needs of a run of steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Remainders,
    Matrix,
    Both,
}

/// A remainder and its row of the matrix, all times the scale.
struct Row<W> {
    remainder: Vec<W>,
    cofactors: Pair<W>,
    scale: W,
}

impl<W: Word> PolyRing<W> {
    /// Takes steps while the divisor has a degree of at least `stop`. The second of the pair is no
    /// longer than the first. What is not wanted of the result has no meaning.
    pub(super) fn take_steps(
        &self,
        pair: [&[W]; 2],
        stop: usize,
        wanted: Wanted,
        mut resultant: Option<&mut Resultant<W>>,
    ) -> Result<(Pair<W>, Matrix<W>), Error> {
        let (residues, most_steps) = (self.residues, pair[0].len() - stop);
        let room = if wanted == Wanted::Remainders { 0 } else { most_steps + 2 };
        let row = |index: usize| {
            let mut cofactors = [reserved(room)?, reserved(room)?];
            cofactors[index].extend((room > 0).then_some(word::<W>(1)));
            let remainder = resized(pair[index], pair[index].len())?;
            Ok::<_, Error>(Row { remainder, cofactors, scale: word(1) })
        };
        let (mut dividend, mut divisor, mut leads) = (row(0)?, row(1)?, reserved(most_steps)?);
        while divisor.remainder.len() > stop {
            let len = divisor.remainder.len();
            let lead = [divisor.remainder[len - 1], divisor.scale];
            leads.push(lead);
            if let Some(resultant) = &mut resultant {
                resultant.step(&residues, dividend.remainder.len() - len, lead);
            }
            // Lower coefficients never reach a quotient that is still to come.
            let floor =
                if wanted == Wanted::Matrix { (2 * stop + 1).saturating_sub(len) } else { 0 };
            while dividend.remainder.len() >= len {
                dividend.eliminate(&residues, &divisor, floor);
            }
            swap(&mut dividend, &mut divisor);
        }
        // Each leading coefficient is a factor of one of the scales.
        let inverse = residues.inverse(residues.mul(dividend.scale, divisor.scale));
        let inverse = inverse.ok_or_else(|| self.first_non_unit(&leads))?;
        let inverses = [divisor.scale, dividend.scale].map(|other| residues.mul(inverse, other));
        for (row, inverse) in [&mut dividend, &mut divisor].into_iter().zip(inverses) {
            row.cofactors.iter_mut().for_each(|cofactor| residues.scale(cofactor, inverse));
            if wanted != Wanted::Matrix {
                residues.scale(&mut row.remainder, inverse);
            }
        }
        Ok((
            [dividend.remainder, divisor.remainder],
            Matrix([dividend.cofactors, divisor.cofactors]),
        ))
    }

    /// Names the first leading coefficient that is no unit. Each comes with its scale, and the scales up to
    /// that one are units.
    #[cold]
    fn first_non_unit(&self, leads: &[[W; 2]]) -> Error {
        let residues = self.residues;
        let first = leads.iter().find(|[lead, _]| residues.inverse(*lead).is_none());
        let lead =
            first.and_then(|&[lead, scale]| Some(residues.mul(lead, residues.inverse(scale)?)));
        let coefficient = lead.expect("a product of units is a unit").into();
        Error::LeadingNotUnit { coefficient, modulus: residues.modulus() }
    }
}

impl<W: Word> Row<W> {
    /// Clears the top two coefficients of the remainder, or the one that is as high as the divisor's. The
    /// coefficients below `floor` are left as they are.
    fn eliminate(&mut self, residues: &Residues<W>, divisor: &Self, floor: usize) {
        let (f, g) = (&mut self.remainder, &divisor.remainder);
        let (degree, shift) = (g.len() - 1, (f.len() - g.len()).saturating_sub(1));
        let (lead, next) = (g[degree], coefficient_at(g, degree.wrapping_sub(1)));
        let top = [f[degree + shift], coefficient_at(f, degree + shift + 1)];
        // The weights of `f`, of `x^shift g` and of `x^(shift + 1) g`.
        let minus_lead = residues.neg(lead);
        let square = residues.mul(lead, lead);
        let weights = &residues.weights([
            square,
            residues.coefficient(&top, &[next, minus_lead], 1),
            residues.mul(top[1], minus_lead),
        ]);
        f.truncate(degree + shift);
        combine(weights, f, g, shift, floor);
        for (f, g) in self.cofactors.iter_mut().zip(&divisor.cofactors) {
            if !g.is_empty() {
                f.resize(f.len().max(g.len() + shift + 1), W::default());
            } else if f.is_empty() {
                continue;
            }
            combine(weights, f, g, shift, 0);
        }
        self.scale = residues.mul(self.scale, square);
    }
}

/// From degree `floor` on, `f` becomes the sum of `f`, `x^shift g` and `x^(shift + 1) g` with these weights.
#[inline(always)]
fn combine<W: Word>(weights: &Weights<W, 3>, f: &mut Vec<W>, g: &[W], shift: usize, floor: usize) {
    let (weights, zero, floor) = (*weights, W::default(), floor.min(f.len()));
    let start = shift.clamp(floor, f.len());
    let (low, high) = f[floor..].split_at_mut(start - floor);
    low.iter_mut().for_each(|c| *c = weights.dot([*c, zero, zero]));
    let mut earlier = coefficient_at(g, start.wrapping_sub(shift + 1));
    let g = g.get(start.saturating_sub(shift)..).unwrap_or_default();
    let (beside, above) = high.split_at_mut(g.len().min(high.len()));
    for (c, &same) in beside.iter_mut().zip(g) {
        (*c, earlier) = (weights.dot([*c, same, earlier]), same);
    }
    for c in above {
        (*c, earlier) = (weights.dot([*c, zero, earlier]), zero);
    }
    trim(f);
}

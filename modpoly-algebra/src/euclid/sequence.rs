//! Walks down a remainder sequence.
//!
//! Each round takes about a quarter of the degree by the half-gcd. The matrices of the rounds are never
//! multiplied together: the cofactors of one remainder are a row, which goes through them from the last.

use super::matrix::{Matrix, Pair};
use super::resultant::Resultant;
use super::steps::Wanted;
use crate::error::Error;
use crate::memory::{check_room, resized};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;
use core::mem::take;

/// What a walk keeps of its steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Record {
    Nothing,
    Cofactors,
    Resultant,
}

/// A place in a remainder sequence.
pub(crate) struct Sequence<'a, W: Word> {
    ring: &'a PolyRing<W>,
    /// Two neighbouring remainders. The second is no longer than the first.
    pub pair: Pair<W>,
    /// Whether the operands changed places for that.
    pub(super) is_swapped: bool,
    /// The matrices of all rounds so far, if cofactors are recorded. There are about `log n`.
    matrices: Option<Vec<Matrix<W>>>,
    pub(super) resultant: Option<Resultant<W>>,
}

impl<'a, W: Word> Sequence<'a, W> {
    /// At the start of the sequence of a caller's polynomials.
    pub fn new(ring: &'a PolyRing<W>, f: &[W], g: &[W], record: Record) -> Result<Self, Error> {
        let (f, g) = (ring.polynomial(f)?, ring.polynomial(g)?);
        let is_swapped = f.len() < g.len();
        let [a, b] = if is_swapped { [g, f] } else { [f, g] };
        Ok(Self {
            ring,
            is_swapped,
            matrices: (record == Record::Cofactors).then(Vec::new),
            resultant: (record == Record::Resultant).then(|| Resultant::new(a.len())),
            pair: [resized(&a, a.len())?, resized(&b, b.len())?],
        })
    }

    /// Goes on until the second remainder has a degree below `stop`. For 0, that is until it is zero.
    pub fn walk_below(&mut self, stop: usize) -> Result<(), Error> {
        let ring = self.ring;
        let (wanted, longest_by_steps) = match self.matrices {
            Some(_) => (Wanted::Both, ring.thresholds.euclid_with_cofactors),
            None => (Wanted::Remainders, ring.thresholds.euclid),
        };
        while self.pair[1].len() > stop {
            let [a, b] = take(&mut self.pair);
            let (pair, resultant) = ([&a[..], &b[..]], self.resultant.as_mut());
            let (degree, gap) = (a.len() - 1, a.len() - b.len());
            let k =
                (degree / 4).next_power_of_two().max(ring.thresholds.half_gcd).min(degree - stop);
            let matrix;
            if a.len() <= longest_by_steps && gap <= b.len() {
                (self.pair, matrix) = ring.take_steps(pair, stop, wanted, resultant)?;
            } else if gap == 0 || 2 * gap > k {
                let remainder;
                (matrix, remainder) = ring.divide_once(pair, resultant)?;
                self.pair = [b, remainder];
            } else {
                // The four entries of a matrix, and two more operands.
                check_room::<W>(k, || Ok(6 * ring.prepared_room(k)?))?;
                matrix = ring.half_gcd(pair, k, resultant)?;
                self.pair = matrix.times(ring, pair, a.len() - matrix.degree())?;
            }
            if let Some(matrices) = &mut self.matrices {
                matrices.push(matrix);
            }
        }
        Ok(())
    }

    /// The `[s, t]` for which `s f + t g` is the remainder with this index in the pair.
    pub fn into_cofactors(self, index: usize) -> Result<Pair<W>, Error> {
        let mut matrices = self.matrices.expect("the cofactors are recorded");
        let mut row = Pair::default();
        match matrices.pop() {
            Some(mut last) => row = take(&mut last.0[index]),
            None => row[index] = resized(&[word(1)], 1)?,
        }
        while let Some(matrix) = matrices.pop() {
            let len = row[0].len().max(row[1].len()) + matrix.degree();
            row = matrix.transposed().times(self.ring, [&row[0], &row[1]], len)?;
        }
        if self.is_swapped {
            row.reverse();
        }
        Ok(row)
    }
}

//! The 2 by 2 matrices of polynomials that stand for runs of steps, and their products.
//!
//! Each entry is transformed once, and each sum of two products takes one inverse transform.

use crate::cyclic::{Cyclic, LEAST_SIZE};
use crate::error::Error;
use crate::memory::{reserved, resized, trim, truncated};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;
use core::mem::swap;
use core::ops::Range;
use modpoly::Prepared;

/// Two polynomials: neighbouring remainders, or a row of a matrix.
pub(crate) type Pair<W> = [Vec<W>; 2];

/// A last part of a window with at most so many coefficients does not repay its transforms.
const SHORT_TAIL: usize = 4;

/// By rows.
pub(super) struct Matrix<W>(pub [Pair<W>; 2]);

impl<W: Word> Matrix<W> {
    /// The step with this quotient.
    pub fn step(ring: &PolyRing<W>, mut quotient: Vec<W>) -> Result<Self, Error> {
        ring.residues.negate(&mut quotient);
        let one = || resized(&[word(1)], 1);
        Ok(Self([[Vec::new(), one()?], [one()?, quotient]]))
    }

    /// The greatest degree of an entry. It is also the sum of the degrees of the quotients.
    pub fn degree(&self) -> usize {
        self.0[1][1].len() - 1
    }

    pub fn transposed(mut self) -> Self {
        transpose(&mut self.0);
        self
    }

    /// Ready for products modulo `x^size - 1`, for the least power of two from `len` that has transforms.
    pub fn transformed<'a>(
        &self,
        ring: &'a PolyRing<W>,
        len: usize,
    ) -> Result<Transformed<'a, W>, Error> {
        let cyclic = Cyclic::new(ring, len.next_power_of_two().max(LEAST_SIZE))?;
        let prepare = |f: &[W]| cyclic.prepare_wrapped(ring, f);
        let row = |[f, g]: &Pair<W>| Ok::<_, Error>([prepare(f)?, prepare(g)?]);
        let rows = [row(&self.0[0])?, row(&self.0[1])?];
        Ok(Transformed { ring, rows, cyclic, degree: self.degree() })
    }

    /// The first `len` coefficients of the product with a column.
    pub fn times(
        &self,
        ring: &PolyRing<W>,
        column: [&[W]; 2],
        len: usize,
    ) -> Result<Pair<W>, Error> {
        let degree = self.degree();
        if degree.min(column[0].len().max(column[1].len())) <= ring.thresholds.short_product {
            let row = |[f, g]: &Pair<W>| {
                let mut sum = ring.low_product(f, column[0], len)?;
                ring.add_window([g, column[1]], 0, &mut sum)?;
                trim(&mut sum);
                Ok::<_, Error>(sum)
            };
            return Ok([row(&self.0[0])?, row(&self.0[1])?]);
        }
        // The entries take four transforms, and so does each part of the result.
        let least = (degree + degree / 2).next_power_of_two();
        let parts = |size: usize| len.saturating_sub(SHORT_TAIL).div_ceil(size - degree);
        let cost = |&size: &usize| (1 + parts(size) as u64) * size as u64;
        let sizes =
            [least, 2 * least, 4 * least].into_iter().filter(|&size| size <= modpoly::MAX_LEN);
        self.transformed(ring, sizes.min_by_key(cost).unwrap_or(least))?.window(column, 0..len)
    }
}

fn transpose<T>([upper, lower]: &mut [[T; 2]; 2]) {
    swap(&mut upper[1], &mut lower[0]);
}

/// A matrix with the transforms of its entries.
pub(super) struct Transformed<'a, W: Word> {
    ring: &'a PolyRing<W>,
    rows: [[Prepared<W>; 2]; 2],
    cyclic: Cyclic<'a, W>,
    degree: usize,
}

impl<W: Word> Transformed<'_, W> {
    /// These coefficients of the product with a column, for a degree below the size. They come in parts
    /// that the wrap of a cyclic product does not reach.
    pub fn window(&mut self, column: [&[W]; 2], range: Range<usize>) -> Result<Pair<W>, Error> {
        let Self { ring, rows, cyclic, degree } = self;
        let mut results = [reserved(range.len())?, reserved(range.len())?];
        let mut parts: Option<[Prepared<W>; 2]> = None;
        for start in range.clone().step_by(cyclic.size() - *degree) {
            let end = range.end.min(start + cyclic.size() - *degree);
            if end - start <= SHORT_TAIL {
                for (result, [f, g]) in results.iter_mut().zip(&*rows) {
                    let row = [f.coefficients(), g.coefficients()];
                    result.extend((start..end).map(|k| ring.coefficient_of_sum(row, column, k)));
                }
                continue;
            }
            let low = start.saturating_sub(*degree);
            let [a, b] = column.map(|f| truncated(f, end).get(low..).unwrap_or_default());
            let parts = match &mut parts {
                None => parts.insert([cyclic.plan.prepare(a)?, cyclic.plan.prepare(b)?]),
                Some(parts) => {
                    cyclic.plan.prepare_into(a, &mut parts[0])?;
                    cyclic.plan.prepare_into(b, &mut parts[1])?;
                    parts
                }
            };
            for (result, row) in results.iter_mut().zip(&*rows) {
                result.extend_from_slice(&cyclic.sum(row, parts)?[start - low..end - low]);
            }
        }
        results.iter_mut().for_each(trim);
        Ok(results)
    }

    /// `later` times this matrix, which is `earlier`. The degree of the product is at most the size.
    pub fn then(mut self, earlier: &Matrix<W>, later: &Matrix<W>) -> Result<Matrix<W>, Error> {
        let (ring, len) = (self.ring, earlier.degree() + later.degree() + 1);
        transpose(&mut self.rows);
        let mut times = |[f, g]: &Pair<W>| {
            let cyclic = &mut self.cyclic;
            let row = [cyclic.prepare_wrapped(ring, f)?, cyclic.prepare_wrapped(ring, g)?];
            let mut entry = |index: usize| {
                let column = earlier.0.each_ref().map(|row| &row[index][..]);
                let constant = ring.coefficient_of_sum([f, g], column, 0);
                let mut entry =
                    ring.unwrapped(cyclic.sum(&row, &self.rows[index])?, constant, len)?;
                trim(&mut entry);
                Ok::<_, Error>(entry)
            };
            Ok::<_, Error>([entry(0)?, entry(1)?])
        };
        Ok(Matrix([times(&later.0[0])?, times(&later.0[1])?]))
    }
}

impl<W: Word> PolyRing<W> {
    fn coefficient_of_sum(&self, row: [&[W]; 2], column: [&[W]; 2], degree: usize) -> W {
        let [first, second] = [0, 1].map(|i| self.residues.coefficient(row[i], column[i], degree));
        self.residues.add(first, second)
    }
}

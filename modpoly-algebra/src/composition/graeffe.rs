//! Composition by Kinoshita and Li's method (arXiv:2404.05177).
//!
//! With `Q = 1 - y g(x)`, the series `f(g)` is the coefficient of `y^0` in `f(1 / y) / Q`. Graeffe's step
//! `V(x^2, y) = Q(x, y) Q(-x, y)` halves the precision in `x`, and doubles the degree in `y`. When one
//! coefficient in `x` is left, the denominator is 1. On the way back, `1 / Q = Q(-x, y) / V(x^2, y)`, and
//! only as many of the highest powers of `y` matter as the degree of `Q`. Nothing is divided, so it works
//! for any modulus.
//!
//! A polynomial in both variables is a table, with a row for each power of `y`. Rows that are padded to
//! twice their length multiply as one polynomial in one variable.

use crate::cyclic::Cyclic;
use crate::error::Error;
use crate::memory::{reserved, resized, reversed, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// Coefficients by rows, which all have one length.
struct Table<W> {
    words: Vec<W>,
    width: usize,
}

impl<W: Word> Table<W> {
    fn height(&self) -> usize {
        self.words.len() / self.width
    }

    /// The words in a padded row of a half: twice the columns of even degree.
    fn stride(&self) -> usize {
        self.width.next_multiple_of(2)
    }

    /// The columns of even degree and those of odd degree, each as a polynomial of padded rows.
    fn halves(&self) -> Result<[Vec<W>; 2], Error> {
        let stride = self.stride();
        let half = |parity: usize| {
            let mut half = zeros(self.height() * stride - stride / 2)?;
            for (to, row) in half.chunks_mut(stride).zip(self.words.chunks_exact(self.width)) {
                to.iter_mut().zip(row[parity..].chunks(2)).for_each(|(to, pair)| *to = pair[0]);
            }
            Ok::<_, Error>(half)
        };
        Ok([half(0)?, half(1)?])
    }
}

impl<W: Word> PolyRing<W> {
    /// The words of all denominators, and of the transforms for the first step back.
    pub(super) fn graeffe_room(&self, f_len: usize, n: usize) -> Result<u64, Error> {
        Ok((u64::from(f_len.ilog2()) + 6) * n as u64 + self.prepared_room(2 * n)?)
    }

    /// `n` coefficients of `f(g)`, where `f` has from 2 to `n`.
    pub(super) fn compose_by_graeffe(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        let mut words = resized(&[word(1)], 2 * n)?;
        self.residues.sub_from(&mut words[n..], g);
        let mut denominators = reserved(n.ilog2() as usize + 1)?;
        denominators.push(Table { words, width: n });
        while let Some(q) = denominators.last().filter(|q| q.width > 2) {
            denominators.push(self.graeffe_step(q, f.len())?);
        }
        let mut quotient = Table { words: reversed(f)?, width: 1 };
        while let Some(q) = denominators.pop() {
            quotient = self.step_back(&q, &quotient, f.len().min(1 << denominators.len()))?;
        }
        Ok(quotient.words)
    }

    /// `V`, in at most so many rows. The first row of `Q` is 1, and so is that of `V`.
    fn graeffe_step(&self, q: &Table<W>, most_rows: usize) -> Result<Table<W>, Error> {
        let ([even, odd], stride) = (q.halves()?, q.stride());
        // The last row of each square may wrap onto the first.
        let plan = self.cyclic_plan(2 * (q.height() - 1) * stride)?;
        let (mut even, odd, size) = (plan.square(&even)?, plan.square(&odd)?, plan.max_len());
        even[0] = self.residues.sub(even[0], word(1));
        let (width, height) = (stride / 2, most_rows.min(2 * q.height() - 1));
        let mut words = resized(&[word(1)], height * width)?;
        for (index, row) in words.chunks_exact_mut(width).enumerate().skip(1) {
            for (degree, c) in (index * stride..).zip(row) {
                *c = self.residues.sub(even[degree & (size - 1)], odd[(degree - 1) & (size - 1)]);
            }
        }
        Ok(Table { words, width })
    }

    /// The last `height` rows of `Q(-x, y) T(x^2, y)`, up to the last row of `T`.
    fn step_back(&self, q: &Table<W>, t: &Table<W>, height: usize) -> Result<Table<W>, Error> {
        let ([even, odd], stride, width) = (q.halves()?, q.stride(), q.width);
        // The rows that wrap around must land below those that are wanted.
        let mut cyclic = Cyclic::new(self, stride * t.height().max(q.height() - 1 + height))?;
        let mut padded = zeros(t.height() * stride)?;
        for (to, row) in padded.chunks_exact_mut(stride).zip(t.words.chunks_exact(t.width)) {
            to.iter_mut().zip(row).for_each(|(to, &c)| *to = c);
        }
        let (padded, first) = (cyclic.plan.prepare(&padded)?, (t.height() - height) * stride);
        let mut words = zeros(height * width)?;
        for (parity, half) in [even, odd].iter().enumerate() {
            let product = cyclic.mul(half, &padded)?[first..].chunks(stride);
            for (row, from) in words.chunks_exact_mut(width).zip(product) {
                for (to, &c) in row[parity..].chunks_mut(2).zip(from) {
                    to[0] = if parity == 0 { c } else { self.residues.neg(c) };
                }
            }
        }
        Ok(Table { words, width })
    }
}

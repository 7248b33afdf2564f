//! Composition of series, by Kinoshita and Li's method (arXiv:2404.05177), and its inverse.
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
use crate::memory::{
    check_room, coefficient_at, reserved, resized, reversed, trimmed, truncated, zeros,
};
use crate::ring::PolyRing;
use crate::series::check_constant;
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
    /// The first `n` coefficients of `f(g)`, for any modulus. The constant coefficient of `g` must be 0.
    ///
    /// It takes about `3 log m` products of `n` coefficients, and memory for `n log m`, where `m` is the
    /// length of `f` or `n` if that is less.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// // 1 + g + g^2, for g = x + x^2
    /// assert_eq!(r.compose_series(&[1, 1, 1], &[0, 1, 1], 6)?, [1, 1, 2, 2, 1, 0]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn compose_series(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (f, g) = (self.series(f, n)?, self.series(g, n)?);
        if n == 0 {
            return Ok(Vec::new());
        }
        check_constant(&g, 0)?;
        self.compose(&f, &g, n)
    }

    /// The first `n` coefficients of the `h` with `f(h) = x`, which also has `h(f) = x`. The constant
    /// coefficient of `f` must be 0, and that of `x` a unit. The modulus may be any.
    ///
    /// It takes about twice as long as [`compose_series`](Self::compose_series).
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// // h - h^2 = x has Catalan's numbers for its solution.
    /// assert_eq!(r.revert_series(&[0, 1, 99], 7)?, [0, 1, 1, 2, 5, 14, 42]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn revert_series(&self, f: &[W], n: usize) -> Result<Vec<W>, Error> {
        let (residues, f) = (self.residues, self.series(f, n)?);
        check_constant(&f, 0)?;
        if n <= 1 {
            return zeros(n);
        }
        let linear = coefficient_at(&f, 1);
        let (coefficient, modulus) = (linear.into(), residues.modulus());
        let inverse =
            residues.inverse(linear).ok_or(Error::LinearNotUnit { coefficient, modulus })?;
        let mut h = resized(&[W::default(), inverse], if f.len() == 2 { n } else { 2 })?;
        check_room::<W>(n - h.len(), || self.composition_room(f.len(), n))?;

        // Newton's step takes `h` to `h - (f(h) - x) / f'(h)`. By the chain rule, `1 / f'(h)` is
        // `h' / (f(h))'`, so one composition serves both.
        while h.len() < n {
            let known = h.len();
            let len = (0..usize::BITS)
                .map(|halvings| n.div_ceil(1 << halvings))
                .find(|&len| len <= 2 * known);
            let len = len.expect("1 is among the lengths");
            let value = self.compose(truncated(&f, len), trimmed(&h), len)?;
            let mut step = self.low_product(&value[known..], &self.derivative(&h)?, len - known)?;
            let slope = self.derivative(&value[..=len - known])?;
            self.divide(&mut step, self.denominator(trimmed(&slope))?)?;
            h = resized(&h, len)?;
            residues.sub_from(&mut h[known..], &step);
        }
        Ok(h)
    }

    /// The words of the first denominators, and of the transforms for the last product.
    fn composition_room(&self, f_len: usize, n: usize) -> Result<u64, Error> {
        let levels = u64::from(f_len.next_power_of_two().ilog2());
        Ok((levels + 4) * n as u64 + self.prepared_room(2 * n)?)
    }

    /// For reduced operands of at most `n` coefficients, where `g(0) = 0` and `n` is not 0.
    fn compose(&self, f: &[W], g: &[W], n: usize) -> Result<Vec<W>, Error> {
        // The powers of `g` that vanish modulo `x^n` need no rows, and the result may be short.
        let valuation = g.iter().position(|&c| c != W::default()).unwrap_or(n);
        let f = trimmed(truncated(f, n.div_ceil(valuation)));
        if f.len() <= 2 {
            let mut h = resized(g, n)?;
            self.residues.scale(&mut h, coefficient_at(f, 1));
            h[0] = coefficient_at(f, 0);
            return Ok(h);
        }
        let width = (f.len() - 1).saturating_mul(g.len() - 1).min(n - 1) + 1;
        check_room::<W>(n, || Ok(self.composition_room(f.len(), width)?.max(n as u64)))?;
        let mut words = resized(&[word(1)], 2 * width)?;
        self.residues.sub_from(&mut words[width..], g);

        let mut denominators = reserved(width.ilog2() as usize + 1)?;
        denominators.push(Table { words, width });
        while let Some(q) = denominators.last().filter(|q| q.width > 2) {
            denominators.push(self.graeffe_step(q, f.len())?);
        }
        let mut quotient = Table { words: reversed(f)?, width: 1 };
        while let Some(q) = denominators.pop() {
            quotient = self.step_back(&q, &quotient, f.len().min(1 << denominators.len()))?;
        }
        if width == n { Ok(quotient.words) } else { resized(&quotient.words, n) }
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

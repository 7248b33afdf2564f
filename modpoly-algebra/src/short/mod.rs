//! Products of reduced polynomials that may be short.
//!
//! `modpoly` takes any words and any modulus afresh at each call. Here the operands are reduced and
//! the modulus is prepared, so the definition stays ahead of transforms for longer. The choice goes
//! by the number of terms, of which a square or one end of a product has only half.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod runs;

pub(crate) use runs::{Padded, RUN};

use crate::error::Error;
use crate::memory::{truncated, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;

impl<W: Word> PolyRing<W> {
    /// The first `len` coefficients of a product. The same slice twice is a square.
    pub(crate) fn low_product(&self, a: &[W], b: &[W], len: usize) -> Result<Vec<W>, Error> {
        let (a, b) = (truncated(a, len), truncated(b, len));
        if !self.prefers_definition(a, b, 0, len) {
            return Ok(if len + 1 == a.len() + b.len() {
                modpoly::mul(a, b, self.modulus())
            } else {
                modpoly::mul_low(a, b, len, self.modulus())
            }?);
        }
        let mut product = zeros(len)?;
        self.multiply_by_definition(a, b, 0, &mut product)?;
        Ok(product)
    }

    /// The same, for as many coefficients as `out` has.
    pub(crate) fn low_product_into(&self, a: &[W], b: &[W], out: &mut [W]) -> Result<(), Error> {
        let (a, b) = (truncated(a, out.len()), truncated(b, out.len()));
        if self.prefers_definition(a, b, 0, out.len()) {
            self.multiply_by_definition(a, b, 0, out)
        } else {
            Ok(modpoly::mul_low_into(a, b, self.modulus(), out)?)
        }
    }

    /// As [`modpoly::mul_middle_into`], where `short` is not empty.
    pub(crate) fn middle_product_into(
        &self,
        long: &[W],
        short: &[W],
        out: &mut [W],
    ) -> Result<(), Error> {
        if self.prefers_definition(long, short, short.len() - 1, out.len()) {
            self.multiply_by_definition(long, short, short.len() - 1, out)
        } else {
            Ok(modpoly::mul_middle_into(long, short, self.modulus(), out)?)
        }
    }

    /// For the `len` coefficients of a product from degree `from` on.
    pub(crate) fn prefers_definition(&self, a: &[W], b: &[W], from: usize, len: usize) -> bool {
        // `modpoly` adds scaled copies of a long operand, which beats sums of so few terms.
        if a.len().min(b.len()) < RUN && len > 8 * RUN {
            return false;
        }
        // The pairs of degrees whose sum is below `end`: a triangle, less what lies past each operand.
        let below = |end: usize| {
            let triangle = |cut: usize| (end.saturating_sub(cut) as u64).pow(2) / 2;
            (triangle(0) + triangle(a.len() + b.len()))
                .saturating_sub(triangle(a.len()) + triangle(b.len()))
        };
        let terms = below(from + len).saturating_sub(below(from));
        // A transform holds all but the coefficients below `from`. For a square it takes two thirds of
        // the time, and the definition half.
        let size = (a.len() + b.len()).saturating_sub(from) as u64;
        let size = if core::ptr::eq(a, b) { size + size / 3 } else { size };
        terms <= size * self.thresholds.terms_per_coefficient
    }

    /// Writes the coefficients of a product from degree `from` on.
    pub(crate) fn multiply_by_definition(
        &self,
        a: &[W],
        b: &[W],
        from: usize,
        out: &mut [W],
    ) -> Result<(), Error> {
        let (residues, is_square) = (self.residues, from == 0 && core::ptr::eq(a, b));
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if !residues.is_narrow() || short.len() < RUN {
            let degrees = out.iter_mut().zip(from..);
            if is_square {
                degrees.for_each(|(c, degree)| *c = residues.coefficient_of_square(a, degree));
            } else {
                degrees.for_each(|(c, degree)| *c = residues.coefficient(a, b, degree));
            }
            return Ok(());
        }
        let padded = Padded::new(long, long.len())?;
        for (run, degree) in out.chunks_mut(RUN).zip((from..).step_by(RUN)) {
            let sums = if is_square {
                self.run_of_square(&padded, short, degree)
            } else {
                padded.run(&residues, short, degree)
            };
            run.iter_mut().zip(sums).for_each(|(c, sum)| *c = residues.reduce(sum));
        }
        Ok(())
    }

    /// A run of `f^2` from an even degree, as words that are not reduced. `padded` holds `f` too.
    ///
    /// The terms with a factor below half that degree come in equal pairs. The others are the start
    /// of the square of the coefficients from there on.
    #[inline]
    pub(crate) fn run_of_square(&self, padded: &Padded, f: &[W], degree: usize) -> [u64; RUN] {
        let (residues, (low, high)) = (&self.residues, f.split_at(f.len().min(degree / 2)));
        let mut middle = [W::default(); RUN];
        middle.iter_mut().zip(high).for_each(|(to, &c)| *to = c);
        let mut sums = padded.run(residues, low, degree);
        for (index, sum) in sums.iter_mut().enumerate() {
            let rest = residues.coefficient(&middle, &middle, index);
            *sum = 2 * residues.reduce(*sum).into() + rest.into();
        }
        sums
    }
}

//! Sums of products of residues, with one reduction at the end.

use super::Residues;
use crate::word::Word;
use core::ops::Range;

/// An unreduced sum.
pub(crate) trait Sum: Copy {
    fn of<W: Word>(residue: W) -> Self;
    fn plus_product<W: Word>(self, a: W, b: W) -> Self;
    fn residue<W: Word>(self, residues: &Residues<W>) -> W;
}

/// For up to [`Residues::word_terms`] products.
impl Sum for u64 {
    #[inline(always)]
    fn of<W: Word>(residue: W) -> Self {
        residue.into()
    }

    #[inline(always)]
    fn plus_product<W: Word>(self, a: W, b: W) -> Self {
        self + a.into() * b.into()
    }

    #[inline(always)]
    fn residue<W: Word>(self, residues: &Residues<W>) -> W {
        residues.reduce(self)
    }
}

/// For up to [`Residues::double_terms`] products.
impl Sum for u128 {
    #[inline(always)]
    fn of<W: Word>(residue: W) -> Self {
        residue.into().into()
    }

    #[inline(always)]
    fn plus_product<W: Word>(self, a: W, b: W) -> Self {
        self + Self::of(a) * Self::of(b)
    }

    #[inline(always)]
    fn residue<W: Word>(self, residues: &Residues<W>) -> W {
        residues.reduce_double(self)
    }
}

/// The low 128 bits and the carries from them, for any number of products.
impl Sum for (u128, u64) {
    #[inline(always)]
    fn of<W: Word>(residue: W) -> Self {
        (u128::of(residue), 0)
    }

    #[inline(always)]
    fn plus_product<W: Word>(self, a: W, b: W) -> Self {
        let (low, carries) = self.0.overflowing_add(u128::of(a) * u128::of(b));
        (low, self.1 + u64::from(carries))
    }

    #[inline(always)]
    fn residue<W: Word>(self, residues: &Residues<W>) -> W {
        let (low, carries) = self;
        let high = residues.reduce_double(u128::from(carries) << 64 | low >> 64);
        residues.reduce_double(u128::of(high) << 64 | u128::from(low as u64))
    }
}

/// Evaluates `$body` with `$sum` as the narrowest [`Sum`] for a residue and `$terms` products, of
/// which there are at most `2^32`.
macro_rules! with_sum {
    ($residues:expr, $terms:expr, $sum:ident => $body:expr) => {
        if $terms as u64 <= $residues.word_terms {
            type $sum = u64;
            $body
        } else if $residues.is_narrow() || $terms as u64 <= $residues.double_terms {
            type $sum = u128;
            $body
        } else {
            type $sum = (u128, u64);
            $body
        }
    };
}
pub(crate) use with_sum;

/// The degrees in the first of two operands, of these lengths, that have a term in a coefficient of
/// their product. The range may be empty, and then its end may lie before its start.
#[inline(always)]
fn terms_of(lens: [usize; 2], degree: usize) -> Range<usize> {
    (degree + 1).saturating_sub(lens[1])..lens[0].min(degree + 1)
}

impl<W: Word> Residues<W> {
    /// A coefficient of a product. The highest degree of `a` is taken last, so if it has only just
    /// been computed, the other terms need not wait for it.
    #[inline(always)]
    pub fn coefficient(&self, a: &[W], b: &[W], degree: usize) -> W {
        self.sum(a, b, terms_of([a.len(), b.len()], degree), degree)
    }

    /// A coefficient of a square. Its terms come in equal pairs, but for a middle one.
    #[inline(always)]
    pub fn coefficient_of_square(&self, f: &[W], degree: usize) -> W {
        let sum = self.sum(f, f, degree / 2 + 1..terms_of([f.len(); 2], degree).end, degree);
        let (twice, middle) =
            (self.add(sum, sum), f.get(degree / 2).filter(|_| degree.is_multiple_of(2)));
        middle.map_or(twice, |&c| self.add(twice, self.mul(c, c)))
    }

    /// The sum of `a[i] b[degree - i]`, for `i` in `terms`.
    #[inline(always)]
    fn sum(&self, a: &[W], b: &[W], terms: Range<usize>, degree: usize) -> W {
        if terms.is_empty() {
            return W::default();
        }
        let (b, a) = (&b[degree + 1 - terms.end..][..terms.len()], &a[terms]);
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
        if let Some(sum) = super::x86_64::sum_in_parts(self, a, b) {
            return sum;
        }
        with_sum!(self, a.len(), S => sum_of_products::<W, S>(a, b).residue(self))
    }
}

/// The sum of `a[i] b[len - 1 - i]`, for slices of one length.
#[inline(always)]
pub(super) fn sum_of_products<W: Word, S: Sum>(a: &[W], b: &[W]) -> S {
    let terms = a.iter().zip(b.iter().rev());
    terms.fold(S::of(W::default()), |sum, (&a, &b)| sum.plus_product(a, b))
}

//! Sums of products of residues, with one reduction at the end.

use super::Residues;
use crate::word::Word;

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

/// The low 128 bits and the carries from them, for fewer than `2^64` products. Each is below `m^2`,
/// so there are fewer than `m` carries.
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

impl<W: Word> Residues<W> {
    /// The sum of `a[i] b[len - 1 - i]`, for slices of one length: a coefficient of their product.
    #[inline(always)]
    pub fn convolve(&self, a: &[W], b: &[W]) -> W {
        let terms = a.iter().zip(b[..a.len()].iter().rev());
        with_sum!(self, a.len(), S => {
            terms.fold(S::of(W::default()), |sum, (&a, &b)| sum.plus_product(a, b)).residue(self)
        })
    }
}

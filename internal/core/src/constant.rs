//! The constants of a field, and where it keeps each.

use crate::SIZE_CLASSES;
use crate::crt::MAX_PRIMES;

/// The most terms of a ring's polynomial, the leading one included.
pub const MAX_TERMS: usize = 8;

/// A factor that is the same at every node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    /// 1.
    One,
    /// -1.
    MinusOne,
    /// What the product of two coefficients comes out divided by. On integer lanes it is 2 to their width.
    Montgomery,
    /// What every product in this field is multiplied by: 1, unless it goes on into a base change.
    ProductScale,
    /// What a sum of products of coefficients ends by multiplying with: `Montgomery * ProductScale`.
    Unscale,
    /// One over the length of a transform that has no tree.
    InverseLength,
    /// What a base change multiplies the digit of this number by.
    Place(usize),
    /// What a base change adds, by the number of its last digit.
    Bias(usize),
    /// The coefficient of this term of `x^L`, modulo a ring's polynomial.
    Term(usize),
    /// One over two to this power.
    Halvings(usize),
    /// `z^k` for `CubeRoot(k)`, with `z` of order 3 and `k` 1 or 2.
    CubeRoot(usize),
    /// `(z^k + z^-k) / 2` for `Cosine(radix, k)`, with `z` of order 5 or 7 and `0 < k < radix / 2`.
    Cosine(usize, usize),
    /// `(z^k - z^-k) / 2` for `Sine(radix, k)`, with the same `z` and `k`.
    Sine(usize, usize),
    /// The scale of the largest transform, over the root that splits `x^n + 1`.
    TwistedScale,
    /// What the inverse transform ends by multiplying with, by the logarithm of its size.
    Scale(usize),
    /// The root of the node whose number is two to this power, in the tree of `x^n - 1`.
    Root(usize),
    /// The negative of the [`Constant::Root`] with this number.
    MinusRoot(usize),
}

impl Constant {
    /// One more than the greatest [`Constant::index`].
    pub const COUNT: usize = Self::MinusRoot(SIZE_CLASSES).index();

    /// The constants before this index are all that a modulus without transforms has.
    pub const ROOTLESS_COUNT: usize = Self::Halvings(0).index();

    /// Where a field keeps this factor. No constant has the index 0.
    #[inline]
    pub const fn index(self) -> usize {
        match self {
            Self::One => 1,
            Self::MinusOne => 2,
            Self::Montgomery => 3,
            Self::ProductScale => 4,
            Self::Unscale => 5,
            Self::InverseLength => 6,
            Self::Place(digit) => 7 + digit,
            Self::Bias(last) => Self::Place(MAX_PRIMES).index() + last,
            Self::Term(term) => Self::Bias(MAX_PRIMES).index() + term,
            Self::Halvings(count) => Self::Term(MAX_TERMS - 1).index() + count,
            Self::CubeRoot(k) => Self::Halvings(SIZE_CLASSES).index() + k - 1,
            Self::Cosine(radix, k) => Self::CubeRoot(3).index() + 2 * (radix - 5) + 2 * (k - 1),
            Self::Sine(radix, k) => Self::Cosine(radix, k).index() + 1,
            Self::TwistedScale => Self::Sine(7, 3).index() + 1,
            Self::Scale(log) => Self::TwistedScale.index() + 1 + log,
            Self::Root(log) => Self::Scale(SIZE_CLASSES).index() + log,
            Self::MinusRoot(log) => Self::Root(SIZE_CLASSES).index() + log,
        }
    }

    /// Whether it is the one factor that a product takes on its way to the result, and so carries
    /// [`Constant::ProductScale`].
    pub const fn ends_a_product(self) -> bool {
        matches!(self, Self::ProductScale | Self::Unscale | Self::TwistedScale | Self::Scale(_))
    }
}

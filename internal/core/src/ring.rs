//! The ring of a product: its coefficients, and the polynomial that it is taken modulo.

use crate::{Constant, Kind, MAX_TERMS};

/// What the coefficients of a product are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coefficients {
    /// Residues modulo the prime that the transforms work in.
    Prime,
    /// Residues modulo any number.
    Modulus,
    /// Integers: `i64` in the operands, and `i128` in the result. One more word follows the result. It starts
    /// at zero, and becomes one more than the least degree whose coefficient does not fit.
    Integers,
    /// The limbs of natural numbers. Three more limbs follow the result, and start at zero. The first becomes the top limb.
    Limbs,
}

/// A monic polynomial with few terms, as the equation `x^degree = Σ c x^e`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polynomial {
    /// Its degree.
    pub degree: usize,
    /// Each `(e, c)`, by rising exponent. The unused ones come last, with `c = 0`.
    pub terms: [(usize, i64); MAX_TERMS - 1],
}

impl Polynomial {
    /// `x^len - 1` for a cyclic product, and `x^len + 1` for a negacyclic one.
    pub const fn of_kind(kind: Kind, len: usize) -> Self {
        let mut terms = [(0, 0); MAX_TERMS - 1];
        terms[0].1 = if matches!(kind, Kind::Negacyclic) { -1 } else { 1 };
        Self { degree: len, terms }
    }

    /// The kind of product, if it is `x^L - 1` or `x^L + 1`.
    pub const fn kind(&self) -> Option<Kind> {
        match self.terms {
            [(0, 1), (_, 0), ..] => Some(Kind::Cyclic),
            [(0, -1), (_, 0), ..] => Some(Kind::Negacyclic),
            _ => None,
        }
    }

    /// The terms in use.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (usize, i64)> {
        self.terms.into_iter().filter(|term| term.1 != 0)
    }

    /// The length of the linear product of two remainders.
    pub const fn linear_len(&self) -> usize {
        2 * self.degree - 1
    }

    /// The constant for a term, and its value modulo a number, where 0 stands for 2^64.
    pub const fn constant(&self, term: usize, modulus: u64) -> (Constant, u64) {
        let value = (self.terms[term].1 as i128).rem_euclid(modulus.wrapping_sub(1) as i128 + 1);
        (Constant::Term(term), value as u64)
    }
}

/// As the option `ring` takes it: `x^761 - x - 1`.
impl core::fmt::Display for Polynomial {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "x^{}", self.degree)?;
        self.terms().rev().try_for_each(|(exponent, coefficient)| {
            let (sign, size) =
                (if coefficient > 0 { '-' } else { '+' }, coefficient.unsigned_abs());
            match (size, exponent) {
                (_, 0) => write!(f, " {sign} {size}"),
                (1, 1) => write!(f, " {sign} x"),
                (1, _) => write!(f, " {sign} x^{exponent}"),
                (_, 1) => write!(f, " {sign} {size}*x"),
                _ => write!(f, " {sign} {size}*x^{exponent}"),
            }
        })
    }
}

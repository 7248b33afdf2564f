//! A polynomial as a value, with operators.

use crate::error::Error;
use crate::memory::{resized, trim};
use crate::ring::PolyRing;
use crate::scalar::Residues;
use crate::word::{Word, is_zero, word};
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Add, AddAssign, Deref, Mul, MulAssign, Neg, Sub, SubAssign};

/// A polynomial that knows its modulus, from [`PolyRing::poly`]. Its coefficients are reduced, and it has
/// no trailing zeros.
///
/// It has `+`, `-` and `*` on values and on references, and `*` by a word. It dereferences to its
/// coefficients, so every function of a ring takes it. Those read it as any slice, modulo their own modulus.
///
/// ```
/// let r = modpoly_algebra::PolyRing::<u32>::new(7)?;
/// let (f, g) = (r.poly(&[1, 1]), r.poly(&[6, 1]));
/// assert_eq!((&(&f * &g) - &f).to_string(), "x^2 + 6*x + 5");
/// assert_eq!(r.poly(&r.gcd(&(&f * &g), &(&f * 3))?), f);
/// # Ok::<(), modpoly_algebra::Error>(())
/// ```
///
/// # Panics
/// An operator panics if its operands have different moduli, and where [`PolyRing::mul`] would fail: past
/// [`MAX_LEN`](crate::MAX_LEN), or if memory runs out. Polynomials with different moduli are unequal.
#[derive(Clone)]
pub struct Poly<W: Word> {
    coefficients: Vec<W>,
    residues: Residues<W>,
}

/// An operator has no way to return an error.
#[track_caller]
fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

impl<W: Word> PolyRing<W> {
    /// The polynomial with these coefficients, lowest degree first.
    ///
    /// # Panics
    /// If it is longer than [`MAX_LEN`](crate::MAX_LEN), or if memory runs out.
    #[track_caller]
    pub fn poly(&self, coefficients: &[W]) -> Poly<W> {
        let copy = self.polynomial(coefficients).and_then(|f| resized(&f, f.len()));
        Poly { coefficients: or_panic(copy), residues: self.residues }
    }
}

impl<W: Word> Poly<W> {
    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// The modulus of its ring.
    pub fn modulus(&self) -> W {
        self.residues.get()
    }

    /// The coefficients, lowest degree first.
    pub fn into_vec(self) -> Vec<W> {
        self.coefficients
    }

    #[track_caller]
    fn check_ring(&self, other: &Self) {
        let (left, right) = (self.residues.modulus(), other.residues.modulus());
        assert!(left == right, "one polynomial is modulo {left}, but the other modulo {right}");
    }

    /// Applies an operation on slices, which is given room for the longer operand.
    #[track_caller]
    fn combine(&mut self, other: &Self, operation: fn(Residues<W>, &mut [W], &[W])) {
        self.check_ring(other);
        if self.len() < other.len() {
            self.coefficients = or_panic(resized(self, other.len()));
        }
        operation(self.residues, &mut self.coefficients, other);
        trim(&mut self.coefficients);
    }
}

impl<W: Word> AddAssign<&Self> for Poly<W> {
    #[track_caller]
    fn add_assign(&mut self, other: &Self) {
        self.combine(other, Residues::add_to);
    }
}

impl<W: Word> SubAssign<&Self> for Poly<W> {
    #[track_caller]
    fn sub_assign(&mut self, other: &Self) {
        self.combine(other, Residues::sub_from);
    }
}

impl<W: Word> MulAssign<&Self> for Poly<W> {
    #[track_caller]
    fn mul_assign(&mut self, other: &Self) {
        *self = &*self * other;
    }
}

impl<W: Word> MulAssign<W> for Poly<W> {
    fn mul_assign(&mut self, factor: W) {
        self.residues.scale(&mut self.coefficients, factor);
        trim(&mut self.coefficients);
    }
}

impl<W: Word> Add for &Poly<W> {
    type Output = Poly<W>;

    #[track_caller]
    fn add(self, other: Self) -> Poly<W> {
        self.clone() + other
    }
}

impl<W: Word> Sub for &Poly<W> {
    type Output = Poly<W>;

    #[track_caller]
    fn sub(self, other: Self) -> Poly<W> {
        self.clone() - other
    }
}

/// It is faster for a square: the same reference twice.
impl<W: Word> Mul for &Poly<W> {
    type Output = Poly<W>;

    #[track_caller]
    fn mul(self, other: Self) -> Poly<W> {
        self.check_ring(other);
        let mut coefficients = or_panic(crate::product::mul(self, other, self.modulus()));
        // Modulo a composite number, the leading coefficients may multiply to zero.
        trim(&mut coefficients);
        Poly { coefficients, residues: self.residues }
    }
}

/// Each operator on values, from those on references.
macro_rules! by_value {
    ($($operator:ident $method:ident, $assignment:ident $assign:ident;)*) => {$(
        impl<W: Word> $assignment for Poly<W> {
            #[track_caller]
            fn $assign(&mut self, other: Self) {
                self.$assign(&other);
            }
        }

        impl<W: Word> $operator<&Self> for Poly<W> {
            type Output = Self;

            #[track_caller]
            fn $method(mut self, other: &Self) -> Self {
                self.$assign(other);
                self
            }
        }

        impl<W: Word> $operator for Poly<W> {
            type Output = Self;

            #[track_caller]
            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }

        impl<W: Word> $operator<Poly<W>> for &Poly<W> {
            type Output = Poly<W>;

            #[track_caller]
            fn $method(self, other: Poly<W>) -> Poly<W> {
                self.$method(&other)
            }
        }
    )*};
}

by_value! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
}

impl<W: Word> Mul<W> for Poly<W> {
    type Output = Self;

    fn mul(mut self, factor: W) -> Self {
        self *= factor;
        self
    }
}

impl<W: Word> Mul<W> for &Poly<W> {
    type Output = Poly<W>;

    fn mul(self, factor: W) -> Poly<W> {
        self.clone() * factor
    }
}

/// A word on the left. Rust allows that only for each type by name.
macro_rules! scaling {
    ($($word:ty: $poly:ty,)*) => {$(
        impl Mul<$poly> for $word {
            type Output = Poly<$word>;

            fn mul(self, f: $poly) -> Poly<$word> {
                f * self
            }
        }
    )*};
}

scaling! {
    u16: Poly<u16>, u16: &Poly<u16>,
    u32: Poly<u32>, u32: &Poly<u32>,
    u64: Poly<u64>, u64: &Poly<u64>,
}

impl<W: Word> Neg for Poly<W> {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.residues.negate(&mut self.coefficients);
        self
    }
}

impl<W: Word> Neg for &Poly<W> {
    type Output = Poly<W>;

    fn neg(self) -> Poly<W> {
        -self.clone()
    }
}

impl<W: Word> Deref for Poly<W> {
    type Target = [W];

    fn deref(&self) -> &[W] {
        &self.coefficients
    }
}

impl<W: Word> AsRef<[W]> for Poly<W> {
    fn as_ref(&self) -> &[W] {
        self
    }
}

impl<W: Word> From<Poly<W>> for Vec<W> {
    fn from(f: Poly<W>) -> Self {
        f.into_vec()
    }
}

impl<W: Word> PartialEq for Poly<W> {
    fn eq(&self, other: &Self) -> bool {
        self.modulus() == other.modulus() && self.coefficients == other.coefficients
    }
}

impl<W: Word> Eq for Poly<W> {}

impl<W: Word + Hash> Hash for Poly<W> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.modulus(), &self.coefficients).hash(state);
    }
}

/// From the highest degree down, as `x^3 + 6*x + 5`. Zero is `0`.
impl<W: Word> fmt::Display for Poly<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("0");
        }
        for (degree, &c) in self.iter().enumerate().rev().filter(|(_, c)| !is_zero(**c)) {
            if degree + 1 < self.len() {
                f.write_str(" + ")?;
            }
            match degree {
                0 => write!(f, "{}", c.into())?,
                _ if c == word(1) => f.write_str("x")?,
                _ => write!(f, "{}*x", c.into())?,
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        Ok(())
    }
}

impl<W: Word> fmt::Debug for Poly<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Poly({self}, modulus = {})", self.residues.modulus())
    }
}

//! Products and transforms from their definitions, in 128-bit arithmetic.

use crate::inputs::Random;
use modpoly::{Kind, Word};

/// Here a modulus of 0 stands for 2^64.
#[inline(always)]
fn wide(modulus: u64) -> u128 {
    u128::from(modulus.wrapping_sub(1)) + 1
}

/// `base^exponent` modulo `modulus`.
pub fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    let (base, m) = (u128::from(base), wide(modulus));
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |x, bit| x * x % m * if exponent >> bit & 1 == 1 { base } else { 1 } % m) as u64
}

/// The value of a polynomial at a point.
pub fn value_at<W: Word>(coefficients: &[W], point: u64, modulus: u64) -> u64 {
    let step = |value: u128, &next: &W| {
        (value * u128::from(point) + u128::from(next.into())) % wide(modulus)
    };
    coefficients.iter().rev().fold(0, step) as u64
}

/// One coefficient of the linear product.
pub fn coefficient<W: Word>(a: &[W], b: &[W], degree: usize, modulus: u64) -> u64 {
    let (mut i, end) = ((degree + 1).saturating_sub(b.len()), a.len().min(degree + 1));
    let (m, mut sum, mut carries) = (wide(modulus), 0u128, 0u128);
    // The tests spend most of their time here, in builds that do not inline iterators.
    while i < end {
        let term = a[i].into() as u128 * b[degree - i].into() as u128;
        let (low, carry) = sum.overflowing_add(term);
        (sum, carries, i) = (low, carries + carry as u128, i + 1);
    }
    // A carry is worth 2^128. Both factors are at most 2^64, and the first is far less.
    if carries > 0 {
        sum = sum % m + carries * (u128::MAX % m + 1);
    }
    (sum % m) as u64
}

/// A product, as a ring of some kind and degree defines it. A linear kind ignores the degree.
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// The kind of product.
    pub kind: Kind,
    /// The degree.
    pub len: usize,
    /// The modulus; 0 for 2^64.
    pub modulus: u64,
}

/// Up to this many terms, every coefficient is checked by definition.
const SCHOOLBOOK_TERMS: usize = 1 << 18;

impl Ring {
    /// Plain polynomials.
    pub fn linear(modulus: u64) -> Self {
        Self { kind: Kind::Linear, len: 0, modulus }
    }

    fn product_len(&self, a: usize, b: usize) -> usize {
        match self.kind {
            Kind::Cyclic | Kind::Negacyclic => self.len,
            _ if a == 0 || b == 0 => 0,
            _ => a + b - 1,
        }
    }

    fn coefficient<W: Word>(&self, a: &[W], b: &[W], degree: usize) -> u64 {
        let at = |degree| coefficient(a, b, degree, self.modulus);
        let (m, low) = (wide(self.modulus), at(degree));
        let wrapped = match self.kind {
            Kind::Cyclic => u128::from(at(degree + self.len)),
            Kind::Negacyclic => m - u128::from(at(degree + self.len)),
            _ => return low,
        };
        ((u128::from(low) + wrapped) % m) as u64
    }

    /// The schoolbook product.
    pub fn product<W: Word>(&self, a: &[W], b: &[W]) -> Vec<u64> {
        (0..self.product_len(a.len(), b.len()))
            .map(|degree| self.coefficient(a, b, degree))
            .collect()
    }

    /// Whether `c` is the product, and if not, where it differs.
    ///
    /// Of a large product, the ends and a sample are checked by definition, and all coefficients
    /// through values at points: random ones if it is linear, and else roots of the ring's modulus.
    pub fn verify<W: Word>(&self, a: &[W], b: &[W], c: &[W]) -> Result<(), String> {
        let (len, m) = (self.product_len(a.len(), b.len()), self.modulus);
        if c.len() != len || c.iter().any(|&x| x.into() > m.wrapping_sub(1)) {
            return Err(format!("expected {len} reduced coefficients, and got {}", c.len()));
        }
        let mut random = Random(len as u64);
        let mut degrees: Vec<usize> = (0..len).collect();
        if a.len().saturating_mul(b.len()) > SCHOOLBOOK_TERMS {
            let points = self.points(&mut random);
            for &x in &points {
                let expected =
                    u128::from(value_at(a, x, m)) * u128::from(value_at(b, x, m)) % wide(m);
                if u128::from(value_at(c, x, m)) != expected {
                    return Err(format!("the value at {x} is wrong"));
                }
            }
            if !points.is_empty() {
                degrees = [0, 1, len / 2, len - 2, len - 1]
                    .into_iter()
                    .chain((0..8).map(|_| random.below(len)))
                    .collect();
            }
        }
        match degrees.into_iter().find(|&degree| c[degree].into() != self.coefficient(a, b, degree))
        {
            Some(degree) => Err(format!(
                "coefficient {degree} is {:?}, not {}",
                c[degree],
                self.coefficient(a, b, degree)
            )),
            None => Ok(()),
        }
    }

    /// Points at which a wrong product would very likely show; none where there are too few.
    fn points(&self, random: &mut Random) -> Vec<u64> {
        let (m, len) = (self.modulus, self.len as u64);
        let (order, wrap) = match self.kind {
            _ if m == 0 => return Vec::new(),
            Kind::Cyclic => (len, 1),
            Kind::Negacyclic => (2 * len, m - 1),
            _ => return (0..if m < 1 << 16 { 24 } else { 2 }).map(|_| random.word() % m).collect(),
        };
        let candidates = (0..64).map(|_| power(random.word() % m, (m - 1) / order, m));
        candidates.filter(|&x| (m - 1) % order == 0 && power(x, len, m) == wrap).take(3).collect()
    }
}

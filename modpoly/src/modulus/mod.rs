//! A modulus with its reciprocals, for arithmetic on single coefficients.

mod weights;

pub use weights::Weights;

use crate::lanes::control::opaque_index;
use crate::plan::checked_modulus;
use crate::{Error, Word};
use alloc::vec::Vec;
use core::marker::PhantomData;
use modpoly_core::{factors, modular};
use modpoly_programs::library::short::window_by_dots;
use modpoly_programs::scalars::reciprocal::Reciprocal;
use modpoly_programs::scalars::sums::{Sum, reduced_by};

/// Any modulus from 2, set up once for arithmetic on single coefficients that never divides.
///
/// Its arithmetic is inlined, so it suits the inner loop of a recurrence, where a call of
/// [`mul`](crate::mul) would cost more than the work. Unlike a kernel's, its time may depend on the
/// coefficients.
///
/// ```
/// let m = modpoly::Modulus::new(90u32)?;
/// assert_eq!(m.mul(10, 10), 10);
/// assert_eq!(m.coefficient(&[1, 2, 3], &[10, 20], 2), 70); // 2 * 20 + 3 * 10
/// assert_eq!(m.factors(), [(2, 1), (3, 2), (5, 1)]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Modulus<W: Word> {
    reciprocal: Reciprocal,
    /// So many products of reduced words sum to less than `2^64`.
    word_terms: u64,
    /// The inverse of an odd modulus, modulo `2^64`.
    inverse: u64,
    word: PhantomData<W>,
}

impl<W: Word> Modulus<W> {
    /// Fails if the modulus is below 2.
    pub fn new(modulus: W) -> Result<Self, Error> {
        let m = checked_modulus(modulus)?;
        let word_terms = (m - 1).checked_mul(m - 1).map_or(0, |square| u64::MAX / square);
        let inverse = modular::inverse_mod_word(m);
        Ok(Self { reciprocal: Reciprocal::new(m), word_terms, inverse, word: PhantomData })
    }

    /// The modulus as a number.
    #[inline(always)]
    pub fn get(&self) -> W {
        W::truncate(self.reciprocal.modulus())
    }

    /// Whether the modulus is a prime. The answer is certain.
    pub fn is_prime(&self) -> bool {
        modular::is_prime(self.get().into())
    }

    /// The prime factors of the modulus with their exponents, the least prime first. A product of two
    /// primes of 32 bits is the slowest case, and takes some milliseconds.
    pub fn factors(&self) -> Vec<(W, u32)> {
        let factors = factors::factorize(self.get().into()).into_iter();
        factors.map(|(prime, exponent)| (W::truncate(prime), exponent as u32)).collect()
    }

    /// The remainder of any number.
    #[inline(always)]
    pub fn reduce(&self, x: u64) -> W {
        // The compiler would make slow SSE2 code of a loop around this.
        let x = if cfg!(target_pointer_width = "64") { opaque_index(x as usize) as u64 } else { x };
        W::truncate(self.reciprocal.remainder(x))
    }

    /// The reduced product of any two words.
    #[inline(always)]
    pub fn mul(&self, a: W, b: W) -> W {
        let product = u128::from(a.into()) * u128::from(b.into());
        if W::WIDTH <= 32 { self.reduce(product as u64) } else { self.reduce_sum(product, 1) }
    }

    /// One coefficient of the product of two polynomials: the sum of `a[i] * b[j]` for
    /// `i + j = degree`, with one reduction. It is 0 past the end of the product.
    ///
    /// For two slices of length `n`, coefficient `n - 1` is the dot product of one with the
    /// reverse of the other.
    #[inline(always)]
    pub fn coefficient(&self, a: &[W], b: &[W], degree: usize) -> W {
        let terms = a.len().min(b.len());
        if W::WIDTH <= 32 {
            return dot(
                a,
                b,
                degree,
                #[inline(always)]
                |sum: u128| self.reduce_sum(sum, terms).into(),
            );
        }
        dot(
            a,
            b,
            degree,
            #[inline(always)]
            |[low, high, top]: [u64; 3]| {
                if top != 0 {
                    return self.long_remainder(low, high, top);
                }
                self.reduce_sum(u128::from(high) << 64 | u128::from(low), terms).into()
            },
        )
    }

    /// The remainder of any number. `terms`, the products that it sums, only keeps the branch
    /// predictable: a longer sum would fit a word in some calls, and not in others.
    #[inline(always)]
    fn reduce_sum(&self, sum: u128, terms: usize) -> W {
        if terms as u64 <= self.word_terms && sum >> 64 == 0 {
            self.reduce(sum as u64)
        } else {
            W::truncate(self.reciprocal.wide_remainder::<W>(sum))
        }
    }

    /// Only a long sum or the widest words come here.
    #[cold]
    #[inline(never)]
    fn long_remainder(&self, low: u64, high: u64, top: u64) -> u64 {
        self.reciprocal.long_remainder([low, high, top])
    }
}

/// The generated dot product for one coefficient, which `reduce` takes from its sum.
#[inline(always)]
fn dot<W: Word, S: Sum>(a: &[W], b: &[W], degree: usize, reduce: impl Fn(S) -> u64) -> W {
    let (mut out, degree) = (W::default(), degree.min(a.len() + b.len()));
    let (left, right) = (a.as_ptr().cast_mut(), b.as_ptr().cast_mut());
    // SAFETY: it reads only the terms that both operands have, and writes one word.
    unsafe {
        window_by_dots(left, a.len(), right, b.len(), &raw mut out, 1, degree, &reduced_by(reduce));
    }
    out
}

impl<W: Word> core::fmt::Debug for Modulus<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("Modulus").field(&self.get()).finish()
    }
}

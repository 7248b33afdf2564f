//! Dot products with one operand that is short, and the same many times.
//!
//! Reduced weights bound the sum whatever the other words are, so it needs no carries. Modulo an odd number
//! they also take the factor of Montgomery's reduction beforehand.

use super::{Modulus, dot};
use crate::Word;
use core::hint::select_unpredictable;
use modpoly_programs::scalars::sums::Sum;

/// `N` numbers that are prepared for many dot products, from [`Modulus::weights`].
///
/// For a few weights and an odd modulus, a dot product takes about half the time of
/// [`Modulus::coefficient`].
///
/// ```
/// let weights = modpoly::Modulus::new(1001u32)?.weights([1, 10, 100]);
/// assert_eq!(weights.dot([3, 2, 1]), 123);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Weights<W: Word, const N: usize> {
    /// From the last to the first. For Montgomery's reduction they are times its factor, and reduced.
    reversed: [W; N],
    reduction: Reduction,
    modulus: Modulus<W>,
}

#[derive(Clone, Copy, Debug)]
enum Reduction {
    /// Montgomery's by 2^32, for words of at most 32 bits and an odd `m` with `P m < 2^32`. `P` is the least
    /// power of two from `N` and from 2.
    Narrow,
    /// Montgomery's by 2^64, for an odd `m` with `P m < 2^64`.
    Wide,
    Any,
}

impl<W: Word> Modulus<W> {
    /// Prepares the weights of many dot products. That costs about as much as a product for each.
    #[inline(always)]
    pub fn weights<const N: usize>(&self, weights: [W; N]) -> Weights<W, N> {
        let m = self.get().into();
        let reduction = match m.checked_mul(N.max(2).next_power_of_two() as u64) {
            Some(..=0xffff_ffff) if m % 2 == 1 && W::WIDTH <= 32 => Reduction::Narrow,
            Some(_) if m % 2 == 1 => Reduction::Wide,
            _ => Reduction::Any,
        };
        let mut reversed = weights;
        reversed.reverse();
        for weight in &mut reversed {
            let value: u64 = (*weight).into();
            *weight = match reduction {
                Reduction::Narrow => self.reduce(value << 32),
                Reduction::Wide => {
                    W::truncate(self.reciprocal.wide_remainder::<W>(u128::from(value) << 64))
                }
                Reduction::Any => *weight,
            };
        }
        Weights { reversed, reduction, modulus: *self }
    }
}

impl<W: Word, const N: usize> Weights<W, N> {
    /// The sum of `weights[i] * words[i]`, reduced.
    #[inline(always)]
    pub fn dot(&self, words: [W; N]) -> W {
        let Self { reversed, modulus, .. } = self;
        let (m, inverse, last): (u64, _, _) =
            (modulus.get().into(), modulus.inverse, N.wrapping_sub(1));
        // The high half of the sum lies in `[0, N m)`. The multiple of `m` with the same low half has its
        // high half in `[0, m)`, and the result is the difference of the two.
        match self.reduction {
            Reduction::Narrow if W::WIDTH <= 32 => dot(
                reversed,
                &words,
                last,
                #[inline(always)]
                |Plain(sum)| {
                    let (m, quotient) = (m as u32, (sum as u32).wrapping_mul(inverse as u32));
                    let multiple = ((u64::from(quotient) * u64::from(m)) >> 32) as u32;
                    let mut rest = (sum >> 32) as u32;
                    let add_if_negative =
                        |x: u32, m: u32| x.wrapping_add(((x as i32) >> 31) as u32 & m);
                    for step in (0..N.next_power_of_two().ilog2()).rev() {
                        rest = add_if_negative(rest.wrapping_sub(m << step), m << step);
                    }
                    add_if_negative(rest.wrapping_sub(multiple), m).into()
                },
            ),
            Reduction::Wide => dot(
                reversed,
                &words,
                last,
                #[inline(always)]
                |sum: u128| {
                    let multiple = u128::from((sum as u64).wrapping_mul(inverse)) * u128::from(m);
                    let (rest, is_negative) =
                        ((sum >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
                    let rest = select_unpredictable(is_negative, rest.wrapping_add(m), rest);
                    if rest < m {
                        return rest;
                    }
                    // Only words that are not reduced come here.
                    core::hint::cold_path();
                    rest % m
                },
            ),
            _ => modulus.coefficient(reversed, &words, last),
        }
    }
}

/// A sum in one word that, unlike `u64`, does not keep the compiler from making vector code.
#[derive(Clone, Copy, Default)]
struct Plain(u64);

impl Sum for Plain {
    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        Self(self.0 + a * b)
    }

    #[inline(always)]
    fn doubled(self) -> Self {
        Self(2 * self.0)
    }
}

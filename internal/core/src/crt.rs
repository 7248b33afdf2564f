//! The primes of a multimodular product, and the constants of the base change from their residues.
//!
//! With `P(k) = p(0) ... p(k - 1)`, the *digits* of a number are the `v(k) < p(k)` with `x = Σ v(k) P(k)`.
//! The generator's `base_change.rs` states how they are found.

use crate::modular::{inverse_mod, mul_mod};
use crate::{Constant, Kind};

/// The most primes in a family.
pub const MAX_PRIMES: usize = 4;

/// The longest linear product whose roots the primes for 32-bit lanes all have.
pub const MAX_BITS30_LEN: usize = 1 << 22;

/// Primes of one width that have roots of a high order, the greatest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Three primes for 16-bit lanes, which only kernels have.
    Bits14,
    /// Three primes for 32-bit lanes, which leave room for long sums.
    Bits27,
    /// Three primes for 32-bit lanes.
    Bits30,
    /// One prime for 32-bit lanes, for the products that just miss the first of 30 bits.
    Bits31,
    /// Four primes for 64-bit lanes. IFMA and doubles have room for sums, and so need few reductions.
    Bits47,
    /// Four primes for 64-bit lanes, which hold the product of any words.
    Bits50,
}

impl Family {
    /// Every family, in the order of their numbers.
    pub const ALL: [Self; 6] =
        [Self::Bits14, Self::Bits27, Self::Bits30, Self::Bits31, Self::Bits47, Self::Bits50];

    /// The primes.
    pub const fn primes(self) -> &'static [u64] {
        match self {
            Self::Bits14 => &[12289, 10753, 7681],
            Self::Bits27 => &[0x7e0_0001, 0x6c0_0001, 0x640_0001],
            Self::Bits30 => &[998_244_353, 985_661_441, 943_718_401],
            Self::Bits31 => &[2_013_265_921],
            Self::Bits47 => {
                &[0x7fc8_0000_0001, 0x7fbf_0000_0001, 0x7fbd_0000_0001, 0x7fad_0000_0001]
            }
            Self::Bits50 => {
                &[0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001, 0x3_ffc1_0000_0001]
            }
        }
    }

    /// The primes are below two to this power.
    pub const fn bits(self) -> u32 {
        self.primes()[0].ilog2() + 1
    }

    /// The width of the lanes that hold them.
    pub const fn lane_bits(self) -> u32 {
        self.bits().next_power_of_two()
    }

    /// The fewest primes that determine a sum of `terms` products, whose factors are at most
    /// `bounds` in magnitude. If `signed`, the sum may be negative. Where the family has too few, it is
    /// one more than it has.
    ///
    /// The sum is at most `S = terms * bounds[0] * bounds[1]`, and `k` primes tell apart `P(k)` values. A
    /// signed sum is raised by `P(k - 1) (p(k - 1) - 1) / 2`, which must be at least `S`. Four primes of 47
    /// bits do for `S < 2^186`, and so for any words.
    #[inline]
    pub const fn needed(self, terms: u64, bounds: [u64; 2], signed: bool) -> usize {
        let sum = times(times([terms, 0, 0], bounds[0]), bounds[1]);
        let (mut lower_primes, mut count) = ([1, 0, 0], 1);
        while count < MAX_PRIMES && count <= self.primes().len() {
            let prime = self.primes()[count - 1];
            if is_less(sum, times(lower_primes, if signed { prime / 2 } else { prime })) {
                break;
            }
            (lower_primes, count) = (times(lower_primes, prime), count + 1);
        }
        count
    }

    /// Gives `set` the constants of the base change in the field of prime `k`. Products there come out
    /// divided by `P(k)`, digit `i` then counts `-P(i) / P(k)`, and a signed number has half the prime added
    /// to its last digit.
    pub fn digit_constants(self, k: usize, set: &mut dyn FnMut(Constant, u64)) {
        let prime = self.primes()[k];
        let mut weights = [0; MAX_PRIMES];
        set(Constant::ProductScale, garner_step(&self.primes()[..k], prime, &mut weights));
        (0..k).for_each(|i| set(Constant::Place(i), weights[i]));
        set(Constant::Bias(k), prime / 2);
    }

    /// Each `P(k)` modulo a number, where 0 stands for 2^64.
    #[inline]
    pub const fn places(self, modulus: u64) -> [u64; MAX_PRIMES] {
        let mut places = [1; MAX_PRIMES];
        fill_places(self.primes().split_at(self.primes().len() - 1).0, modulus, &mut places);
        places
    }

    /// What undoes the raising of a signed number whose last digit is `k`, modulo the same.
    pub const fn bias(self, k: usize, modulus: u64) -> u64 {
        match times_modulo(self.places(modulus)[k], self.primes()[k] / 2, modulus) {
            0 => 0,
            raised => modulus.wrapping_sub(raised),
        }
    }
}

/// Writes `P(0)` to `P(k)` for these `k` primes, modulo a number from 2, where 0 stands for 2^64.
#[inline]
pub const fn fill_places(primes: &[u64], modulus: u64, places: &mut [u64]) {
    let mut k = 0;
    places[0] = 1;
    while k < primes.len() {
        places[k + 1] = times_modulo(places[k], primes[k], modulus);
        k += 1;
    }
}

/// The weights of Garner's step modulo the prime that follows these `k`. It gives that of the residue, `1 / P(k)`, and
/// writes that of each digit, `-P(i) / P(k)`, to `weights`, which needs room for one more.
pub fn garner_step(earlier: &[u64], prime: u64, weights: &mut [u64]) -> u64 {
    fill_places(earlier, prime, weights);
    let scale = inverse_mod(weights[earlier.len()], prime);
    weights[..earlier.len()]
        .iter_mut()
        .for_each(|place| *place = prime - mul_mod(*place, scale, prime));
    scale
}

#[inline]
const fn times_modulo(a: u64, b: u64, modulus: u64) -> u64 {
    if modulus == 0 { a.wrapping_mul(b) } else { mul_mod(a, b, modulus) }
}

/// What decides how many primes the products of a ring take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Basis {
    /// The primes.
    pub family: Family,
    /// What no coefficient of each operand exceeds in magnitude, as it is given.
    pub given: [u64; 2],
    /// What none exceeds once it is reduced.
    pub reduced: u64,
    /// Whether a coefficient of a product may be negative.
    pub signed: bool,
    /// The most terms in a coefficient of one product.
    pub terms: u64,
}

impl Basis {
    /// For products of this kind and length, of any words of this width. A modulus of 0 stands for 2^64.
    pub const fn new(
        family: Family,
        modulus: u64,
        word_bits: u32,
        (kind, len): (Kind, usize),
    ) -> Self {
        Self {
            family,
            given: [u64::MAX >> (64 - word_bits); 2],
            reduced: modulus.wrapping_sub(1),
            signed: matches!(kind, Kind::Negacyclic),
            terms: (if kind.wraps() { len } else { len.div_ceil(2) }) as u64,
        }
    }

    /// The primes for coefficients of so many terms, from operands that are reduced first or not.
    #[inline]
    pub const fn count(&self, terms: u64, reduces: bool) -> usize {
        let ([left, right], most) = (self.given, if reduces { self.reduced } else { u64::MAX });
        let bounds =
            [if left < most { left } else { most }, if right < most { right } else { most }];
        self.family.needed(terms, bounds, self.signed)
    }

    /// The primes for the longest product of reduced operands. A prepared operand has a spectrum for each.
    pub const fn most(&self) -> usize {
        self.count(self.terms, true)
    }

    /// Whether reducing the operands saves a prime at some length, or lets a longer sum of products
    /// share the primes. A kernel then always reduces them.
    pub const fn gains_by_reducing(&self) -> bool {
        let mut terms = 1;
        while terms < 2 * SHORT_SUM * self.terms {
            let (reduced, given) = (self.count(terms, true), self.count(terms, false));
            if reduced < given && reduced <= self.most() {
                return true;
            }
            terms *= 2;
        }
        self.most() < self.count(self.terms, false)
    }
}

/// The products in a row of a matrix, in the usual lattice schemes.
pub const SHORT_SUM: u64 = 8;

/// The product of a little-endian number and a word, which must fit.
const fn times([low, middle, high]: [u64; 3], factor: u64) -> [u64; 3] {
    let first = low as u128 * factor as u128;
    let second = middle as u128 * factor as u128 + (first >> 64);
    [first as u64, second as u64, high.wrapping_mul(factor).wrapping_add((second >> 64) as u64)]
}

const fn is_less(a: [u64; 3], b: [u64; 3]) -> bool {
    a[2] < b[2] || a[2] == b[2] && (a[1] < b[1] || a[1] == b[1] && a[0] < b[0])
}

//! One linear product: the ways to compute it, what it must be like for each, and the primes that it takes.

use super::measured::*;
use super::wide_family;
use crate::crt::{Family, MAX_BITS30_LEN};
use crate::{Kind, MAX_SHORT_LIMBS, Reduction};

/// The residues of [`Way::Pairs`] take two bits of room, unless the modulus is a power of two.
pub(super) const PAIRS_MODULUS_LIMIT: u64 = 1 << 14;

/// How to multiply. None but [`Way::OwnRoots`] takes more than a few divisions to set up for a new modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// Schoolbook, on scalars.
    Scalars,
    /// Modulo 2, by carry-less products.
    Bits,
    /// Kronecker's substitution, with a coefficient in each quarter of a word.
    Digits,
    /// Schoolbook on 16-bit lanes, by multiply-add of pairs.
    Pairs,
    /// Schoolbook on packed operands, in runs of neighbouring coefficients.
    Runs,
    /// Schoolbook, as sums of products on lanes. The modulus is odd.
    Sums,
    /// Schoolbook, as multiples of the longer operand on lanes.
    ScaledTerms,
    /// Transforms modulo the modulus itself.
    OwnRoots,
    /// Transforms modulo as many primes of a family as the exact product takes.
    Multimodular(Family),
}

/// What counts of a program of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lanes {
    /// How it reduces a product.
    pub reduction: Reduction,
    /// The lanes in a vector.
    pub count: usize,
    /// The least length that it gives to several threads.
    pub parallel_from: usize,
}

/// A processor's programs for the primes of a multimodular product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rivals {
    /// That for 30-bit primes.
    pub narrow: Lanes,
    /// That for 50-bit primes.
    pub wide: Lanes,
}

/// What only the running program knows. Each is asked only where it decides.
pub trait Host {
    /// Whether the processor has a fast carry-less product.
    fn has_carryless(&self) -> bool;
    /// Whether it has the vectors for [`Way::Pairs`].
    fn has_pairs(&self) -> bool;
    /// Whether it has [`Way::Runs`] for the modulus.
    fn has_runs(&self) -> bool;
    /// Whether a long product would get help from other threads.
    fn has_helpers(&self) -> bool;
    /// Whether the modulus is a prime with the roots for the product, and has earned their tables.
    fn has_own_roots(&mut self) -> bool;
}

/// A window of a linear product.
#[derive(Clone, Copy, Debug)]
pub struct LinearProduct {
    /// At least 2; or 0 for 2^64.
    pub modulus: u64,
    /// The length of the longer operand.
    pub long: usize,
    /// The length of the shorter operand, at least 1.
    pub short: usize,
    /// The first degree of the window.
    pub from: usize,
    /// Its length.
    pub len: usize,
}

/// Whether [`Way::Scalars`] is done before any other way could be chosen.
#[inline]
pub const fn is_tiny(shape: &LinearProduct) -> bool {
    match shape.modulus {
        0 => shape.short <= LONGEST_WRAPPING_SCHOOLBOOK,
        1..=PAIRS_MODULUS_LIMIT => shape.terms() >> shape.is_low() as u32 <= SCALAR_TERMS[0],
        _ if shape.modulus >> 32 == 0 => shape.terms() <= SCALAR_TERMS[1],
        _ => shape.terms() <= SCALAR_TERMS[2],
    }
}

/// Whether scalar code multiplies numbers of so many limbs faster than transforms do.
#[inline]
pub fn limbs_are_short(x: usize, y: usize) -> bool {
    let (short, long) = (x.min(y), x.max(y));
    short <= LONGEST_SCALAR_LIMBS[usize::from(long > 2 * short)]
}

// With a 32-bit `usize` too, the longest products must not look sparse.
const _: () = assert!(
    LinearProduct { modulus: 2, long: 1 << 29, short: 1 << 29, from: 0, len: 1 << 29 }.density()
        == 1 << 27
);

impl LinearProduct {
    /// The length of the whole product.
    #[inline]
    pub const fn product_len(&self) -> usize {
        self.long + self.short - 1
    }

    /// The terms in the window, at most 2^60.
    #[inline]
    const fn terms(&self) -> u64 {
        self.short as u64 * if self.len < self.long { self.len } else { self.long } as u64
    }

    /// Whether it is a low product, which has only half of those.
    #[inline]
    const fn is_low(&self) -> bool {
        self.from == 0 && self.len <= self.long && 2 * self.short > self.long
    }

    /// The terms for each coefficient that a transform would compute, at most `short`.
    #[inline]
    pub const fn density(&self) -> usize {
        let transformed = (self.product_len() - self.from).next_multiple_of(TRANSFORM_STEP);
        ((self.terms() >> self.is_low() as u32) / transformed as u64) as usize
    }

    /// Whether the modulus is odd.
    #[inline]
    pub const fn is_odd(&self) -> bool {
        self.modulus % 2 == 1
    }

    /// Whether the modulus is a power of two.
    #[inline]
    pub const fn is_power_of_two(&self) -> bool {
        self.modulus.is_power_of_two()
    }

    /// Whether [`Way::Digits`] is done before [`Way::Pairs`] has filled its vectors.
    #[inline]
    pub const fn has_few_terms(&self) -> bool {
        self.terms() <= TERMS_IN_DIGITS
    }

    /// Whether [`Way::Bits`] beats a transform.
    #[inline]
    pub fn fits_bits(&self) -> bool {
        self.short <= LONGEST_CARRYLESS[usize::from(self.product_len() > MAX_BITS30_LEN)]
    }

    /// Whether no digit of [`Way::Digits`] carries into the next, for a modulus below 2^16.
    #[inline]
    pub fn fits_digits(&self) -> bool {
        cfg!(target_endian = "little")
            && self.short <= size_of::<u64>() / size_of::<u16>() * MAX_SHORT_LIMBS
            && (self.modulus - 1).pow(2) * self.short as u64 <= u16::MAX.into()
    }

    /// Whether [`Way::Pairs`] has room for the residues and their sums, for a modulus of up to 2^16. A power of
    /// two lets the sums wrap around.
    #[inline]
    pub fn fits_pairs(&self) -> bool {
        let has_room = || {
            self.modulus < PAIRS_MODULUS_LIMIT
                && (self.modulus - 1).pow(2) * self.short as u64 <= u32::MAX.into()
        };
        self.is_packable() && (self.is_power_of_two() || has_room())
    }

    /// Whether the lengths suit a way that packs whole operands.
    #[inline]
    fn is_packable(&self) -> bool {
        self.short > SCALED[0] && self.product_len() <= LONGEST_IN_RUNS
    }

    /// Whether the lengths suit [`Way::Runs`].
    #[inline]
    pub fn fits_runs(&self) -> bool {
        let is_balanced =
            self.long <= ALWAYS_IN_RUNS.max(MOST_LOPSIDED_RUNS * self.short.min(LONGEST_IN_RUNS));
        self.is_packable() && (is_balanced || !self.is_odd() && self.short >= LEAST_EVEN_RUNS)
    }

    /// Whether the shorter operand has at most so many terms, and the other repays scaling by each.
    #[inline]
    pub fn fits_scaled_terms(&self, most: usize) -> bool {
        self.short <= most && self.len >= SCALED[1]
    }

    /// Whether the first prime of a family on 32-bit lanes exceeds the exact product, for a modulus of up to 2^16.
    #[inline]
    pub fn fits_one_prime(&self, family: Family) -> bool {
        self.product_len() <= MAX_BITS30_LEN
            && (self.modulus - 1).pow(2) * (self.short as u64) < family.primes()[0]
    }

    /// A family and how many of its primes the product takes: those on 32-bit lanes if their transforms take no more
    /// vectors than those of the wide ones, unless these have IFMA.
    pub fn several_primes(
        &self,
        rivals: &Rivals,
        has_helpers: impl FnOnce() -> bool,
    ) -> (Family, usize) {
        let with_count = |family: Family| {
            (family, family.needed(self.short as u64, [self.modulus - 1; 2], false))
        };
        let wide = with_count(wide_family(self.modulus, (Kind::Tft, self.product_len())));
        if self.modulus > 1 << 32 || self.product_len() > MAX_BITS30_LEN {
            return wide;
        }
        // The wide primes repay threads from a shorter length on, and then win with any helper.
        let only_wide_are_shared = (rivals.wide.parallel_from..rivals.narrow.parallel_from)
            .contains(&(self.product_len() + 1));
        if rivals.wide.reduction == Reduction::Ifma || only_wide_are_shared && has_helpers() {
            return wide;
        }
        // Primes of 27 bits take fewer reductions.
        let [fast, narrow] = [Family::Bits27, Family::Bits30].map(with_count);
        let is_enough = fast.1 <= narrow.1.min(fast.0.primes().len());
        let narrow = if is_enough { fast } else { narrow };
        if narrow.1 * rivals.wide.count <= wide.1 * rivals.narrow.count { narrow } else { wide }
    }
}

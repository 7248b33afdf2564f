//! The way to compute one linear product, by its lengths and its modulus.

use super::measured::*;
use super::wide_family;
use crate::crt::{Family, MAX_BITS30_LEN};
use crate::{Kind, MAX_SHORT_LIMBS, Reduction};
use core::cell::LazyCell;

/// The residues of [`Way::Pairs`] take two bits of room, unless the modulus is a power of two.
const PAIRS_MODULUS_LIMIT: u64 = 1 << 14;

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

/// The program that a processor has for a modulus.
#[derive(Clone, Copy)]
pub struct Lanes {
    /// How it reduces a product.
    pub reduction: Reduction,
    /// The lanes in a vector.
    pub count: usize,
    /// The least length that it gives to several threads.
    pub parallel_from: usize,
}

/// What only the running program knows. Each is asked only where it decides.
pub trait Host {
    /// The program for a modulus, on the narrowest lanes from 32 bits that hold it.
    fn lanes(&self, modulus: u64) -> Lanes;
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
        1..=PAIRS_MODULUS_LIMIT => shape.terms() <= SCALAR_TERMS[0],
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

    /// The terms for each coefficient that a transform would compute, at most `short`. A low product has half of them.
    #[inline]
    const fn density(&self) -> usize {
        let is_halved = self.from == 0 && self.len <= self.long && 2 * self.short > self.long;
        let transformed = (self.product_len() - self.from).next_multiple_of(TRANSFORM_STEP);
        ((self.terms() >> is_halved as u32) / transformed as u64) as usize
    }

    /// The fastest way, for a product that is not [tiny](is_tiny).
    #[inline]
    pub fn way(&self, host: &mut impl Host) -> Way {
        let (Self { modulus, short, .. }, density) = (*self, self.density());
        if modulus == 0 {
            return Way::Multimodular(Family::Bits50);
        }
        if modulus == 2
            && short <= LONGEST_CARRYLESS[usize::from(self.product_len() > MAX_BITS30_LEN)]
            && host.has_carryless()
        {
            return Way::Bits;
        }
        if self.terms() <= TERMS_IN_DIGITS && self.fits_digits() {
            return Way::Digits;
        }
        if density <= ONE_PRIME_IN_PAIRS
            && short > SCALED[0]
            && self.fits_pairs()
            && host.has_pairs()
        {
            return Way::Pairs;
        }
        if density <= ONE_PRIME_IN_DIGITS && self.fits_digits() {
            return Way::Digits;
        }
        let can_run = short > SCALED[0] && self.product_len() <= LONGEST_IN_RUNS && host.has_runs();
        if can_run && density <= ONE_PRIME_IN_RUNS {
            return Way::Runs;
        }
        if density > ONE_PRIME && host.has_own_roots() {
            return Way::OwnRoots;
        }
        let (single, several) =
            (LazyCell::new(|| self.single_prime()), LazyCell::new(|| self.several_primes(host)));
        let cost = |each: [usize; 2]| several.1 * each[usize::from(several.0.lane_bits() == 64)];
        // From 2^31, a term on lanes is reduced by itself, at twice the cost.
        let on_lanes = || {
            if single.is_some() { ONE_PRIME } else { cost(EACH_PRIME_IN_LANES) >> (modulus >> 31) }
        };
        if can_run && density <= 2 * on_lanes() {
            return Way::Runs;
        }
        let lanes_pay = density <= ONE_PRIME || modulus >> 32 == 0 && density <= on_lanes();
        if lanes_pay && let Some(way) = self.schoolbook_on_lanes(host) {
            return way;
        }
        if density > ONE_PRIME / 4
            && let Some(family) = *single
        {
            return Way::Multimodular(family);
        }
        let each =
            if modulus.is_power_of_two() { EACH_PRIME_IN_LOW_WORDS } else { EACH_PRIME_IN_WORDS };
        if density <= each[0] || density <= cost(each) {
            Way::Scalars
        } else {
            Way::Multimodular(several.0)
        }
    }

    /// Whether [`Way::Pairs`] has room for the residues and their sums. A power of two lets the sums wrap around.
    #[inline]
    fn fits_pairs(&self) -> bool {
        let modulus = self.modulus;
        self.product_len() <= LONGEST_IN_RUNS
            && match modulus.is_power_of_two() {
                true => modulus <= 1 << 16,
                false => {
                    modulus < PAIRS_MODULUS_LIMIT
                        && (modulus - 1).pow(2) * self.short as u64 <= u32::MAX.into()
                }
            }
    }

    /// Whether no digit of [`Way::Digits`] carries into the next.
    #[inline]
    fn fits_digits(&self) -> bool {
        cfg!(target_endian = "little")
            && self.modulus <= MAX_PACKED_MODULUS
            && self.short <= size_of::<u64>() / size_of::<u16>() * MAX_SHORT_LIMBS
            && (self.modulus - 1).pow(2) * self.short as u64 <= u16::MAX.into()
    }

    /// The fastest family on 32-bit lanes whose first prime alone exceeds the exact product.
    #[inline]
    fn single_prime(&self) -> Option<Family> {
        let greatest = u16::try_from(self.modulus - 1)
            .ok()
            .filter(|_| self.product_len() <= MAX_BITS30_LEN)?;
        let most = u64::from(greatest).pow(2) * self.short as u64;
        [Family::Bits27, Family::Bits30, Family::Bits31]
            .into_iter()
            .find(|family| family.primes()[0] > most)
    }

    /// A family and how many of its primes the product takes: those on 32-bit lanes if their transforms take no more
    /// vectors than those of the wide ones, unless these have IFMA.
    fn several_primes(&self, host: &impl Host) -> (Family, usize) {
        let with_count = |family: Family| {
            (family, family.needed(self.short as u64, [self.modulus - 1; 2], false))
        };
        let wide = with_count(wide_family(self.modulus, (Kind::Tft, self.product_len())));
        if self.modulus > 1 << 32 || self.product_len() > MAX_BITS30_LEN {
            return wide;
        }
        let (lanes, wide_lanes) =
            (host.lanes(Family::Bits30.primes()[0]), host.lanes(Family::Bits50.primes()[0]));
        // The wide primes repay threads from a shorter length on, and then win with any helper.
        let only_wide_are_shared =
            (wide_lanes.parallel_from..lanes.parallel_from).contains(&(self.product_len() + 1));
        if wide_lanes.reduction == Reduction::Ifma || only_wide_are_shared && host.has_helpers() {
            return wide;
        }
        // Primes of 27 bits take fewer reductions.
        let [fast, narrow] = [Family::Bits27, Family::Bits30].map(with_count);
        let is_enough = fast.1 <= narrow.1.min(fast.0.primes().len());
        let narrow = if is_enough { fast } else { narrow };
        if narrow.1 * wide_lanes.count <= wide.1 * lanes.count { narrow } else { wide }
    }

    #[inline]
    fn schoolbook_on_lanes(&self, host: &impl Host) -> Option<Way> {
        let (modulus, is_narrow) = (self.modulus, self.modulus >> 32 == 0);
        if modulus == 2 || !is_narrow && modulus.is_power_of_two() {
            return None;
        }
        let (reduction, is_odd) = (host.lanes(modulus).reduction, modulus % 2 == 1);
        // Scalars sum products as fast as 64-bit lanes do, unless those are IFMA's.
        let has_sums = is_odd && (is_narrow || reduction == Reduction::Ifma);
        let longest_scaled = if has_sums || !is_narrow { SCALED[0] } else { ONE_PRIME };
        // Montgomery's reduction cannot even multiply by a factor modulo an even number.
        let scales = self.short <= longest_scaled
            && self.len >= SCALED[1]
            && (is_odd || reduction != Reduction::Montgomery);
        if scales { Some(Way::ScaledTerms) } else { has_sums.then_some(Way::Sums) }
    }
}

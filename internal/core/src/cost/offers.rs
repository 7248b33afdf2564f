//! Which way multiplies which linear products on a processor. The library's dispatcher is this list, printed as code.
//!
//! A schoolbook way takes a product up to the *density* at which its terms cost as much as the transforms would.

use super::measured::*;
use super::product::{LinearProduct, PAIRS_MODULUS_LIMIT, Rivals, Way};
use crate::Reduction;
use crate::crt::Family;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// What a product or its host must be like, beside its modulus and its density. The functions of the same
/// names in [`LinearProduct`] and [`super::Host`] tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "those functions have it")]
pub enum Condition {
    IsOdd,
    IsEven,
    IsPowerOfTwo,
    IsNoPowerOfTwo,
    HasFewTerms,
    FitsBits,
    FitsDigits,
    FitsPairs,
    FitsRuns,
    FitsScaledTerms(usize),
    FitsOnePrime(Family),
    HasCarryless,
    HasPairs,
    HasRuns,
    HasOwnRoots,
}

/// A way, and the products that it takes unless an earlier offer has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    /// The way.
    pub way: Way,
    /// Their moduli.
    pub moduli: RangeInclusive<u64>,
    /// Their [densities](LinearProduct::density).
    pub densities: RangeInclusive<usize>,
    /// All must hold. Those that ask the host come last.
    pub conditions: Vec<Condition>,
}

/// The offers in order, where `reduction` is that of the processor's program for a modulus. What none takes goes through
/// [several primes](LinearProduct::several_primes).
pub fn offers(rivals: &Rivals, reduction: &dyn Fn(u64) -> Reduction) -> Vec<Offer> {
    use Condition::*;
    const ANY: usize = usize::MAX;
    let offer = |way, moduli, densities, conditions: &[Condition]| Offer {
        way,
        moduli,
        densities,
        conditions: conditions.into(),
    };
    let one_prime = |least_density| {
        [Family::Bits27, Family::Bits30, Family::Bits31].map(|family| {
            offer(
                Way::Multimodular(family),
                2..=1 << 16,
                least_density..=ANY,
                &[FitsOnePrime(family)],
            )
        })
    };
    let (packed, in_runs) = (2..=MAX_PACKED_MODULUS, 2..=1 << 31);
    let mut all = vec![
        offer(Way::Multimodular(Family::Bits50), 0..=0, 0..=ANY, &[]),
        offer(Way::Bits, 2..=2, 0..=ANY, &[FitsBits, HasCarryless]),
        offer(Way::Digits, packed.clone(), 0..=ANY, &[HasFewTerms, FitsDigits]),
        offer(
            Way::Pairs,
            2..=4 * PAIRS_MODULUS_LIMIT,
            0..=ONE_PRIME_IN_PAIRS[usize::from(rivals.narrow.count > 8)],
            &[FitsPairs, HasPairs],
        ),
        offer(Way::Digits, packed, 0..=ONE_PRIME_IN_DIGITS, &[FitsDigits]),
        offer(Way::Runs, in_runs.clone(), 0..=ONE_PRIME_IN_RUNS, &[FitsRuns, HasRuns]),
        offer(Way::OwnRoots, 2..=u64::MAX, ONE_PRIME + 1..=ANY, &[HasOwnRoots]),
    ];
    // Past 2^30, a run must fold its sums four times as often.
    let in_runs_up_to = |modulus: u64| {
        let thirds = if modulus > 1 << 30 { 2 } else { 3 };
        Some((crossover(rivals, modulus, EACH_PRIME_IN_RUNS) * thirds / 3, vec![FitsRuns, HasRuns]))
    };
    all.extend(by_width(Way::Runs, in_runs, in_runs_up_to));
    all.extend(one_prime(ONE_PRIME + 1));

    // From 2^31, a term on lanes is reduced by itself, at twice the cost.
    let on_lanes = |modulus: u64| match modulus >> 32 {
        0 => crossover(rivals, modulus, EACH_PRIME_IN_LANES.map(|each| each >> (modulus >> 31)))
            .max(ONE_PRIME),
        _ => ONE_PRIME,
    };
    // Scalars sum products as fast as 64-bit lanes do, unless those are IFMA's. Montgomery's reduction cannot
    // even multiply by a factor modulo an even number.
    let has_sums = |modulus: u64| modulus >> 32 == 0 || reduction(modulus) == Reduction::Ifma;
    let even = |modulus: u64| match modulus >> 32 {
        _ if reduction(modulus) == Reduction::Montgomery => None,
        0 => Some((ANY, vec![IsEven, FitsScaledTerms(ONE_PRIME)])),
        _ => Some((ANY, vec![IsNoPowerOfTwo, FitsScaledTerms(SCALED[0])])),
    };
    let on_scalars = |modulus, each| crossover(rivals, modulus, each);
    all.push(offer(Way::ScaledTerms, 3..=u64::MAX, 0..=ANY, &[IsOdd, FitsScaledTerms(SCALED[0])]));
    all.extend(by_width(Way::ScaledTerms, 4..=u64::MAX, even));
    all.extend(by_width(Way::Sums, 3..=u64::MAX, |m| {
        has_sums(m).then(|| (on_lanes(m), vec![IsOdd]))
    }));
    all.extend(one_prime(ONE_PRIME / 4 + 1));
    all.extend(by_width(Way::Scalars, 2..=u64::MAX, |m| {
        Some((on_scalars(m, EACH_PRIME_IN_WORDS), vec![]))
    }));
    all.extend(by_width(Way::Scalars, 2..=u64::MAX, |m| {
        Some((on_scalars(m / 2 + 1, EACH_PRIME_IN_LOW_WORDS), vec![IsPowerOfTwo]))
    }));
    all
}

/// The offers of one way for these moduli. `terms` gives the greatest density and the conditions for all moduli as wide
/// as the given one, which is the greatest of them. Neighbouring widths with equal terms share an offer.
fn by_width(
    way: Way,
    moduli: RangeInclusive<u64>,
    terms: impl Fn(u64) -> Option<(usize, Vec<Condition>)>,
) -> Vec<Offer> {
    let mut offers = Vec::<Offer>::new();
    for log in moduli.start().ilog2()..=moduli.end().ilog2() {
        let (least, greatest) =
            (*moduli.start().max(&(1 << log)), *moduli.end().min(&(u64::MAX >> (63 - log))));
        let Some((density, conditions)) = terms(greatest) else { continue };
        let is_alike = |last: &mut Offer| {
            (last.moduli.end() + 1, *last.densities.end(), &last.conditions)
                == (least, density, &conditions)
        };
        let least = offers.pop_if(is_alike).map_or(least, |last| *last.moduli.start());
        offers.push(Offer { way, moduli: least..=greatest, densities: 0..=density, conditions });
    }
    offers
}

/// The density at which a balanced product costs as much by its terms as through several primes, given the cost of a coefficient
/// for each prime on 32-bit lanes and on 64-bit ones. The longer the product, the more primes it takes.
fn crossover(rivals: &Rivals, modulus: u64, each: [usize; 2]) -> usize {
    (0..2).fold(each[0], |density, _| {
        let shape = LinearProduct {
            modulus,
            long: 2 * density,
            short: 2 * density,
            from: 0,
            len: 4 * density - 1,
        };
        let (family, count) = shape.several_primes(rivals, || false);
        count * each[usize::from(family.lane_bits() == 64)]
    })
}

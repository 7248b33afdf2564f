//! The primes and the lanes of a kernel or a plan, which must serve all products of its ring.

use super::measured::{LEAST_NARROWED_DEGREE, ORDERS_ON_14_BITS, PRIMES_IN_WRAPPING_TERMS};
use crate::crt::{Basis, Family, MAX_BITS30_LEN, SHORT_SUM};
use crate::fields::fits_lanes;
use crate::{Kind, Reduction, support};

/// The primes for products of this kind and length modulo a number, where 0 stands for 2^64.
///
/// `has_narrow_vectors` tells whether 32-bit lanes come in vectors and can take the caller's words. `wide` is the
/// reduction that primes of 50 bits get.
pub fn family(
    modulus: u64,
    (kind, len): (Kind, usize),
    has_narrow_vectors: bool,
    wide: Reduction,
) -> Family {
    let rival = wide_family(modulus, (kind, len));
    if !has_narrow_vectors
        || wide == Reduction::Ifma
        || len > MAX_BITS30_LEN >> (kind == Kind::Negacyclic) as u32
    {
        return rival;
    }
    // Doubles have half as many lanes. The narrow primes must also leave room for a short sum of products.
    let basis = Basis::new(Family::Bits30, modulus, 64, (kind, len));
    let is_fewer = basis.most() < 2 * Basis { family: rival, ..basis }.most();
    let pays = wide != Reduction::Fma
        || is_fewer && basis.count(SHORT_SUM * basis.terms, true) == basis.most();
    if pays { Family::Bits30 } else { rival }
}

/// The faster family on 64-bit lanes. That of 47 bits is taken only where it never costs a prime more, even in a
/// short sum of products. Moduli past 2^32 would need their operands reduced first.
pub fn wide_family(modulus: u64, product: (Kind, usize)) -> Family {
    let basis = Basis::new(Family::Bits47, modulus, 64, product);
    let is_enough = || {
        basis.count(SHORT_SUM * basis.terms, true)
            == Basis { family: Family::Bits50, ..basis }.count(1, true)
    };
    if basis.reduced < 1 << 32 && is_enough() { Family::Bits47 } else { Family::Bits50 }
}

/// Whether a ring of 32-bit words, whose transform has this power of two, is faster on vectors of 16-bit lanes.
pub fn narrows(prime: u64, binary_size: usize) -> bool {
    prime < support::NARROW_PRIME_LIMIT && binary_size >= LEAST_NARROWED_DEGREE
}

/// Whether so many schoolbook terms on 16-bit lanes, whose sums may wrap around, are faster than a product of this length
/// modulo primes with this reduction.
pub fn wraps_in_lanes(modulus: u64, terms: u64, len: usize, rival: Reduction) -> bool {
    let worth = PRIMES_IN_WRAPPING_TERMS[usize::from(rival == Reduction::Ifma)];
    modulus.is_power_of_two() && modulus <= 1 << 16 && terms <= worth * len as u64
}

/// Whether a kernel's products of this kind and length are faster modulo the [14-bit primes](Family::Bits14), on
/// vectors, than modulo fewer wide ones. Those lanes must be able to work modulo the modulus too.
pub fn takes_14_bit_primes(modulus: u64, (kind, len): (Kind, usize)) -> bool {
    let (basis, primes) =
        (Basis::new(Family::Bits14, modulus, 64, (kind, len)), Family::Bits14.primes());
    let order = support::root_order(kind, len, 1);
    fits_lanes(Reduction::Signed, primes[0], modulus)
        && (ORDERS_ON_14_BITS[0]..=ORDERS_ON_14_BITS[1]).contains(&order)
        && basis.count(SHORT_SUM * basis.terms, true) <= primes.len()
}

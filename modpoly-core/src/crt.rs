//! The transform primes that serve a modulus without roots of its own.

use crate::Kind;

/// The four greatest primes below 2^50 that have roots of order 2^32.
pub const PRIMES: [u64; 4] =
    [0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001, 0x3_ffc1_0000_0001];

/// The fewest [`PRIMES`] that determine a sum of `terms` products, whose factors are at most
/// `bounds` in magnitude. If `signed`, the sum may be negative.
///
/// The sum is at most `S = terms * bounds[0] * bounds[1]`, and `k` primes tell apart `P = p1 ... pk`
/// values. A signed sum is shifted by `p1 ... p(k-1) * (pk - 1) / 2`, which must be at least `S`.
/// All four always do: `S < 2^192`.
pub fn primes_needed(terms: u64, bounds: [u64; 2], signed: bool) -> usize {
    let sum = times(times([terms, 0, 0], bounds[0]), bounds[1]);
    let mut lower_primes = [1, 0, 0];
    for (count, &prime) in (1..).zip(&PRIMES[..3]) {
        let room = times(lower_primes, if signed { prime / 2 } else { prime });
        if sum.iter().rev().lt(room.iter().rev()) {
            return count;
        }
        lower_primes = times(lower_primes, prime);
    }
    PRIMES.len()
}

/// The product of a little-endian number and a word, which must fit.
fn times(limbs: [u64; 3], factor: u64) -> [u64; 3] {
    let mut carry = 0;
    limbs.map(|limb| {
        let product = u128::from(limb) * u128::from(factor) + carry;
        carry = product >> 64;
        product as u64
    })
}

/// The product that each prime computes for a product of this kind and length. A ring whose length
/// is no power of two takes the linear product, to be wrapped around afterwards.
pub const fn inner_product(kind: Kind, len: usize) -> (Kind, usize) {
    if kind.wraps() && !len.is_power_of_two() { (Kind::Tft, 2 * len - 1) } else { (kind, len) }
}

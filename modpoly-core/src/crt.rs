//! The transform primes that serve a modulus without roots of its own.

use crate::Kind;

/// How many primes a family has.
pub const MAX_PRIMES: usize = 4;
/// The products in a row of a matrix, in the usual lattice schemes.
const SHORT_SUM: u64 = 8;

/// The greatest primes below some power of two that have roots of order 2^32, the greatest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Below 2^47, where IFMA and doubles have room for sums, and so need few reductions.
    Narrow,
    /// Below 2^50.
    Wide,
}

impl Family {
    /// The faster family for products of up to this length. The narrow one is taken only where it
    /// never costs a prime more, even in a short sum of products. Wider moduli would need their
    /// operands reduced first. A modulus of 0 stands for 2^64.
    pub fn for_product(modulus: u64, kind: Kind, len: usize) -> Self {
        let (greatest, signed) = (modulus.wrapping_sub(1), kind == Kind::Negacyclic);
        let needed = |family: Self, terms| family.needed(terms, [greatest; 2], signed);
        let is_enough =
            needed(Self::Narrow, SHORT_SUM * max_terms(kind, len)) == needed(Self::Wide, 1);
        if greatest < 1 << 32 && is_enough { Self::Narrow } else { Self::Wide }
    }

    /// The primes are below two to this power.
    pub const fn bits(self) -> u32 {
        self.primes()[0].ilog2() + 1
    }

    /// The primes.
    pub const fn primes(self) -> [u64; MAX_PRIMES] {
        match self {
            Self::Narrow => {
                [0x7fc8_0000_0001, 0x7fbf_0000_0001, 0x7fbd_0000_0001, 0x7fad_0000_0001]
            }
            Self::Wide => {
                [0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001, 0x3_ffc1_0000_0001]
            }
        }
    }

    /// The fewest primes that determine a sum of `terms` products, whose factors are at most
    /// `bounds` in magnitude. If `signed`, the sum may be negative.
    ///
    /// The sum is at most `S = terms * bounds[0] * bounds[1]`, and `k` primes tell apart
    /// `P = p1 ... pk` values. A signed sum is shifted by `p1 ... p(k-1) * (pk - 1) / 2`, which must
    /// be at least `S`. All four do for `S < 2^186`, and the wide ones for `S < 2^192`.
    pub fn needed(self, terms: u64, bounds: [u64; 2], signed: bool) -> usize {
        let sum = times(times([terms, 0, 0], bounds[0]), bounds[1]);
        let mut lower_primes = [1, 0, 0];
        for (count, prime) in (1..MAX_PRIMES).zip(self.primes()) {
            let room = times(lower_primes, if signed { prime / 2 } else { prime });
            if sum.iter().rev().lt(room.iter().rev()) {
                return count;
            }
            lower_primes = times(lower_primes, prime);
        }
        MAX_PRIMES
    }
}

/// The most terms in a coefficient of one product of this kind and length.
pub const fn max_terms(kind: Kind, len: usize) -> u64 {
    (if kind.wraps() { len } else { len.div_ceil(2) }) as u64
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

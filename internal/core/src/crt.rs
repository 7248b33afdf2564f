//! The transform primes that serve a modulus without roots of its own.

use crate::Kind;

/// How many primes a family has.
pub const MAX_PRIMES: usize = 4;
/// The products in a row of a matrix, in the usual lattice schemes.
const SHORT_SUM: u64 = 8;

/// The greatest order of root that all the small primes have.
const SMALL_ROOT_ORDER: usize = 1 << 22;

/// The greatest primes below some power of two that have roots of a high order, the greatest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Below 2^30, for 32-bit lanes. Their roots reach the order 2^22, and those of the others 2^32.
    Small,
    /// Below 2^47, where IFMA and doubles have room for sums, and so need few reductions.
    Narrow,
    /// Below 2^50.
    Wide,
}

impl Family {
    /// Whether a kernel or a plan is faster on vectors of the small primes than on the large ones, which
    /// are on vectors of doubles or else on scalars. The modulus must fit a 32-bit word, or be 2^32.
    ///
    /// The small primes must have the roots, and then three of them always do. Two take as many vectors
    /// as one large prime, and their Chinese remainders cost more. Beside doubles, they must also hold
    /// a short sum of products, which would else take several inverse transforms.
    pub fn small_pays(modulus: u64, (kind, len): (Kind, usize), has_doubles: bool) -> bool {
        let Basis { count, signed } = Self::Small.basis(modulus, kind, len);
        let large = Self::for_product(modulus, kind, len).basis(modulus, kind, len);
        let in_sums =
            Self::Small.needed(SHORT_SUM * max_terms(kind, len), [modulus - 1; 2], signed);
        len <= SMALL_ROOT_ORDER >> u32::from(signed)
            && (!has_doubles || count < 2 * large.count && in_sums == count)
    }

    /// The faster family on 64-bit lanes for products of up to this length. The narrow one is taken
    /// only where it never costs a prime more, even in a short sum of products. Wider moduli would need
    /// their operands reduced first. A modulus of 0 stands for 2^64.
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
            Self::Small => [998_244_353, 985_661_441, 943_718_401, 935_329_793],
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
    /// be at least `S`. All four do for `S < 2^118` if they are small, for `S < 2^186` if they
    /// are narrow, and for `S < 2^192` if they are wide.
    pub const fn needed(self, terms: u64, bounds: [u64; 2], signed: bool) -> usize {
        let sum = times(times([terms, 0, 0], bounds[0]), bounds[1]);
        let (mut lower_primes, mut count) = ([1, 0, 0], 1);
        while count < MAX_PRIMES {
            let prime = self.primes()[count - 1];
            if is_less(sum, times(lower_primes, if signed { prime / 2 } else { prime })) {
                break;
            }
            (lower_primes, count) = (times(lower_primes, prime), count + 1);
        }
        count
    }

    /// The primes for any product of this kind and length, of reduced operands.
    pub const fn basis(self, modulus: u64, kind: Kind, len: usize) -> Basis {
        let signed = matches!(kind, Kind::Negacyclic);
        let greatest = modulus.wrapping_sub(1);
        Basis { count: self.needed(max_terms(kind, len), [greatest; 2], signed), signed }
    }
}

/// The primes that a product takes.
#[derive(Clone, Copy)]
pub struct Basis {
    /// How many, from the first of their family.
    pub count: usize,
    /// Whether the numbers may be negative. Then half the last prime is added to the last digit,
    /// which raises every number by the bias that [`Family::needed`] allows for.
    pub signed: bool,
}

impl Basis {
    /// The rows of residues that it takes. An unsigned product folds its first three digits before
    /// it turns to the fourth prime, and so gets by with three.
    pub const fn rows(self) -> usize {
        if self.signed || self.count < MAX_PRIMES { self.count } else { MAX_PRIMES - 1 }
    }
}

/// The most terms in a coefficient of one product of this kind and length.
pub const fn max_terms(kind: Kind, len: usize) -> u64 {
    (if kind.wraps() { len } else { len.div_ceil(2) }) as u64
}

/// The product of a little-endian number and a word, which must fit.
const fn times([low, middle, high]: [u64; 3], factor: u64) -> [u64; 3] {
    let first = low as u128 * factor as u128;
    let second = middle as u128 * factor as u128 + (first >> 64);
    [first as u64, second as u64, high.wrapping_mul(factor).wrapping_add((second >> 64) as u64)]
}

const fn is_less(a: [u64; 3], b: [u64; 3]) -> bool {
    a[2] < b[2] || a[2] == b[2] && (a[1] < b[1] || a[1] == b[1] && a[0] < b[0])
}

/// The product that each prime computes for a product of this kind and length. A ring whose length
/// is no power of two takes the linear product, to be wrapped around afterwards.
pub const fn inner_product(kind: Kind, len: usize) -> (Kind, usize) {
    if kind.wraps() && !len.is_power_of_two() { (Kind::Tft, 2 * len - 1) } else { (kind, len) }
}

//! The cost model: the one place that chooses a method, its primes and its lanes.
//!
//! A macro asks it at expansion, a plan when it is made, and the library's build for the dispatcher of the free
//! functions. The generator's planner then only chooses the breakdown of a transform, by counting its instructions.

mod offers;
mod product;
mod ring;

pub use offers::{Condition, Offer, offers};
pub use product::{Host, Lanes, LinearProduct, Rivals, Way, is_tiny, limbs_are_short};
pub use ring::{family, narrows, takes_14_bit_primes, wide_family, wraps_in_lanes};

/// What was measured. Each number is where two ways cross on AVX2, most of them in `cargo bench --bench report -- moduli`.
pub mod measured {
    /// Up to so many terms, scalar code is done before packed words or vectors have started: for a modulus that
    /// fits 16-bit lanes, for one of up to 32 bits, and for any.
    pub const SCALAR_TERMS: [u64; 3] = [48, 200, 300];
    /// Up to so many terms, packed words are done before a multiply-add of pairs has filled its vectors.
    pub const TERMS_IN_DIGITS: u64 = 600;
    /// The greatest modulus for which a quarter of a word holds a useful sum.
    pub const MAX_PACKED_MODULUS: u64 = 64;
    /// Past this length of the shorter operand, a transform beats Karatsuba's rule modulo 2: one with kept
    /// tables on 32-bit lanes, and any.
    pub const LONGEST_CARRYLESS: [usize; 2] = [1 << 17, 1 << 21];
    /// The longest operand whose terms are scaled one by one, and the shortest partner for it.
    pub const SCALED: [usize; 2] = [2, 32];
    /// Up to this many terms by multiply-add of pairs are faster than a kernel's transforms, on AVX2 and AVX-512.
    pub const SHORT_BY_PAIRS: usize = 32;
    /// The longest product that goes in runs. They pack whole operands, and take no threads.
    pub const LONGEST_IN_RUNS: usize = 4096;
    /// Runs pack and unpack every coefficient, which few terms do not repay. They take any operand of up to this length.
    pub const ALWAYS_IN_RUNS: usize = 160;
    /// They also take a product whose one operand is at most so many times as long as the other.
    pub const MOST_LOPSIDED_RUNS: usize = 8;
    /// An even modulus has no sums on lanes, so runs take all its products whose operands have at least this length.
    pub const LEAST_EVEN_RUNS: usize = 8;
    /// A short transform costs as much as the next multiple of this length.
    pub const TRANSFORM_STEP: usize = 128;

    /// What a coefficient costs by transforms modulo one prime on 32-bit lanes, in schoolbook terms on such lanes.
    pub const ONE_PRIME: usize = 20;
    /// [`ONE_PRIME`] in terms that are packed into words.
    pub const ONE_PRIME_IN_DIGITS: usize = 80;
    /// [`ONE_PRIME`] in terms of runs, which take no set-up.
    pub const ONE_PRIME_IN_RUNS: usize = 22;
    /// [`ONE_PRIME`] in terms by multiply-add of pairs: on up to eight lanes, and on more.
    pub const ONE_PRIME_IN_PAIRS: [usize; 2] = [160, 130];
    /// What a coefficient costs for each of several primes, on 32-bit lanes and on 64-bit ones, in terms on 32-bit lanes.
    pub const EACH_PRIME_IN_LANES: [usize; 2] = [26, 48];
    /// [`EACH_PRIME_IN_LANES`] in terms of runs.
    pub const EACH_PRIME_IN_RUNS: [usize; 2] = [40, 56];
    /// [`EACH_PRIME_IN_LANES`] in scalar terms.
    pub const EACH_PRIME_IN_WORDS: [usize; 2] = [7, 12];
    /// [`EACH_PRIME_IN_LANES`] in scalar terms of which only the low word counts.
    pub const EACH_PRIME_IN_LOW_WORDS: [usize; 2] = [10, 18];

    /// The longest operand of a schoolbook product modulo 2^64.
    pub const LONGEST_WRAPPING_SCHOOLBOOK: usize = 64;
    /// Scalar code takes a shorter number of up to so many limbs: beside one that is no more than twice as
    /// long, and beside any. A lopsided product has cheaper transforms.
    pub const LONGEST_SCALAR_LIMBS: [usize; 2] = [crate::MAX_SHORT_LIMBS, 64];
    /// The shortest operand that Karatsuba's rule splits, in limbs and in words of bits.
    pub const LEAST_SPLIT: [usize; 2] = [28, 17];
    /// Up to this length, a division for each coefficient costs a kernel less than the fixed work of several primes.
    pub const MAX_LEN_WITHOUT_PRIMES: usize = 24;
    /// Below this size, a schoolbook product modulo a prime without roots beats a multimodular one.
    pub const LEAST_MULTIMODULAR_SIZE: usize = 64;
    /// A ring of 32-bit words repays their narrowing to 16-bit lanes from this degree.
    pub const LEAST_NARROWED_DEGREE: usize = 256;
    /// The longest linear product on roots of any smooth order: for operands of any length, and for fixed ones or a ring. All
    /// products take the one size, which the shorter ones must be able to afford.
    pub const LONGEST_ON_OWN_ROOTS: [usize; 2] = [1536, 1 << 13];
    /// The least and the greatest order of a whole transform's root for which 14-bit primes pay. They have roots of
    /// order 512, so a longer product has larger leaves.
    pub const ORDERS_ON_14_BITS: [u64; 2] = [256, 4096];
    /// What a 14-bit prime costs with its share of the base change, over its product alone.
    pub const WITH_BASE_CHANGE: f64 = 1.25;
    /// What a coefficient modulo a power of two costs through two primes, and through one with IFMA, in terms that wrap around.
    pub const PRIMES_IN_WRAPPING_TERMS: [u64; 2] = [520, 380];
    /// What 100 terms of a linear product count in terms that wrap around. Its runs reach past its ends, and its rival truncates.
    pub const LINEAR_WRAPPING_PERCENT: u64 = 150;
    /// What each row of a Toeplitz matrix costs beside its own terms, in terms that wrap around.
    pub const TOEPLITZ_OVERHEAD: usize = 40;
    /// A modulus gets tables of its own once it has had products of so many coefficients. By then multimodular
    /// products have cost it more than a primality test and the first tables do.
    pub const EARNING_LEN: usize = 1400;
}

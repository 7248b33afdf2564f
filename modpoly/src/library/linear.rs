//! The one place that chooses how a free function multiplies, by the lengths and the modulus.
//!
//! | Way | Where | Set-up for a new modulus |
//! |---|---|---|
//! | scalar, by definition | few terms, or a short operand and no vector way | a division |
//! | carry-less | modulo 2 | none |
//! | digits of natural numbers | a tiny modulus, and a short operand | a division |
//! | runs of sums on vectors | a short product modulo up to 2^31, on AVX2 or AVX-512 | a division |
//! | vectors, by definition | a short operand | a few divisions |
//! | one 27- to 31-bit prime | the exact product is below it | a few divisions |
//! | the modulus's own roots | it has them, and has been used enough | a primality test and tables |
//! | two or three 30-bit primes | a modulus up to 2^32, unless 50-bit primes are faster | a few divisions |
//! | 50-bit primes | all else | a few divisions |
//!
//! The thresholds are where `cargo bench --bench report -- moduli` has the ways cross, on AVX2.

use super::job::{Direct, Job, Way, Way32};
use super::short::{MAX_PACKED_MODULUS, fits_digits};
use super::{Lanes, Output, cache, on_large_primes, on_small_primes};
use crate::composed::Primes;
use crate::engine::Rootless;
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::program::{Program, has_carryless};
use crate::threads::Threads;
use alloc::sync::Arc;
use core::cell::LazyCell;
use modpoly_core::crt::Family;
use modpoly_core::{Kind, Multiply};
use modpoly_programs::scalars::runs::HalfWords;

/// Up to this many terms, scalar code is done before packed words or vectors have started.
#[inline]
const fn scalar_terms(modulus: u64) -> u64 {
    match modulus {
        ..=MAX_PACKED_MODULUS => 80,
        _ if modulus >> 32 == 0 => 200,
        _ => 300,
    }
}

/// Past this length of the shorter operand, a transform beats Karatsuba's rule modulo 2: one with kept
/// tables on 32-bit lanes, and any.
const LONGEST_CARRYLESS: [usize; 2] = [1 << 17, 1 << 21];

/// The longest operand whose terms are scaled one by one, and the shortest partner for it.
const SCALED: [usize; 2] = [2, 32];

/// The longest product that goes in runs. They pack whole operands, and take no threads.
const LONGEST_IN_RUNS: usize = 4096;

/// A short transform costs as much as the next multiple of this length.
const TRANSFORM_STEP: usize = 128;

/// What the coefficient of a product costs by one transform, in terms by definition.
mod worth {
    /// Modulo a single prime on 32-bit lanes, in terms on such lanes, and in packed ones.
    pub const SINGLE: usize = 20;
    pub const SINGLE_IN_DIGITS: usize = 80;
    /// The same in terms of runs, which cost half as much as other terms on lanes.
    pub const SINGLE_IN_RUNS: usize = 48;
    /// For each of several primes, a small one and a large one, in terms on 32-bit lanes.
    pub const IN_LANES: [usize; 2] = [26, 48];
    /// The same in scalar terms, and in those of which only the low word counts.
    pub const IN_WORDS: [usize; 2] = [7, 12];
    pub const IN_LOW_WORDS: [usize; 2] = [10, 18];
}

/// The terms in a window of `len` coefficients, at most 2^60.
#[inline]
const fn terms([long, short]: [usize; 2], len: usize) -> u64 {
    short as u64 * if len < long { len } else { long } as u64
}

/// The terms for each coefficient that a transform would compute, at most `short`. A low product has
/// half of them.
#[inline]
const fn density([long, short]: [usize; 2], from: usize, len: usize) -> usize {
    let is_halved = from == 0 && len <= long && 2 * short > long;
    let transformed = (long + short - 1 - from).next_multiple_of(TRANSFORM_STEP);
    ((terms([long, short], len) >> is_halved as u32) / transformed as u64) as usize
}

// With a 32-bit `usize` too, the longest products must not look sparse.
const _: () = assert!(density([1 << 29; 2], 0, 1 << 29) == 1 << 27);

/// Writes the coefficients of a linear product from degree `from` on.
///
/// # Safety
/// The modulus is at least 2 and fits the word, or is 0 for 2^64 in scalar code. The output lies
/// within the product, which has at most `MAX_LEN` coefficients.
#[inline]
pub(crate) unsafe fn product<W: Unsigned>(
    [a, b]: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: Output<W>,
) -> Result<(), Error> {
    let operands = if a.len() < b.len() { [b, a] } else { [a, b] };
    let job = Job { operands, modulus, from, len: out.len() };
    // SAFETY: the caller's promise.
    unsafe {
        if modulus == 0 || terms(job.lens(), job.len) <= scalar_terms(modulus) {
            job.by_scalars(out)
        } else {
            by_the_best_way(job, out)
        }
    }
}

/// # Safety
/// As for [`product`].
#[inline(never)]
unsafe fn by_the_best_way<W: Unsigned>(job: Job<W>, out: Output<W>) -> Result<(), Error> {
    let ([long, short], modulus) = (job.lens(), job.modulus);
    let density = density([long, short], job.from, job.len);
    let shape = Shape { modulus, short, product_len: job.product_len(), len: job.len, density };
    // SAFETY: the way is chosen for this job; the rest is the caller's promise.
    unsafe { job.run(shape.best_way(), out) }
}

/// All that the choice depends on.
struct Shape {
    modulus: u64,
    /// The length of the shorter operand.
    short: usize,
    product_len: usize,
    /// The length of the window.
    len: usize,
    density: usize,
}

/// The primes for a product modulo a number without roots.
struct BestPrimes {
    /// If absent, they are *large*: of the narrow or the wide family, on 64-bit lanes.
    small: Option<&'static Arc<Primes<u32>>>,
    count: usize,
}

impl BestPrimes {
    /// What a coefficient costs by all of them, given its cost by one of either sort.
    fn worth(&self, [small, large]: [usize; 2]) -> usize {
        self.count * if self.small.is_some() { small } else { large }
    }
}

impl Shape {
    fn best_way(&self) -> Way {
        let Self { modulus, short, product_len, density, .. } = *self;
        let longest_carryless = LONGEST_CARRYLESS[usize::from(product_len > cache::CACHED_LEN)];
        if modulus == 2 && short <= longest_carryless && has_carryless() {
            return Way::Bits;
        }
        if density <= worth::SINGLE_IN_DIGITS && fits_digits(modulus, short) {
            return Way::Digits;
        }
        let primes = LazyCell::new(|| self.best_primes());
        if modulus >> 32 == 0 {
            let engine = LazyCell::new(|| {
                let most = u128::from(modulus - 1).pow(2) * short as u128;
                cache::single_prime(most.try_into().ok()?, product_len)
            });
            // From 2^31, a term on lanes is reduced by itself, at twice the cost.
            let rival = || match *engine {
                Some(_) => worth::SINGLE,
                None => primes.worth(worth::IN_LANES) >> (modulus >> 31),
            };
            let lacks_roots = || cache::own_roots::<u32>(modulus, product_len).is_none();
            if short > SCALED[0]
                && product_len <= LONGEST_IN_RUNS
                && HalfWords::<u32>::serve(modulus)
                && (density <= worth::SINGLE_IN_RUNS || density <= 2 * rival() && lacks_roots())
            {
                return Way::Runs;
            }
            if let Some(way) = self.direct(rival) {
                return Way::Lanes32(Way32::Direct(way));
            }
            if density > worth::SINGLE / 4
                && let Some(engine) = *engine
            {
                return Way::Lanes32(Way32::SinglePrime(engine));
            }
        } else if let Some(way) = self.direct(|| 0) {
            return Way::Lanes64(way);
        }
        let worth = if modulus.is_power_of_two() { worth::IN_LOW_WORDS } else { worth::IN_WORDS };
        if density <= worth[0] || density <= primes.worth(worth) {
            return Way::Scalars;
        }
        match primes.small {
            Some(small) => Way::Lanes32(Way32::SmallPrimes(small)),
            None => Way::LargePrimes(cache::primes(self.large_family(), product_len)),
        }
    }

    fn large_family(&self) -> Family {
        Family::for_product(self.modulus, Kind::Tft, self.product_len)
    }

    /// The small primes if their transforms take no more vectors than those of the large ones, unless
    /// these have IFMA.
    fn best_primes(&self) -> BestPrimes {
        let needed =
            |family: Family| family.needed(self.short as u64, [self.modulus - 1; 2], false);
        let large = BestPrimes { small: None, count: needed(self.large_family()) };
        if self.modulus > 1 << 32 || self.product_len > cache::CACHED_LEN {
            return large;
        }
        let (small, rival) = (on_small_primes(), on_large_primes());
        // The large primes repay threads from a shorter length on, and then win with any helper.
        let only_large_are_shared =
            (rival.parallel_from..small.parallel_from).contains(&(self.product_len + 1));
        if Threads::new(0, only_large_are_shared).count() > 1 {
            return large;
        }
        let count = needed(Family::Small);
        let is_faster = rival.form != Multiply::Ifma
            && count * rival.geometry.lanes <= large.count * small.geometry.lanes;
        if is_faster { BestPrimes { small: Some(cache::small_primes()), count } } else { large }
    }

    /// The way on the modulus itself, if there is one. `rival` gives the worth of other transforms.
    #[inline]
    fn direct<L: Lanes>(&self, rival: impl Fn() -> usize) -> Option<Direct<L>> {
        let Self { modulus, density, .. } = *self;
        if density > worth::SINGLE {
            let roots = cache::own_roots(modulus, self.product_len);
            if roots.is_some() || density > rival() {
                return roots.map(Direct::Roots);
            }
        }
        if modulus == 2 || L::WIDTH == 64 && modulus.is_power_of_two() {
            return None;
        }
        let program = Program::choose(L::products(), modulus);
        // Scalars sum products as fast as 64-bit lanes do, unless those are IFMA's. On lanes,
        // the reduction of a sum needs an odd modulus.
        let sums_pay = L::WIDTH == 32 || program.outline.form == Multiply::Ifma;
        let has_sums = sums_pay && modulus % 2 == 1;
        let longest_scaled = if has_sums || L::WIDTH == 64 { SCALED[0] } else { worth::SINGLE };
        let scales = self.short <= longest_scaled && self.len >= SCALED[1];
        // SAFETY: the program was chosen for the modulus and this processor.
        let rootless =
            (has_sums || scales).then(|| unsafe { Rootless::new(program, modulus) })??;
        Some(Direct::Terms(rootless, !scales))
    }
}

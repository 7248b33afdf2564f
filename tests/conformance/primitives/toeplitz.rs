//! The sums of products that 16-bit lanes reduce only once, at the ends of their range.

use super::contract::Contract;
use super::primes;
use crate::suite::trial;
use libtest_mimic::Trial;
use modpoly::__private::{Reduction, Simd, is_available};
use modpoly_workspace::inputs::Random;

const CONTRACT: Contract = Contract { reduction: Reduction::Signed, word_bits: 16 };
/// A multiple of every number of lanes.
const TERMS: usize = 32;

/// The upper half of the product of the factors and the words, modulo a prime.
///
/// # Safety
/// The processor must have the back end's instructions.
type Run = unsafe fn(u64, [i16; TERMS], &[i16; 2 * TERMS]) -> Vec<i16>;

macro_rules! back_end {
    ($target:meta, $simd:ident) => {{
        #[cfg($target)]
        unsafe fn run(p: u64, mut factors: [i16; TERMS], words: &[i16; 2 * TERMS]) -> Vec<i16> {
            use modpoly::__private::lanes::$simd::words16::signed::*;
            const VECTORS: usize = TERMS / LANES;
            let mut results = vec![0; TERMS];
            let (factors, words) = (factors.as_mut_ptr().cast(), words.as_ptr().cast::<Word>());
            // SAFETY: the caller vouches for the instructions, and each array is whole vectors.
            unsafe {
                for at in (0..TERMS).step_by(LANES) {
                    store_at(factors, 0, at, in_pair_order(load_at(factors, 0, at)));
                }
                let m = &modulus(p as Word, &CONTRACT.field(p));
                let sums = toeplitz::<VECTORS, VECTORS>(factors, words.add(TERMS), m);
                for (row, x) in sums.into_iter().enumerate() {
                    store_at(results.as_mut_ptr().cast(), row * LANES, 0, x);
                }
            }
            results
        }
        (stringify!($simd), core::cfg_select! { $target => { Some(run as Run) } _ => { None } })
    }};
}

pub fn trials() -> impl Iterator<Item = Trial> {
    let back_ends = [
        back_end!(all(), scalar),
        back_end!(target_arch = "x86_64", sse42),
        back_end!(target_arch = "x86_64", avx2),
        back_end!(target_arch = "x86_64", avx512),
        back_end!(target_arch = "aarch64", neon),
        back_end!(target_feature = "simd128", simd128),
    ];
    back_ends.into_iter().map(|(name, run): (_, Option<Run>)| {
        let simd = Simd::named(name).expect("an instruction set");
        let run = run.filter(|_| is_available(simd, Reduction::Signed));
        let check = move || {
            let run = run.expect("this processor cannot run the back end");
            primes::at_the_ends(CONTRACT).into_iter().for_each(|prime| check(run, prime));
        };
        trial(&format!("sums of pairs of {name}"), check).with_ignored_flag(run.is_none())
    })
}

/// A sum `s` comes out within `p / 2` of `s / B`, as long as that is a signed word.
fn check(run: Run, prime: u64) {
    let (p, mut random) = (prime as i64, Random(prime));
    let greatest_sum = (1 << 31) - 1 - (p << 15);
    for word in [p / 2, p, i16::MAX.into()] {
        let factor = (greatest_sum / (TERMS as i64 * word)).min(i16::MAX.into());
        // The first four cases make every sum as large as can be, with either sign.
        for case in 0..8 {
            let mut value = |end: i64, sign_bit: usize| match case {
                0..4 => (if case >> sign_bit & 1 == 0 { end } else { -end }) as i16,
                _ => (random.below(2 * end as usize + 1) as i64 - end) as i16,
            };
            let factors = std::array::from_fn(|_| value(factor, 0));
            let words = std::array::from_fn(|_| value(word, 1));
            // SAFETY: a trial runs only on a back end that this processor has.
            for (k, result) in (TERMS..).zip(unsafe { run(prime, factors, &words) }) {
                let sum: i64 =
                    (0..TERMS).map(|i| i64::from(factors[i]) * i64::from(words[k - i])).sum();
                let error = (i64::from(result) << 16) - sum;
                assert!(
                    error % p == 0 && error.abs() <= p << 15,
                    "{sum} modulo {p} gives {result}"
                );
            }
        }
    }
}

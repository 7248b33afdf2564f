//! Range analysis trusts an interval for each lane primitive. These trials hold every primitive to
//! its interval and to its value, on every back end.
//!
//! The intervals and the encodings are written out again here, so that a mistake in the library
//! cannot also be in its test.

mod back_ends;
mod claims;
mod contract;
mod primes;
mod tester;
mod toeplitz;

use crate::suite::{thinning, trial};
use libtest_mimic::Trial;
use modpoly::__private::{Simd, is_available};
use tester::Tester;

pub fn trials() -> Vec<Trial> {
    let of = |back_end: back_ends::BackEnd| {
        let back_ends::BackEnd { simd, contract, run } = back_end;
        let name =
            format!("primitives of {simd}::words{}::{}", contract.word_bits, contract.reduction);
        let run = run.filter(|_| is_available(simd, contract.reduction));
        let check = move || {
            let run = run.expect("this processor cannot run the back end");
            // An x86-64 host runs these only in the thinned runs, so there they must get every prime.
            let step = if [Simd::Neon, Simd::Simd128].contains(&simd) { 1 } else { thinning() };
            // From the greatest down: that one leaves the least room, and is never skipped.
            for prime in primes::at_the_ends(contract).into_iter().rev().step_by(step) {
                claims::check_all(&mut Tester::new(contract, prime, run));
            }
        };
        trial(&name, check).with_ignored_flag(run.is_none())
    };
    back_ends::all().into_iter().map(of).chain(toeplitz::trials()).collect()
}

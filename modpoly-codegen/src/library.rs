//! The general-size library: programs for classes of primes, which the runtime crate expands once.

use crate::arithmetic::Prime;
use crate::emit::{module, side_by_side};
use crate::job::Job;
use crate::plan::planner::default_plan;
use crate::program::Program;
use crate::spec::Target;
use modpoly_core::crt::Family;
use modpoly_core::{Multiply, Simd};

/// The class that holds a family of transform primes.
pub fn class_of(family: Family) -> Prime {
    Prime::Between(1 << 34, 1 << family.bits())
}

/// The classes of prime that get a program of their own, the fastest first. Each step up in width
/// costs reductions, and each class costs build time, so slower instruction sets get fewer.
fn classes(simd: Simd, word_bits: u32) -> Vec<Prime> {
    let below = |bits: u32| Prime::Between(3, u64::MAX >> (64 - bits));
    let goldilocks = Multiply::Goldilocks.primes(64).map_or(0, |primes| primes.0);
    let to_50_bits = [Family::Narrow, Family::Wide].map(class_of);
    let larger = [below(62), Prime::Known(goldilocks), below(64)];
    match (word_bits, simd) {
        (32, Simd::Scalar | Simd::Sse42) => [30, 32].map(below).into(),
        (32, _) => [27, 29, 30, 31, 32].map(below).into(),
        (_, Simd::Avx512) => [&to_50_bits[..], &[below(60)], &larger].concat(),
        (_, Simd::Avx2) => [&to_50_bits[1..], &larger].concat(),
        _ => larger.into(),
    }
}

/// The jobs of the library for one width of word, the preferred first.
pub fn jobs(target: Target, word_bits: u32) -> Vec<Job> {
    let of = |&simd: &Simd| {
        classes(simd, word_bits).into_iter().map(move |prime| Job::general(prime, word_bits, simd))
    };
    let mut jobs: Vec<_> =
        target.instruction_sets().iter().flat_map(of).filter(Job::has_table).collect();
    // Without IFMA, the doubles of AVX2 take fewer instructions for each lane than AVX-512 does.
    jobs.sort_by_key(|job| ![Family::Narrow, Family::Wide].map(class_of).contains(&job.prime));
    jobs
}

/// The modules of the library, and the statics `WORDS32` and `WORDS64` that list its programs.
pub fn items(target: Target) -> String {
    let (mut named, mut lists) = (Vec::new(), String::new());
    for word_bits in [32, 64] {
        let mut list = String::new();
        for (index, job) in jobs(target, word_bits).into_iter().enumerate() {
            let name = format!("{}_words{word_bits}_class{index}", job.simd);
            list += &format!("&{name}::PROGRAM, ");
            named.push((name, job));
        }
        lists += &format!(
            "pub static WORDS{word_bits}: &[&runtime::Program<u{word_bits}>] = &[{list}];\n"
        );
    }
    side_by_side(&named, |(name, job)| module(name, &Program::generate(job, &default_plan(job))))
        + &lists
}

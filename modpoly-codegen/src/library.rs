//! The general-size library: programs for classes of primes, which the runtime crate expands once.

use crate::arithmetic::Prime;
use crate::emit::shared::{self, Member};
use crate::expr::Tables;
use crate::generator::Generator;
use crate::job::Job;
use crate::plan::planner::default_plan;
use crate::program::Program;
use crate::side_by_side::side_by_side;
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

/// The modules `words32` and `words64`, each with a static `PROGRAMS`.
///
/// The programs for one width of word share the functions above their passes. Compiling those for
/// each would take as long again as all the passes do.
pub fn items(target: Target) -> String {
    let family = |word_bits: &u32| {
        let jobs = jobs(target, *word_bits);
        let members = side_by_side(&jobs, member);
        shared::module(&format!("words{word_bits}"), &shared_program(&jobs[0], &members), &members)
    };
    side_by_side(&[32, 64], family).concat()
}

/// The passes and the tables of one job.
pub fn member(job: &Job) -> Member {
    let generator = Generator::new(job, &default_plan(job));
    Member::new(
        &generator.context,
        Tables::clone(&generator.tables()),
        &Program::passes_of(&generator),
    )
}

/// The functions that serve all these members. Any job of theirs gives the same.
pub fn shared_program(job: &Job, members: &[Member]) -> Program {
    let cases: Vec<_> = members.iter().map(|member| (&member.tables, &member.sizes[..])).collect();
    Program::for_cases(Generator::uncalibrated(job, &default_plan(job)), &cases)
}

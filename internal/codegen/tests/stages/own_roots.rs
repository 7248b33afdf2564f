//! Which kernels with `modulus` work on that modulus's own roots, and that their plans say so.

use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::planner::candidates;
use modpoly_core::Simd;
use modpoly_spec::{Spec, Target};

const NTRU_PRIME: &str = "tft, ring = \"x^761 - x - 1\", modulus = 4591, word = u16";

fn selected(spec: &str) -> Vec<(Job, RuleTree)> {
    Spec::from_text(spec).unwrap().select(Target::X86_64, None).unwrap()
}

/// The size of the transform, unless it takes several primes.
fn own_size(job: &Job) -> Option<usize> {
    job.multimodular.is_none().then(|| job.size())
}

#[test]
fn a_small_prime_takes_the_roots_that_it_has() {
    assert!(selected(NTRU_PRIME).iter().all(|(job, _)| own_size(job) == Some(1728)));
    for (spec, size) in [
        ("tft, L = 1521, modulus = 4591", Some(1728)),
        ("cyclic, L = 1728, modulus = 4591", Some(1728)),
        ("negacyclic, L = 4096, modulus = 3329", Some(4096)),
        ("cyclic, L = 61, modulus = 3", Some(128)),
        // Too few roots, no prime, too large a prime, too wide a word, and too many shorter products.
        ("tft, L = 1521, modulus = 7879", None),
        ("tft, L = 1521, modulus = 4593", None),
        ("tft, L = 1521, modulus = 16741", None),
        ("tft, L = 1521, modulus = 4591, word = u64", None),
        ("tft, L = 4000, modulus = 4591", None),
    ] {
        assert_eq!(own_size(&Spec::from_text(spec).unwrap().job(Simd::Avx2)), size, "{spec}");
    }
}

#[test]
fn every_plan_leads_back_to_its_job() {
    for spec in [NTRU_PRIME, "tft, L = 1000, modulus = 4591", "cyclic, L = 509, modulus = 7681"] {
        let spec = Spec::from_text(spec).unwrap();
        for job in Target::X86_64.instruction_sets().map(|simd| spec.job(simd)) {
            assert!(
                candidates(&job).iter().all(|plan| spec.job_for(job.simd, plan) == job),
                "{job:?}"
            );
        }
    }
}

/// Users have stored such plans.
#[test]
fn a_plan_for_several_primes_keeps_them() {
    let plan = "parallel(65536, short(18, truncate(4, fma(split(8, split(8, block(32, definition(2))))))))";
    let (job, found) =
        &selected(&format!("tft, L = 1521, modulus = 4591, simd = avx2, plan = {plan}"))[0];
    assert_eq!((own_size(job), found.to_string().as_str()), (None, plan));
}

/// Leaves of 32 words would overflow their sums, and AVX-512 has no shorter ones.
#[test]
fn an_instruction_set_without_leaves_gives_way_to_the_next() {
    let spec = "tft, L = 1000, modulus = 8191";
    assert_eq!(selected(spec)[0].0.simd, Simd::Avx2);
    assert_eq!(selected(&format!("{spec}, simd = avx512"))[0].0.simd, Simd::Avx512);
}

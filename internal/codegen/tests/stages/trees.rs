//! Random jobs with random rule trees.

use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::plan::{BINARY_RADICES, RuleTree};
use modpoly_codegen::planner::{candidates, complete};
use modpoly_codegen::rules;
use modpoly_core::support::suitable_below;
use modpoly_core::{Kind, Simd};
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Every length that `job` draws divides half of this.
const ORDER: u64 = 315 << 10;

pub fn prime_of(job: &Job) -> u64 {
    job.prime.bounds().1
}

fn job(roles: Vec<Role>) -> impl Strategy<Value = Job> {
    let bits = select(vec![
        10u32, 12, 13, 14, 15, 16, 24, 27, 28, 29, 30, 31, 32, 35, 47, 49, 50, 59, 61, 62, 63, 64,
    ]);
    let ring_len = (select(vec![1, 1, 1, 3, 5, 7, 9, 15, 21]), 0..10u32)
        .prop_map(|(odd, log)| (odd << log).min(512));
    (select(roles), bits, select(Simd::ALL), ring_len, 1..=512usize).prop_map(
        |(role, bits, simd, ring_len, len)| {
            let len = match role {
                Role::Tft => len.next_power_of_two(),
                _ if role.kind().wraps() => ring_len,
                _ => len,
            };
            // A small prime has only the roots that this length needs.
            let order = if bits <= 16 { 2 * role.kind().transform_size(len) as u64 } else { ORDER };
            let mut primes = (bits..).filter_map(|bits| {
                Some((bits, suitable_below(u64::MAX >> (64 - bits), order).next()?))
            });
            let (bits, prime) = primes.next().unwrap();
            let word_bits = bits.next_power_of_two();
            let job = Job::new(role, len, Prime::Known(prime), word_bits, simd);
            if job.has_table() { job } else { Job { simd: Simd::Scalar, ..job } }
        },
    )
}

pub fn products() -> Vec<Role> {
    Kind::ALL.iter().copied().map(Role::Product).collect()
}

pub fn transforms() -> Vec<Role> {
    vec![Role::Dft(Kind::Cyclic), Role::Dft(Kind::Negacyclic), Role::Tft]
}

/// A job of one of these roles, with any valid plan for it.
pub fn planned(roles: Vec<Role>) -> impl Strategy<Value = (Job, RuleTree)> {
    (job(roles), any::<[Index; 16]>()).prop_map(|(job, picks)| {
        let mut plan = picks[0].get(&candidates(&job)).clone();
        for ((name, setting), pick) in rules::settings().zip(picks[10..].iter().cycle()) {
            let default = plan.settings.get(name).copied();
            let values: Vec<_> = setting.search.samples().into_iter().chain(default).collect();
            plan.settings.insert(name, *pick.get(&values));
        }
        let tree = plan.tree.as_mut().unwrap();
        tree.radices.retain(|radix| radix % 2 == 1);
        let odd = tree.radices.len();
        tree.radices.rotate_left(picks[15].index(odd + 1));
        let (mut rest, mut picks) =
            (job.size() / tree.radices.iter().product::<usize>() / tree.bottom, picks[1..].iter());
        while rest > 1 {
            tree.radices.push(rest.min(*picks.next().unwrap().get(&BINARY_RADICES)));
            rest /= tree.radices[tree.radices.len() - 1];
        }
        let plan = complete(&job, plan);
        assert_eq!(plan.check(&job), Ok(()));
        (job, plan)
    })
}

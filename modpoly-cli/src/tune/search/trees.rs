//! Variations of one rule tree, and the one library that runs them all.

use modpoly_codegen::job::Job;
use modpoly_codegen::passes::slots;
use modpoly_codegen::plan::{BINARY_RADICES, Plan, Tree};
use modpoly_codegen::program::Program;
use modpoly_core::Schedule;
use std::collections::BTreeSet;

pub const TRUNCATION_RADICES: [usize; 2] = [2, 4];

/// The same job, with its transform halved so many times.
pub fn shrunk(job: &Job, halvings: usize) -> Job {
    if halvings == 0 { *job } else { Job { len: job.size() >> halvings, lens: [None; 2], ..*job } }
}

/// The radices that the schedule takes from this size down.
pub fn chain(schedule: &Schedule, size: usize) -> Vec<usize> {
    let sizes = std::iter::successors(Some(size), |&size| {
        (size > schedule.span).then(|| size / schedule.radix(size))
    });
    sizes.filter(|&size| size > schedule.span).map(|size| schedule.radix(size)).collect()
}

pub fn with_binary_radices(plan: &Plan, binary: &[usize]) -> Plan {
    let replace = |tree: &Tree| {
        let odd = tree.radices.iter().filter(|&radix| radix % 2 == 1);
        Tree { radices: odd.chain(binary).copied().collect(), ..tree.clone() }
    };
    Plan { tree: plan.tree.as_ref().map(replace), ..plan.clone() }
}

/// The plan's block with the passes of every radix, at every size.
pub fn with_all_radices(job: &Job, plan: &Plan) -> Program {
    let (mut all, mut schedule) = (BTreeSet::new(), plan.schedule(job));
    let free = Job { lens: [None; 2], ..*job };
    for (index, radix) in BINARY_RADICES.into_iter().enumerate() {
        for log in schedule.span.ilog2() as usize + 1..=job.binary_size().ilog2() as usize {
            schedule.radices[log] = radix.min((1 << log) / schedule.span) as u8;
            schedule.root_radices[log] = schedule.radices[log];
        }
        schedule.truncation_radix = TRUNCATION_RADICES[index % TRUNCATION_RADICES.len()];
        for halvings in 0..=(job.binary_size() / schedule.span).ilog2() as usize {
            all.extend(slots(&shrunk(&free, halvings), &schedule));
        }
        // Under any root, too.
        all.extend(
            (radix < job.binary_size() / schedule.span)
                .then_some([modpoly_core::Slot::forward(radix), modpoly_core::Slot::inverse(radix)])
                .into_iter()
                .flatten(),
        );
    }
    Program::with_slots(job, plan, all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tune::{bench::Workload, compile::Library};
    use modpoly_codegen::plan::planner::default_plan;
    use modpoly_codegen::spec::Spec;

    /// Compiled code on the real runtime; making a runner checks its result.
    #[test]
    fn random_rule_trees_give_the_product() {
        let kernel =
            crate::Kernel::of(Spec::from_text("tft, L = 1 << 15, prime = 998244353").unwrap())
                .unwrap();
        let job = kernel.main_program().0;
        let default = default_plan(&job);
        let library =
            Library::compile(with_all_radices(&job, &default), &|| true).unwrap().unwrap();
        let mut state = 1u32;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            (state >> 8) as usize % bound
        };
        for _ in 0..60 {
            let (mut radices, mut rest) =
                (Vec::new(), job.size() / default.tree.as_ref().unwrap().span);
            while rest > 1 {
                radices.push(BINARY_RADICES[below(4)].min(rest));
                rest /= radices[radices.len() - 1];
            }
            let choices = Plan {
                truncation_radix: Some(TRUNCATION_RADICES[below(2)]),
                parallel_from: Some(1 << below(17)),
                ..default.clone()
            };
            let cases = (0..4).map(|_| [0; 2].map(|_| 1 + below(job.len / 2))).collect();
            let outcome = Workload { job, threads: 0, cases }
                .runner(&library, &with_binary_radices(&choices, &radices));
            assert_eq!(outcome.err().map(|error| error.to_string()), None);
        }
    }
}

//! The pipeline, from a job and its plan to codelets that are ready to print.

use crate::arithmetic::Arithmetic;
use crate::codelet::contracts::{Contracts, Sample};
use crate::codelet::{Codelet, cut, order::interleave, ranges::place_reductions};
use crate::job::Job;
use crate::passes::{self, Pass, Sweep};
use crate::plan::{Leaf, Plan};
use crate::rules::Rules;
use modpoly_core::{Kind, Layout, Schedule, Slot};

/// One pass with its reductions in place.
pub struct Routine {
    /// Its name.
    pub slot: Slot,
    /// Its loops.
    pub sweep: Sweep,
    /// Its body: one codelet, or the parts of a long one.
    pub parts: Vec<Codelet>,
}

/// All the code for one job.
pub struct Program {
    /// What it does.
    pub job: Job,
    /// Its rule tree.
    pub plan: Plan,
    /// The order of its passes.
    pub schedule: Schedule,
    /// The intervals between its passes.
    pub contracts: Contracts,
    /// Its passes.
    pub routines: Vec<Routine>,
    /// The words of working buffer that [`Slot::Unrolled`] uses.
    pub unrolled_words: usize,
}

impl Plan {
    /// The rules under this plan's choices, for the job's largest transform.
    pub fn rules_for<'a>(&'a self, job: &Job, schedule: &'a Schedule) -> Rules<'a> {
        let layout = || Layout::new(schedule, job.size(), job.role.kind() == Kind::Negacyclic);
        match &self.tree {
            Some(tree) => Rules { schedule, leaf: &tree.leaf, layout: Some(layout()) },
            None => Rules { schedule, leaf: &Leaf::Definition(1), layout: None },
        }
    }
}

impl Program {
    /// The program for a complete plan that has passed [`Plan::check`].
    pub fn generate(job: &Job, plan: &Plan) -> Self {
        Self::with_slots(job, plan, passes::slots(job, &plan.schedule(job)))
    }

    /// The same, with the given passes.
    pub fn with_slots(job: &Job, plan: &Plan, slots: impl IntoIterator<Item = Slot>) -> Self {
        let (schedule, arithmetic) = (plan.schedule(job), job.arithmetic(plan.form));
        let rules = plan.rules_for(job, &schedule);
        let contracts = choose_contracts(job, &rules, arithmetic);
        let mut unrolled_words = 0;
        let routine = |slot| {
            let pass = Pass::of(slot, job, &rules);
            let codelet = pass.codelet(&rules);
            if pass.sweep != Sweep::Once {
                return Routine {
                    slot,
                    sweep: pass.sweep,
                    parts: vec![interleave(
                        &place_reductions(&codelet, arithmetic, contracts),
                        arithmetic,
                    )],
                };
            }
            let (parts, rows) = cut::cut(&place_reductions(
                &cut::shorten_lifetimes(&codelet),
                arithmetic,
                contracts,
            ));
            unrolled_words = rows * job.lanes();
            Routine { slot, sweep: pass.sweep, parts }
        };
        let routines = slots.into_iter().map(routine).collect();
        Self { job: *job, plan: plan.clone(), schedule, contracts, routines, unrolled_words }
    }

    /// Its form of multiplication, with the prime.
    pub fn arithmetic(&self) -> Arithmetic {
        self.job.arithmetic(self.plan.form)
    }
}

/// The samples do not depend on the plan's radices, so that any radices can be mixed.
fn choose_contracts(job: &Job, rules: &Rules, arithmetic: Arithmetic) -> Contracts {
    const TYPICAL_RADIX: usize = 8;
    const TYPICAL_PASSES: f64 = 2.0;
    let sample = |slot, runs: f64| {
        let pass = Pass::of(slot, job, rules);
        Sample { codelet: pass.codelet(rules), weight: runs / pass.scatter.len() as f64 }
    };
    let forward = sample(Slot::forward(TYPICAL_RADIX), 2.0 * TYPICAL_PASSES);
    let inverse = sample(Slot::inverse(TYPICAL_RADIX), TYPICAL_PASSES);
    if rules.schedule.span == 0 {
        return Contracts::choose(arithmetic, [&[&forward], &[&inverse], &[]]);
    }
    let (block_forward, block_inverse) =
        (sample(Slot::BlockForward, 2.0), sample(Slot::BlockInverse, 1.0));
    let multiply = sample(Slot::Multiply, 1.0);
    let samples: [&[&Sample]; 3] = [
        &[&forward, &block_forward],
        &[&inverse, &block_inverse, &multiply],
        &[&block_forward, &multiply],
    ];
    Contracts::choose(arithmetic, samples)
}

//! The search, from the bottom of the tree upwards.
//!
//! 1. Forms, blocks and leaves, in the order of the cost model, while the budget lasts.
//! 2. Radices, by dynamic programming: each size tries every radix above the best smaller tree.
//! 3. The radix of truncation, and the thresholds for short operands and for threads.
//!
//! Every inverse pass is the mirror of a forward one, so there is only one tree to search.

use super::bench::{Runner, Workload};
use super::compile::Library;
use anyhow::Result;
use indicatif::ProgressBar;
use modpoly_codegen::job::Job;
use modpoly_codegen::passes::slots;
use modpoly_codegen::plan::planner::{candidates, complete};
use modpoly_codegen::plan::{BINARY_RADICES, Plan, Tree};
use modpoly_codegen::program::Program;
use modpoly_core::{MAX_LEN, MAX_SHORT, Schedule};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// The shares of the budget by which the blocks, the radices and the thresholds are done.
const STAGE_ENDS: [f64; 3] = [0.55, 0.85, 0.92];
/// A plan replaces the default only if it takes at most this share of its time, and is faster in
/// three rounds out of four.
const REALLY_FASTER: f64 = 0.98;
/// A threshold moves only where the other way takes at most this share of the time.
const CLEARLY_FASTER: f64 = 0.9;
const TRUNCATION_RADICES: [usize; 2] = [2, 4];

/// A plan with its time over the default's.
#[derive(Clone)]
pub struct Measured {
    pub plan: Plan,
    pub ratio: f64,
}

pub struct Outcome {
    pub best: Measured,
    /// Every plan that was timed on the whole job, the fastest first.
    pub measured: Vec<Measured>,
    pub is_faster: bool,
    pub chosen: Plan,
    pub tried: usize,
    pub default_time: Duration,
}

pub struct Search<'a> {
    /// On one thread: threads have a stage of their own.
    workload: Workload,
    baseline: Runner,
    best: (Measured, Runner),
    measured: Vec<Measured>,
    tried: usize,
    clock: Clock<'a>,
}

#[derive(Clone, Copy)]
struct Clock<'a> {
    start: Instant,
    budget: Duration,
    progress: &'a ProgressBar,
}

impl Clock<'_> {
    /// Whether this share of the budget is still to pass.
    fn is_before(self, share: f64) -> bool {
        self.progress.set_position(self.start.elapsed().as_secs());
        self.start.elapsed() < self.budget.mul_f64(share)
    }

    /// How long one comparison may take.
    fn slice(self) -> Duration {
        (self.budget / 800).min(Duration::from_millis(200))
    }

    /// Compiles side by side; nothing is timed meanwhile.
    fn compile(self, programs: Vec<Program>, share: f64) -> Result<Vec<Option<Library>>> {
        std::thread::scope(|scope| {
            let compile =
                |program| scope.spawn(move || Library::compile(program, &|| self.is_before(share)));
            let builds: Vec<_> = programs.into_iter().map(compile).collect();
            builds.into_iter().map(|build| build.join().expect("a build does not panic")).collect()
        })
    }
}

impl<'a> Search<'a> {
    /// Gives nothing if the budget does not suffice to compile the default.
    pub fn run(
        job: &Job,
        default: &Plan,
        threads: usize,
        start: Instant,
        budget: Duration,
        progress: &'a ProgressBar,
    ) -> Result<Option<Outcome>> {
        let clock = Clock { start, budget, progress };
        progress.set_message("the default plan");
        let Some(Some(library)) =
            clock.compile(vec![Program::generate(job, default)], STAGE_ENDS[2])?.pop()
        else {
            return Ok(None);
        };
        let (workload, as_default) =
            (Workload::typical(job, 1), Measured { plan: default.clone(), ratio: 1.0 });
        let (baseline, best) = (
            workload.runner(&library, default)?,
            (as_default.clone(), workload.runner(&library, default)?),
        );
        let mut search =
            Self { workload, baseline, best, measured: vec![as_default], tried: 1, clock };

        search.blocks(default)?;
        let winner = search.best.0.plan.clone();
        progress.set_message("radices");
        let tuned = winner
            .tree
            .as_ref()
            .map(|_| clock.compile(vec![with_all_radices(job, &winner)], STAGE_ENDS[1]))
            .transpose()?;
        let tuned = tuned.and_then(|mut libraries| libraries.pop()?);
        if let Some(library) = &tuned {
            search.radices(library, &winner)?;
        }

        progress.set_message("the best against the default");
        let [_, median, upper] = search.best.1.against(&mut search.baseline, 8 * clock.slice());
        let is_faster = search.best.0.plan != *default && median <= REALLY_FASTER && upper < 1.0;
        let best = Measured {
            ratio: if search.best.0.plan == *default { 1.0 } else { median },
            ..search.best.0.clone()
        };
        let mut chosen = if is_faster { best.plan.clone() } else { default.clone() };
        if let Some(library) = if is_faster { tuned.as_ref() } else { Some(&library) } {
            progress.set_message("thresholds");
            search.short_operands(library, &mut chosen)?;
            search.threads(library, &mut chosen, threads)?;
        }
        let default_time = (0..5).map(|_| search.baseline.time()).min().unwrap_or_default();
        search.measured.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        Ok(Some(Outcome {
            best,
            measured: search.measured,
            is_faster,
            chosen,
            tried: search.tried,
            default_time,
        }))
    }

    /// Times a plan for the whole job.
    fn consider(&mut self, library: &Library, plan: &Plan) -> Result<()> {
        let mut runner = self.workload.runner(library, plan)?;
        let measured = Measured {
            plan: plan.clone(),
            ratio: runner.against(&mut self.baseline, self.clock.slice())[1],
        };
        self.tried += 1;
        self.measured.push(measured.clone());
        if measured.ratio < self.best.0.ratio {
            self.best = (measured, runner);
        }
        Ok(())
    }

    fn blocks(&mut self, default: &Plan) -> Result<()> {
        let job = self.workload.job;
        let mut plans = candidates(&job);
        plans.retain(|plan| plan != default);
        // The model's favourites first, but early on the best of each other form and leaf too.
        let mut seen = BTreeSet::new();
        let mut rank = |(index, plan): (usize, Plan)| {
            let is_new_form = plan.form != default.form && seen.insert((plan.form, None));
            let is_new_leaf =
                seen.insert((plan.form, plan.tree.as_ref().map(|tree| tree.leaf.clone())));
            (
                if is_new_form {
                    index.min(7)
                } else if is_new_leaf {
                    index / 3
                } else {
                    index
                },
                plan,
            )
        };
        let mut ranked: Vec<_> = plans.into_iter().enumerate().map(&mut rank).collect();
        if job.role.is_product() && job.len <= MAX_SHORT && default.tree.is_some() {
            ranked.push((0, complete(&job, Plan::bare(default.form, None))));
        }
        ranked.sort_by_key(|ranked| ranked.0);
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(8);
        for batch in ranked.chunks(cores).take_while({
            let clock = self.clock;
            move |_| clock.is_before(STAGE_ENDS[0])
        }) {
            self.clock.progress.set_message(format!(
                "blocks: best so far {:.3} of the default's time",
                self.best.0.ratio
            ));
            let programs = batch.iter().map(|(_, plan)| Program::generate(&job, plan)).collect();
            for (library, (_, plan)) in
                self.clock.compile(programs, STAGE_ENDS[0])?.iter().zip(batch)
            {
                library.iter().try_for_each(|library| self.consider(library, plan))?;
            }
        }
        Ok(())
    }

    fn radices(&mut self, library: &Library, winner: &Plan) -> Result<()> {
        let (job, Some(tree)) = (self.workload.job, &winner.tree) else { return Ok(()) };
        // For each level above the block, the best binary radices from there down.
        let mut best: Vec<Vec<usize>> = vec![Vec::new()];
        let levels = (job.binary_size() / tree.span).ilog2() as usize;
        for level in 1..=levels {
            let (mut fastest, smaller) =
                (None::<(Vec<usize>, Runner)>, shrunk(&job, levels - level));
            for radix in BINARY_RADICES.into_iter().filter(|radix| radix.ilog2() as usize <= level)
            {
                if !self.clock.is_before(STAGE_ENDS[1]) {
                    return Ok(());
                }
                let radices = [&[radix], &best[level - radix.ilog2() as usize][..]].concat();
                let plan = with_binary_radices(winner, &radices);
                if level == levels {
                    self.consider(library, &plan)?;
                    continue;
                }
                let mut runner = Workload::typical(&smaller, 1).runner(library, &plan)?;
                self.tried += 1;
                if fastest
                    .as_mut()
                    .is_none_or(|(_, rival)| runner.against(rival, self.clock.slice())[1] < 1.0)
                {
                    fastest = Some((radices, runner));
                }
            }
            best.extend(fastest.map(|(radices, _)| radices));
        }
        let plan = self.best.0.plan.clone();
        let mut others = TRUNCATION_RADICES
            .into_iter()
            .filter(|&radix| plan.truncation_radix.is_some_and(|own| own != radix));
        others.try_for_each(|radix| {
            self.consider(library, &Plan { truncation_radix: Some(radix), ..plan.clone() })
        })
    }

    /// The time of the first plan over the second's, unless the budget is spent.
    fn compare(
        &mut self,
        library: &Library,
        workload: &Workload,
        plans: [Plan; 2],
    ) -> Result<Option<f64>> {
        if !self.clock.is_before(STAGE_ENDS[2]) {
            return Ok(None);
        }
        self.tried += 2;
        let mut second = workload.runner(library, &plans[1])?;
        Ok(Some(workload.runner(library, &plans[0])?.against(&mut second, self.clock.slice())[1]))
    }

    fn short_operands(&mut self, library: &Library, plan: &mut Plan) -> Result<()> {
        let job = self.workload.job;
        let Some(limit) = plan.short_up_to.filter(|_| job.lens == [None; 2]) else { return Ok(()) };
        let ways = [MAX_SHORT, 0].map(|len| Plan { short_up_to: Some(len), ..plan.clone() });
        for short in [8, 16, 24, 32, 48, 64]
            .into_iter()
            .filter(|short| 16 * short <= job.len && !job.role.kind().wraps())
        {
            let workload = Workload {
                cases: vec![[short, job.len.min(1 << 15) - short]],
                ..self.workload.clone()
            };
            match self.compare(library, &workload, ways.clone())? {
                Some(ratio) if short > limit && ratio <= CLEARLY_FASTER => {
                    plan.short_up_to = Some(short)
                }
                Some(ratio) if short <= limit && 1.0 / ratio <= CLEARLY_FASTER => {
                    plan.short_up_to = plan.short_up_to.min(Some(short - 1))
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// From the largest size down, as long as threads pay.
    fn threads(&mut self, library: &Library, plan: &mut Plan, threads: usize) -> Result<()> {
        let (job, Some(tree), Some(threshold)) =
            (self.workload.job, plan.tree.clone(), plan.parallel_from)
        else {
            return Ok(());
        };
        let mut binary: Vec<_> =
            tree.radices.iter().copied().filter(|radix| radix % 2 == 0).collect();
        let schedule = plan.schedule(&job);
        for halvings in 0..=(job.binary_size() / tree.span).ilog2() as usize {
            let smaller = shrunk(&job, halvings);
            let (size, is_near) = (smaller.size(), smaller.size() <= 4 * threshold);
            if threads == 1
                || size < 1 << 12
                || (halvings > 0 && !job.role.has_smaller_sizes())
                || job.lens != [None; 2] && halvings > 0
            {
                break;
            }
            if halvings > 0 {
                binary = chain(&schedule, smaller.binary_size());
            }
            let ways = [1, 2 * MAX_LEN].map(|from| Plan {
                parallel_from: Some(from),
                ..with_binary_radices(plan, &binary)
            });
            let ratio = if is_near {
                self.compare(library, &Workload::typical(&smaller, threads), ways)?
            } else {
                None
            };
            match ratio {
                Some(ratio) if ratio <= CLEARLY_FASTER => {
                    plan.parallel_from = plan.parallel_from.min(Some(size))
                }
                Some(ratio) => {
                    plan.parallel_from = plan.parallel_from.max((ratio > 1.0).then_some(2 * size));
                    break;
                }
                None => {}
            }
        }
        Ok(())
    }
}

/// The same job, with its transform halved so many times.
fn shrunk(job: &Job, halvings: usize) -> Job {
    if halvings == 0 { *job } else { Job { len: job.size() >> halvings, lens: [None; 2], ..*job } }
}

/// The radices that the schedule takes from this size down.
fn chain(schedule: &Schedule, size: usize) -> Vec<usize> {
    let sizes = std::iter::successors(Some(size), |&size| {
        (size > schedule.span).then(|| size / schedule.radix(size))
    });
    sizes.filter(|&size| size > schedule.span).map(|size| schedule.radix(size)).collect()
}

fn with_binary_radices(plan: &Plan, binary: &[usize]) -> Plan {
    let replace = |tree: &Tree| {
        let odd = tree.radices.iter().filter(|&radix| radix % 2 == 1);
        Tree { radices: odd.chain(binary).copied().collect(), ..tree.clone() }
    };
    Plan { tree: plan.tree.as_ref().map(replace), ..plan.clone() }
}

/// The plan's block with the passes of every radix, at every size.
fn with_all_radices(job: &Job, plan: &Plan) -> Program {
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

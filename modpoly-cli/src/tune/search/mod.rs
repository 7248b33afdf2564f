//! The search, from the bottom of the tree upwards.
//!
//! 1. Forms, blocks and leaves, in the order of the cost model, while the budget lasts.
//! 2. Radices, by dynamic programming: each size tries every radix above the best smaller tree.
//! 3. The radix of truncation, and the thresholds for short operands and for threads.
//!
//! The fastest of many short timings is partly luck, so the first two stages end in a play-off.
//!
//! Every inverse pass is the mirror of a forward one, so there is only one tree to search.

mod thresholds;
mod trees;

use super::bench::{Runner, Workload};
use super::compile::Library;
use anyhow::Result;
use indicatif::ProgressBar;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::planner::{candidates, complete};
use modpoly_codegen::plan::{BINARY_RADICES, Plan};
use modpoly_codegen::program::Program;
use modpoly_core::MAX_SHORT;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};
use trees::{TRUNCATION_RADICES, shrunk, with_all_radices, with_binary_radices};

/// The shares of the budget by which the blocks, the radices and the thresholds are done.
const STAGE_ENDS: [f64; 3] = [0.55, 0.85, 0.92];
/// The share at the end of a stage that is kept for its play-off.
const PLAY_OFF: f64 = 0.05;
/// A play-off times at most so many plans again, each for this many slices of the budget.
const FINALISTS: usize = 6;
const FINAL_SLICES: u32 = 8;
/// A plan replaces the default only if it takes at most this share of its time, and is faster in
/// three rounds out of four.
const REALLY_FASTER: f64 = 0.98;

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
    /// Every plan that was timed on the whole job, with its code. The default is the first.
    contenders: Vec<(Measured, Rc<Library>)>,
    /// The contenders whose ratio is a careful one.
    finalists: Vec<usize>,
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
    fn compile(self, programs: Vec<Program>, share: f64) -> Result<Vec<Option<Rc<Library>>>> {
        let libraries: Result<Vec<_>> = std::thread::scope(|scope| {
            let compile =
                |program| scope.spawn(move || Library::compile(program, &|| self.is_before(share)));
            let builds: Vec<_> = programs.into_iter().map(compile).collect();
            builds.into_iter().map(|build| build.join().expect("a build does not panic")).collect()
        });
        Ok(libraries?.into_iter().map(|library| library.map(Rc::new)).collect())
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
        let workload = Workload::typical(job, 1);
        let baseline = workload.runner(&library, default)?;
        let contenders = vec![(Measured { plan: default.clone(), ratio: 1.0 }, library)];
        let mut search =
            Self { workload, baseline, contenders, finalists: vec![0], tried: 1, clock };

        search.blocks(default)?;
        let winner = search.play_off(STAGE_ENDS[0])?;
        let plan = search.contenders[winner].0.plan.clone();
        progress.set_message("radices");
        let programs = plan.tree.iter().map(|_| with_all_radices(job, &plan)).collect();
        if let Some(Some(library)) = clock.compile(programs, STAGE_ENDS[1] - PLAY_OFF)?.pop() {
            search.radices(&library, &plan)?;
        }
        let winner = search.play_off(STAGE_ENDS[1])?;

        progress.set_message("the best against the default");
        let is_faster = winner != 0 && {
            let [_, median, upper] = search.time_again(winner)?;
            median <= REALLY_FASTER && upper < 1.0
        };
        let (best, library) = search.contenders[if is_faster { winner } else { 0 }].clone();
        let mut chosen = best.plan;
        progress.set_message("thresholds");
        search.short_operands(&library, &mut chosen)?;
        search.threads(&library, &mut chosen, threads)?;

        let default_time = (0..5).map(|_| search.baseline.time()).min().unwrap_or_default();
        let best = search.contenders[search.fastest_of([0, winner])].0.clone();
        let mut measured: Vec<_> = search.contenders.into_iter().map(|(plan, _)| plan).collect();
        measured.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        Ok(Some(Outcome { best, measured, is_faster, chosen, tried: search.tried, default_time }))
    }

    /// Times a plan for the whole job, unless that was done.
    fn consider(&mut self, library: &Rc<Library>, plan: &Plan) -> Result<()> {
        if self.contenders.iter().all(|(known, _)| known.plan != *plan) {
            let mut runner = self.workload.runner(library, plan)?;
            let ratio = runner.against(&mut self.baseline, self.clock.slice())[1];
            self.contenders.push((Measured { plan: plan.clone(), ratio }, library.clone()));
            self.tried += 1;
        }
        Ok(())
    }

    /// Replaces a contender's ratio with a careful one, and gives its quartiles.
    fn time_again(&mut self, index: usize) -> Result<[f64; 3]> {
        let (measured, library) = &mut self.contenders[index];
        let mut runner = self.workload.runner(library, &measured.plan)?;
        let quartiles = runner.against(&mut self.baseline, FINAL_SLICES * self.clock.slice());
        measured.ratio = quartiles[1];
        Ok(quartiles)
    }

    fn fastest_of(&self, indices: impl IntoIterator<Item = usize>) -> usize {
        let ratio = |&index: &usize| self.contenders[index].0.ratio;
        indices.into_iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b))).unwrap_or(0)
    }

    /// Times the leaders again, until one stays in the lead or this share of the budget has passed.
    fn play_off(&mut self, share: f64) -> Result<usize> {
        let most = self.finalists.len() + FINALISTS;
        loop {
            let leader = self.fastest_of(0..self.contenders.len());
            if self.finalists.contains(&leader) || self.finalists.len() == most {
                return Ok(self.fastest_of(self.finalists.iter().copied()));
            }
            if !self.clock.is_before(share) {
                return Ok(leader);
            }
            self.time_again(leader)?;
            self.finalists.push(leader);
        }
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
            move |_| clock.is_before(STAGE_ENDS[0] - PLAY_OFF)
        }) {
            self.clock.progress.set_message(format!(
                "blocks: best so far {:.3} of the default's time",
                self.contenders[self.fastest_of(0..self.contenders.len())].0.ratio
            ));
            let programs = batch.iter().map(|(_, plan)| Program::generate(&job, plan)).collect();
            for (library, (_, plan)) in
                self.clock.compile(programs, STAGE_ENDS[0] - PLAY_OFF)?.iter().zip(batch)
            {
                library.iter().try_for_each(|library| self.consider(library, plan))?;
            }
        }
        Ok(())
    }

    fn radices(&mut self, library: &Rc<Library>, winner: &Plan) -> Result<()> {
        let (job, Some(tree)) = (self.workload.job, &winner.tree) else { return Ok(()) };
        // For each level above the block, the best binary radices from there down.
        let mut best: Vec<Vec<usize>> = vec![Vec::new()];
        let levels = (job.binary_size() / tree.span).ilog2() as usize;
        for level in 1..=levels {
            let (mut fastest, smaller) =
                (None::<(Vec<usize>, Runner)>, shrunk(&job, levels - level));
            for radix in BINARY_RADICES.into_iter().filter(|radix| radix.ilog2() as usize <= level)
            {
                if !self.clock.is_before(STAGE_ENDS[1] - PLAY_OFF) {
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
        let is_ours = |&index: &usize| Rc::ptr_eq(&self.contenders[index].1, library);
        let fastest = self.fastest_of((0..self.contenders.len()).filter(is_ours));
        let plan =
            if is_ours(&fastest) { &self.contenders[fastest].0.plan } else { winner }.clone();
        let mut others = TRUNCATION_RADICES
            .into_iter()
            .filter(|&radix| plan.truncation_radix.is_some_and(|own| own != radix));
        others.try_for_each(|radix| {
            self.consider(library, &Plan { truncation_radix: Some(radix), ..plan.clone() })
        })
    }
}

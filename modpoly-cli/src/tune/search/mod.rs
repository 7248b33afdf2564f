//! The search, from the bottom of the tree upwards. Each candidate is compiled whole.
//!
//! 1. Forms, blocks and leaves, in the order of their prices, while the budget lasts.
//! 2. The radices, and the settings that have a list of values: one change at a time, from the
//!    best plan so far.
//! 3. The thresholds.
//!
//! The fastest of many short timings is partly luck, so the first two stages end in a play-off.
//!
//! Every inverse pass is the mirror of a forward one, so there is only one tree to search.

mod thresholds;
mod variations;

use super::bench::{Runner, Workload};
use super::compile::Candidate;
use super::progress::Progress;
use anyhow::Result;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use std::time::{Duration, Instant};

/// The shares of the budget by which the blocks, the radices and the thresholds are done.
const STAGE_ENDS: [f64; 3] = [0.42, 0.72, 0.95];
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
    pub plan: RuleTree,
    pub ratio: f64,
}

pub struct Outcome {
    pub best: Measured,
    /// Every plan that was timed on the whole job, the fastest first.
    pub measured: Vec<Measured>,
    pub is_faster: bool,
    pub chosen: RuleTree,
    pub tried: usize,
    pub default_time: Duration,
}

pub struct Search<'a> {
    /// On one thread: only the thresholds are timed on more.
    workload: Workload,
    baseline: Runner,
    /// Every plan that was timed on the whole job, with its code. The default is the first.
    contenders: Vec<(Measured, Candidate)>,
    /// The contenders whose ratio is a careful one.
    finalists: Vec<usize>,
    tried: usize,
    clock: Clock<'a>,
}

#[derive(Clone, Copy)]
struct Clock<'a> {
    start: Instant,
    budget: Duration,
    progress: &'a Progress,
}

impl Clock<'_> {
    /// Whether this share of the budget is still to pass.
    fn is_before(self, share: f64) -> bool {
        self.progress.tick();
        self.start.elapsed() < self.budget.mul_f64(share)
    }

    /// How long one comparison may take.
    fn slice(self) -> Duration {
        (self.budget / 800).min(Duration::from_millis(200))
    }

    /// Compiles side by side; nothing is timed meanwhile.
    fn compile(self, job: &Job, plans: &[RuleTree], share: f64) -> Result<Vec<Candidate>> {
        std::thread::scope(|scope| {
            let compile = |plan| {
                scope.spawn(move || Candidate::compile(job, plan, &|| self.is_before(share)))
            };
            let builds: Vec<_> = plans.iter().map(compile).collect();
            builds
                .into_iter()
                .filter_map(|build| build.join().expect("a build does not panic").transpose())
                .collect()
        })
    }
}

impl<'a> Search<'a> {
    /// Gives nothing if the budget does not suffice to compare another plan with the default.
    pub fn run(
        job: &Job,
        default: &RuleTree,
        threads: usize,
        start: Instant,
        budget: Duration,
        progress: &'a Progress,
    ) -> Result<Option<Outcome>> {
        let clock = Clock { start, budget, progress };
        progress.tell("the default plan");
        let Some(candidate) =
            clock.compile(job, std::slice::from_ref(default), STAGE_ENDS[2])?.pop()
        else {
            return Ok(None);
        };
        let workload = Workload::typical(job, 1);
        let baseline = workload.runner(&candidate)?;
        let contenders = vec![(Measured { plan: default.clone(), ratio: 1.0 }, candidate)];
        let mut search =
            Self { workload, baseline, contenders, finalists: vec![0], tried: 1, clock };

        let blocks = variations::blocks(job, default);
        search.explore("blocks", STAGE_ENDS[0] - PLAY_OFF, |_| blocks.clone())?;
        search.play_off(STAGE_ENDS[0])?;
        search.explore("radices", STAGE_ENDS[1] - PLAY_OFF, |best| {
            variations::neighbours(job, best)
        })?;
        let mut others = blocks.into_iter().chain(variations::neighbours(job, default));
        if search.contenders.len() == 1 && others.any(|plan| plan != *default) {
            return Ok(None);
        }
        let winner = search.play_off(STAGE_ENDS[1])?;

        progress.tell("the best against the default");
        let is_faster = winner != 0 && {
            let [_, median, upper] = search.time_again(winner)?;
            median <= REALLY_FASTER && upper < 1.0
        };
        let mut chosen = search.contenders[if is_faster { winner } else { 0 }].0.plan.clone();
        progress.tell("thresholds");
        search.thresholds(&mut chosen, threads)?;

        let default_time = (0..5).map(|_| search.baseline.time()).min().unwrap_or_default();
        let best = search.contenders[search.fastest_of([0, winner])].0.clone();
        let mut measured: Vec<_> = search.contenders.into_iter().map(|(plan, _)| plan).collect();
        measured.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        Ok(Some(Outcome { best, measured, is_faster, chosen, tried: search.tried, default_time }))
    }

    /// Times the plans that `next` gives for the best one so far, in order, until none is new or
    /// this share of the budget has passed.
    fn explore(
        &mut self,
        stage: &str,
        share: f64,
        next: impl Fn(&RuleTree) -> Vec<RuleTree>,
    ) -> Result<()> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(8);
        while self.clock.is_before(share) {
            let best = &self.contenders[self.fastest_of(0..self.contenders.len())].0;
            self.clock
                .progress
                .tell(&format!("{stage}: best so far {:.3} of the default's time", best.ratio));
            let is_new =
                |plan: &RuleTree| self.contenders.iter().all(|(known, _)| known.plan != *plan);
            let batch: Vec<_> = next(&best.plan).into_iter().filter(is_new).take(cores).collect();
            if batch.is_empty() {
                break;
            }
            for candidate in self.clock.compile(&self.workload.job, &batch, share)? {
                let ratio = self
                    .workload
                    .runner(&candidate)?
                    .against(&mut self.baseline, self.clock.slice())[1];
                self.contenders.push((Measured { plan: candidate.plan.clone(), ratio }, candidate));
                self.tried += 1;
            }
        }
        Ok(())
    }

    /// Replaces a contender's ratio with a careful one, and gives its quartiles.
    fn time_again(&mut self, index: usize) -> Result<[f64; 3]> {
        let (measured, candidate) = &mut self.contenders[index];
        let mut runner = self.workload.runner(candidate)?;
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
}

//! Chooses a rule tree by dynamic programming, and flattens one into a schedule.
//!
//! The best tree for a size is the best radix above the best tree for the rest, so sizes are
//! planned from the block upwards.

use super::cost::{Costs, Model};
use super::{BINARY_RADICES, Leaf, MAX_REGISTERS, Plan, Tree};
use crate::job::{Job, Unroll};
use modpoly_core::support::MAX_LEAF_DEGREE;
use modpoly_core::{MAX_ODD_LEVELS, Multiply, SIZE_CLASSES, Schedule, Strategy};

/// The work, in vector instructions, from which waking other threads pays.
const PARALLEL_WORK: f64 = 1_200_000.0;
/// The unaligned load and the shuffle that each term by definition takes.
const TERM_OVERHEAD: f64 = 1.5;
const MIDDLING_SIZE: usize = 1 << 12;
/// Products shorter than this are as quick by definition, and get no passes of their own.
const LEAST_HALF_BLOCK: usize = 64;
/// Radix 4 keeps the truncated passes few, and still halves the sweeps of radix 2.
const TRUNCATION_RADIX: usize = 4;

/// Every rule for leaves of up to the greatest degree.
pub fn leaves() -> Vec<Leaf> {
    let mut leaves = vec![Leaf::Definition(1)];
    for degree in (1..=MAX_LEAF_DEGREE.ilog2()).map(|log| 1 << log) {
        let halves = leaves.iter().filter(|half| 2 * half.degree() == degree);
        let stepped: Vec<_> = halves.map(|half| Leaf::Karatsuba(Box::new(half.clone()))).collect();
        leaves.push(Leaf::Definition(degree));
        leaves.extend(stepped);
    }
    leaves
}

/// The best radix for each power of two above `span`, with the cost of all passes from there down.
pub fn best_radices(costs: &dyn Costs, span: usize, size: usize) -> Vec<(usize, f64)> {
    let mut best = vec![(0, 0.0); size.ilog2() as usize + 1];
    for log in span.ilog2() as usize + 1..best.len() {
        let radices = BINARY_RADICES.into_iter().filter(|radix| radix * span <= 1 << log);
        let total = |radix: usize| {
            (radix, costs.pass(radix, 1 << log) + best[log - radix.ilog2() as usize].1)
        };
        best[log] = radices.map(total).min_by(|a, b| a.1.total_cmp(&b.1)).expect("radix 2 fits");
    }
    best
}

/// The best tree with the given block, and its cost.
pub fn best_tree(job: &Job, costs: &dyn Costs, span: usize, leaf: &Leaf) -> (Tree, f64) {
    let mut tree = Tree { radices: Vec::new(), span, leaf: leaf.clone() };
    let mut size = job.size();
    for radix in [7, 5, 3] {
        while size.is_multiple_of(radix) {
            tree.radices.push(radix);
            size /= radix;
        }
    }
    let best = best_radices(costs, span, size);
    let cost = best[size.ilog2() as usize].1
        + costs.block(tree.block(job.lanes()) / job.lanes(), span, leaf);
    while size > span {
        tree.radices.push(best[size.ilog2() as usize].0);
        size /= best[size.ilog2() as usize].0;
    }
    (tree, cost)
}

/// Every form, block and leaf that can do the job, each under its best passes; cheapest first.
pub fn candidates(job: &Job) -> Vec<Plan> {
    let spans =
        (0..=job.binary_size().min(MAX_REGISTERS * job.lanes()).ilog2()).map(|log| 1 << log);
    let mut found = Vec::new();
    for form in job.forms() {
        let model = Model::new(job, form);
        for leaf in leaves().iter().filter(|leaf| job.reaches(leaf.degree())) {
            for span in spans
                .clone()
                .filter(|&span| span >= job.binary_size().min(2 * leaf.degree() * job.lanes()))
            {
                let (tree, cost) = best_tree(job, &model, span, leaf);
                if tree.check(job).is_ok() {
                    found.push((cost, form, tree));
                }
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, form, tree)| complete(job, Plan::bare(form, Some(tree)))).collect()
}

/// The planner's choice.
pub fn default_plan(job: &Job) -> Plan {
    if job.role.has_smaller_sizes() && job.size() > MIDDLING_SIZE && job.unroll.is_none() {
        // One block must serve all sizes: take the best at a middling one that the prime allows.
        let suits =
            |plan: &Plan| plan.tree.as_ref().is_some_and(|tree| job.reaches(tree.leaf.degree()));
        if let Some(Plan { tree: Some(tree), form, .. }) =
            candidates(&Job { len: MIDDLING_SIZE, ..*job }).into_iter().find(suits)
        {
            return complete(
                job,
                Plan::bare(
                    form,
                    Some(best_tree(job, &Model::new(job, form), tree.span, &tree.leaf).0),
                ),
            );
        }
    }
    let mut plans = candidates(job);
    if let Some(Unroll::Block(limit)) = job.unroll {
        // The largest block within the limit, or else the smallest there is.
        let span = |plan: &Plan| plan.tree.as_ref().map_or(0, |tree| tree.span);
        plans.sort_by_key(|plan| (span(plan) > limit, span(plan).abs_diff(limit)));
    }
    let is_tiny = job.role.is_product() && job.len <= MAX_LEAF_DEGREE && job.unroll.is_none();
    plans.into_iter().next().filter(|_| !is_tiny).unwrap_or_else(|| {
        let term = |form: &Multiply| Model::new(job, *form).term();
        let form = job.forms().min_by(|a, b| term(a).total_cmp(&term(b)));
        complete(job, Plan::bare(form.expect("Montgomery's form serves every prime"), None))
    })
}

/// The plan with the choices that it leaves out made, and those that do not apply dropped.
pub fn complete(job: &Job, plan: Plan) -> Plan {
    let model = Model::new(job, plan.form);
    let per_coefficient = 1.5 * 14.0 * model.butterfly() / job.lanes() as f64;
    let parallel_from = ((PARALLEL_WORK / per_coefficient) as usize).next_power_of_two();
    let parallel_from = if job.role.is_product() { parallel_from } else { 2 * parallel_from };
    // Sections of a lopsided product cost about nine layers of all three transforms.
    let short_up_to = (1.5 * 9.0 * model.butterfly() / (model.term() + TERM_OVERHEAD)) as usize;
    let has_tree = plan.tree.is_some();
    Plan {
        parallel_from: plan.parallel_from.or(Some(parallel_from)),
        short_up_to: plan
            .short_up_to
            .or(Some(short_up_to))
            .filter(|_| has_tree && job.role.is_product()),
        truncation_radix: plan
            .truncation_radix
            .or(Some(TRUNCATION_RADIX))
            .filter(|_| has_tree && job.role.truncates()),
        ..plan
    }
}

impl Plan {
    /// A plan that leaves all else to the planner.
    pub fn bare(form: Multiply, tree: Option<Tree>) -> Self {
        Self { parallel_from: None, short_up_to: None, truncation_radix: None, form, tree }
    }

    /// The tables that the runtime follows. Sizes that the tree skips take the planner's radix.
    pub fn schedule(&self, job: &Job) -> Schedule {
        let mut schedule = Schedule {
            lanes: job.lanes(),
            span: 0,
            block: job.lanes(),
            least_node: job.lanes(),
            leaf_degree: 1,
            odd_radices: [0; MAX_ODD_LEVELS],
            radices: [0; SIZE_CLASSES],
            root_radices: [1; SIZE_CLASSES],
            truncation_radix: self.truncation_radix.unwrap_or(0),
            parallel_from: self.parallel_from.unwrap_or(usize::MAX),
            short_up_to: self.short_up_to.unwrap_or(0),
            full_from: [0; SIZE_CLASSES],
        };
        let Some(tree) = &self.tree else { return schedule };
        (schedule.span, schedule.block, schedule.leaf_degree) =
            (tree.span, tree.block(job.lanes()), tree.leaf.degree());
        let half = schedule.block / 2;
        let has_half = job.role.is_product()
            && job.role.has_smaller_sizes()
            && half >= LEAST_HALF_BLOCK.max(2 * schedule.leaf_degree * schedule.lanes);
        schedule.least_node = if has_half { half } else { schedule.block };
        for (log, (radix, _)) in
            best_radices(&Model::new(job, self.form), tree.span, job.binary_size())
                .into_iter()
                .enumerate()
        {
            schedule.radices[log] = radix as u8;
        }
        let mut size = job.size();
        for (level, &radix) in tree.radices.iter().enumerate() {
            match radix % 2 {
                0 => schedule.radices[size.ilog2() as usize] = radix as u8,
                _ => schedule.odd_radices[level] = radix as u8,
            }
            size /= radix;
        }
        schedule.root_radices = schedule.radices.map(|radix| radix.max(1));
        if job.role.is_product() && job.role.truncates() {
            for log in schedule.least_size().ilog2()..=job.size().ilog2() {
                schedule.full_from[log as usize] = Strategy::full_from(&schedule, 1 << log);
            }
        }
        schedule
    }
}

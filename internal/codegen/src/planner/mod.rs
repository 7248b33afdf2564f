//! Chooses a rule tree by dynamic programming.
//!
//! The best tree for a size is the best radix above the best tree for the rest, so sizes are
//! planned from the block upwards.

mod parse;

pub use crate::rules::schoolbook::MAX_SHORT;
pub use parse::{MAX_DEPTH, MAX_TEXT_LEN};

use crate::job::{Job, Unroll};
use crate::plan::cost::Model;
use crate::plan::{Leaf, LeafRule, Place, Plan, Tree};
use crate::rules::{self, block, split};
use modpoly_core::support::{MAX_LEAF_DEGREE, subtree_size};
use modpoly_core::{Multiply, ODD_RADICES};

const MIDDLING_SIZE: usize = 1 << 12;

/// The rules for leaves, by name.
fn leaf_rules() -> impl Iterator<Item = (&'static str, &'static LeafRule)> + Clone {
    rules::choices().filter_map(|(name, choice)| match &choice.place {
        Place::Leaf(rule) => Some((name, rule)),
        _ => None,
    })
}

/// Every way to multiply factors of up to the greatest degree.
pub fn leaves() -> Vec<Leaf> {
    let mut leaves: Vec<Leaf> = Vec::new();
    for degree in 1..=MAX_LEAF_DEGREE {
        for (name, rule) in leaf_rules() {
            let fitting = leaves.iter().filter(|inner| rule.growth * inner.degree == degree);
            let inners = match rule.growth {
                1 => vec![None],
                _ => fitting.map(|inner| Some(Box::new(inner.clone()))).collect(),
            };
            leaves.extend(inners.into_iter().map(|inner| Leaf { name, rule, degree, inner }));
        }
    }
    leaves
}

/// The best tree with the given block, and its cost.
pub fn best_tree(job: &Job, model: &Model, bottom: usize, leaf: &Leaf) -> (Tree, f64) {
    let mut tree = Tree { radices: Vec::new(), bottom, leaf: leaf.clone() };
    let (mut size, mut cost) = (job.size(), 0.0);
    for radix in ODD_RADICES {
        while (size / leaf.degree).is_multiple_of(radix) {
            tree.radices.push(radix);
            cost += split::price(model, radix, size);
            size /= radix;
        }
    }
    let best = split::best_radices(model, bottom, size);
    cost += best[size.ilog2() as usize].1 + block::price(model, &tree);
    while size > bottom {
        tree.radices.push(best[size.ilog2() as usize].0);
        size /= best[size.ilog2() as usize].0;
    }
    (tree, cost)
}

/// Every form, block and leaf that can do the job, each under its best passes; cheapest first.
pub fn candidates(job: &Job) -> Vec<Plan> {
    let mut found = Vec::new();
    for form in job.forms() {
        let model = Model::new(job, form);
        for leaf in leaves().iter().filter(|leaf| leaf.check(job).is_ok()) {
            let largest = subtree_size(job.size(), leaf.degree);
            for bottom in (0..=(largest / leaf.degree).ilog2()).map(|log| leaf.degree << log) {
                if Tree::check_block(job, bottom, leaf.degree).is_ok() {
                    let (tree, cost) = best_tree(job, &model, bottom, leaf);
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
            |plan: &Plan| plan.tree.as_ref().is_some_and(|tree| job.reaches(tree.leaf.degree));
        if let Some(Plan { tree: Some(tree), form, .. }) =
            candidates(&Job { len: MIDDLING_SIZE, ..*job }).into_iter().find(suits)
        {
            return complete(
                job,
                Plan::bare(
                    form,
                    Some(best_tree(job, &Model::new(job, form), tree.bottom, &tree.leaf).0),
                ),
            );
        }
    }
    let mut plans = candidates(job);
    if let Some(Unroll::Block(limit)) = job.unroll {
        // The largest block within the limit, or else the smallest there is.
        let bottom = |plan: &Plan| plan.tree.as_ref().map_or(0, |tree| tree.bottom);
        plans.sort_by_key(|plan| (bottom(plan) > limit, bottom(plan).abs_diff(limit)));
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
    let applying = rules::settings().filter(|(_, setting)| (setting.applies)(job, &plan));
    let value = |name, default: fn(&Job, &Model) -> usize| {
        plan.settings.get(name).copied().unwrap_or_else(|| default(job, &model))
    };
    let settings = applying.map(|(name, setting)| (name, value(name, setting.default))).collect();
    Plan { settings, ..plan }
}

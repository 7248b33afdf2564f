//! Chooses a rule tree by dynamic programming.
//!
//! The best tree for a size is the best radix above the best tree for the rest, so sizes are
//! planned from the block upwards.

mod parse;

pub use crate::rules::schoolbook::MAX_SHORT;
pub use parse::{MAX_DEPTH, MAX_TEXT_LEN};

use crate::job::{Job, Unroll};
use crate::plan::cost::Model;
use crate::plan::{Leaf, LeafRule, MAX_REGISTERS, Position, RuleTree, SCHOOLBOOK, Tree};
use crate::rules::{self, block, pairs, split};
use modpoly_core::support::{MAX_LEAF_DEGREE, subtree_size};
use modpoly_core::{ODD_RADICES, Reduction};

const MIDDLING_SIZE: usize = 1 << 12;

/// The rules for leaves, by name.
fn leaf_rules() -> impl Iterator<Item = (&'static str, &'static LeafRule)> + Clone {
    rules::choices().filter_map(|(name, choice)| match &choice.place {
        Position::Leaf(rule) => Some((name, rule)),
        _ => None,
    })
}

/// Leaves of this degree, with no rule inside.
fn schoolbook_leaf(degree: usize) -> Leaf {
    let (name, rule) = leaf_rules().find(|rule| rule.0 == SCHOOLBOOK).expect("it is in the list");
    Leaf { name, rule, degree, inner: None }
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

/// The best tree above a block of this size, for a transform that goes down to single values.
pub fn best_complete_tree(job: &Job, reduction: Reduction, bottom: usize) -> Tree {
    let block = Tree { radices: Vec::new(), bottom, pairs: None, leaf: schoolbook_leaf(1) };
    best_tree(job, &Model::new(job, reduction), block).0
}

/// The best tree above a block, which is a tree without radices, and its cost.
fn best_tree(job: &Job, model: &Model, block: Tree) -> (Tree, f64) {
    let (bottom, degree, mut tree) = (block.bottom, block.leaf.degree, block);
    let (mut size, mut cost) = (job.size(), 0.0);
    for radix in ODD_RADICES {
        while (size / degree).is_multiple_of(radix) {
            tree.radices.push(radix);
            cost += split::price(model, radix, size);
            size /= radix;
        }
    }
    let best = split::best_radices(model, bottom, size);
    cost += best[size.ilog2() as usize].1;
    cost += tree.pairs.map_or_else(|| block::price(model, &tree), |_| pairs::price(model, &tree));
    while size > bottom {
        tree.radices.push(best[size.ilog2() as usize].0);
        size /= best[size.ilog2() as usize].0;
    }
    (tree, cost)
}

/// The degrees for `pairs` that are worth a try, each with the leaves inside it.
fn by_pairs(model: &Model, leaves: &[Leaf]) -> Vec<(Option<usize>, Leaf)> {
    let ends = |degree: usize| {
        // A sum of products pays for the leaves once for each pair, and for the transforms only once.
        let fitting = leaves.iter().filter(|leaf| leaf.degree < degree);
        let inner =
            fitting.filter(|leaf| leaf.price_per_vector(model) < pairs::leaf_price(model, degree));
        let mut inner: Vec<_> = inner.cloned().collect();
        inner.extend(inner.is_empty().then(|| schoolbook_leaf(degree)));
        inner.into_iter().map(move |leaf| (Some(degree), leaf))
    };
    // Without vectors, pairs only serve a prime that has no roots for smaller leaves.
    let is_wanted = model.job.lanes() > 1 || leaves.is_empty();
    pairs::degrees(model).filter(|_| is_wanted).flat_map(ends).collect()
}

/// Every reduction, block and leaf that can do the job, each under its best passes; cheapest first.
pub fn candidates(job: &Job) -> Vec<RuleTree> {
    priced(job)
        .into_iter()
        .map(|(_, reduction, tree)| complete(job, RuleTree::bare(reduction, Some(tree))))
        .collect()
}

/// The vector instructions of the job's largest product, if its cheapest tree fills its blocks.
pub fn least_cost(job: &Job) -> Option<f64> {
    let (cost, _, tree) = priced(job).into_iter().next()?;
    (tree.block(job.lanes()) == tree.bottom).then(|| cost * (job.size() / job.lanes()) as f64)
}

/// The trees of the candidates, each with its cost for one vector.
fn priced(job: &Job) -> Vec<(f64, Reduction, Tree)> {
    let (mut found, mut leaves) = (Vec::new(), leaves());
    leaves.retain(|leaf| leaf.check(job).is_ok());
    for reduction in job.reductions() {
        let model = Model::new(job, reduction);
        let plain = leaves.iter().map(|leaf| (None, leaf.clone()));
        for (pairs, leaf) in plain.chain(by_pairs(&model, &leaves)) {
            let largest = subtree_size(job.size(), leaf.degree).min(MAX_REGISTERS * job.lanes());
            let bottoms = (0..).map(|log| leaf.degree << log);
            for bottom in bottoms.take_while(|&bottom| bottom <= largest) {
                let block = Tree { radices: Vec::new(), bottom, pairs, leaf: leaf.clone() };
                if block.check_block(job, reduction).is_ok() {
                    let (tree, cost) = best_tree(job, &model, block);
                    found.push((cost, reduction, tree));
                }
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
}

/// The planner's choice.
pub fn default_plan(job: &Job) -> RuleTree {
    if job.role.has_smaller_sizes() && job.size() > MIDDLING_SIZE && job.unroll.is_none() {
        // One block must serve all sizes: take the best at a middling one that the prime allows.
        let suits =
            |plan: &RuleTree| plan.tree.as_ref().is_some_and(|tree| job.reaches(tree.leaf.degree));
        if let Some(RuleTree { tree: Some(tree), reduction, .. }) =
            candidates(&Job { len: MIDDLING_SIZE, ..*job }).into_iter().find(suits)
        {
            let block = Tree { radices: Vec::new(), ..tree };
            let tree = best_tree(job, &Model::new(job, reduction), block).0;
            return complete(job, RuleTree::bare(reduction, Some(tree)));
        }
    }
    let mut plans = candidates(job);
    if let Some(Unroll::Block(limit)) = job.unroll {
        // The largest block within the limit, or else the smallest there is.
        let bottom = |plan: &RuleTree| plan.tree.as_ref().map_or(0, |tree| tree.bottom);
        plans.sort_by_key(|plan| (bottom(plan) > limit, bottom(plan).abs_diff(limit)));
    }
    let is_tiny = job.role.is_product() && job.len <= MAX_LEAF_DEGREE && job.unroll.is_none();
    plans.into_iter().next().filter(|_| !is_tiny).unwrap_or_else(|| {
        let term = |reduction: &Reduction| Model::new(job, *reduction).term();
        let reduction = job.reductions().min_by(|a, b| term(a).total_cmp(&term(b)));
        complete(
            job,
            RuleTree::bare(reduction.expect("Montgomery's reduction serves every prime"), None),
        )
    })
}

/// The plan with the choices that it leaves out made, and those that do not apply dropped.
pub fn complete(job: &Job, plan: RuleTree) -> RuleTree {
    let model = Model::new(job, plan.reduction);
    let applying = rules::settings().filter(|(_, setting)| (setting.applies)(job, &plan));
    let value = |name, default: fn(&Job, &Model) -> usize| {
        plan.settings.get(name).copied().unwrap_or_else(|| default(job, &model))
    };
    let settings = applying.map(|(name, setting)| (name, value(name, setting.default))).collect();
    RuleTree { settings, ..plan }
}

//! The plans that the search tries, the most promising first.

use modpoly_codegen::job::Job;
use modpoly_codegen::plan::Search;
use modpoly_codegen::plan::{BINARY_RADICES, RuleTree, Tree};
use modpoly_codegen::planner::MAX_SHORT;
use modpoly_codegen::planner::{candidates, complete};
use modpoly_codegen::rules;
use std::collections::BTreeSet;

/// The planner's favourites first, but early on the best of each other reduction and leaf too.
pub fn blocks(job: &Job, default: &RuleTree) -> Vec<RuleTree> {
    let mut seen = Vec::new();
    let mut is_new = |key| {
        !seen.contains(&key) && {
            seen.push(key);
            true
        }
    };
    let rank = |(index, plan): (usize, RuleTree)| {
        let is_new_reduction =
            plan.reduction != default.reduction && is_new((plan.reduction, None));
        let is_new_leaf = is_new((
            plan.reduction,
            plan.tree.as_ref().map(|tree| (tree.pairs, tree.leaf.clone())),
        ));
        match (is_new_reduction, is_new_leaf) {
            (true, _) => (index.min(7), plan),
            (_, true) => (index / 3, plan),
            _ => (index, plan),
        }
    };
    let mut ranked: Vec<_> = candidates(job).into_iter().enumerate().map(rank).collect();
    if job.role.is_product() && job.len <= MAX_SHORT {
        ranked.push((0, complete(job, RuleTree::bare(default.reduction, None))));
    }
    ranked.sort_by_key(|ranked| ranked.0);
    ranked.into_iter().map(|ranked| ranked.1).collect()
}

/// The plans that differ in one setting, or in how one or two neighbouring levels split their size.
pub fn neighbours(job: &Job, plan: &RuleTree) -> Vec<RuleTree> {
    let Some(tree) = &plan.tree else { return Vec::new() };
    let pairs = BINARY_RADICES.iter().flat_map(|&a| BINARY_RADICES.map(|b| vec![a, b]));
    let splits: Vec<_> = BINARY_RADICES.map(|radix| vec![radix]).into_iter().chain(pairs).collect();
    let mut plans = Vec::new();
    for (width, first) in
        [2, 1].into_iter().flat_map(|width| (0..tree.radices.len()).map(move |i| (width, i)))
    {
        let Some(old) = tree.radices.get(first..first + width) else { continue };
        for new in splits.iter().filter(|new| new.iter().product::<usize>() == old.iter().product())
        {
            let radices = [&tree.radices[..first], new, &tree.radices[first + width..]].concat();
            plans.push(RuleTree { tree: Some(Tree { radices, ..tree.clone() }), ..plan.clone() });
        }
    }
    // Radices 2 and 16 seldom win.
    let extremes = |plan: &RuleTree| {
        plan.rules().iter().filter(|rule| matches!(rule, ("split", Some(2 | 16)))).count()
    };
    plans.sort_by_key(extremes);
    for (name, setting) in rules::settings() {
        let Search::Values(values) = setting.search else { continue };
        for (rank, &value) in values.iter().enumerate() {
            let mut other = plan.clone();
            other.settings.insert(name, value);
            plans.insert(plans.len().min(3 * rank + 2), complete(job, other));
        }
    }
    let mut seen = BTreeSet::from([plan.to_string()]);
    plans.retain(|plan| seen.insert(plan.to_string()));
    plans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tune::{bench::Workload, compile::Candidate};
    use modpoly_spec::Spec;

    /// Compiled code on the real runtime; making a runner checks its result.
    #[test]
    fn plans_far_from_the_default_give_the_product() {
        let kernel =
            crate::Kernel::of(Spec::from_text("tft, L = 30000, prime = 998244353").unwrap())
                .unwrap();
        let (job, mut plan) = kernel.main_program().clone();
        let mut state = 1u32;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            (state >> 8) as usize % bound
        };
        for parallel_from in [1, 1 << 14] {
            for _ in 0..8 {
                let others = neighbours(&job, &plan);
                assert!(others.iter().all(|other| other.check(&job).is_ok() && *other != plan));
                plan = others[below(others.len())].clone();
            }
            plan.settings.insert("parallel", parallel_from);
            let candidate = Candidate::compile(&job, &plan, &|| true).unwrap().unwrap();
            let cases =
                (0..100).map(|_| [0; 2].map(|_| 1 + (below(job.len / 2) >> below(4)))).collect();
            let outcome = Workload { job, threads: 0, cases }.runner(&candidate);
            assert_eq!(outcome.err().map(|error| error.to_string()), None);
        }
    }
}

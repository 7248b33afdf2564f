//! The product on any part of the tree, from the rules for its two transforms.
//!
//! Both operands go down a subtree, are multiplied and come back up while it is in the cache. No
//! rule says so: [`Formula::depth_first`] derives that order.

use crate::expr::Index;
use crate::expr::Symbol::{self, Count, Node, Size};
use crate::formula::{Formula, Primitive, Problem, Tags, Work};
use crate::rules::definition::{self, LeafWork};
use crate::rules::{Breakdown, Context, Rule, SET, always, block};
use modpoly_core::Second;

pub const RULE: Rule = Rule { priority: 8, ..Rule::new("depth first", break_down) };

/// Past this much of a transform, a prepared operand is no longer in the second-level cache.
const FAR_BYTES: usize = 256 << 10;

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    if problem.work() != Some(Work::Product) {
        return None;
    }
    if problem != Problem::Block(Work::Product) {
        let [inverse, forward] = [Work::Inverse, Work::Forward]
            .map(|work| SET.break_down(context, problem.with_work(work), tags));
        return always(Formula::depth_first(&inverse, &forward));
    }
    let (first, len, second) = (Node * Size, Count * Size, Symbol::Second);
    let products = |step| definition::products(context, step, first.clone(), len.clone());
    let is_square = second.is(Second::Same) & !definition::are_large(context);
    let far = context.job.words_in(FAR_BYTES);
    let is_far = second.is(Second::Prepared) & first.at_least(far) & (context.job.size() >= far);
    let prefetch = Formula::Primitive(Primitive::Prefetch, vec![len.clone()]);
    always(Formula::compose([
        block::call(tags, Work::Inverse),
        Formula::choose(is_square, products(LeafWork::Square), products(LeafWork::Multiply)),
        block::call(tags, Work::Forward).on_both_operands(),
        Formula::cross(Formula::Identity, prefetch.when(is_far)),
    ]))
}

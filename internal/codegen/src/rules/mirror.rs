//! The inverse of complete subtrees is the mirror of whatever rules their transform takes.

use super::{Breakdown, Context, Rule, always};
use crate::formula::{Problem, Tags, Work};

pub const RULE: Rule = Rule::new("mirror", break_down);

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let is_complete =
        matches!(problem, Problem::Tree(Work::Inverse) | Problem::OddLevels(Work::Inverse));
    if !is_complete {
        return None;
    }
    always(super::break_down(context, problem.with_work(Work::Forward), tags).mirror())
}

//! The inverse of complete subtrees is the mirror of whatever rules their transform takes.

use crate::formula::{Problem, Tags, Work};
use crate::rules::{Breakdown, Context, Rule, SET, always};

pub const RULE: Rule = Rule { priority: 7, ..Rule::new("mirror", break_down) };

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let is_complete =
        matches!(problem, Problem::Tree(Work::Inverse) | Problem::OddLevels(Work::Inverse));
    if !is_complete {
        return None;
    }
    always(SET.break_down(context, problem.with_work(Work::Forward), tags).mirror())
}

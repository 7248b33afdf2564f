//! What a breakdown rule is, and how the rules for a problem make one formula.

use crate::context::Context;
use crate::expr::{Expr, Index, Symbol};
use crate::formula::{Formula, Problem, Tags};
use crate::generator::Generator;
use crate::pass::Pass;
use crate::plan::Choice;

/// A guard, and the formula that holds where the guard does.
pub type Breakdown = Option<(Expr, Formula)>;

/// A breakdown without a guard.
pub fn always(formula: Formula) -> Breakdown {
    Some((true.expr(), formula))
}

/// A breakdown rule.
pub struct Rule {
    /// Its name, in `modpoly explain` and in plans. Users have stored plans, so the name of a
    /// choice must keep its meaning.
    pub name: &'static str,
    /// What it makes of a problem, if anything.
    pub break_down: fn(&Context, Problem, Tags) -> Breakdown,
    /// Of the rules whose guards hold, the one with the highest priority wins. Rules of equal priority
    /// must exclude each other.
    pub priority: u8,
    /// How the tables that it looks up are filled, if it has any.
    pub calibration: Option<Calibration>,
    /// Its part in plans, if it has one.
    pub choice: Option<Choice>,
}

/// Fills a rule's tables, often from the counted costs of other rules.
#[derive(Clone, Copy)]
pub struct Calibration {
    /// It sees the tables of all earlier rounds.
    pub round: u8,
    /// Sets the entries.
    pub fill: fn(&Generator),
}

impl Rule {
    /// A rule of the lowest priority, which has no tables and leaves nothing to choose.
    pub const fn new(
        name: &'static str,
        break_down: fn(&Context, Problem, Tags) -> Breakdown,
    ) -> Self {
        Self { name, break_down, priority: 0, calibration: None, choice: None }
    }
}

/// The rules that a generator follows.
#[derive(Clone, Copy)]
pub struct RuleSet {
    /// In any order.
    pub rules: &'static [&'static Rule],
    /// Passes that stand for the work of a program, each with how often a value goes through it. The
    /// intervals between passes are chosen for these.
    pub typical_passes: fn(&Context) -> Vec<(Pass, f64)>,
}

impl RuleSet {
    /// The formula for a problem: that of each rule under its guard, until one always holds. A guard on a
    /// symbol becomes a branch in the emitted code.
    pub fn break_down(&self, context: &Context, problem: Problem, tags: Tags) -> Formula {
        let (mut rules, mut guarded) = (self.rules.to_vec(), Vec::new());
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.priority));
        for rule in rules {
            let Some((guard, formula)) = (rule.break_down)(context, problem, tags) else {
                continue;
            };
            let is_last = guard == true.expr();
            guarded.push((guard, Formula::Rule(rule.name, formula.into())));
            if is_last {
                break;
            }
        }
        assert!(!guarded.is_empty(), "no rule breaks down {problem:?} {tags}");
        // Only an operation that the job does not have can get past all guards.
        let otherwise = Formula::Case(Symbol::Operation.expr(), Vec::new());
        guarded.into_iter().rfold(otherwise, |no, (guard, yes)| Formula::choose(guard, yes, no))
    }

    /// The calibrations, in the order of their rounds.
    pub(crate) fn calibrations(&self) -> Vec<Calibration> {
        let mut all: Vec<_> = self.rules.iter().filter_map(|rule| rule.calibration).collect();
        all.sort_by_key(|calibration| calibration.round);
        all
    }
}

//! The cheapest steps that take a value from one interval into another.

use super::Adjust;
use crate::arithmetic::{Arithmetic, Interval, Weights};

impl Adjust {
    /// Its instructions.
    pub fn cost(self, weights: &Weights) -> u32 {
        match self {
            Self::Offset(_) => 1,
            Self::FoldDown(_) | Self::FoldUp(_) | Self::FoldIn(_) => weights.fold,
            Self::Reduce => weights.reduce,
            Self::Import => weights.reduce + 2,
            Self::Lift | Self::Export => 2,
        }
    }

    /// Where it takes the values of `from`.
    ///
    /// # Panics
    /// If the step does not take all of them: no kernel that could overflow is emitted.
    pub(super) fn apply(self, from: Interval, arithmetic: Arithmetic) -> Interval {
        let (domain, image) = match self {
            Self::Offset(k) => (from, Interval::new(from.low + k, from.high + k)),
            Self::FoldDown(k) => (Interval::new(0, 2 * k), Interval::new(0, k)),
            Self::FoldUp(k) => (Interval::new(-k, k), Interval::new(0, k)),
            Self::FoldIn(k) => (Interval::new(-k, k), arithmetic.resting((k + 1) & !1)),
            Self::Reduce => (arithmetic.operand(), arithmetic.product()),
            Self::Import => (from, arithmetic.imported()),
            Self::Lift | Self::Export => (from, from),
        };
        let is_sound = domain.contains(from) && arithmetic.holds(domain) && arithmetic.holds(image);
        assert!(is_sound, "{self:?} would overflow on {from:?}");
        image
    }
}

/// The offset that moves `from` the least way into `to`, which is at least as wide.
fn offset(from: Interval, to: Interval) -> Option<Adjust> {
    let distance = (to.low - from.low).max(0) + (to.high - from.high).min(0);
    (distance != 0).then_some(Adjust::Offset(distance))
}

/// The steps from `from` into `to`.
pub(super) fn cheapest_steps(from: Interval, to: Interval, arithmetic: Arithmetic) -> Vec<Adjust> {
    if from.width() <= to.width() {
        return offset(from, to).into_iter().collect();
    }
    let half = (from.width() + 1) / 2;
    let mut openings = Vec::new();
    for (domain, step) in [
        (Interval::new(-half, half), Adjust::FoldIn(half)),
        (Interval::new(0, 2 * half), Adjust::FoldDown(half)),
        (Interval::new(-half, half), Adjust::FoldUp(half)),
        (arithmetic.operand(), Adjust::Reduce),
    ] {
        let narrows = from.width() > arithmetic.product().width();
        let is_of_use = match step {
            Adjust::FoldIn(_) => {
                arithmetic.has_signed_halves() && 2 * ((half + 1) / 2) < from.width()
            }
            Adjust::Reduce => narrows && !arithmetic.needs_margin(),
            _ => true,
        };
        if is_of_use {
            openings.push(offset(from, domain).into_iter().chain([step]).collect::<Vec<_>>());
        }
    }
    let complete = |mut steps: Vec<Adjust>| {
        let reached = steps.iter().fold(from, |interval, step| step.apply(interval, arithmetic));
        steps.extend(cheapest_steps(reached, to, arithmetic));
        steps
    };
    let weights = arithmetic.weights();
    let cost = |steps: &Vec<Adjust>| steps.iter().map(|step| step.cost(&weights)).sum::<u32>();
    openings.into_iter().map(complete).min_by_key(cost).expect("a fold always narrows")
}

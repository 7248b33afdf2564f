//! The intervals in which passes hand values to each other.

use super::ranges::place_reductions;
use super::{Codelet, Holding, Op};
use crate::arithmetic::{Arithmetic, Interval};
use modpoly_core::Multiply;

/// One interval for each sort of working value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contracts {
    /// Between forward passes.
    pub forward: Interval,
    /// At the leaves, and for any factor of a product of coefficients.
    pub spectrum: Interval,
    /// Between inverse passes.
    pub inverse: Interval,
}

/// A codelet that stands for a part of the work, and how often it runs for each vector.
pub struct Sample {
    /// Before range analysis.
    pub codelet: Codelet,
    /// Its share.
    pub weight: f64,
}

impl Sample {
    /// Whether it loads or stores values of this sort.
    fn meets(&self, holding: Holding) -> bool {
        let meets = |op: &Op| matches!(op, Op::Load(x) | Op::Store(_, x) if x.holding == holding);
        self.codelet.ops.iter().any(meets)
    }
}

impl Contracts {
    /// The interval of what a buffer holds, unless that is arbitrary words.
    pub fn interval(self, holding: Holding, arithmetic: Arithmetic) -> Option<Interval> {
        match holding {
            Holding::Word | Holding::Digit => None,
            Holding::Reduced => Some(Interval::REDUCED),
            Holding::Tight => Some(arithmetic.tight()),
            Holding::Forward => Some(self.forward),
            Holding::Spectrum => Some(self.spectrum),
            Holding::Inverse => Some(self.inverse),
        }
    }

    /// The contracts that make the samples cheapest, found one at a time.
    pub fn choose(arithmetic: Arithmetic, samples: &[Sample]) -> Self {
        let (capacity, tight) = (arithmetic.capacity(), arithmetic.tight());
        let mut best =
            Self { forward: arithmetic.operand(), spectrum: tight, inverse: arithmetic.product() };
        let cheapest = |holding: Holding, widths: &[i32], with: &dyn Fn(Interval) -> Self| {
            let widths =
                widths.iter().filter(|&&width| tight.width() <= width && width <= capacity);
            let cost = |contracts: Self| {
                let placed =
                    |sample: &Sample| place_reductions(&sample.codelet, arithmetic, contracts);
                samples
                    .iter()
                    .filter(|sample| sample.meets(holding))
                    .map(|sample| sample.weight * f64::from(placed(sample).cost(arithmetic)))
                    .sum::<f64>()
            };
            let candidates = widths.map(|&width| with(arithmetic.resting(width)));
            candidates
                .map(|contracts| (cost(contracts), contracts))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        if arithmetic.is_reduced() {
            return best;
        }
        let widths = [capacity, (capacity * 3 / 4) & !1, (capacity / 2) & !1];
        best = cheapest(Holding::Forward, &widths, &|forward| Self { forward, ..best })
            .map_or(best, |c| c.1);
        best = cheapest(Holding::Inverse, &[1, 2, 4, 8], &|inverse| Self { inverse, ..best })
            .map_or(best, |c| c.1);
        if arithmetic.has_wide_sums() {
            let widths: Vec<_> =
                [1, 2, 4, 8].into_iter().filter(|s| s * s <= capacity * (capacity - 1)).collect();
            best = cheapest(Holding::Spectrum, &widths, &|spectrum| Self { spectrum, ..best })
                .map_or(best, |c| c.1);
        } else if arithmetic.form == Multiply::Signed {
            best.spectrum = arithmetic.operand();
        }
        best
    }
}

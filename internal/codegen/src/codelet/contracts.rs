//! The intervals in which passes hand values to each other.

use super::ranges::place_reductions;
use super::{Codelet, Holding, Op};
use crate::arithmetic::{Arithmetic, Interval};
use modpoly_core::Reduction;

/// Between this width and half the capacity, no interval has saved a reduction.
const MAX_TRIED_WIDTH: i32 = 12;

/// One interval for each sort of working value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contracts {
    /// Between forward passes.
    pub forward: Interval,
    /// At the leaves, and for any factor of a product of coefficients.
    pub spectrum: Interval,
    /// For the first factors of a Toeplitz product. The second ones are tight.
    pub paired: Interval,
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
            Holding::Paired => Some(self.paired),
            Holding::Forward => Some(self.forward),
            Holding::Spectrum => Some(self.spectrum),
            Holding::Inverse => Some(self.inverse),
        }
    }

    /// The contracts that make the samples cheapest, found one at a time.
    pub fn choose(arithmetic: Arithmetic, samples: &[Sample]) -> Self {
        let (capacity, tight) = (arithmetic.capacity(), arithmetic.tight());
        let mut best = Self {
            forward: arithmetic.operand(),
            spectrum: tight,
            paired: tight,
            inverse: arithmetic.product(),
        };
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
        // Narrow signed lanes are worth a try at every width.
        let is_narrow = arithmetic.is_narrow_signed();
        let every: Vec<_> = (1..=capacity.min(MAX_TRIED_WIDTH) / 2).map(|half| 2 * half).collect();
        let mut widths = vec![capacity, (capacity * 3 / 4) & !1, (capacity / 2) & !1];
        widths.extend(every.iter().filter(|&&width| is_narrow && width < capacity / 2));
        best = cheapest(Holding::Forward, &widths, &|forward| Self { forward, ..best })
            .map_or(best, |c| c.1);
        let factors = |op: &Op| match op {
            Op::Toeplitz { factors, .. } => Some(factors.len()),
            _ => None,
        };
        if let Some(vectors) = samples.iter().flat_map(|x| &x.codelet.ops).filter_map(factors).max()
        {
            let fits = |&width: &i32| {
                arithmetic.toeplitz(vectors, [arithmetic.resting(width), tight]).is_some()
            };
            let widths: Vec<_> = every.iter().copied().filter(fits).collect();
            best = cheapest(Holding::Paired, &widths, &|paired| Self { paired, ..best })
                .map_or(best, |c| c.1);
        }
        let widths = if is_narrow { &every[..] } else { &[1, 2, 4, 8] };
        best = cheapest(Holding::Inverse, widths, &|inverse| Self { inverse, ..best })
            .map_or(best, |c| c.1);
        if arithmetic.has_wide_sums() {
            let widths: Vec<_> =
                [1, 2, 4, 8].into_iter().filter(|s| s * s <= capacity * (capacity - 1)).collect();
            best = cheapest(Holding::Spectrum, &widths, &|spectrum| Self { spectrum, ..best })
                .map_or(best, |c| c.1);
        } else if arithmetic.reduction == Reduction::Signed && !arithmetic.needs_margin() {
            best.spectrum = arithmetic.operand();
        }
        best
    }
}

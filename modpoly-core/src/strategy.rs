//! Chooses how to multiply two operands of given lengths.
//!
//! Costs count sixteenths of what one layer of all three transforms spends on one coefficient.
//! The constants are fitted to the time of `tft` against length, on Zen 4.

use crate::{Kind, Schedule};

/// The longest operand that is ever multiplied by definition beside transforms.
pub const MAX_SHORT: usize = 256;

/// One layer.
const LAYER: u64 = 16;
/// Loading, the leaves and storing, less the layers that they replace.
const FIXED_LAYERS: u64 = 3;
/// A product by definition at `short_up_to` terms, where it ties with sections.
const DEFINITION_AT_LIMIT: u64 = 9 * LAYER;
/// The first and last pass of a truncated transform, for each value that it drops.
const DROPPED_VALUE: u64 = 24;
/// Folding a truncated node down and lifting it back, for each of its coefficients.
const TRUNCATED_NODE: u64 = 32;
/// The extra calls for a truncated node, and for a tail beside each subtree; for each lane.
const NODE_CALLS: u64 = 48 * LAYER;
const TAIL_CALLS: u64 = 40 * LAYER;
/// The calls and the copy of a tail that has a transform of its own; for each lane.
const TAIL_PRODUCT_CALLS: u64 = 144 * LAYER;
/// The complete transform wins unless another way promises to save this fraction of its cost.
const DOUBT: u64 = 32;
/// A truncated transform keeps a multiple of this fraction of its size.
const FINEST_FRACTION: usize = 64;
/// Sections are this many times as long as the short operand, so that little of them overlaps.
const SECTION_RATIO: usize = 8;

/// How one product is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Every term by definition.
    Definition,
    /// The long operand in overlapping sections, each multiplied by the short one's transform.
    Sections {
        /// The size of each transform.
        size: usize,
    },
    /// One transform. The coefficients of a linear product past `kept` are its tail: they depend
    /// only on as many top coefficients of each operand, and come from a product of those.
    Transform {
        /// The size of the transform.
        size: usize,
        /// How many of its values are computed: more than half, and whole nodes.
        kept: usize,
    },
}

impl Strategy {
    /// The cheapest way to multiply two non-empty operands, with transforms of up to `max_size`.
    #[inline]
    pub fn choose(schedule: &Schedule, kind: Kind, max_size: usize, lens: [usize; 2]) -> Self {
        let (short, long) = (lens[0].min(lens[1]), lens[0].max(lens[1]));
        let least = schedule.least_size();
        if least == 0 || max_size < least || short <= schedule.short_up_to {
            return Self::Definition;
        }
        let len = short + long - 1;
        let size = if kind.wraps() { max_size } else { len.next_power_of_two().max(least) };
        let is_full = match kind {
            Kind::Tft => len >= schedule.full_from[size.ilog2() as usize] as usize,
            _ => size > schedule.block,
        };
        if is_full && short > size / 4 {
            return Self::Transform { size, kept: size };
        }
        Cheapest::of(schedule, kind, size, short, long).0
    }

    /// The length from which a `tft` takes the complete transform of this size, a power of two,
    /// if both operands are longer than a quarter of it. More than the size if there is none.
    pub fn full_from(schedule: &Schedule, size: usize) -> u32 {
        let (short, full) = (size / 4 + 1, Self::Transform { size, kept: size });
        let (mut low, mut high) = (size / 2 + 1, size + 1);
        while low < high {
            let len = low.midpoint(high);
            if Cheapest::of(schedule, Kind::Tft, size, short, len + 1 - short).0 == full {
                high = len;
            } else {
                low = len + 1;
            }
        }
        low as u32
    }

    /// The way to a tail of this length, beside a transform of this size. A transform for the
    /// product of the top coefficients has at most half that size.
    #[inline]
    pub fn for_tail(schedule: &Schedule, size: usize, tail: usize) -> Self {
        Cheapest::for_tail(schedule, size, tail).0
    }
}

/// A strategy and its cost.
struct Cheapest(Strategy, u64);

impl Cheapest {
    fn of(schedule: &Schedule, kind: Kind, size: usize, short: usize, long: usize) -> Self {
        let len = short + long - 1;
        let full = transform_cost(size, size);
        let mut best = Self(Strategy::Transform { size, kept: size }, full - full / DOUBT);
        if kind == Kind::Tft && len < size {
            best.consider_truncations(schedule, size, len);
            best.consider_tails(schedule, len, short);
        }
        let section =
            short.next_power_of_two().saturating_mul(SECTION_RATIO).max(4 * schedule.block);
        if !kind.wraps() && section < size {
            // Two transforms for each section, one for the short operand, and a copy.
            let sections = len.div_ceil(section - short + 1) as u64;
            let cost =
                (2 * sections + 1) * transform_cost(section, section) / 3 + len as u64 * LAYER / 2;
            best.consider(Strategy::Sections { size: section }, cost);
        }
        if short <= MAX_SHORT {
            best.consider(
                Strategy::Definition,
                definition_cost(schedule, short, long + schedule.lanes),
            );
        }
        best
    }

    /// By definition, a tail is a triangle of terms, with ragged edges.
    #[inline]
    fn for_tail(schedule: &Schedule, size: usize, tail: usize) -> Self {
        let mut best = Self(
            Strategy::Definition,
            definition_cost(schedule, tail, tail * 3 / 4 + 2 * schedule.lanes),
        );
        let inner = (2 * tail - 1).next_power_of_two().max(schedule.least_size());
        if tail > schedule.short_up_to && 2 * inner <= size {
            let Self(strategy, cost) = Self::of(schedule, Kind::Tft, inner, tail, tail);
            best.consider(strategy, cost + TAIL_PRODUCT_CALLS * schedule.lanes as u64);
        }
        best
    }

    fn consider(&mut self, strategy: Strategy, cost: u64) {
        if cost < self.1 {
            *self = Self(strategy, cost);
        }
    }

    fn consider_truncations(&mut self, schedule: &Schedule, size: usize, len: usize) {
        let mut step = schedule.least_node.max(size / FINEST_FRACTION);
        while step < size / 2 {
            let kept = (len + step - 1) & !(step - 1);
            if kept == size {
                return;
            }
            if let Some(cost) = truncated_cost(schedule, size, kept) {
                self.consider(Strategy::Transform { size, kept }, cost);
            }
            step = 2 << kept.trailing_zeros();
        }
    }

    /// The correction for a tail doubles with each complete subtree, so there are at most two.
    fn consider_tails(&mut self, schedule: &Schedule, len: usize, short: usize) {
        let mut kept = 0;
        for subtrees in 1..=2 {
            let Some(subtree) = (len - 1 - kept)
                .checked_ilog2()
                .map(|log| 1 << log)
                .filter(|&size| size >= schedule.least_node)
            else {
                return;
            };
            kept += subtree;
            let (size, tail) = (kept.next_power_of_two(), len - kept);
            let calls = subtrees * TAIL_CALLS * schedule.lanes as u64;
            // The longest scalar tail takes half as long as the calls that it avoids.
            let calls = if tail > SCALAR_TAIL {
                calls
            } else {
                calls * tail as u64 / 2 / SCALAR_TAIL as u64
            };
            // The least that a tail can cost spares most searches for its own strategy.
            let least =
                transform_cost(2 * tail, 2 * tail).min(definition_cost(schedule, tail, tail / 2));
            let cost = truncated_cost(schedule, size, kept).map(|cost| cost + calls);
            if let Some(cost) = cost.filter(|cost| cost + least < self.1 && tail < short) {
                self.consider(
                    Strategy::Transform { size, kept },
                    cost.saturating_add(Self::for_tail(schedule, size, tail).1),
                );
            }
        }
    }
}

/// A tail of up to this length is not worth vectors.
pub const SCALAR_TAIL: usize = 8;

fn transform_cost(size: usize, kept: usize) -> u64 {
    kept as u64 * (u64::from(size.ilog2()) + FIXED_LAYERS) * LAYER
}

fn truncated_cost(schedule: &Schedule, size: usize, kept: usize) -> Option<u64> {
    if kept == size {
        return Some(transform_cost(size, size));
    }
    if schedule.truncation_radix == 0 || size < schedule.truncation_radix * schedule.least_node {
        return None;
    }
    let calls = NODE_CALLS * schedule.lanes as u64;
    let mut cost = transform_cost(size, kept) + (size - kept) as u64 * DROPPED_VALUE + calls;
    let mut node = size >> schedule.truncation_radix.trailing_zeros();
    while kept & (node - 1) != 0 {
        cost += node as u64 * TRUNCATED_NODE + calls;
        node >>= schedule.truncated_radix(node).trailing_zeros();
    }
    Some(cost)
}

#[inline]
fn definition_cost(schedule: &Schedule, terms: usize, columns: usize) -> u64 {
    // Sixteenths again, from a division that is narrow and so quick.
    let per_term = (16 * DEFINITION_AT_LIMIT) as u16 / schedule.short_up_to.max(1) as u16;
    (terms as u64 * columns as u64).saturating_mul(per_term.into()) / 16
}

//! Chooses how to multiply two operands of given lengths.
//!
//! Costs count sixteenths of what one layer of all three transforms spends on one coefficient.

use crate::{Kind, Schedule};

/// The most top coefficients that are computed by definition beside a transform.
pub const MAX_TAIL: usize = 256;

/// One layer.
const LAYER: u64 = 16;
/// Loading, the leaves and storing, less the layers that they replace.
const FIXED_LAYERS: u64 = 1;
/// A whole product by definition at `short_up_to` terms, where it ties with transforms.
const DEFINITION_AT_LIMIT: u64 = 7 * LAYER;
/// Folding a truncated node down and lifting it back, for each of its coefficients.
const TRUNCATED_NODE: u64 = 26;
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
    /// One transform. Coefficients of a linear product past `kept` are computed by definition.
    Transform {
        /// The size of the transform.
        size: usize,
        /// How many of its values are computed: more than half, and whole blocks.
        kept: usize,
    },
}

impl Strategy {
    /// The cheapest way to multiply two non-empty operands, with transforms of up to `max_size`.
    pub fn choose(schedule: &Schedule, kind: Kind, max_size: usize, lens: [usize; 2]) -> Self {
        let (short, long) = (lens[0].min(lens[1]), lens[0].max(lens[1]));
        if schedule.span == 0 || max_size < schedule.span || short <= schedule.short_up_to {
            return Self::Definition;
        }
        let len = short + long - 1;
        let size = if kind.wraps() { max_size } else { len.next_power_of_two().max(schedule.span) };
        let mut best = Cheapest(Self::Transform { size, kept: size }, transform_cost(size));
        // The common case, a full product, must not pay for the search.
        if len + schedule.block / 4 > size && short > size / 4 && size >= 2 * schedule.block {
            return best.0;
        }
        if kind == Kind::Tft && len < size {
            best.consider_truncations(schedule, size, len, short);
        }
        let section = short.next_power_of_two().saturating_mul(SECTION_RATIO).max(4 * schedule.block);
        if !kind.wraps() && section < size {
            // Two transforms for each section, one for the short operand, and a copy.
            let sections = len.div_ceil(section - short + 1) as u64;
            let cost = (2 * sections + 1) * transform_cost(section) / 3 + len as u64 * LAYER / 2;
            best.consider(Self::Sections { size: section }, cost);
        }
        if short <= MAX_TAIL {
            best.consider(Self::Definition, definition_cost(schedule, short, long));
        }
        best.0
    }
}

struct Cheapest(Strategy, u64);

impl Cheapest {
    fn consider(&mut self, strategy: Strategy, cost: u64) {
        if cost < self.1 {
            *self = Self(strategy, cost);
        }
    }

    fn consider_truncations(&mut self, schedule: &Schedule, size: usize, len: usize, short: usize) {
        let mut step = schedule.block.max(size / FINEST_FRACTION);
        // The correction for a tail doubles with each complete subtree, so it allows two.
        let below = (len - 1) & !(step - 1);
        let tail = len - below;
        if below > 0 && below.count_ones() <= 2 && tail <= MAX_TAIL && tail < short {
            let size = below.next_power_of_two();
            if let Some(cost) = truncated_cost(schedule, size, below) {
                let tail_cost = definition_cost(schedule, tail, tail / 2);
                self.consider(Strategy::Transform { size, kept: below }, cost + tail_cost);
            }
        }
        while step < size / 2 {
            let kept = (len + step - 1) & !(step - 1);
            if let Some(cost) = truncated_cost(schedule, size, kept) {
                self.consider(Strategy::Transform { size, kept }, cost);
            }
            step *= 2;
        }
    }
}

fn transform_cost(size: usize) -> u64 {
    size as u64 * (u64::from(size.ilog2()) + FIXED_LAYERS) * LAYER
}

fn truncated_cost(schedule: &Schedule, size: usize, kept: usize) -> Option<u64> {
    if kept == size {
        return Some(transform_cost(size));
    }
    if schedule.truncation_radix == 0 || size < schedule.truncation_radix * schedule.block {
        return None;
    }
    let mut cost = kept as u64 * (u64::from(size.ilog2()) + FIXED_LAYERS) * LAYER;
    cost += (size - kept) as u64 * LAYER / 2;
    let mut node = size >> schedule.truncation_radix.trailing_zeros();
    while kept & (node - 1) != 0 {
        cost += (node - (kept & (node - 1)) / 2) as u64 * TRUNCATED_NODE;
        node >>= schedule.truncated_radix(node).trailing_zeros();
    }
    Some(cost)
}

fn definition_cost(schedule: &Schedule, terms: usize, columns: usize) -> u64 {
    let work = terms as u64 * (columns + 2 * schedule.lanes) as u64;
    work * DEFINITION_AT_LIMIT / schedule.short_up_to.max(1) as u64
}

//! The cost model: vector instructions for each vector of data, over a whole product.
//!
//! Arithmetic is counted from the weights of the form. The charges for memory, for registers that
//! spill and for short dependency chains are calibrated against `modpoly tune`.

use super::Leaf;
use crate::arithmetic::Arithmetic;
use crate::job::Job;
use modpoly_core::{Multiply, Simd};

/// What the planner minimises. The tuner puts measurements in its place.
pub trait Costs {
    /// The block passes and the leaves.
    fn block(&self, registers: usize, span: usize, leaf: &Leaf) -> f64;
    /// The passes of one level, at nodes of the given size.
    fn pass(&self, radix: usize, size: usize) -> f64;
}

/// The model for one job and form.
pub struct Model {
    job: Job,
    arithmetic: Arithmetic,
}

impl Model {
    /// The model for this job in this form.
    pub fn new(job: &Job, form: Multiply) -> Self {
        Self { job: *job, arithmetic: job.arithmetic(form) }
    }

    /// How many transforms run for one result.
    fn transforms(&self) -> f64 {
        if self.job.role.is_product() { 3.0 } else { 1.0 }
    }

    /// One butterfly, with its share of the reductions.
    pub fn butterfly(&self) -> f64 {
        let weights = self.arithmetic.weights();
        let folds = 4.0 / f64::from(self.arithmetic.capacity()).max(2.0);
        f64::from(weights.scale + 2 * weights.add) + folds * f64::from(weights.fold) + 0.5
    }

    /// One term of a long sum of products.
    pub fn term(&self) -> f64 {
        self.dot(8) / 8.0
    }

    fn dot(&self, terms: usize) -> f64 {
        let (weights, capacity) = (self.arithmetic.weights(), self.arithmetic.capacity() as usize);
        if self.arithmetic.folds_wide_sums() {
            return weights.dot(terms).into();
        }
        let per_reduction =
            if self.arithmetic.has_wide_sums() { capacity * (capacity - 1) } else { 1 };
        let reductions = terms.div_ceil(per_reduction) as f64;
        let joins = (reductions - 1.0) * (f64::from(weights.add) + self.narrowing());
        terms as f64 * f64::from(weights.term) + reductions * f64::from(weights.redc) + joins
    }

    /// Keeping a sum small enough for what follows.
    fn narrowing(&self) -> f64 {
        f64::from(self.arithmetic.weights().fold)
            * (4.0 / f64::from(self.arithmetic.capacity())).min(2.0)
    }

    /// One product of leaves, for all its coefficients.
    fn leaf(&self, leaf: &Leaf) -> f64 {
        let weights = self.arithmetic.weights();
        let twiddle = f64::from(weights.scale) + self.narrowing();
        match leaf {
            &Leaf::Definition(degree) => {
                degree as f64 * self.dot(degree) + (degree - 1) as f64 * twiddle
            }
            Leaf::Karatsuba(half) => {
                let sums = 5.0
                    * half.degree() as f64
                    * (f64::from(weights.add) + self.narrowing().max(1.0));
                3.0 * self.leaf(half) + sums + twiddle
            }
        }
    }

    /// The charge for holding this many vectors at once.
    fn spills(&self, live: usize) -> f64 {
        let free = if matches!(self.job.simd, Simd::Avx512 | Simd::Neon) { 24 } else { 10 };
        SPILL * live.saturating_sub(free) as f64 / live as f64
    }
}

/// Loading and storing a vector, by the bytes of both operands at a node.
const TRAFFIC: [(usize, f64); 4] =
    [(32 << 10, 0.8), (1 << 20, 1.5), (16 << 20, 3.0), (usize::MAX, 8.0)];
/// Storing and reloading a vector that has no register.
const SPILL: f64 = 3.0;
/// Rows a page apart share one cache set, which has eight ways.
const CONFLICT: f64 = 6.0;
/// A first or last pass without butterflies.
const LONE_EDGE: f64 = 3.0;
/// The average loss to coarse truncation at small sizes.
const ROUNDING: f64 = 2.0;
/// Idle slots in a step with a single chain of dependent instructions.
const STALL: f64 = 8.0;

impl Costs for Model {
    fn block(&self, registers: usize, span: usize, leaf: &Leaf) -> f64 {
        let degree = leaf.degree();
        let layers = f64::from((span / degree).ilog2()) * self.butterfly() / 2.0;
        // A block that is mostly padding does its work for few coefficients.
        let padding = (registers * self.job.lanes()).div_ceil(self.job.size()) as f64;
        // With no pass above the block, loading and storing are sweeps of their own.
        let edges = if span == self.job.size() { LONE_EDGE } else { 0.0 };
        // A product of any length is rounded up to blocks, or at best to their halves.
        let is_coarse = span > (self.job.size() / 4).clamp(128, 256);
        let rounding = if self.job.role.has_smaller_sizes() && is_coarse { ROUNDING } else { 0.0 };
        let transform = layers
            + edges
            + rounding
            + STALL / registers as f64
            + self.spills(registers + 4)
            + registers as f64 / 32.0;
        let leaves = self.leaf(leaf) / degree as f64 + degree as f64 * self.spills(4 * degree);
        padding
            * (self.transforms() * transform
                + if self.job.role.is_product() { leaves } else { 0.0 })
    }

    fn pass(&self, radix: usize, size: usize) -> f64 {
        let word_bytes = self.job.word_bits as usize / 8;
        let bytes = size.saturating_mul(2 * word_bytes);
        let traffic = TRAFFIC.iter().find(|level| bytes <= level.0).map_or(0.0, |level| level.1);
        let conflicts = if radix > 8 && size / radix * word_bytes >= 4096 { CONFLICT } else { 0.0 };
        let layers = f64::from(radix.ilog2()) * self.butterfly() / 2.0;
        let setup = (2 * radix * self.job.lanes()) as f64 / size as f64 / 2.0;
        self.transforms()
            * (layers + traffic + conflicts + setup + self.spills(2 * radix) + radix as f64 / 32.0)
    }
}

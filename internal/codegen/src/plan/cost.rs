//! The units in which rules state their prices: vector instructions for each vector of data.
//!
//! The planner compares hundreds of rule trees, too many to generate and count, so it goes by these
//! prices. Arithmetic comes from the weights of the reduction. The charges for memory, for registers that
//! spill and for short dependency chains are calibrated against `modpoly tune`.

use crate::arithmetic::Arithmetic;
use crate::job::{Job, Role};
use modpoly_core::{Facts, Reduction, Simd};

/// The model for one job and reduction.
pub struct Model {
    /// The job.
    pub job: Job,
    /// Its reduction.
    pub arithmetic: Arithmetic,
}

impl Model {
    /// The model for this job in this reduction.
    pub fn new(job: &Job, reduction: Reduction) -> Self {
        Self { job: *job, arithmetic: job.arithmetic(reduction) }
    }

    /// How many transforms run for one result.
    pub fn transforms(&self) -> f64 {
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

    /// A sum of so many products, reduced.
    pub fn dot(&self, terms: usize) -> f64 {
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

    /// A product with a root, fit for use as a factor.
    pub fn twiddle(&self) -> f64 {
        f64::from(self.arithmetic.weights().scale) + self.narrowing()
    }

    /// A sum, fit for use as a factor.
    pub fn sum(&self) -> f64 {
        f64::from(self.arithmetic.weights().add) + self.narrowing().max(1.0)
    }

    /// The charge for holding this many vectors at once.
    pub fn spills(&self, live: usize) -> f64 {
        let Facts { free_registers, spill, .. } = self.job.simd.facts();
        let Arithmetic { reduction, word_bits, simd, .. } = self.arithmetic;
        let is_long_product =
            matches!(self.job.role, Role::Product(_)) && self.job.size() >= 1 << 12;
        let affords_code = is_long_product || !self.job.role.has_smaller_sizes();
        let weight = match (simd, word_bits) {
            // A wide multiplication in integers takes half the registers for itself. A kernel's ring or long
            // product still gains 5% to 10% from a larger block, whose code the library cannot afford.
            (Simd::Avx2, 64) if reduction != Reduction::Fma && !affords_code => 3.0,
            // A butterfly is too short to hide a spill.
            (Simd::Avx2, 16) => 2.0,
            _ => 1.0,
        };
        let charge = f64::from(spill) * weight;
        charge * live.saturating_sub(free_registers) as f64 / live as f64
    }
}

//! Products modulo a small prime that lacks the roots for their length, on the roots that it has.
//!
//! A cyclic product whose size is at least the length of the linear one is that product. So 4591, with roots of
//! order 54, multiplies up to 1,728 coefficients on leaves of degree 32. That takes 16-bit lanes, and several
//! primes would take several times the work. Where a modulus has such a job, a plan with the reduction `signed` is for it.

use crate::{Modulus, Operator, Spec};
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::planner::least_cost;
use modpoly_core::cost::measured::LONGEST_ON_OWN_ROOTS;
use modpoly_core::modular::is_prime;
use modpoly_core::support::{NARROW_PRIME_LIMIT, PAIRS_DEGREES};
use modpoly_core::{Kind, Polynomial, Reduction, Simd};

/// How many sizes are priced, from the least.
const PRICED_SIZES: usize = 4;

impl Spec {
    /// The cheapest job on the modulus's own roots.
    pub(crate) fn best_on_own_roots(&self, simd: Simd) -> Option<Job> {
        let (whole, len) = self.without_roots(simd).filter(|_| self.unroll.is_none())?;
        // Each size is a pair of leaves of whole vectors, many times over.
        let step = 2 * whole.lanes().max(PAIRS_DEGREES[0]);
        let sizes = (len.next_multiple_of(step)..=2 * len).step_by(step);
        let has_roots = |job: &Job| PAIRS_DEGREES.into_iter().any(|degree| job.reaches(degree));
        let roomy = sizes.filter_map(|size| self.at_size(whole, len, size)).filter(has_roots);
        let jobs = [whole].into_iter().filter(has_roots).chain(roomy).take(PRICED_SIZES);
        let priced = jobs.filter_map(|job| Some((least_cost(&job)?, job)));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// The job on the modulus's own roots that this plan is for, if it is for any.
    pub(crate) fn on_own_roots(&self, simd: Simd, plan: &RuleTree) -> Option<Job> {
        let (whole, len) =
            self.without_roots(simd).filter(|_| plan.reduction == Reduction::Signed)?;
        let size = plan.tree.as_ref()?.size();
        Some(size.and_then(|size| self.at_size(whole, len, size)).unwrap_or(whole))
    }

    /// The job that the modulus would have with all roots, and the length of its linear product.
    fn without_roots(&self, simd: Simd) -> Option<(Job, usize)> {
        let (Operator::Product(kind), Modulus::Multimodular(prime @ 3..NARROW_PRIME_LIMIT)) =
            (self.operator, self.modulus)
        else {
            return None;
        };
        let is_ring = kind.wraps() || self.polynomial.is_some();
        let linear_len = if is_ring { 2 * self.len - 1 } else { self.len };
        let is_fixed = is_ring || self.lens.iter().all(Option::is_some);
        let len = if kind.wraps() { self.len } else { linear_len };
        let job = Job {
            unroll: self.unroll.map(|unroll| unroll.0),
            has_threads: self.threads != 1,
            caller_bits: self.word_bits,
            polynomial: self.polynomial,
            only_reduction: Some(Reduction::Signed),
            ..Job::new(Role::Product(kind), len, Prime::Known(prime), 16, simd)
        };
        let fits = linear_len <= LONGEST_ON_OWN_ROOTS[usize::from(is_fixed)];
        (fits && self.word_bits <= 32 && is_prime(prime)).then_some((job, linear_len))
    }

    /// The job by a cyclic product of another size, if that holds the linear product and is not far larger.
    fn at_size(&self, job: Job, linear_len: usize, size: usize) -> Option<Job> {
        let kind = job.role.kind();
        let polynomial =
            job.polynomial.or(kind.wraps().then(|| Polynomial::of_kind(kind, self.len)));
        // Straight-line code for a whole product knows no result that is shorter than its ring.
        let job =
            Job { role: Role::Product(Kind::Cyclic), len: size, polynomial, unroll: None, ..job };
        let is_other =
            size != kind.transform_size(if kind.wraps() { self.len } else { linear_len });
        (is_other && (linear_len..=2 * linear_len).contains(&size)).then_some(job)
    }
}

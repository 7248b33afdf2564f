//! Whether a plan fits a job. One that does gives a correct program.

use super::{Plan, Tree};
use crate::job::Job;
use modpoly_core::Algorithm;

/// The most vectors in a block. Past it, a build takes long and gains nothing.
pub const MAX_REGISTERS: usize = 64;

impl Plan {
    /// Whether the plan can do the job, and if not, why.
    pub fn check(&self, job: &Job) -> Result<(), String> {
        if !job.forms().any(|form| form == self.form) {
            let forms: Vec<_> = job.forms().map(|form| format!("`{form}`")).collect();
            return Err(format!(
                "`{}` does not serve this prime on {}; use {}",
                self.form,
                job.simd,
                forms.join(" or ")
            ));
        }
        match &self.tree {
            Some(tree) => tree.check(job),
            None if job.role.is_product() || job.algorithm() != Algorithm::Tree => Ok(()),
            None => Err("a transform needs a `block`".into()),
        }
    }
}

impl Tree {
    pub(crate) fn check(&self, job: &Job) -> Result<(), String> {
        let size =
            self.radices.iter().try_fold(self.bottom, |size, &radix| size.checked_mul(radix));
        if size != Some(job.size()) {
            let size = size.map_or("more than 2^64".into(), |size| size.to_string());
            return Err(format!(
                "its splits and block multiply to {size}, but the transform has size {}",
                job.size()
            ));
        }
        if !self.radices.is_sorted_by_key(|radix| radix % 2 == 0) {
            return Err("the odd radices must come before the even ones".into());
        }
        let degree = self.leaf.degree;
        if !job.role.is_product() && (degree != job.leaf_degree || self.leaf.inner.is_some()) {
            return Err(format!("a transform must end in `definition({})`", job.leaf_degree));
        }
        if !job.reaches(degree) {
            return Err(format!("the prime and the length do not allow leaves of degree {degree}"));
        }
        let block = self.block(job.lanes());
        if self.bottom < block.min(job.binary_size()) {
            return Err(format!(
                "on {}, leaves of degree {degree} need a block of at least {block}",
                job.simd
            ));
        }
        if block > MAX_REGISTERS * job.lanes() {
            return Err(format!(
                "on {}, a block holds at most {}",
                job.simd,
                MAX_REGISTERS * job.lanes()
            ));
        }
        Ok(())
    }
}

//! Whether a plan fits a job. One that does gives a correct program.

use super::{Leaf, RuleTree, Tree};
use crate::arithmetic::Prime;
use crate::job::{Job, Unroll};
use crate::spl::{MatrixEntry, Twiddle};
use modpoly_core::support::subtree_size;
use modpoly_core::{Algorithm, Reduction};

/// The most vectors in a block. Past it, a build takes long and gains nothing.
pub const MAX_REGISTERS: usize = 64;

impl RuleTree {
    /// Whether the plan can do the job, and if not, why.
    pub fn check(&self, job: &Job) -> Result<(), String> {
        if !job.reductions().any(|reduction| reduction == self.reduction) {
            let reductions: Vec<_> =
                job.reductions().map(|reduction| format!("`{reduction}`")).collect();
            return Err(format!(
                "`{}` does not serve this prime on {}; use {}",
                self.reduction,
                job.simd,
                reductions.join(" or ")
            ));
        }
        match &self.tree {
            Some(tree) => tree.check(job, self.reduction),
            None if job.role.is_product() || job.algorithm() != Algorithm::Tree => Ok(()),
            None => Err("a transform needs a `block`".into()),
        }
    }
}

impl Tree {
    fn check(&self, job: &Job, reduction: Reduction) -> Result<(), String> {
        let size = self.size();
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
        self.leaf.check(job)?;
        self.check_block(job, reduction)
    }

    /// Whether straight-line code can take nodes of the size `bottom` to the leaves.
    pub(crate) fn check_block(&self, job: &Job, reduction: Reduction) -> Result<(), String> {
        let (simd, bottom, degree) = (job.simd, self.bottom, self.leaf.degree);
        self.pairs.map_or(Ok(()), |pairs| self.check_pairs(job, reduction, pairs))?;
        let (least, most) = (self.block(job.lanes()), MAX_REGISTERS * job.lanes());
        if bottom < least.min(subtree_size(job.size(), degree)) {
            return Err(format!(
                "on {simd}, leaves of degree {degree} need a block of at least {least}"
            ));
        }
        if !bottom.is_multiple_of(degree) || !(bottom / degree).is_power_of_two() {
            return Err(format!(
                "a block must be a power of two times its leaves' degree of {degree}, and {bottom} is not"
            ));
        }
        if bottom > most {
            return Err(format!("on {simd}, a block holds at most {most}"));
        }
        Ok(())
    }

    fn check_pairs(&self, job: &Job, reduction: Reduction, degree: usize) -> Result<(), String> {
        let (arithmetic, lanes) = (job.arithmetic(reduction), job.lanes());
        let least = (2 * degree).max(self.block(lanes));
        let fault =
            if !job.role.is_product() || (reduction, job.word_bits) != (Reduction::Signed, 16) {
                "is only for products with the reduction `signed`, on 16-bit lanes".into()
            } else if !degree.is_multiple_of(lanes) {
                format!("needs a multiple of {lanes} on {}", job.simd)
            } else if arithmetic.toeplitz(degree / lanes, [arithmetic.tight(); 2]).is_none() {
                "has sums that overflow with this prime".into()
            } else if !degree.is_multiple_of(self.leaf.degree) {
                format!("needs leaves whose degree divides that, not {}", self.leaf.degree)
            } else if self.bottom < least || !self.bottom.is_multiple_of(2 * degree) {
                format!("needs a block that is a multiple of {}, and at least {least}", 2 * degree)
            } else if self.is_by_pairs_alone() && self.leaf.inner.is_some() {
                format!("multiplies leaves of that degree itself; end in `definition({degree})`")
            } else if self.is_by_pairs_alone() && job.unroll == Some(Unroll::Full) {
                "goes through memory, so `unroll = full` needs smaller leaves inside it".into()
            } else {
                return Ok(());
            };
        Err(format!("`pairs({degree}, ..)` {fault}"))
    }
}

impl Leaf {
    /// Whether the job's tree can end in these leaves.
    pub(crate) fn check(&self, job: &Job) -> Result<(), String> {
        let degree = self.degree;
        if !job.role.is_product() && (degree != job.leaf_degree || self.inner.is_some()) {
            return Err(format!("a transform must end in `definition({})`", job.leaf_degree));
        }
        if !job.reaches(degree) {
            return Err(format!("the prime and the length do not allow leaves of degree {degree}"));
        }
        let missing = |factor: MatrixEntry| match factor.twiddle? {
            Twiddle::Fraction(a, b) if job.prime.residue(a, b).is_none() => Some((a, b)),
            _ => None,
        };
        match (self.product(MatrixEntry::ONE).factors().into_iter().find_map(missing), job.prime) {
            (None, _) => Ok(()),
            (Some((a, b)), Prime::Known(prime)) => {
                Err(format!("its leaves multiply by {a}/{b}, which does not exist modulo {prime}"))
            }
            (Some((a, b)), _) => Err(format!(
                "its leaves multiply by {a}/{b}, which takes a kernel with a prime of its own"
            )),
        }
    }
}

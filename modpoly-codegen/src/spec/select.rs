//! Decides which programs a kernel holds, and the plan of each.

use super::{Modulus, Operator, Spec, Target};
use crate::arithmetic::Prime;
use crate::job::{Job, Role, Unroll};
use crate::library::class_of;
use crate::plan::planner::{complete, default_plan};
use crate::plan::{MAX_REGISTERS, Plan};
use crate::wisdom::Wisdom;
use modpoly_core::crt::{Family, inner_product};
use modpoly_core::{Multiply, Simd};
use syn::{Error, Result};

/// The most vectors of 32-bit words in a product that is unrolled in full. Wider words take more
/// code, and get half.
pub const MAX_UNROLLED_VECTORS: usize = 1024;

impl Spec {
    /// The job for one instruction set.
    pub fn job(&self, simd: Simd) -> Job {
        let (mut len, unroll) = (self.len, self.unroll.map(|unroll| unroll.0));
        let (Modulus::Prime(modulus) | Modulus::Composed(modulus)) = self.modulus;
        let (mut prime, mut word_bits) = (Prime::Known(modulus), self.word_bits());
        let mut lens = self.lens;
        let role = match (self.operator, self.modulus) {
            (Operator::Product(kind), Modulus::Prime(_)) => Role::Product(kind),
            (Operator::Product(kind), Modulus::Composed(_)) => {
                let inner = inner_product(kind, len);
                if inner.0 != kind {
                    (len, lens) = (inner.1, [None; 2]);
                }
                (prime, word_bits) = (class_of(Family::for_product(modulus, inner.0, len)), 64);
                Role::Product(inner.0)
            }
            (Operator::Dft { .. }, _) => Role::Dft,
            (Operator::Tft { .. }, _) => Role::Tft,
        };
        Job {
            role,
            len,
            prime,
            word_bits,
            simd,
            lens,
            unroll,
            has_threads: self.threads != 1,
            has_ifma: true,
        }
    }

    /// The jobs of the kernel with their plans, the preferred first. The last is always scalar.
    pub fn select(&self, target: Target, wisdom: Option<&Wisdom>) -> Result<Vec<(Job, Plan)>> {
        let is_wanted =
            |simd: &&Simd| self.simd.is_none_or(|named| **simd == named || **simd == Simd::Scalar);
        let mut jobs: Vec<_> = target
            .instruction_sets()
            .iter()
            .filter(is_wanted)
            .map(|&simd| self.job(simd))
            .collect();
        jobs.retain(Job::has_table);
        self.limit_unrolling(&mut jobs)?;
        self.check_plan()?;
        let mut selected = Vec::new();
        for job in jobs {
            let given = self
                .plan
                .as_ref()
                .map(|plan| plan.0.clone())
                .filter(|plan| plan.check(&job).is_ok());
            let plan = match (given, wisdom, &self.wisdom) {
                (None, Some(wisdom), Some((_, span)))
                    if !matches!(job.unroll, Some(Unroll::Block(_))) =>
                {
                    wisdom.plan_for(self, &job).map_err(|message| Error::new(*span, message))?
                }
                (given, ..) => given,
            };
            let plan = plan.map_or_else(|| default_plan(&job), |plan| complete(&job, plan));
            // Under `auto`, a processor without IFMA goes on to the doubles of AVX2.
            let needs_fallback = plan.form == Multiply::Ifma && self.simd.is_some();
            selected.push((job, plan));
            if needs_fallback {
                let job = Job { has_ifma: false, unroll: None, ..job };
                selected.push((job, default_plan(&job)));
            }
        }
        Ok(selected)
    }

    /// A plan must fit the named instruction set or its fallback; under `auto`, any. The target
    /// has no say, so that a program that builds for one builds for all.
    fn check_plan(&self) -> Result<()> {
        let Some((plan, span)) = &self.plan else { return Ok(()) };
        let sets = self.simd.map_or(Target::X86_64.instruction_sets().to_vec(), |simd| vec![simd]);
        let job = |&simd: &Simd| {
            Some(self.job(simd)).filter(Job::has_table).unwrap_or(self.job(Simd::Scalar))
        };
        let verdicts: Vec<_> = sets.iter().map(|simd| plan.check(&job(simd))).collect();
        match &verdicts[0] {
            Err(cause) if verdicts.iter().all(|verdict| verdict.is_err()) => Err(Error::new(
                *span,
                format!(
                    "the plan does not fit this kernel: {cause}\nstart from what `k.plan()` prints without `plan`"
                ),
            )),
            _ => Ok(()),
        }
    }

    /// Keeps `full` for the programs that can afford it. A fallback stays looped.
    fn limit_unrolling(&self, jobs: &mut Vec<Job>) -> Result<()> {
        let Some((Unroll::Full, span)) = self.unroll else { return Ok(()) };
        let limit = |job: &Job| match job.role.is_product() {
            true => MAX_UNROLLED_VECTORS * 32 / job.word_bits as usize * job.lanes(),
            false => MAX_REGISTERS * job.lanes(),
        };
        // Straight-line code has no rows that end inside a vector.
        let is_aligned =
            |job: &Job| job.size().is_power_of_two() || job.binary_size() >= job.lanes();
        let asked = Some(self.job(self.simd.unwrap_or(Simd::Avx512)))
            .filter(|job| job.has_table() && is_aligned(job));
        let asked = asked.unwrap_or(self.job(Simd::Scalar));
        if asked.size() > limit(&asked) {
            return Err(Error::new(
                span,
                format!(
                    "`unroll = full` at size {} would stall the build: the limit on {} is {}\nuse a block size such as `unroll = 256`, or leave it to the planner",
                    asked.size(),
                    asked.simd,
                    limit(&asked),
                ),
            ));
        }
        jobs.retain(is_aligned);
        let has_vectors = jobs.len() > 1;
        for job in jobs {
            if job.size() > limit(job) || (has_vectors && job.simd == Simd::Scalar) {
                job.unroll = None;
            } else if !job.role.is_product() {
                job.unroll = Some(Unroll::Block(job.size()));
            }
        }
        Ok(())
    }
}

//! Decides which programs a kernel holds, and the plan of each.

use crate::wisdom::Wisdom;
use crate::{Modulus, Operator, Spec, Target};
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::job::{Job, MAX_SMALL_SIZE, Multimodular, Role, Unroll};
use modpoly_codegen::library::class_of;
use modpoly_codegen::plan::{MAX_REGISTERS, RuleTree};
use modpoly_codegen::planner::{complete, default_plan, least_cost};
use modpoly_core::crt::{Basis, Family};
use modpoly_core::{Algorithm, Kind, Polynomial, Reduction, Simd, cost, support};
use syn::{Error, Result};

/// The most vectors of 32-bit words in a product that is unrolled in full. Wider words take more
/// code, and get half.
pub const MAX_UNROLLED_VECTORS: usize = 1024;

/// What a job on 16-bit lanes costs, for a modulus that lacks roots. Any other counts as dearer than those.
fn price(job: &Job) -> f64 {
    let primes = job.multimodular.map_or(1.0, |multimodular| {
        multimodular.basis.most() as f64 * cost::measured::WITH_BASE_CHANGE
    });
    job.only_reduction.and_then(|_| least_cost(job)).map_or(f64::INFINITY, |cost| cost * primes)
}

impl Spec {
    /// The job for one instruction set, on the lanes that the cost model takes.
    pub fn job(&self, simd: Simd) -> Job {
        // A plan for a named instruction set may be one for its scalar fallback, which must then run.
        let plan = self.plan.as_ref().filter(|_| self.simd.is_some()).map(|plan| &plan.0);
        if plan.is_none_or(|plan| plan.reduction == Reduction::Signed)
            && let Some(job) = self.best_on_narrow_lanes(simd)
        {
            return job;
        }
        let job = self.job_on_words(simd);
        let narrows = job.role.kind().wraps()
            && job.len <= MAX_SMALL_SIZE
            && cost::narrows(self.modulus.value() as u64, job.binary_size())
            && simd != Simd::Scalar
            && job.unroll.is_none();
        let job = if narrows { self.on_signed_lanes(job) } else { job };
        self.on_best_family(job, plan)
    }

    /// The job on the lanes that this plan is for.
    pub fn job_for(&self, simd: Simd, plan: &RuleTree) -> Job {
        let job = self.job_on_words(simd);
        if plan.reduction == Reduction::Signed {
            let on_primes =
                self.best_on_narrow_lanes(simd).filter(|job| job.multimodular.is_some());
            on_primes.or_else(|| self.on_own_roots(simd, plan)).unwrap_or(self.on_signed_lanes(job))
        } else {
            self.on_best_family(job, Some(plan))
        }
    }

    /// A multimodular job on the primes that the cost model takes, unless a user's plan or `unroll` may be meant for
    /// the wide ones that it has.
    fn on_best_family(&self, job: Job, plan: Option<&RuleTree>) -> Job {
        let Modulus::Multimodular(modulus) = self.modulus else { return job };
        let wide = job
            .reductions()
            .find(|reduction| matches!(reduction, Reduction::Ifma | Reduction::Fma));
        let wide = if job.simd == Simd::Avx512 {
            Reduction::Ifma
        } else {
            wide.unwrap_or(Reduction::Montgomery)
        };
        let has_narrow_vectors = self.word_bits <= 32 && job.simd != Simd::Scalar;
        let best = self.on_family(
            job,
            cost::family(modulus, (job.role.kind(), job.len), has_narrow_vectors, wide),
        );
        if plan.map_or(job.unroll.is_none(), |plan| plan.check(&best).is_ok()) { best } else { job }
    }

    /// The cheaper job on 16-bit lanes, for a modulus that lacks the roots for its length.
    fn best_on_narrow_lanes(&self, simd: Simd) -> Option<Job> {
        let jobs =
            [self.best_on_own_roots(simd), self.on_14_bit_primes(simd)].into_iter().flatten();
        jobs.min_by(|a, b| price(a).total_cmp(&price(b)))
    }

    /// The multimodular job on 16-bit lanes, if the cost model takes those. A short product would be slower there, so
    /// the lengths must be known.
    fn on_14_bit_primes(&self, simd: Simd) -> Option<Job> {
        let (Modulus::Multimodular(modulus), job) = (self.modulus, self.job_on_words(simd)) else {
            return None;
        };
        let has_vectors = self.word_bits <= 32 && simd != Simd::Scalar && job.unroll.is_none();
        let is_fixed = job.role.kind().wraps()
            || job.polynomial.is_some()
            || job.lens.iter().all(Option::is_some);
        (has_vectors && is_fixed && cost::takes_14_bit_primes(modulus, (job.role.kind(), job.len)))
            .then(|| Job {
                only_reduction: Some(Reduction::Signed),
                ..self.on_family(job, Family::Bits14)
            })
    }

    fn on_family(&self, job: Job, family: Family) -> Job {
        let modulus = self.modulus.value() as u64;
        // The base change comes after the fold of a cyclic or a negacyclic ring, and before any other.
        let product =
            job.polynomial.and_then(|polynomial| Some((polynomial.kind()?, polynomial.degree)));
        let basis = Basis::new(
            family,
            modulus,
            self.word_bits,
            product.unwrap_or((job.role.kind(), job.len)),
        );
        Job {
            prime: class_of(family),
            word_bits: family.lane_bits(),
            multimodular: Some(Multimodular { modulus, basis }),
            ..job
        }
    }

    /// The job on 16-bit lanes, if it can have those.
    fn on_signed_lanes(&self, job: Job) -> Job {
        let is_possible = self.word_bits == 32
            && job.role.is_product()
            && matches!(self.modulus, Modulus::Prime(..0x8000));
        if is_possible { Job { word_bits: 16, ..job } } else { job }
    }

    fn job_on_words(&self, simd: Simd) -> Job {
        let modulus = self.modulus.value() as u64;
        let job = |role, len| Job {
            unroll: self.unroll.map(|unroll| unroll.0),
            has_threads: self.threads != 1,
            ..Job::new(role, len, Prime::Known(modulus), self.word_bits, simd)
        };
        match self.operator {
            Operator::Product(kind) => {
                let (inner, polynomial) = match (self.polynomial, self.modulus) {
                    (Some(polynomial), _) => ((kind, polynomial.linear_len()), Some(polynomial)),
                    (None, Modulus::Prime(_)) => ((kind, self.len), None),
                    (None, Modulus::Multimodular(_)) => {
                        let inner = support::inner_product(kind, self.len);
                        (inner, (inner.0 != kind).then(|| Polynomial::of_kind(kind, self.len)))
                    }
                };
                let lens = if polynomial.is_none() { self.lens } else { [None; 2] };
                let job = Job { lens, polynomial, ..job(Role::Product(inner.0), inner.1) };
                match self.modulus {
                    Modulus::Prime(..=0xffff_ffff) => {
                        Job { word_bits: self.word_bits.min(32), ..job }
                    }
                    Modulus::Prime(_) => job,
                    Modulus::Multimodular(_) => {
                        self.on_family(job, cost::wide_family(modulus, inner))
                    }
                }
            }
            Operator::Transform(domain) => {
                // Leaves come in pairs, and only a power of two is reordered where it lies.
                let stops_at_blocks = self.len.is_power_of_two() && domain.blocks() > 1;
                let leaf_degree = if stops_at_blocks { domain.degree } else { 1 };
                let role =
                    if domain.kind == Kind::Tft { Role::Tft } else { Role::Dft(domain.kind) };
                let mut job = job(role, domain.blocks() * leaf_degree);
                if job.algorithm() != Algorithm::Tree {
                    job.unroll = None;
                }
                Job { degree: domain.degree, leaf_degree, ..job }
            }
        }
    }

    /// The product that its transform goes by, if it has no tree.
    pub fn inner_product(&self) -> Option<Self> {
        let job = self.job_on_words(Simd::Scalar);
        let (len, prime) = (job.algorithm().product_len(job.len)?, job.prime.bounds().0);
        let has_roots = support::supports(Kind::Cyclic, len, prime);
        let modulus = if has_roots { Modulus::Prime(prime) } else { Modulus::Multimodular(prime) };
        let operator = Operator::Product(Kind::Cyclic);
        Some(Self {
            operator,
            len,
            modulus,
            unroll: None,
            plan: None,
            wisdom: None,
            ..self.clone()
        })
    }

    /// The jobs of the kernel with their plans, the preferred first. The last is always scalar.
    pub fn select(&self, target: Target, wisdom: Option<&Wisdom>) -> Result<Vec<(Job, RuleTree)>> {
        let is_wanted =
            |&simd: &Simd| self.simd.is_none_or(|named| simd == named || simd == Simd::Scalar);
        let mut jobs: Vec<_> =
            target.instruction_sets().filter(is_wanted).map(|simd| self.job(simd)).collect();
        jobs.retain(Job::has_table);
        if self.simd.is_none() && self.plan.is_none() && wisdom.is_none() {
            self.drop_slower_jobs(&mut jobs);
        }
        self.limit_unrolling(&mut jobs)?;
        self.check_plan()?;
        let mut selected = Vec::new();
        let is_on_small_primes = |job: Job| job.prime == class_of(Family::Bits30);
        // A plan for the small primes would fit AVX-512's large ones too, and put IFMA out of work.
        let is_for_small_primes = self.plan.as_ref().is_some_and(|(plan, _)| {
            jobs.iter().any(|job| is_on_small_primes(self.job_for(job.simd, plan)))
        });
        for job in jobs {
            let fits = |plan: &RuleTree| {
                let own = self.job_for(job.simd, plan);
                plan.check(&own).is_ok() && is_on_small_primes(own) == is_for_small_primes
            };
            let given = self.plan.as_ref().map(|plan| plan.0.clone()).filter(fits);
            let plan = match (given, wisdom, &self.wisdom) {
                (None, Some(wisdom), Some((_, span)))
                    if !matches!(job.unroll, Some(Unroll::Block(_))) =>
                {
                    wisdom.plan_for(self, job.simd).map_err(|message| Error::new(*span, message))?
                }
                (given, ..) => given,
            };
            let job = plan
                .as_ref()
                .map_or(job, |plan| Job { unroll: job.unroll, ..self.job_for(job.simd, plan) });
            let plan = plan.map_or_else(|| default_plan(&job), |plan| complete(&job, plan));
            // Under `auto`, a processor without IFMA goes on to the doubles of AVX2.
            let needs_fallback = plan.reduction == Reduction::Ifma && self.simd.is_some();
            selected.push((job, plan));
            if needs_fallback {
                let job = Job { has_ifma: false, unroll: None, ..job };
                selected.push((job, default_plan(&job)));
            }
        }
        Ok(selected)
    }

    /// Longer vectors need longer leaves. Where the modulus's own roots or the room in a sum do not allow those, a
    /// processor is better off with the next instruction set.
    fn drop_slower_jobs(&self, jobs: &mut Vec<Job>) {
        while jobs.len() > 2 && price(&jobs[1]) < price(&jobs[0]) {
            jobs.remove(0);
        }
    }

    /// A plan must fit the named instruction set or its fallback; under `auto`, any. The target
    /// has no say, so that a program that builds for one builds for all.
    fn check_plan(&self) -> Result<()> {
        let Some((plan, span)) = &self.plan else { return Ok(()) };
        let sets = self.simd.map_or(Target::X86_64.instruction_sets().collect(), |simd| vec![simd]);
        // Where an instruction set has no integers of this width, their reductions are for its fallback.
        let job = |&simd: &Simd| {
            let job = self.job_for(simd, plan);
            let has_integers =
                job.word_bits < 64 || simd.facts().wide_reductions.contains(&Reduction::Montgomery);
            if has_integers || job.reductions().any(|reduction| reduction == plan.reduction) {
                job
            } else {
                self.job_for(Simd::Scalar, plan)
            }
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
        let (Some((Unroll::Full, span)), None) = (self.unroll, self.inner_product()) else {
            return Ok(());
        };
        let limit = |job: &Job| match job.role.is_product() {
            true => MAX_UNROLLED_VECTORS * 32 / job.word_bits.max(32) as usize * job.lanes(),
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

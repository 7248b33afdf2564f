//! Decides which programs a kernel holds, and the plan of each.

use crate::wisdom::Wisdom;
use crate::{Modulus, Operator, Spec, Target};
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::job::{Job, MAX_SMALL_SIZE, Role, Unroll};
use modpoly_codegen::library::class_of;
use modpoly_codegen::plan::{MAX_REGISTERS, Plan};
use modpoly_codegen::planner::{complete, default_plan};
use modpoly_core::crt::{Family, inner_product};
use modpoly_core::{Algorithm, Kind, Multiply, Simd, support};
use syn::{Error, Result};

/// The most vectors of 32-bit words in a product that is unrolled in full. Wider words take more
/// code, and get half.
pub const MAX_UNROLLED_VECTORS: usize = 1024;

/// A ring of 32-bit words gets 16-bit lanes from this degree. A smaller one does not repay the
/// narrowing of its operands.
const LEAST_NARROWED_LEN: usize = 256;

impl Spec {
    /// The job for one instruction set, on the lanes that the planner would take.
    pub fn job(&self, simd: Simd) -> Job {
        let job = self.job_on_words(simd);
        // From 2^14, signed lanes have no room for a sum.
        let pays = job.role.kind().wraps()
            && (LEAST_NARROWED_LEN..=MAX_SMALL_SIZE).contains(&job.len)
            && job.binary_size() >= LEAST_NARROWED_LEN
            && self.modulus.value() < 1 << 14
            && simd != Simd::Scalar
            && job.unroll.is_none();
        let job = if pays { self.on_signed_lanes(job) } else { job };
        // A plan for a named instruction set may be one for its scalar fallback, which must then run.
        let plan = self.plan.as_ref().filter(|_| self.simd.is_some());
        self.on_small_primes(job, plan.map(|plan| &plan.0))
    }

    /// The job on the lanes that this plan is for.
    pub fn job_for(&self, simd: Simd, plan: &Plan) -> Job {
        let job = self.job_on_words(simd);
        if plan.form == Multiply::Signed {
            self.on_signed_lanes(job)
        } else {
            self.on_small_primes(job, Some(plan))
        }
    }

    /// The job on the small transform primes, where those are faster. Scalars gain nothing from them,
    /// AVX-512 has IFMA for the large ones, and a user's plan or `unroll` may be meant for those.
    fn on_small_primes(&self, job: Job, plan: Option<&Plan>) -> Job {
        let Modulus::Composed(modulus) = self.modulus else { return job };
        let small = Job { prime: class_of(Family::Small), word_bits: 32, ..job };
        let pays = self.word_bits <= 32
            && Family::small_pays(modulus, (job.role.kind(), job.len), job.has_table())
            && !matches!(job.simd, Simd::Scalar | Simd::Avx512)
            && plan.map_or(job.unroll.is_none(), |plan| plan.check(&small).is_ok());
        if pays { small } else { job }
    }

    /// The job on 16-bit lanes, if it can have those.
    fn on_signed_lanes(&self, job: Job) -> Job {
        let is_possible = self.word_bits == 32
            && job.role.is_product()
            && matches!(self.modulus, Modulus::Prime(..0x8000));
        if is_possible { Job { word_bits: 16, narrows: true, ..job } } else { job }
    }

    fn job_on_words(&self, simd: Simd) -> Job {
        let job = |role, len, prime, word_bits| Job {
            unroll: self.unroll.map(|unroll| unroll.0),
            has_threads: self.threads != 1,
            ..Job::new(role, len, prime, word_bits, simd)
        };
        match (self.operator, self.modulus) {
            (Operator::Product(kind), Modulus::Prime(prime)) => {
                let narrows = self.word_bits == 64 && prime >> 32 == 0;
                let bits = if narrows { 32 } else { self.word_bits };
                Job {
                    lens: self.lens,
                    narrows,
                    ..job(Role::Product(kind), self.len, Prime::Known(prime), bits)
                }
            }
            (Operator::Product(kind), Modulus::Composed(modulus)) => {
                let (inner, len) = inner_product(kind, self.len);
                let class = class_of(Family::for_product(modulus, inner, len));
                let lens = if inner == kind { self.lens } else { [None; 2] };
                Job { lens, ..job(Role::Product(inner), len, class, 64) }
            }
            (Operator::Transform(domain), _) => {
                // Leaves come in pairs, and only a power of two is reordered where it lies.
                let stops_at_blocks = self.len.is_power_of_two() && domain.blocks() > 1;
                let leaf_degree = if stops_at_blocks { domain.degree } else { 1 };
                let role =
                    if domain.kind == Kind::Tft { Role::Tft } else { Role::Dft(domain.kind) };
                let len = domain.blocks() * leaf_degree;
                let mut job = job(role, len, Prime::Known(domain.prime), self.word_bits);
                if job.algorithm() != Algorithm::Tree {
                    job.unroll = None;
                }
                Job { degree: domain.degree, leaf_degree, ..job }
            }
        }
    }

    /// The product that its transform goes by, if it has no tree.
    pub fn inner_product(&self) -> Option<Self> {
        let job = self.job(Simd::Scalar);
        let (len, prime) = (job.algorithm().product_len(job.len)?, job.prime.bounds().0);
        let has_roots = support::supports(Kind::Cyclic, len, prime);
        let modulus = if has_roots { Modulus::Prime(prime) } else { Modulus::Composed(prime) };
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
    pub fn select(&self, target: Target, wisdom: Option<&Wisdom>) -> Result<Vec<(Job, Plan)>> {
        let is_wanted =
            |&simd: &Simd| self.simd.is_none_or(|named| simd == named || simd == Simd::Scalar);
        let mut jobs: Vec<_> =
            target.instruction_sets().filter(is_wanted).map(|simd| self.job(simd)).collect();
        jobs.retain(Job::has_table);
        self.limit_unrolling(&mut jobs)?;
        self.check_plan()?;
        let mut selected = Vec::new();
        let is_on_small_primes = |job: Job| job.prime == class_of(Family::Small);
        // A plan for the small primes would fit AVX-512's large ones too, and put IFMA out of work.
        let is_for_small_primes = self.plan.as_ref().is_some_and(|(plan, _)| {
            jobs.iter().any(|job| is_on_small_primes(self.job_for(job.simd, plan)))
        });
        for job in jobs {
            let fits = |plan: &Plan| {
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
        let sets = self.simd.map_or(Target::X86_64.instruction_sets().collect(), |simd| vec![simd]);
        // Where an instruction set has no integers of this width, their forms are for its fallback.
        let job = |&simd: &Simd| {
            let job = self.job_for(simd, plan);
            let has_integers =
                job.word_bits < 64 || simd.facts().wide_forms.contains(&Multiply::Montgomery);
            if has_integers || job.forms().any(|form| form == plan.form) {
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

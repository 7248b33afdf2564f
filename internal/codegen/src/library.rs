//! The general-size library: programs for classes of primes, which `modpoly-programs` compiles once.
//!
//! Every application builds all of it, so each program and each pass here must earn its build time.

use crate::arithmetic::Prime;
use crate::emit::dispatcher::{self, Class};
use crate::emit::free;
use crate::emit::shared::{self, Member};
use crate::expr::Tables;
use crate::formula::Digit;
use crate::generator::Generator;
use crate::job::{Job, Role, Unroll};
use crate::plan::RuleTree;
use crate::planner::{best_complete_tree, complete, default_plan};
use crate::program::LoopProgram;
use crate::rules::{self, dots, kronecker, pair_runs, runs, square_dots};
use crate::side_by_side::side_by_side;
use modpoly_core::crt::Family;
use modpoly_core::{Reduction, Simd, Target};

/// The vectors in a block of a transform. The levels above it are those of the products.
const TRANSFORM_REGISTERS: usize = 4;

/// The block on 16-bit lanes. A larger one would be twice the code, and leave out rings of this degree.
const RING_BLOCK: Unroll = Unroll::Block(128);

/// The class that holds a family of transform primes.
pub fn class_of(family: Family) -> Prime {
    match family {
        Family::Bits14 => Prime::Between(3, family.primes()[0]),
        Family::Bits27 | Family::Bits30 | Family::Bits31 => below(family.bits()),
        Family::Bits47 | Family::Bits50 => Prime::Between(1 << 34, 1 << family.bits()),
    }
}

fn below(bits: u32) -> Prime {
    Prime::Between(3, u64::MAX >> (64 - bits))
}

/// The classes of prime that get a program of their own, the fastest first, each with its greatest
/// odd radix. Each step up in width costs reductions; a ring whose radix its class lacks takes the next.
/// An x86-64 processor without AVX2 is rare, and gets few programs.
fn classes(target: Target, simd: Simd, word_bits: u32) -> Vec<(Prime, usize)> {
    let goldilocks = Reduction::Goldilocks.primes(64).map_or(0, |primes| primes.0);
    let [narrow, wide] = [(class_of(Family::Bits47), 1), (class_of(Family::Bits50), 7)];
    let larger = [(below(62), 7), (Prime::Known(goldilocks), 5), (below(64), 3)];
    match (word_bits, simd) {
        // One program for each target: a processor with AVX-512 takes that of AVX2.
        (16, Simd::Scalar | Simd::Sse42 | Simd::Avx512) => Vec::new(),
        // From 2^14, signed lanes have no room for a sum.
        (16, _) => vec![(below(14), 1)],
        (32, Simd::Scalar) if target == Target::X86_64 => vec![(below(32), 1)],
        (_, Simd::Scalar) if target == Target::X86_64 => vec![larger[2]],
        (32, Simd::Sse42) => vec![(below(30), 1), (below(32), 1)],
        (32, Simd::Scalar) => vec![(below(30), 7), (below(32), 7)],
        (32, _) => vec![(below(27), 1), (below(30), 7), (below(31), 5), (below(32), 7)],
        (_, Simd::Avx512) => [&[narrow, wide][..], &larger].concat(),
        (_, Simd::Scalar) => larger.into(),
        // Montgomery's reduction from halves of words is slower than the scalar multiplier.
        (_, Simd::Avx2) => vec![wide, (below(60), 1), larger[0], larger[1]],
        _ => vec![wide, larger[0], larger[1]],
    }
}

/// The jobs for the library's products in one width of word, the preferred first.
pub fn jobs(target: Target, word_bits: u32) -> Vec<Job> {
    let of = |simd: Simd| {
        let is_fallback = target == Target::X86_64 && matches!(simd, Simd::Scalar | Simd::Sse42);
        classes(target, simd, word_bits).into_iter().map(move |(prime, max_odd_radix)| {
            // Where arithmetic is that slow, fewer passes over memory would gain little.
            let max_radix =
                if is_fallback || prime == below(64) || word_bits == 16 { 4 } else { 8 };
            // Primes below 2^14 are those of lattice schemes, whose rings are too small for threads.
            let is_for_rings = word_bits == 16;
            let (job, unroll) =
                (Job::general(prime, word_bits, simd), is_for_rings.then_some(RING_BLOCK));
            Job {
                max_radix,
                max_odd_radix,
                is_for_rings,
                has_threads: !is_for_rings,
                unroll,
                ..job
            }
        })
    };
    let mut jobs: Vec<_> = target.instruction_sets().flat_map(of).filter(Job::has_table).collect();
    // Without IFMA, the doubles of AVX2 take fewer instructions for each lane than AVX-512 does.
    jobs.sort_by_key(|job| ![Family::Bits47, Family::Bits50].map(class_of).contains(&job.prime));
    // A family of primes goes to the first program of an instruction set that serves it.
    for family in
        Family::ALL.into_iter().filter(|family| family.lane_bits() == word_bits && word_bits > 16)
    {
        for simd in target.instruction_sets() {
            let serves = |job: &&mut Job| {
                job.simd == simd
                    && (job.prime.bounds().0..=job.prime.bounds().1).contains(&family.primes()[0])
            };
            if let Some(job) = jobs.iter_mut().find(serves) {
                job.max_primes = job.max_primes.max(family.primes().len());
            }
        }
    }
    jobs
}

/// The job and the plan for the transforms beside these products, unless the next class serves
/// nearly as well.
pub fn transforms_beside(job: &Job, plan: &RuleTree) -> Option<(Job, RuleTree)> {
    let is_spare = [below(27), class_of(Family::Bits47)].contains(&job.prime)
        || (job.simd == Simd::Sse42 && job.prime == below(30));
    let job =
        Some(Job { role: Role::AnyTransform, has_threads: true, ..*job }).filter(|_| !is_spare)?;
    let tree = best_complete_tree(&job, plan.reduction, TRANSFORM_REGISTERS * job.lanes());
    Some((job, complete(&job, RuleTree::bare(plan.reduction, Some(tree)))))
}

/// The modules `products32`, `transforms32` and those for 16 and 64 bits, each with a static `PROGRAMS`; `short`; and
/// `dispatcher`.
///
/// The programs of a module share the functions above their passes. Compiling those for each would
/// take as long again as all the passes do. Transforms also share the passes of the products.
pub fn items(target: Target) -> String {
    let families = |word_bits: &u32| {
        let names = ["products", "transforms"].map(|name| format!("{name}{word_bits}"));
        let jobs: Vec<_> = jobs(target, *word_bits).into_iter().enumerate().collect();
        let members = side_by_side(&jobs, |(index, job)| {
            let plan = default_plan(job);
            (members(job, &plan, &shared::member_path(&names[0], *index)), Class::new(job, &plan))
        });
        let ((products, transforms), classes): ((Vec<_>, Vec<_>), Vec<_>) =
            members.into_iter().unzip();
        let transforms: Vec<_> = transforms.into_iter().flatten().collect();
        let Some(&(_, job)) = jobs.last() else {
            return (names.map(|name| shared::empty_module(&name)).concat(), Vec::new());
        };
        let plan = default_plan(&job);
        let beside = transforms_beside(&job, &plan).expect("the last class has transforms");
        let text = shared::module(&names[0], &shared_program(&job, &plan, &products), &products)
            + &shared::module(
                &names[1],
                &shared_program(&beside.0, &beside.1, &transforms),
                &transforms,
            );
        (text, classes)
    };
    let (texts, classes): (String, Vec<_>) =
        side_by_side(&[32, 64, 16], families).into_iter().unzip();
    texts + &short_products(target) + &dispatcher::module(target, &classes[..2].concat())
}

/// The module `short`: the ways to multiply that need no field.
fn short_products(target: Target) -> String {
    let job = Job::general(below(64), 64, target.short_products());
    let generator = Generator::uncalibrated(
        rules::context(&job, &RuleTree::bare(Reduction::Montgomery, None)),
        rules::SET,
    );
    let packed = [Digit::Limb, Digit::Bits].map(kronecker::problem);
    let schoolbook = [dots::PROBLEM, square_dots::PROBLEM, runs::PROBLEM];
    free::module(
        "short",
        &generator,
        &[&schoolbook, &packed[..], &pair_runs::PROBLEMS.map(|known| known.1)].concat(),
    )
}

/// The passes and the tables of one job's products, whose module has this path, and of its transforms.
pub fn members(job: &Job, plan: &RuleTree, path: &str) -> (Member, Option<Member>) {
    let member = |generator: &Generator, sibling| {
        let (tables, passes) =
            (Tables::clone(&generator.tables()), LoopProgram::passes_of(generator));
        Member::new(&generator.context, tables, &passes, sibling)
    };
    let generator = Generator::new(rules::context(job, plan), rules::SET);
    let products = member(&generator, None);
    let transforms = transforms_beside(job, plan).map(|(job, plan)| {
        member(&generator.sibling(rules::context(&job, &plan)), Some((path, &products)))
    });
    (products, transforms)
}

/// The functions that serve all these members. Any job of theirs gives the same.
pub fn shared_program(job: &Job, plan: &RuleTree, members: &[Member]) -> LoopProgram {
    let cases: Vec<_> = members.iter().map(|member| (&member.tables, &member.sizes[..])).collect();
    LoopProgram::for_cases(Generator::uncalibrated(rules::context(job, plan), rules::SET), &cases)
}

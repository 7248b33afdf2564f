//! Finished codelets on an interpreter that traps on overflow, against their operators.

use crate::lanes::{LaneMachine, Lanes};
use crate::numbers::Numbers;
use crate::trees::{planned, prime_of, products, transforms};
use modpoly_codegen::arithmetic::{Interval, Prime};
use modpoly_codegen::codelet::{Adjust, Buffer, Codelet, Holding, Op, Place};

use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::library;
use modpoly_codegen::pass::Pass;
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::planner::{complete, default_plan};
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::spl::{Evaluator, Node};
use modpoly_core::support::suitable_below;
use modpoly_core::{Kind, Simd};
use modpoly_spec::{Spec, Target};
use proptest::prelude::*;

/// Which end of every interval the inputs and the primitives go to.
#[derive(Clone, Copy)]
enum Adversary {
    Low,
    High,
    Mixed(u64),
}

impl Adversary {
    fn pick(self, count: i128, salt: u64) -> i128 {
        let hash = |seed: u64| {
            (seed ^ salt).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23).wrapping_mul(salt | 1)
                >> 20
        };
        match self {
            Self::Low => 0,
            Self::High => count - 1,
            Self::Mixed(seed) => {
                [0, count - 1, i128::from(hash(seed)) * 0x10_0001 % count][hash(!seed) as usize % 3]
            }
        }
    }
}

/// What a row may hold.
fn bounds(program: &LoopProgram, holding: Holding, p: i128) -> std::ops::Range<i128> {
    let context = &program.generator.context;
    match program.generator.contracts().interval(holding, context.arithmetic()) {
        Some(Interval { low, high }) => i128::from(low) * p..i128::from(high) * p,
        None if holding == Holding::Digit => 0..1 << context.job.word_bits.min(50),
        None => 0..1 << context.job.word_bits,
    }
}

fn check_codelet(
    program: &LoopProgram,
    pass: &Pass,
    codelet: &Codelet,
    numbers: &mut Numbers,
    adversary: Adversary,
) -> Result<(), String> {
    let (p, lanes) = (i128::from(numbers.prime), numbers.lanes);
    let load = |place: Place| -> Lanes {
        let range = bounds(program, place.holding, p);
        let named = [Buffer::Data, Buffer::Left, Buffer::Right, Buffer::Out];
        let buffer = named
            .into_iter()
            .chain((0..).map(Buffer::Row))
            .position(|x| x == place.buffer)
            .unwrap();
        let salt = |lane: usize| (place.row * 512 + lane * 8 + buffer) as u64;
        (0..lanes)
            .map(|lane| range.start + adversary.pick(range.end - range.start, salt(lane)))
            .collect()
    };
    let mut calls = 0;
    let mut pick = |count| {
        calls += 1;
        adversary.pick(count, calls)
    };
    let stored = LaneMachine {
        arithmetic: program.generator.context.arithmetic(),
        numbers,
        pick: &mut pick,
    }
    .run(codelet, &load)?;

    let addend = numbers.addend;
    let read = |op: &Option<Op>| match op {
        Some(Op::Load(place)) => load(*place).into_iter().map(|x| x.rem_euclid(p) as u64).collect(),
        Some(_) => vec![addend; lanes],
        None => vec![0; lanes],
    };
    let inputs = pass.gather.iter().map(|ops| ops.iter().map(read).collect()).collect();
    let expected = Evaluator {
        generator: &program.generator,
        algebra: numbers,
        node: Node::VARIABLE,
        sign: 1,
    }
    .single(&pass.body, inputs);
    for (&place, expected) in pass.scatter.iter().zip(expected) {
        let (old, found) = (load(place), stored.iter().find(|stored| stored.0 == place));
        assert!(found.is_some() || place.buffer == Buffer::Data, "{place:?} is not stored");
        for (lane, &value) in found.map_or(&old, |found| &found.1).iter().enumerate() {
            let expected = i128::from(expected[lane])
                + pass.addend(place).map_or(0, |addend| load(addend)[lane]);
            if (value - expected) % p != 0 || !bounds(program, place.holding, p).contains(&value) {
                return Err(format!("{place:?} is {value}, for {expected} modulo {p}"));
            }
        }
    }
    Ok(())
}

fn numbers_for(program: &LoopProgram, prime: u64) -> Numbers {
    let (job, geometry) = (&program.generator.context.job, &program.generator.context.geometry);
    let size = if job.role.is_general() { 4 * geometry.block } else { job.size() };
    let is_negacyclic = job.role.is_general() || job.role.kind() == Kind::Negacyclic;
    let mut numbers = Numbers::new(prime, geometry, size, is_negacyclic);
    (numbers.node, numbers.arguments, numbers.addend) =
        (1, [prime - 1, prime / 2, prime / 3], prime - 1);
    numbers
}

fn check_program(program: &LoopProgram, prime: u64, seed: u64) {
    let mut numbers = numbers_for(program, prime);
    let context = &program.generator.context;
    for compiled in &program.passes {
        for adversary in [Adversary::Low, Adversary::High, Adversary::Mixed(seed)] {
            let outcome =
                check_codelet(program, &compiled.pass, &compiled.parts[0], &mut numbers, adversary);
            assert_eq!(
                outcome,
                Ok(()),
                "{} of {} on {:?}",
                compiled.pass.name(),
                context.plan,
                context.job
            );
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn no_pass_of_any_plan_overflows((job, plan) in planned([products(), transforms()].concat()), seed: u64) {
        check_program(&LoopProgram::generate(&job, &plan), prime_of(&job), seed);
    }
}

#[test]
fn no_pass_of_the_library_overflows_at_the_top_of_its_class() {
    for target in [Target::X86_64, Target::Aarch64] {
        for job in [32, 64].into_iter().flat_map(|word_bits| library::jobs(target, word_bits)) {
            let prime = suitable_below(prime_of(&job), 1 << 10).next().unwrap();
            let plan = default_plan(&job);
            let products = LoopProgram::generate(&job, &plan);
            check_program(&products, prime, 5);
            if let Some((job, plan)) = library::transforms_beside(&job, &plan) {
                let generator =
                    products.generator.sibling(modpoly_codegen::rules::context(&job, &plan));
                let (tables, sizes) = (generator.tables(), generator.context.unknown_sizes());
                check_program(&LoopProgram::for_cases(generator, &[(&tables, &sizes)]), prime, 5);
            }
        }
    }
}

/// The words of a leaf stay together in a transform, whose passes the random jobs have only for degree 1.
#[test]
fn no_pass_of_an_incomplete_transform_overflows() {
    for (&simd, len) in Simd::ALL.iter().flat_map(|simd| [256, 512, 2048].map(|len| (simd, len))) {
        let spec = format!("moddft!(negacyclic, L = {len}, prime = 3329, word = u16)");
        let job = Spec::from_text(&spec).unwrap().job(simd);
        check_program(&LoopProgram::generate(&job, &default_plan(&job)), 3329, 3);
    }
}

/// The next prime with the roots is refused, so these have the least room that the rule ever has.
#[test]
fn no_sum_of_pairs_overflows_at_the_largest_prime_of_its_degree() {
    let limits = [(8, 12281), (16, 10193), (24, 8161), (32, 7129), (48, 6121), (64, 5449)];
    for (&simd, (degree, largest)) in Simd::ALL.iter().flat_map(|simd| limits.map(|x| (simd, x))) {
        let job = |prime| {
            Job::new(Role::Product(Kind::Negacyclic), 4 * degree, Prime::Known(prime), 16, simd)
        };
        let block = format!("block({}, pairs({degree}, definition({degree})))", 2 * degree);
        let plan: RuleTree = format!("signed(split(2, {block}))").parse().unwrap();
        if degree % simd.lanes(16) != 0 || (simd == Simd::Scalar && degree > 32) {
            assert!(plan.check(&job(largest)).is_err());
            continue;
        }
        let admitted = suitable_below(1 << 15, 8).find(|&prime| plan.check(&job(prime)).is_ok());
        assert_eq!(admitted, Some(largest), "{plan} on {simd}");
        check_program(
            &LoopProgram::generate(&job(largest), &complete(&job(largest), plan)),
            largest,
            9,
        );
    }
}

#[test]
fn the_interpreter_notices_any_missing_reduction() {
    let job = Spec::from_text("cyclic, L = 1024, prime = 1073738753").unwrap().job(Simd::Avx512);
    let plan = "shoup(split(2, split(8, block(64, definition(2)))))".parse().unwrap();
    let program = LoopProgram::generate(&job, &complete(&job, plan));
    let compiled =
        program.passes.iter().find(|compiled| compiled.pass.name() == "forward_radix8").unwrap();
    let (codelet, mut numbers) = (&compiled.parts[0], numbers_for(&program, prime_of(&job)));
    assert!(codelet.counts(16).reductions > 0);
    for (index, op) in codelet.ops.iter().enumerate() {
        let Op::Adjust(x, _) = *op else { continue };
        let mut damaged = codelet.clone();
        damaged.ops[index] = Op::Adjust(x, Adjust::Offset(0));
        let is_caught = (0..20).any(|seed| {
            check_codelet(&program, &compiled.pass, &damaged, &mut numbers, Adversary::Mixed(seed))
                .is_err()
        });
        assert!(is_caught, "{op:?} can go unnoticed in\n{codelet}");
    }
}

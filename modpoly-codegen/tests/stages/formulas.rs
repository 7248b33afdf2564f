//! Formulas against the definitions of what they break down.

use crate::trees::{planned, prime_of, products};
use modpoly_codegen::codelet::{Access, Buffer, Builder, Holding, Op, Place};
use modpoly_codegen::formula::{Formula, Node, Problem, Tag, evaluate};
use modpoly_codegen::numbers::Numbers;
use modpoly_codegen::passes::whole_product;
use modpoly_codegen::plan::planner::default_plan;
use modpoly_codegen::spec::Spec;
use modpoly_core::{Kind, Simd};
use proptest::prelude::*;

fn schoolbook(kind: Kind, len: usize, [a, b]: &[Vec<u64>; 2], p: u128) -> Vec<u128> {
    let mut product = vec![0; len];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        let term = u128::from(a[i]) * u128::from(b[j]) % p;
        let term = if kind == Kind::Negacyclic && i + j >= len { p - term } else { term };
        product[(i + j) % len] = (product[(i + j) % len] + term) % p;
    }
    product
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn every_rule_tree_gives_the_product((mut job, plan) in planned(products()), seed: u64, split: prop::sample::Index) {
        let (kind, p, lanes) = (job.role.kind(), prime_of(&job), job.lanes());
        // A formula has no rows that end inside a vector.
        prop_assume!(job.size().is_power_of_two() || job.binary_size() >= lanes);
        let z1 = 1 + split.index(job.len);
        let lens = [z1, if kind.wraps() { job.len } else { job.len + 1 - z1 }];
        job.lens = lens.map(Some);
        let operands = lens.map(|len| (0..len as u64).map(|i| seed.wrapping_mul(i * i + len as u64) % p).collect::<Vec<_>>());

        let schedule = plan.schedule(&job);
        let rules = plan.rules_for(&job, &schedule);
        let (problem, tags) = whole_product(&job, &rules);
        let vector = |chunk: &[u64]| (0..lanes).map(|lane| chunk.get(lane).copied().unwrap_or(0)).collect();
        let inputs = operands.iter().map(|operand| operand.chunks(lanes).map(vector).collect()).collect();
        let mut numbers = Numbers::new(p, &schedule, job.size(), kind == Kind::Negacyclic);
        let output = evaluate(&rules.call(problem, &tags), inputs, &rules, &mut numbers).concat();

        let scale = (job.size() / schedule.leaf_degree) as u128;
        let expected = schoolbook(kind, job.len, &operands, p.into()).into_iter().map(|x| (x * scale % u128::from(p)) as u64);
        prop_assert_eq!(&output[..job.len], &expected.collect::<Vec<_>>()[..], "{}", plan);
    }
}

#[test]
fn strict_transforms_keep_to_the_bound_of_n_log_l_over_2_plus_l() {
    let job = Spec::from_text("tft, L = 64, prime = 257").unwrap().job(Simd::Scalar);
    let plan = default_plan(&job);
    let schedule = plan.schedule(&job);
    let rules = plan.rules_for(&job, &schedule);
    let place = |buffer, row| Place { buffer, holding: Holding::Word, access: Access::Whole, row };
    for (size, n) in (1..=8).flat_map(|log| (1..=1 << log).map(move |n| (1usize << log, n))) {
        let node = Node::fixed(0);
        for (problem, inputs) in [
            (Problem::Tft { size, kept: n, node }, size),
            (Problem::Itft { size, known: n, next: false, node }, n),
        ] {
            let mut builder = Builder::default();
            let input = (0..size)
                .map(|row| {
                    builder.input(Op::Load(place(Buffer::Left, row))).filter(|_| row < inputs)
                })
                .collect();
            let output =
                evaluate(&rules.call(problem.clone(), &[]), vec![input], &rules, &mut builder);
            output[..n]
                .iter()
                .enumerate()
                .for_each(|(row, value)| builder.store(value, place(Buffer::Out, row)));
            let (count, log) = (builder.finish().counts().butterflies, size.ilog2() as usize);
            assert!(2 * count <= n * log + 2 * size, "{problem} takes {count} butterflies");
            assert!(
                n < size || 2 * count == size * log,
                "the complete {problem} takes {count} butterflies"
            );
        }
    }
}

#[test]
fn the_top_rule_keeps_the_order_of_its_tags_across_the_cross() {
    let job = Spec::from_text("tft, L = 1024, prime = 12289").unwrap().job(Simd::Avx2);
    let plan = default_plan(&job);
    let schedule = plan.schedule(&job);
    let rules = plan.rules_for(&job, &schedule);
    let (problem, tags) = whole_product(&job, &rules);
    assert_eq!(tags, [Tag::Threads, Tag::Vector(8)]);
    let formula = rules.step(&problem, &tags);
    let Formula::Compose(parts) = &formula else { panic!("{formula} is no composition") };
    assert_eq!(parts.iter().map(Formula::arity).collect::<Vec<_>>(), [(1, 1), (2, 1), (2, 2)]);
    assert_eq!(
        parts[2].to_string(),
        "(TFT(1024, 1024; 0)[threads, vec(8)] × TFT(1024, 1024; 0)[threads, vec(8)])"
    );
}

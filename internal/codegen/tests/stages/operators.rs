//! Operators of fixed size: their dimensions, their constants, and the rules for leaves.

use crate::lanes::LaneMachine;
use crate::numbers::Numbers;
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::codelet::{Access, Buffer, Holding};
use modpoly_codegen::generator::Generator;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::pass::{Pass, Sweep, rows};
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::planner::{candidates, default_plan, leaves};
use modpoly_codegen::rules;
use modpoly_codegen::spl::{Evaluator, MatrixEntry, Node, Spl, Twiddle};
use modpoly_core::{Constant, Kind, Simd};

const PRIME: u64 = 7681;

fn cyclic(len: usize, prime: Prime) -> Job {
    Job::new(Role::Product(Kind::Cyclic), len, prime, 32, Simd::Scalar)
}

fn generator() -> Generator {
    let job = cyclic(64, Prime::Known(PRIME));
    Generator::new(rules::context(&job, &default_plan(&job)), rules::SET)
}

/// What the compiled code of a product of these factors makes of `x`.
fn compiled_product(generator: &Generator, factors: &[MatrixEntry], x: i128) -> i128 {
    let body = Spl::compose(Vec::from_iter(factors.iter().map(|&f| Spl::Diagonal(vec![f]))));
    let row = |buffer| rows(buffer, Holding::Reduced, Access::Whole, 1);
    let name = ("scale", &*format!("{factors:?}"));
    let pass = Pass::new(name, Sweep::Blocks(1), body, &[row(Buffer::Left)], row(Buffer::Out));
    let (arithmetic, numbers) =
        (generator.context.arithmetic(), &Numbers::without_roots(PRIME, generator));
    let mut machine = LaneMachine { arithmetic, numbers, pick: &mut |count| count - 1 };
    machine.run(&generator.compiled(&pass.into()).parts[0], &|_| vec![x]).unwrap()[0].1[0]
}

#[test]
fn every_integer_and_fraction_is_compiled_as_itself() {
    let (generator, p) = (generator(), i128::from(PRIME));
    let quarter = MatrixEntry::of(Twiddle::Constant(Constant::Halvings(2)));
    for integer in (-20..=20).chain([127, 360, i32::MAX, i32::MIN]) {
        let expected = (i128::from(integer) * (p - 2)).rem_euclid(p);
        let product = |factors: &[MatrixEntry]| compiled_product(&generator, factors, p - 2);
        assert_eq!(product(&[MatrixEntry::integer(integer)]), expected);
        assert_eq!(product(&[MatrixEntry::integer(integer), quarter]) * 4 % p, expected);
        assert_eq!(product(&[MatrixEntry::fraction(integer.into(), 3)]) * 3 % p, expected);
    }
}

#[test]
fn operators_that_do_not_fit_fail_where_they_are_put_together() {
    let fault = |make: fn() -> Spl| {
        *std::panic::catch_unwind(make).unwrap_err().downcast::<String>().unwrap()
    };
    assert!(
        fault(|| Spl::compose([Spl::butterfly(), Spl::Identity(3)]))
            .ends_with("must take what the next gives (2 -> 2) (3 -> 3)")
    );
    assert!(
        fault(|| Spl::compose([Spl::Dot(2), Spl::Identity(2)])).ends_with("(2 × 2 -> 1) (2 -> 2)")
    );
    assert!(fault(|| Spl::cross(Spl::Dot(1), Spl::Identity(1))).contains("one vector to one"));
    assert!(fault(|| Spl::direct_sum([Spl::Dot(1), Spl::Identity(1)])).contains("equally many"));
    assert!(fault(|| Spl::integers(&[&[1, 1], &[1]])).contains("rows of one length"));
    assert!(fault(|| Spl::stride(6, 4)).contains("must divide"));
}

#[test]
fn every_rule_for_leaves_multiplies_and_is_planned_and_parsed() {
    let generator = generator();
    let mut numbers = Numbers::without_roots(PRIME, &generator);
    for leaf in leaves() {
        let degree = leaf.degree;
        let operand = |step: u64| Vec::from_iter((1..=degree as u64).map(|i| i * i * step % PRIME));
        let (a, b, mut expected) = (operand(1234), operand(PRIME - 77), vec![0; degree]);
        for (i, j) in (0..degree).flat_map(|i| (0..degree).map(move |j| (i, j))) {
            let sum = &mut expected[(i + j) % degree];
            *sum = (*sum + a[i] * b[j] * if i + j < degree { 1 } else { 5 }) % PRIME;
        }
        let inputs = [a, b].map(|x| x.into_iter().map(|word| vec![word]).collect());
        let mut evaluator = Evaluator {
            generator: &generator,
            algebra: &mut numbers,
            node: Node::VARIABLE,
            sign: 1,
        };
        let found = evaluator.single(&leaf.product(MatrixEntry::integer(5)), inputs.into());
        assert_eq!(found.concat(), expected, "{leaf:?}");

        // No transform has a length with a factor above 7.
        let plans = candidates(&cyclic(8 * degree, Prime::Known(PRIME)));
        let plan = plans.iter().find(|plan| plan.tree.as_ref().unwrap().leaf == leaf);
        assert_eq!(plan.is_some(), ![11, 13].contains(&degree), "{leaf:?}");
        assert!(plan.is_none_or(|plan| plan.to_string().parse::<RuleTree>().as_ref() == Ok(plan)));
    }
}

/// A rule may need a fraction that a tiny prime lacks, and that no symbolic prime has.
#[test]
fn no_plan_has_a_fraction_that_its_prime_lacks() {
    let primes = [3, 5, 7].map(Prime::Known).into_iter().chain([Prime::Between(3, 1 << 30)]);
    for (prime, len) in primes.flat_map(|prime| (2..=32).map(move |len| (prime, len))) {
        let job = cyclic(len, prime);
        for plan in candidates(&cyclic(len, Prime::Known(PRIME))) {
            let leaf = &plan.tree.as_ref().unwrap().leaf;
            let is_lacking = leaf.product(MatrixEntry::ONE).factors().iter().any(|factor| {
                let Some(Twiddle::Fraction(_, denominator)) = factor.twiddle else { return false };
                !matches!(prime, Prime::Known(prime) if denominator % prime != 0)
            });
            assert_eq!(plan.check(&job).is_ok(), job.reaches(leaf.degree) && !is_lacking, "{plan}");
        }
    }
}

#[test]
fn pairs_are_planned_where_they_pay_and_refused_where_they_do_not_fit() {
    let job =
        |prime, simd| Job::new(Role::Product(Kind::Negacyclic), 256, Prime::Known(prime), 16, simd);
    let planned = |prime, simd| default_plan(&job(prime, simd)).tree.unwrap().pairs;
    let sets = [Simd::Scalar, Simd::Sse42, Simd::Neon, Simd::Avx2];
    assert_eq!(sets.map(|simd| planned(3329, simd)), [None, Some(8), Some(8), Some(16)]);
    assert_eq!(planned(12289, Simd::Avx2), None);

    for (prime, reduction, block, fault) in [
        (3329, "montgomery", "64, pairs(16, definition(2))", "the reduction `signed`"),
        (3329, "signed", "64, pairs(8, definition(2))", "a multiple of 16 on avx2"),
        (12289, "signed", "64, pairs(16, definition(2))", "overflow"),
        (3329, "signed", "64, pairs(16, definition(4))", "at least 128"),
        (3329, "signed", "64, pairs(64, definition(64))", "at least 128"),
        (3329, "signed", "64, pairs(48, definition(2))", "a multiple of 96"),
        (3329, "signed", "64, pairs(16, karatsuba(definition(8)))", "end in `definition(16)`"),
    ] {
        let plan: RuleTree = format!("{reduction}(split(4, block({block})))").parse().unwrap();
        let found = plan.check(&job(prime, Simd::Avx2)).unwrap_err();
        assert!(found.contains(fault), "{plan}: {found}");
    }
    assert!("signed(block(64, definition(32)))".parse::<RuleTree>().is_err());
}

#[test]
fn a_block_must_be_its_leaves_times_a_power_of_two() {
    let check = |plan: &str| plan.parse::<RuleTree>().unwrap().check(&cyclic(48, Prime::Known(97)));
    assert_eq!(check("shoup(split(4, block(12, definition(3))))"), Ok(()));
    assert!(check("shoup(split(4, block(12, definition(2))))").unwrap_err().contains("12 is not"));
    assert!(check("shoup(split(3, block(16, definition(3))))").unwrap_err().contains("16 is not"));
}

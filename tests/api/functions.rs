//! The functions that need no plan, against schoolbook products and num-bigint.

use modpoly::{Error, Kind, Plan};
use modpoly_core::cost::wide_family;
use modpoly_core::crt::Family;
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;
use num_bigint::{BigInt, BigUint};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn check_windows<W: Coefficient>(modulus: W, lens: [usize; 2], low_len: usize, fill: Fill) {
    let [a, b] = lens.map(|len| Random(len as u64).operand(len, modulus, fill));
    let mut full = modpoly::mul(&a, &b, modulus).unwrap();
    Ring::linear(modulus.into()).verify(&a, &b, &full).unwrap();
    let middle = if full.is_empty() {
        &[][..]
    } else {
        &full[lens[0].min(lens[1]) - 1..lens[0].max(lens[1])]
    };
    assert_eq!(modpoly::mul_middle(&a, &b, modulus).unwrap(), middle);
    full.resize(low_len, W::default());
    assert_eq!(modpoly::mul_low(&a, &b, low_len, modulus).unwrap(), full);
}

fn natural(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

fn exact_by_bigint(a: &[i64], b: &[i64]) -> Result<Vec<i128>, Error> {
    let len = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    let mut sums = vec![BigInt::ZERO; len];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        sums[i + j] += i128::from(a[i]) * i128::from(b[j]);
    }
    sums.into_iter()
        .enumerate()
        .map(|(index, sum)| sum.try_into().map_err(|_| Error::CoefficientOverflow { index }))
        .collect()
}

fn lens() -> impl Strategy<Value = [usize; 2]> {
    prop::array::uniform2(prop_oneof![0..4usize, 0..100usize, 0..1500usize])
}

fn fills() -> impl Strategy<Value = Fill> {
    prop::sample::select(&Fill::ALL[..])
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_modulus_gives_the_full_low_and_middle_product(word: u64, shift in 0..63u32, lens in lens(), low_len in 0..2000usize, fill in fills()) {
        let modulus = (word >> shift).max(2);
        check_windows(modulus, lens, low_len, fill);
        check_windows((modulus as u32).max(2), lens, low_len, fill);
        check_windows([998244353u32, 257, 3][shift as usize % 3], lens, low_len, fill);
    }

    #[test]
    fn limbs_and_wrapping_products_are_right(lens in lens(), fill in fills()) {
        let [x, y] = lens.map(|len| Random(len as u64).operand(len, u64::MAX, fill));
        let limbs = modpoly::mul_limbs(&x, &y).unwrap();
        prop_assert_eq!((limbs.len(), natural(&limbs)), (x.len() + y.len(), natural(&x) * natural(&y)));

        let mut expected = vec![0u64; if lens.contains(&0) { 0 } else { limbs.len() - 1 }];
        for (i, j) in (0..x.len()).flat_map(|i| (0..y.len()).map(move |j| (i, j))) {
            expected[i + j] = expected[i + j].wrapping_add(x[i].wrapping_mul(y[j]));
        }
        prop_assert_eq!(modpoly::mul_wrapping(&x, &y), Ok(expected));
    }

    #[test]
    fn exact_products_are_right_or_refused(lens in lens(), shifts in prop::array::uniform2(prop_oneof![0..4u32, 0..64u32]), fill in fills()) {
        let operand = |side: usize| Random(side as u64).operand(lens[side] % 300, 1u64 << 63, fill).into_iter().map(move |x| x as i64 >> shifts[side]);
        let (a, b): (Vec<_>, Vec<_>) = (operand(0).collect(), operand(1).collect());
        prop_assert_eq!(modpoly::mul_exact(&a, &b), exact_by_bigint(&a, &b));
    }

    #[test]
    fn multivariate_products_are_right(shapes in prop::collection::vec(prop::array::uniform2(0..6usize), 0..4)) {
        let [a_shape, b_shape] = [0, 1].map(|side| shapes.iter().map(|extents| extents[side]).collect::<Vec<_>>());
        let [a, b] = [&a_shape, &b_shape].map(|shape| Random(1).operand(shape.iter().product(), 1000u32, Fill::Reduced));
        let (c, shape) = modpoly::mul_multivariate(&a, &a_shape, &b, &b_shape, 1000).unwrap();
        let mut expected = vec![0; shape.iter().product()];
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            let exponent = |index: usize, shape: &[usize], variable: usize| index / shape[variable + 1..].iter().product::<usize>() % shape[variable];
            let place = (0..shape.len()).fold(0, |place, v| place * shape[v] + exponent(i, &a_shape, v) + exponent(j, &b_shape, v));
            expected[place] = (expected[place] + a[i] * b[j]) % 1000;
        }
        prop_assert_eq!(c, expected);
    }
}

#[test]
fn exact_products_reach_both_ends_of_i128() {
    let (min, max) = (i64::MIN, i64::MAX);
    assert_eq!(modpoly::mul_exact(&[min; 3], &[max, max, 2]).unwrap()[2], i128::MIN);
    assert_eq!(modpoly::mul_exact(&[min, min, 1], &[-1, min, min]).unwrap()[2], i128::MAX);
    assert_eq!(
        modpoly::mul_exact(&[min, min, 1], &[-1, max, max]).unwrap()[2],
        i128::MIN + (1 << 64) - 1
    );
    assert_eq!(
        modpoly::mul_exact(&[min, min], &[min, min]),
        Err(Error::CoefficientOverflow { index: 1 })
    );
    assert_eq!(
        modpoly::mul_exact(&[min, min, 1], &[max, max, 1, 0]),
        exact_by_bigint(&[min, min, 1], &[max, max, 1, 0])
    );
}

/// The most terms that `count` primes serve.
fn most_terms(family: Family, bound: u64, count: usize) -> usize {
    (1..1 << 23)
        .collect::<Vec<u64>>()
        .partition_point(|&terms| family.needed(terms, [bound; 2], false) <= count)
}

/// Operands of all `m - 1` have the greatest sums, and a square that counts its terms.
fn assert_counts_terms(
    modulus: u64,
    len: usize,
    square: impl Fn(&[u64]) -> Result<Vec<u64>, Error>,
) {
    let expected = (1..2 * len).map(|k| k.min(2 * len - k) as u64 % modulus);
    assert!(
        square(&vec![modulus - 1; len]).unwrap().into_iter().eq(expected),
        "{len} modulo {modulus}"
    );
}

#[test]
fn the_worst_case_holds_on_both_sides_of_every_change_in_the_number_of_primes() {
    let wide = [(1u64 << 20, 1), (1 << 22, 1), (1 << 45, 2), ((1 << 44) + 12345, 2), (u64::MAX, 3)];
    let small = [(1 << 25, 2), ((1 << 25) - 1, 2), ((1 << 24) + 6, 2)];
    let smallest = [(1 << 32, 3), ((1 << 32) - 5, 3)];
    for (family, cases) in
        [(Family::Bits50, &wide[..]), (Family::Bits30, &small), (Family::Bits27, &smallest)]
    {
        for &(modulus, count) in cases {
            let most = most_terms(family, modulus - 1, count);
            for len in [most, most + 1] {
                assert_counts_terms(modulus, len, |a| modpoly::mul(a, a, modulus));
                // Where `mul` prefers the small primes, a plan still takes the wide ones.
                if count == 1 {
                    assert_counts_terms(modulus, len, |a| Plan::new(modulus, 2 * len)?.square(a));
                }
            }
        }
    }
}

#[test]
fn the_worst_case_holds_on_both_sides_of_the_longest_product_on_the_small_primes() {
    for len in [1 << 21, (1 << 21) + 1] {
        assert_counts_terms(1 << 32, len, |a| modpoly::mul(a, a, 1 << 32));
    }
}

#[test]
fn the_most_negative_sums_hold_on_both_sides_of_every_change() {
    let len = 256;
    for (family, count, products) in
        [(Family::Bits47, 1, 8), (Family::Bits50, 1, 1), (Family::Bits50, 2, 1)]
    {
        // The greatest modulus that so many primes serve at this length.
        let fits =
            |modulus: u64| family.needed(products * len as u64, [modulus - 1; 2], true) <= count;
        let greatest = (0..63).rev().fold(1, |modulus, bit| {
            if fits(modulus + (1 << bit)) { modulus + (1 << bit) } else { modulus }
        });
        for modulus in [greatest, greatest + 1] {
            let (plan, a) =
                (Plan::with_kind(Kind::Negacyclic, modulus, len).unwrap(), vec![modulus - 1; len]);
            let expected = Ring { kind: Kind::Negacyclic, len, modulus }.product(&a, &a);
            assert_eq!(plan.square(&a).unwrap(), expected);
            // A last batch that is short, and batches that are full.
            for pairs in [5, 16] {
                let row = vec![plan.prepare(&a).unwrap(); pairs];
                assert_eq!(
                    plan.sum_of_products(&row, &row).unwrap(),
                    expected.iter().map(|x| pairs as u64 * x % modulus).collect::<Vec<_>>()
                );
            }
        }
    }
}

/// `(B^n - 1)^2 = B^2n - 2 B^n + 1`.
#[test]
fn limbs_hold_where_a_fourth_prime_comes_in() {
    let most = most_terms(Family::Bits50, u64::MAX, 3);
    for len in [most, most + 1] {
        let x = vec![u64::MAX; len];
        let expected =
            [vec![1], vec![0; len - 1], vec![u64::MAX - 1], vec![u64::MAX; len - 1]].concat();
        assert!(modpoly::mul_limbs(&x, &x).unwrap() == expected);
    }
}

#[test]
fn the_bound_on_sums_is_exact() {
    let primes =
        Family::Bits50.primes().iter().map(|&prime| BigUint::from(prime)).collect::<Vec<_>>();
    for (bound, count) in [(1 << 20, 1), (1 << 45, 2), (u64::MAX, 3)] {
        let (most, room) =
            (most_terms(Family::Bits50, bound, count), primes[..count].iter().product::<BigUint>());
        let sum = |terms: usize| BigUint::from(bound).pow(2) * terms;
        assert!(sum(most) < room && sum(most + 1) >= room);
    }
}

#[test]
fn the_narrow_primes_never_cost_a_prime_more() {
    let family = |modulus, len| wide_family(modulus, (Kind::Tft, len));
    assert_eq!(family(1_000_000_007, modpoly::MAX_LEN), Family::Bits47);
    assert_eq!(family(2048, 1024), Family::Bits47);
    assert_eq!(wide_family(1 << 18, (Kind::Negacyclic, 256)), Family::Bits50);
    // With 2^16 terms, a sum takes 48 bits.
    assert_eq!(family(1 << 16, 1 << 17), Family::Bits50);
    assert_eq!(family((1 << 61) - 1, 1024), Family::Bits50);
}

#[test]
fn the_transform_primes_have_their_roots() {
    for (family, order) in [
        (Family::Bits27, 1 << 21),
        (Family::Bits30, 1 << 22),
        (Family::Bits47, 1 << 32),
        (Family::Bits50, 1 << 32),
    ] {
        for &prime in family.primes() {
            assert!(modpoly_core::modular::is_prime(prime) && prime % order == 1, "{prime}");
        }
    }
}

//! Operands that were prepared for shorter products than those they meet.

use modpoly::{Plan, Prepared};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;

/// Holds a sum to its terms, each of which the oracle has checked.
fn check_sum<W: Coefficient>(plan: &Plan<W>, a: &[Prepared<W>], b: &[Prepared<W>]) {
    let (modulus, mut expected) = (plan.modulus().into(), Vec::new());
    for (a, b) in a.iter().zip(b) {
        let product = plan.mul_prepared(a.coefficients(), b).unwrap();
        Ring::linear(modulus).verify(a.coefficients(), b.coefficients(), &product).unwrap();
        assert!(plan.mul_prepared(b.coefficients(), a).unwrap() == product);
        expected.resize(expected.len().max(product.len()), W::default());
        for (sum, term) in expected.iter_mut().zip(product) {
            let total = u128::from((*sum).into()) + u128::from(term.into());
            *sum = W::wrapping_from((total % u128::from(modulus)) as u64);
        }
    }
    assert!(plan.sum_of_products(a, b).unwrap() == expected, "{plan:?}");
    let dirty = W::wrapping_from(u64::MAX);
    let (mut out, mut scratch) = (vec![dirty; expected.len()], plan.scratch());
    scratch.fill(dirty);
    plan.sum_of_products_into(a, b, &mut out, &mut scratch).unwrap();
    assert!(out == expected, "{plan:?}");
}

fn check_modulus<W: Coefficient>(modulus: W) {
    // A length of just over a power of two has the least scratch for its transform.
    for (len, fill) in [(1 << 18, Fill::Extremes), ((1 << 17) + 1, Fill::Greatest)] {
        let mut random = Random(len as u64);
        let mut operand = |len| random.operand(len, modulus, fill);
        let new_plan = || Plan::new(modulus, len).unwrap();

        let plan = new_plan();
        let lens = [[1000, len - 999], [2, 3], [0, 5], [len / 2, len / 2], [70_000, 300]];
        let [a, b] =
            [0, 1].map(|side| lens.map(|lens| plan.prepare(&operand(lens[side])).unwrap()));
        check_sum(&plan, &a, &b);
        check_sum(&plan, &a[..1], &b[..1]);
        check_sum(&plan, &a[1..3], &b[1..3]);

        // Where the tables are short, `prepare_into` makes a short spectrum, or none.
        let plan = new_plan();
        let [a, b] = [[len / 2, 40_000], [len / 2, 60_000]].map(|lens| {
            lens.map(|len| {
                let mut prepared = plan.prepare(&[]).unwrap();
                plan.prepare_into(&operand(len), &mut prepared).unwrap();
                prepared.clone()
            })
        });
        check_sum(&plan, &a, &b);

        // An equal plan has no tables yet.
        let (other, mut a) = (new_plan(), a);
        other.prepare_into(&operand(5000), &mut a[0]).unwrap();
        other.prepare_into(&operand(50), &mut a[1]).unwrap();
        check_sum(&other, &a, &b);
    }
}

#[test]
fn short_spectra_serve_long_products_of_one_prime() {
    check_modulus(998244353u32);
}

#[test]
fn short_spectra_serve_long_products_of_several_primes() {
    check_modulus(1_000_000_007u32);
    check_modulus(u64::MAX - 58);
}

//! Plans on narrow words for a modulus without roots, where the 30-bit transform primes reach their limits.

use modpoly::{Kind, Plan};
use modpoly_core::Reduction;
use modpoly_core::cost::family;
use modpoly_core::crt::Family;

/// With all coefficients -1, the square has the greatest sums, or in a negacyclic ring the most negative.
fn assert_worst_case(kind: Kind, len: usize, modulus: u64, pairs: usize) {
    let plan = match u32::try_from(modulus) {
        Ok(modulus) => Plan::with_kind(kind, modulus, len),
        Err(_) => Plan::wrapping(kind, len),
    };
    let (plan, a) = (plan.unwrap(), vec![(modulus - 1) as u32; len]);
    // Of the terms of coefficient `k`, all but `k + 1` wrap around.
    let count =
        |k: usize| if kind == Kind::Cyclic { len as i64 } else { 2 * (k as i64 + 1) - len as i64 };
    let expected = |times: usize| {
        (0..len).map(move |k| (times as i64 * count(k)).rem_euclid(modulus as i64) as u32)
    };
    assert!(plan.square(&a).unwrap().into_iter().eq(expected(1)), "{plan:?}");
    if pairs > 0 {
        let row = vec![plan.prepare(&a).unwrap(); pairs];
        let sum = plan.sum_of_products(&row, &row).unwrap();
        assert!(sum.into_iter().eq(expected(pairs)), "{pairs} pairs, {plan:?}");
    }
}

#[test]
fn the_worst_case_holds_on_both_sides_of_every_change_in_their_number() {
    let len = 256;
    for kind in [Kind::Cyclic, Kind::Negacyclic] {
        for count in [1, 2] {
            // Beside doubles they are taken while they hold a sum of eight products.
            let signed = kind == Kind::Negacyclic;
            let fits = |modulus: u64| {
                Family::Bits30.needed(8 * len as u64, [modulus - 1; 2], signed) <= count
            };
            let greatest = (0..32).rev().fold(1, |modulus, bit| {
                if fits(modulus + (1 << bit)) { modulus + (1 << bit) } else { modulus }
            });
            for modulus in [greatest, greatest + 1, 3 * greatest] {
                assert_worst_case(kind, len, modulus, 16);
                assert_worst_case(kind, len, modulus, 19);
            }
        }
    }
}

#[test]
fn the_worst_case_holds_in_the_largest_rings_that_they_serve_and_the_next() {
    assert_worst_case(Kind::Negacyclic, 1 << 21, 1 << 32, 0);
    assert_worst_case(Kind::Negacyclic, 1 << 22, 1 << 32, 0);
    assert_worst_case(Kind::Cyclic, 1 << 22, u32::MAX.into(), 0);
}

#[test]
fn they_are_taken_where_they_save_vectors_and_have_the_roots() {
    let pays =
        |modulus, kind, len| family(modulus, (kind, len), true, Reduction::Fma) == Family::Bits30;
    assert!(
        pays(1_000_000_007, Kind::Tft, 1 << 22) && !pays(1_000_000_007, Kind::Tft, (1 << 22) + 1)
    );
    assert!(pays(1 << 32, Kind::Negacyclic, 1 << 21) && !pays(1 << 32, Kind::Negacyclic, 1 << 22));
    // Two of them would stand against one large prime, and so beat only scalars.
    assert!(!pays(8192, Kind::Negacyclic, 256));
    assert_eq!(family(8192, (Kind::Negacyclic, 256), true, Reduction::Montgomery), Family::Bits30);
    // One of them would hold a product, but no sum of two.
    assert!(pays(256, Kind::Negacyclic, 256) && !pays(1024, Kind::Negacyclic, 256));
}

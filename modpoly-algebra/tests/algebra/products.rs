//! Products of many factors, and derivatives.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use modpoly_algebra::{PolyRing, Word};

#[test]
fn a_product_is_that_of_its_factors_in_turn() {
    fn property<W: Word>(case: &mut Case<W>) {
        for count in case.lengths(150) {
            let mix = case.below(4);
            let factor = |_| match case.below(8) {
                0 if mix == 0 => case.operand(60),
                kind if mix == 1 || mix == 2 && kind < 4 => vec![case.word(), 1],
                kind => case.operand(1 + kind % 4),
            };
            let factors: Vec<_> = (0..count).map(factor).collect();
            let expected = factors.iter().fold(vec![1], |product, f| case.oracle.mul(&product, f));
            let factors: Vec<_> = factors.iter().map(|factor| narrow(factor)).collect();
            check!(case, widen(case.ring.product(&factors).unwrap()), expected, count);
        }
    }
    for_each_modulus!(property);
}

#[test]
fn products_keep_their_length() {
    let r = PolyRing::<u32>::new(6).unwrap();
    assert_eq!(r.product::<&[u32]>(&[]), Ok(vec![1]));
    assert_eq!(r.product(&[&[1, 2][..], &[], &[3]]), Ok(vec![]));
    assert_eq!(r.product(&[[7, 8, 6]]), Ok(vec![1, 2, 0]));
    assert_eq!(r.product(&[[1, 2], [1, 3]]), Ok(vec![1, 5, 0]));
    assert_eq!(r.product(&[vec![0], vec![1, 1], vec![1, 5]]), Ok(vec![0; 3]));
    assert_eq!(r.mul(&[], &[1]), Ok(vec![]));
}

#[test]
fn roots_and_derivatives_match_their_definitions() {
    fn property<W: Word>(case: &mut Case<W>) {
        for count in case.lengths(300) {
            let (roots, oracle) = (case.operand(count), case.oracle);
            let factor = |root| [case.modulus - root % case.modulus, 1];
            let expected = roots.iter().fold(vec![1], |f, &root| oracle.mul(&f, &factor(root)));
            check!(case, widen(case.ring.from_roots(&narrow(&roots)).unwrap()), expected, count);
            let derivative = widen(case.ring.derivative(&narrow(&roots)).unwrap());
            check!(case, derivative, oracle.derivative(&roots), count);
        }
    }
    for_each_modulus!(property);
}

//! Division with remainder, and arithmetic modulo a polynomial.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::power;
use modpoly_algebra::Word;

#[test]
fn quotient_and_remainder_give_back_the_dividend() {
    fn property<W: Word>(case: &mut Case<W>) {
        let (lengths, oracle) = (case.lengths(1200), case.oracle);
        for &degree in &lengths {
            let other = lengths[case.below(lengths.len())];
            for len in [2 * degree, degree + other, other] {
                let g = [case.operand(degree), vec![case.unit(), 0, case.modulus]].concat();
                let f = case.operand(len);
                let (q, r) = case.ring.div_rem(&narrow(&f), &narrow(&g)).unwrap();
                let (q, r) = (widen(q), widen(r));
                check!(case, [&q, &r], [&oracle.trimmed(&q), &oracle.trimmed(&r)], len, degree);
                assert!(r.len() <= degree);
                let sum = oracle.add(&oracle.mul(&q, &g), &r);
                check!(case, oracle.trimmed(&sum), oracle.trimmed(&f), len, degree);
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn arithmetic_modulo_a_polynomial_matches_long_division() {
    fn property<W: Word>(case: &mut Case<W>) {
        for degree in case.lengths(450) {
            let (monic, oracle) = ([case.operand(degree), vec![1]].concat(), case.oracle);
            // A multiple by a unit leaves the same remainders.
            let g = oracle.mul(&monic, &[case.unit(), 0]);
            let m = case.ring.modulo(&narrow(&g)).unwrap();
            assert_eq!((m.degree(), widen(m.divisor().to_vec())), (degree, oracle.trimmed(&g)));
            for len in [0, degree + 1, 2 * degree, 2 * degree + 1, case.below(5 * degree + 40)] {
                let f = case.operand(len);
                let remainder = widen(m.reduce(&narrow(&f)).unwrap());
                check!(case, remainder, oracle.remainder(&f, &monic), degree, len);
            }
            let mul = |a: &[u64], b: &[u64]| oracle.remainder(&oracle.mul(a, b), &monic);
            let a = case.operand(degree);
            for len in [degree, case.below(2 * degree + 2)] {
                let b = case.operand(len);
                check!(
                    case,
                    widen(m.mul(&narrow(&a), &narrow(&b)).unwrap()),
                    mul(&a, &b),
                    degree,
                    len
                );
            }
            let large = [u64::MAX, 1 << 63, case.random(), case.random()][case.below(4)];
            let e = if degree < 34 { large } else { large >> 61 };
            for (base, e) in [(&a[..], e), (&[0, 1], e), (&a, degree as u64 % 3), (&[], 0)] {
                check!(
                    case,
                    widen(m.pow(&narrow(base), e).unwrap()),
                    power(base, e, mul),
                    degree,
                    e
                );
            }
        }
    }
    for_each_modulus!(property);
}

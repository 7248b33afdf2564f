//! The polynomial type, and single numbers.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::power;
use modpoly_algebra::{Error, Poly, PolyRing, Word};

#[test]
fn operators_match_their_definitions() {
    fn property<W: Word>(case: &mut Case<W>) {
        for len in case.lengths(100) {
            let (other, oracle) = (case.below(len + 2), case.oracle);
            let (a, b, c) = (case.operand(len), case.operand(other), case.word());
            let [f, g] = [&a, &b].map(|f| case.ring.poly(&narrow(f)));
            let results = [
                (f.clone(), a.clone()),
                (&f + &g, oracle.add(&a, &b)),
                (&g - &f, oracle.sub(&b, &a)),
                (f.clone() - &f, vec![]),
                (&f * &g, oracle.mul(&a, &b)),
                (&f * f.clone() + g.clone(), oracle.add(&oracle.mul(&a, &a), &b)),
                (-&f, oracle.sub(&[], &a)),
                (&f * narrow::<W>(&[c])[0], oracle.mul(&a, &[c])),
            ];
            for (index, (poly, expected)) in results.into_iter().enumerate() {
                let expected = oracle.trimmed(&expected);
                assert_eq!(poly.degree(), expected.len().checked_sub(1));
                check!(case, widen(poly.into_vec()), expected, len, index);
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn polynomials_print_and_compare() {
    let (r, other) = (PolyRing::<u32>::new(7).unwrap(), PolyRing::new(11).unwrap());
    let texts: [(&[u32], _); 6] = [
        (&[7, 0], "0"),
        (&[8], "1"),
        (&[0, 1], "x"),
        (&[5, 6, 1], "x^2 + 6*x + 5"),
        (&[1, 0, 0, 2, 14], "2*x^3 + 1"),
        (&[0, 1, 3], "3*x^2 + x"),
    ];
    for (coefficients, text) in texts {
        assert_eq!(r.poly(coefficients).to_string(), text);
    }
    let f = r.poly(&[1, 2]);
    assert_eq!(format!("{f:?}"), "Poly(2*x + 1, modulus = 7)");
    assert_eq!(3 * &f, PolyRing::new(7).unwrap().poly(&[10, 6, 0]));
    assert_ne!(f, other.poly(&f));
    assert_eq!(r.product(&[&f, &f]), Ok((&f * &f).into()));
}

#[test]
fn mixing_two_rings_panics_with_both_moduli() {
    let [f, g] = [7u32, 11].map(|modulus| PolyRing::new(modulus).unwrap().poly(&[]));
    let operators: [fn(Poly<u32>, _) -> _; 3] =
        [|f, g: Poly<u32>| f + g, |f, g| f - g, |f, g| f * g];
    for operator in operators {
        let panic = std::panic::catch_unwind(|| operator(f.clone(), g.clone())).unwrap_err();
        let message = panic.downcast_ref::<String>().unwrap();
        assert_eq!(message, "one polynomial is modulo 7, but the other modulo 11");
    }
}

#[test]
fn scalars_have_inverses_and_powers() {
    fn property<W: Word>(case: &mut Case<W>) {
        let (oracle, modulus) = (case.oracle, case.modulus);
        for a in [case.operand(20), vec![0, 1, modulus - 1, modulus, case.word()]].concat() {
            let (word, error) = (narrow(&[a])[0], Error::NotUnit { value: a % modulus, modulus });
            check!(
                case,
                case.ring.inv_scalar(word).map(Into::into),
                oracle.inverse(a).ok_or(error),
                a
            );
            for e in [0, 1, u64::MAX, case.random()] {
                let expected = power(&[a], e, |a, b| oracle.mul(a, b))[0];
                check!(case, case.ring.pow_scalar(word, e).into(), expected, a, e);
            }
        }
    }
    for_each_modulus!(property);
}

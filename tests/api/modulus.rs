//! Arithmetic on single coefficients, against `%`.

use modpoly::{Error, Modulus};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::coefficient;

fn check_weights<W: Coefficient, const N: usize>(m: Modulus<W>, fill: Fill) {
    let mut random = Random(2);
    for other in Fill::ALL.repeat(8) {
        let [weights, mut words]: [[W; N]; 2] =
            [other, fill].map(|fill| random.operand(N, m.get(), fill).try_into().unwrap());
        let dot = m.weights(weights).dot(words).into();
        words.reverse();
        assert_eq!(dot, coefficient(&weights, &words, N.max(1) - 1, m.get().into()), "{m:?}");
    }
}

fn check<W: Coefficient>(modulus: W) {
    let (m, value, mut random) = (Modulus::new(modulus).unwrap(), modulus.into(), Random(1));
    assert_eq!(m.get(), modulus);
    for x in [0, 1, value - 1, value, u64::MAX - 1, u64::MAX, random.word()] {
        assert_eq!(m.reduce(x).into(), x % value);
    }
    for fill in Fill::ALL {
        check_weights::<W, 0>(m, fill);
        check_weights::<W, 1>(m, fill);
        check_weights::<W, 3>(m, fill);
        check_weights::<W, 4>(m, fill);
        check_weights::<W, 9>(m, fill);
        for lens in [[0, 0], [0, 3], [1, 1], [2, 5], [16, 16], [19, 17], [70, 300]] {
            let [a, b] = lens.map(|len| random.operand(len, modulus, fill));
            for (&x, &y) in a.iter().zip(&b) {
                assert_eq!(m.mul(x, y).into(), coefficient(&[x], &[y], 0, value));
            }
            for degree in 0..a.len() + b.len() + 2 {
                let expected = coefficient(&a, &b, degree, value);
                assert_eq!(m.coefficient(&a, &b, degree).into(), expected, "{value}, {lens:?}");
            }
            assert_eq!(m.coefficient(&a, &b, usize::MAX), W::default());
        }
    }
}

#[test]
fn products_and_their_sums_are_reduced() {
    [2, 3329, u16::MAX].into_iter().for_each(check);
    [2, 3, 12, 998_244_353, (1 << 31) - 1, u32::MAX].into_iter().for_each(check);
    [(1u32 << 30) - 1, 1 << 30, (1 << 30) + 1].into_iter().for_each(check);
    let narrow = [2, 998_244_353, 1 << 32, (1 << 32) + 1];
    let wide = [(1 << 61) - 1, (1 << 62) - 1, 1 << 62, 1 << 63, u64::MAX - 58, u64::MAX];
    narrow.into_iter().chain(wide).for_each(check);
}

#[test]
fn a_modulus_knows_its_factors() {
    assert_eq!(Modulus::new(1u32).err(), Some(Error::ModulusTooSmall { modulus: 1 }));
    let cases: [&[(u64, u32)]; 6] = [
        &[(2, 1)],
        &[(2, 63)],
        &[(u64::MAX - 58, 1)],
        &[(0xffff_fffb, 2)],
        &[(3, 2), (1009, 1), (65_521, 2)],
        // A strong pseudoprime to the first nine prime bases.
        &[(149_491, 1), (747_451, 1), (34_233_211, 1)],
    ];
    for factors in cases {
        let value = factors.iter().map(|&(prime, exponent)| prime.pow(exponent)).product();
        let m = Modulus::<u64>::new(value).unwrap();
        assert_eq!((&m.factors()[..], m.is_prime()), (factors, factors == [(value, 1)]));
    }
}

//! Kernels with the option `ring`, against schoolbook multiplication and long division.

use libtest_mimic::Trial;
use modpoly::Multiplier;
use modpoly_workspace::inputs::{Coefficient, Fill, Random, modulus_value};
use modpoly_workspace::oracle::Ring;

/// The terms below the leading one, as exponents and coefficients.
const POLYNOMIALS: [&[(usize, i128)]; 6] = [
    &[(1, -1), (0, -1)],
    &[(39, 3), (38, -70_000), (2, 1), (0, 5)],
    &[(81, 1), (0, 1)],
    &[],
    &[(0, 1)],
    &[(7, i64::MAX as i128), (6, -1), (5, 2), (4, -3), (3, 1), (1, 1), (0, -(i64::MAX as i128))],
];

pub fn trials() -> Vec<Trial> {
    let ntru_prime = on!([scalar avx2 neon] divides::<0, _>, conv![(tft, ring = "x^761 - x - 1", modulus = 4591, word = u16)]);
    let on_16_bit_lanes = on!([auto] divides::<0, _>, conv![
        (tft, ring = "x^1277 - x - 1", modulus = 7879, word = u16)
        (tft, ring = "x^97 - x - 1", modulus = 1024)
    ]);
    let large = on!([auto] divides::<0, _>, conv![(linear, ring = "x^1500 - x - 1", modulus = 1_000_000_007)]);
    let top_heavy = on!([auto] divides::<1, _>, conv![
        (tft, ring = "x^40 + 3*x^39 - 70000*x^38 + x^2 + 5", L = 40, prime = 12289, word = u64)
    ]);
    let cyclotomic =
        on!([auto] divides::<2, _>, conv![(tft, ring = "1 + x^81 + x^162", modulus = 1 << 64)]);
    let low_product = on!([sse42 simd128] divides::<3, _>, conv![(tft, ring = "x^100", prime = 7681, word = u16)]);
    let without_roots =
        on!([scalar] divides::<4, _>, conv![(tft, ring = "x^101 + 1", prime = 998244353)]);
    let dense = on!([scalar] divides::<5, _>, conv![
        (tft, ring = "x^8 + 9223372036854775807*x^7 - x^6 + 2*x^5 - 3*x^4 + x^3 + x - 9223372036854775807", modulus = (1 << 61) - 1)
    ]);
    ntru_prime
        .chain(on_16_bit_lanes)
        .chain(large)
        .chain(top_heavy)
        .chain(cyclotomic)
        .chain(low_product)
        .chain(without_roots)
        .chain(dense)
        .collect()
}

fn remainder(
    mut words: Vec<u64>,
    degree: usize,
    terms: &[(usize, i128)],
    modulus: u128,
) -> Vec<u64> {
    for top in (degree..words.len()).rev() {
        for &(exponent, coefficient) in terms {
            let (place, factor) =
                (top - degree + exponent, (-coefficient).rem_euclid(modulus as i128) as u128);
            words[place] =
                ((u128::from(words[place]) + factor * u128::from(words[top])) % modulus) as u64;
        }
    }
    words.resize(degree, 0);
    words
}

/// Every method gives the remainder by the polynomial of this number.
fn divides<const POLYNOMIAL: usize, W: Coefficient>(k: &Multiplier<W>) {
    let (degree, modulus, mut random) = (k.max_len(), modulus_value(k.modulus()), Random(7));
    let expected = |a: &[W], b: &[W], times: u128| -> Vec<W> {
        let words = remainder(
            Ring::linear(modulus as u64).product(a, b),
            degree,
            POLYNOMIALS[POLYNOMIAL],
            modulus,
        );
        words
            .into_iter()
            .map(|word| W::wrapping_from((times * u128::from(word) % modulus) as u64))
            .collect()
    };
    let mut scratch = random.operand(k.scratch_len(), k.modulus(), Fill::Unreduced);
    let short = [
        [0, 3],
        [1, 1],
        [2, degree],
        [degree, 3],
        [degree / 2, degree / 2 + 1],
        [degree - 1, degree / 2 + 3],
    ];
    let cases = short
        .into_iter()
        .zip(Fill::ALL.into_iter().cycle())
        .chain(Fill::ALL.map(|fill| ([degree; 2], fill)));
    for (lens, fill) in cases.step_by(crate::suite::thinning().min(3)) {
        let [a, b] = lens.map(|len| random.operand(len, k.modulus(), fill));
        let (product, context) = (expected(&a, &b, 1), format!("{k:?}, {lens:?}, {fill:?}"));
        let mut out = vec![W::wrapping_from(1); degree];
        k.mul_into(&a, &b, &mut out, &mut scratch).expect(&context);
        assert!(out == product && k.mul(&a, &b).expect(&context) == product, "mul: {context}");
        assert!(k.square(&a).expect(&context) == expected(&a, &a, 1), "square: {context}");
        let [left, right] = [&a, &b].map(|operand| vec![k.prepare(operand).expect(&context); 20]);
        assert!(k.mul_prepared(&a, &right[0]).expect(&context) == product, "prepared: {context}");
        k.sum_of_products_into(&left, &right, &mut out, &mut scratch).expect(&context);
        assert!(out == expected(&a, &b, 20), "sum: {context}");
    }
    let too_long = vec![W::wrapping_from(1); degree + 1];
    assert_eq!(
        k.mul(&too_long, &[]),
        Err(modpoly::Error::OperandTooLong { len: degree + 1, max: degree })
    );
}

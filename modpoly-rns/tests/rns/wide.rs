//! Wide products by every method, against the schoolbook product in `num-bigint`.

use crate::inputs::{Random, integer, limbs, natural, remainder};
use modpoly_rns::__private::{Entries, Method};
use modpoly_rns::{IntegerMultiplier, ModMultiplier, mul_integers, mul_mod};
use num_bigint::BigInt;

fn methods() -> impl Iterator<Item = Option<Method>> + Clone {
    [None, Some(Method::Schoolbook)]
        .into_iter()
        .chain([1, 2, 5, 18].map(|limbs| Some(Method::Multimodular(limbs))))
}

fn schoolbook(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let mut c = vec![BigInt::ZERO; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        c[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    c
}

fn flat(numbers: &[BigInt], count: usize) -> Vec<u64> {
    numbers.iter().flat_map(|number| limbs(number, count)).collect()
}

/// Coefficients in `[-2^bits, 2^bits)`: any, all the least, all the greatest, or any that are not negative.
fn coefficients(random: &mut Random, len: usize, bits: usize, fill: usize) -> Vec<BigInt> {
    let bound = BigInt::from(1) << bits;
    let mut next = || match fill {
        0 => integer(&random.words(bits / 64 + 1)) >> (63 - bits % 64),
        1 => -&bound,
        2 => &bound - 1,
        _ => BigInt::from(natural(&random.words(bits / 64 + 1))) % &bound,
    };
    (0..len).map(|_| next()).collect()
}

fn check_integers(
    multipliers: &mut [IntegerMultiplier],
    [a, b]: [&[BigInt]; 2],
    [a_limbs, b_limbs]: [usize; 2],
) {
    let expected = flat(&schoolbook(a, b), a_limbs + b_limbs + 1);
    let (x, y) = (flat(a, a_limbs), flat(b, b_limbs));
    let y = if a == b && a_limbs == b_limbs { &x } else { &y };
    let case = format!("{} of {a_limbs} limbs by {} of {b_limbs}", a.len(), b.len());
    assert!(mul_integers(&x, a_limbs, y, b_limbs).unwrap() == expected, "{case}");
    for (index, multiplier) in multipliers.iter_mut().enumerate() {
        let mut out = vec![0x5555; expected.len()];
        multiplier.mul_into(&x, a_limbs, y, b_limbs, &mut out).unwrap();
        assert!(out == expected, "{case}, on multiplier {index}");
    }
}

fn integer_multipliers() -> Vec<IntegerMultiplier> {
    let on = |program| {
        methods()
            .map(move |method| IntegerMultiplier::new().with_program(program).with_method(method))
    };
    Entries::available().flat_map(on).collect()
}

#[test]
fn integers_of_any_size_and_sign() {
    let (mut random, mut multipliers) = (Random(1), integer_multipliers());
    for _ in 0..250 {
        let fill = random.below(5);
        let [(a, a_limbs), (b, b_limbs)] = [(); 2].map(|()| {
            let (len, count) =
                (1 + random.below(40), [1, 2, 3, 4, 5, 7, 8, 10, 19][random.below(9)]);
            let bits = [64 * count - 1, 64 * count - 1, 64 * count - 64, random.below(64 * count)]
                [random.below(4)];
            let fill = if fill == 4 { random.below(4) } else { fill };
            (coefficients(&mut random, len, bits, fill), count)
        });
        check_integers(&mut multipliers, [&a, &b], [a_limbs, b_limbs]);
    }
}

#[test]
fn the_greatest_sums_fit_their_primes() {
    let mut multipliers = [1, 18]
        .map(|limbs| IntegerMultiplier::new().with_method(Some(Method::Multimodular(limbs))));
    for bits in (0..200).chain(1140..1152) {
        let [least, greatest] = [1, 2].map(|fill| coefficients(&mut Random(0), 4, bits, fill));
        let doubled = coefficients(&mut Random(0), 4, bits + 1, 1);
        for (other, count) in
            [(&least, bits / 64 + 1), (&greatest, bits / 64 + 1), (&doubled, bits / 64 + 2)]
        {
            check_integers(&mut multipliers, [&least, other], [bits / 64 + 1, count]);
        }
    }
}

#[test]
fn coefficients_have_thousands_of_limbs() {
    let (mut random, mut multipliers) = (Random(2), integer_multipliers());
    for (lens, counts) in [
        ([1, 1], [3000, 2500]),
        ([3, 4], [1000, 1000]),
        ([9, 20], [700, 1]),
        ([12, 12], [100, 130]),
    ] {
        let [a, b] =
            [0, 1].map(|side| coefficients(&mut random, lens[side], 64 * counts[side] - 1, 0));
        check_integers(&mut multipliers[..4], [&a, &b], counts);
    }
}

fn check_modular(random: &mut Random, modulus: &[u64], lens: [usize; 2]) {
    let (m, count) = (BigInt::from(natural(modulus)), modulus.len());
    let on = |program| {
        methods().map(move |method| {
            ModMultiplier::new(modulus).unwrap().with_program(program).with_method(method)
        })
    };
    let mut multipliers = Vec::from_iter(Entries::available().flat_map(on));
    let some_bits = random.below(64 * count);
    let mut cases = Vec::from(
        [(64 * count, 3), (64 * count, 2), (some_bits, 3)]
            .map(|(bits, fill)| lens.map(|len| coefficients(random, len, bits, fill))),
    );
    // The remainders are small, or zero, or just below the modulus.
    cases.extend([-1, 0, 1].map(|step| [vec![&m - 1; lens[0]], vec![&m + step; lens[1]]]));
    for operands in cases {
        let [x, y] = operands.map(|operand| flat(&operand, count));
        let [a, b] =
            [&x, &y].map(|words| Vec::from_iter(words.chunks(count).map(|x| natural(x).into())));
        let expected =
            flat(&Vec::from_iter(schoolbook(&a, &b).iter().map(|c| remainder(c, &m))), count);
        assert!(mul_mod(&x, &y, modulus).unwrap() == expected, "{lens:?} modulo {m}");
        for (index, multiplier) in multipliers.iter_mut().enumerate() {
            let mut out = vec![0x5555; expected.len()];
            multiplier.mul_into(&x, &y, &mut out).unwrap();
            assert!(out == expected, "{lens:?} modulo {m}, on multiplier {index}");
        }
    }
}

#[test]
fn any_modulus_from_two() {
    let mut random = Random(3);
    for count in [1, 2, 3, 4, 6, 12, 13, 18, 40] {
        let (one, bits) = (BigInt::from(1), 64 * count);
        let any = BigInt::from(natural(&random.words(count))) | BigInt::from(2);
        let least = (&one << (bits - 64)) + 1;
        for modulus in [
            2.into(),
            7.into(),
            (&one << bits) - 1,
            &one << (bits - 1),
            (&one << (bits - 1)) - 2,
            least,
            any,
        ] {
            let lens = [1 + random.below(24), 1 + random.below(12)];
            check_modular(&mut random, &limbs(&modulus, count), lens);
        }
    }
    let modulus = random.words(600);
    check_modular(&mut random, &modulus, [2, 3]);
}

/// The value of a polynomial at a point, modulo `m`.
fn value(coefficients: impl DoubleEndedIterator<Item = BigInt>, m: &BigInt) -> BigInt {
    remainder(
        &coefficients.rev().fold(BigInt::ZERO, |sum, c| (sum * 0x1234_5678_9abc_def1u64 + c) % m),
        m,
    )
}

#[test]
fn long_products_agree_at_a_point_on_any_threads() {
    let (mut random, mut kept) = (Random(4), IntegerMultiplier::new());
    for (lens, count) in [
        ([5000, 4000], 4),
        ([20_000, 3], 2),
        ([9000, 9000], 1),
        ([300, 200], 30),
        ([4500, 4500], 5),
    ] {
        let [a, b] = lens.map(|len| random.words(len * count));
        let (c, m) = (mul_integers(&a, count, &b, count).unwrap(), (BigInt::from(1) << 127) - 1);
        let at = |words: &[u64], count| value(words.chunks(count).map(integer), &m);
        assert_eq!(at(&c, 2 * count + 1), at(&a, count) * at(&b, count) % &m);
        kept = kept.with_threads(1);
        assert!(kept.mul(&a, count, &b, count).unwrap() == c);

        let modulus = Vec::from_iter((0..count).map(|_| random.word()));
        let (c, m) = (mul_mod(&a, &b, &modulus).unwrap(), BigInt::from(natural(&modulus)));
        let at = |words: &[u64]| value(words.chunks(count).map(|x| natural(x).into()), &m);
        assert_eq!(at(&c), at(&a) * at(&b) % &m);
        assert!(c.chunks(count).all(|x| x.iter().rev().lt(modulus.iter().rev())));
        assert!(ModMultiplier::new(&modulus).unwrap().with_threads(1).mul(&a, &b).unwrap() == c);
    }
}

#[test]
fn an_empty_operand_gives_an_empty_product() {
    assert_eq!(mul_integers(&[], 3, &[1, 2], 1), Ok(vec![]));
    assert_eq!(mul_integers(&[], usize::MAX, &[], usize::MAX), Ok(vec![]));
    assert_eq!(mul_mod(&[1, 2], &[], &[5, 5]), Ok(vec![]));
}

#[cfg(feature = "num-bigint")]
#[test]
fn the_forms_on_big_integers_agree() {
    use modpoly_rns::bigint;

    let mut random = Random(5);
    for (bits, fill) in
        [0, 63, 64, 65, 128, 700].into_iter().flat_map(|bits| (0..4).map(move |fill| (bits, fill)))
    {
        let [a, b] =
            [(20, bits), (7, 100)].map(|(len, bits)| coefficients(&mut random, len, bits, fill));
        assert_eq!(bigint::mul_integers(&a, &b).unwrap(), schoolbook(&a, &b));
        let m = BigInt::from(10).pow(25);
        let [a, b] = [a, b].map(|x| Vec::from_iter(x.iter().map(|c| c.magnitude().clone())));
        let [x, y] = [&a, &b].map(|x| Vec::from_iter(x.iter().cloned().map(BigInt::from)));
        let expected =
            Vec::from_iter(schoolbook(&x, &y).iter().map(|c| (c % &m).magnitude().clone()));
        assert_eq!(bigint::mul_mod(&a, &b, m.magnitude()).unwrap(), expected);
    }
    assert_eq!(bigint::mul_integers(&[], &[1.into()]), Ok(vec![]));
    for modulus in [0, 1] {
        assert_eq!(
            bigint::mul_mod(&[], &[], &modulus.into()),
            Err(modpoly_rns::Error::ModulusTooSmall { modulus })
        );
    }
}

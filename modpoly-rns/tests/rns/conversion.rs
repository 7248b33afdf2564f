//! Conversions, at the values where centring and rounding turn.

use crate::inputs::{Random, natural, remainder};
use modpoly_rns::__private::Entries;
use modpoly_rns::Conversion;
use num_bigint::BigInt;

const MIXED: &[u32] = &[3, 8, 17, 30, 32, 33, 41, 42, 49, 50, 51, 60, 62];

fn product(primes: &[u64]) -> BigInt {
    primes.iter().map(|&prime| BigInt::from(prime)).product()
}

fn residue(number: &BigInt, modulus: u64) -> u64 {
    remainder(number, &modulus.into()).try_into().unwrap()
}

/// Values in `(-Q/2, Q/2)`: at its ends, where a digit turns, where `t v / D` is nearest to a half, and anywhere.
fn values(random: &mut Random, from: &[u64], t: u64, dropped: &[u64]) -> Vec<BigInt> {
    let (q, d) = (product(from), product(dropped));
    let mut centres =
        vec![BigInt::ZERO, &q / 2, &d / 2, -&d / 2, product(&from[..from.len() / 2]) / 2];
    for _ in 0..3 {
        let any = BigInt::from(natural(&random.words(from.len() + 1)));
        let half = BigInt::from(t).modinv(&d).map(|inverse| inverse * (&d / 2) + &d * &any);
        centres.extend(
            [half.clone().map(|half: BigInt| -half), half, Some(any)].into_iter().flatten(),
        );
    }
    let near = centres.iter().flat_map(|centre| (-1..=1).map(move |step| centre + step));
    near.map(|v: BigInt| remainder(&(v + &q / 2), &q) - &q / 2).collect()
}

fn check(random: &mut Random, from: &[u64], to: &[u64], t: u64, dropped: &[u64]) {
    let (values, d) = (values(random, from, t, dropped), product(dropped));
    // The nearest integer is `floor((2 t v + D) / 2D)`.
    let rounded = Vec::from_iter(values.iter().map(|v| {
        let (above, below): (BigInt, BigInt) = (2 * v * t + &d, 2 * &d);
        (&above - remainder(&above, &below)) / below
    }));
    let rows = |numbers: &[BigInt], moduli: &[u64]| {
        Vec::from_iter(
            moduli.iter().flat_map(|&m| numbers.iter().map(move |number| residue(number, m))),
        )
    };
    let (mut a, expected) = (rows(&values, from), rows(&rounded, to));
    // Every third residue is the greatest word that stands for it.
    for (index, word) in a.iter_mut().enumerate().step_by(3) {
        let prime = from[index / values.len()];
        *word += (u64::MAX - *word) / prime * prime;
    }
    let conversion = Conversion::scaling(from, to, t, dropped).unwrap();
    for program in Entries::available() {
        let mut out = random.words(expected.len());
        conversion.clone().with_program(program).apply(&a, &mut out).unwrap();
        assert!(
            out == expected,
            "{}: {from:?} to {to:?}, times {t} over {dropped:?}",
            program.simd()
        );
    }
}

#[test]
fn every_number_of_primes_converts_and_scales_exactly() {
    let mut random = Random(1);
    for count in (1..=40).chain([Conversion::MAX_PRIMES]) {
        for widths in [MIXED, &[36, 42, 50], &[62]] {
            let primes = random.primes(count + 2, widths, 1);
            let (from, mut to) = (&primes[..count], primes[count..].to_vec());
            to.extend([from[0], from[count - 1], from[count / 2]]);
            if widths == MIXED {
                to.extend([2, 3, 1 << 32, (1 << 62) - 1, 1 << 62, 2 + (random.word() >> 3)]);
            }
            check(&mut random, from, &to, 1, &[]);
            let dropped =
                Vec::from_iter(from.iter().rev().copied().filter(|_| random.below(2) == 0));
            let factors =
                [0, 1, 2, 65537, from[0], (1 << 49) - 1, 1 << 49, u64::MAX, random.word()];
            for dropped in [&dropped, from] {
                let t = factors[random.below(factors.len())];
                check(&mut random, from, &to, t, dropped);
            }
        }
    }
}

#[test]
fn the_scalings_of_ckks_and_bfv_are_exact() {
    let mut random = Random(2);
    for (bits, count) in [(30, 2), (49, 8), (50, 5), (60, 3), (62, 15)] {
        let all = random.primes(2 * count + 1, &[bits], 4096);
        let q = &all[..count];
        for t in [1, 65537, u64::MAX] {
            check(&mut random, q, &q[..count - 1], t, &q[count - 1..]);
            check(&mut random, &all, q, t, q);
            check(&mut random, &all, &all[count..], t, q);
            check(&mut random, q, &all, t, &[]);
        }
    }
}

#[test]
fn every_value_of_a_small_basis_is_scaled_exactly() {
    let (from, to) = ([3, 5, 7, 11], [2, 5, 11, 1 << 40]);
    let rows = |moduli: &[u64], of: &dyn Fn(i64) -> i64| {
        Vec::from_iter(
            moduli
                .iter()
                .flat_map(|&m| (-577..=577).map(move |v| of(v).rem_euclid(m as i64) as u64)),
        )
    };
    for t in 0..20 {
        let mut out = vec![0; 4 * 1155];
        Conversion::scaling(&from, &to, t as u64, &[7, 5])
            .unwrap()
            .apply(&rows(&from, &|v| v), &mut out)
            .unwrap();
        assert!(out == rows(&to, &|v| (2 * t * v + 35).div_euclid(70)), "times {t}");
    }
}

#[test]
fn rows_have_any_length_and_threads_change_nothing() {
    let primes = Random(3).primes(12, &[50, 62], 1);
    let conversion = Conversion::new(&primes[..8], &primes[6..]).unwrap();
    for len in (0..70).chain([255, 256, 257, 1025, 20_001]) {
        let rows = |moduli: &[u64]| {
            let residue = |m: u64, column: i128| {
                ((column - 40) * 0x1234_5678_9abc_def1_2345).rem_euclid(m.into()) as u64
            };
            Vec::from_iter(
                moduli.iter().flat_map(|&m| (0..len).map(move |column| residue(m, column))),
            )
        };
        for (threads, program) in Entries::available().enumerate() {
            let mut out = vec![7; 6 * len as usize];
            let conversion = conversion.clone().with_program(program).with_threads(threads);
            conversion.apply(&rows(&primes[..8]), &mut out).unwrap();
            assert!(out == rows(&primes[6..]), "{len} columns on {}", program.simd());
        }
    }
}

//! The number theory that checks a modulus and finds its roots.

use modpoly::__private::lanes::divisor::Divisor;
use modpoly_core::factors::factorize;
use modpoly_core::modular::{inverse_mod, is_prime, mul_mod};
use modpoly_core::{Encoder, Reduction};

fn has_no_divisor(n: u64) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

#[test]
fn primes_are_those_of_trial_division() {
    for n in (0..20_000).chain((1 << 32) - 300..(1 << 32) + 300) {
        assert_eq!(is_prime(n), has_no_divisor(n), "{n}");
    }
    assert!([(1 << 61) - 1, 0xffff_ffff_0000_0001, u64::MAX - 58].into_iter().all(is_prime));
}

#[test]
fn numbers_that_are_hard_to_tell_from_primes_are_factored() {
    let cases: [&[u64]; 10] = [
        // Strong pseudoprimes: to 2, 3, 5 and 7; to 2, 7 and 61; and to all primes up to 17, and up to 31.
        &[151, 751, 28351],
        &[48781, 97561],
        &[10_670_053, 32_010_157],
        &[149_491, 747_451, 34_233_211],
        // Powers, and factors whose cycles close at once.
        &[131, 131],
        &[131, 137],
        &[1093, 1093, 3511, 3511],
        &[2_097_143; 3],
        &[4_294_967_279, 4_294_967_291],
        &[3, 5, 17, 257, 641, 65537, 6_700_417],
    ];
    for primes in cases {
        let n = primes.iter().product();
        let found = factorize(n).into_iter().flat_map(|(prime, count)| vec![prime; count]);
        assert!(!is_prime(n) && found.eq(primes.iter().copied()), "{n}");
    }
}

#[test]
fn factors_are_primes_whose_product_is_the_number() {
    for n in (1..30_000).chain((1 << 34)..(1 << 34) + 200) {
        let factors = factorize(n);
        assert!(factors.iter().all(|factor| has_no_divisor(factor.0)), "{n}");
        assert_eq!(n, factors.iter().map(|&(prime, count)| prime.pow(count as u32)).product());
    }
}

/// The ratio is at both ends of what it may be, for numbers on both sides of a multiple.
#[test]
fn a_remainder_follows_from_a_ratio_that_is_short_by_less_than_one() {
    for modulus in [3, 10u64.pow(18), (1 << 63) - 1, (1 << 63) + 1, u64::MAX - 58, u64::MAX] {
        let (divisor, m) = (Divisor::new(modulus), u128::from(modulus));
        for rest in [0, 1, modulus / 2, modulus - 1] {
            let fraction = (u128::from(rest) << 64) / m;
            assert!(fraction - u128::from(divisor.fraction(rest)) < 2, "{rest} over {modulus}");
            for (quotient, error) in
                [1, 1 << 53].into_iter().flat_map(|q| [0, 1, u64::MAX].map(|e| (q, e)))
            {
                let (number, ratio) = (
                    quotient * m + u128::from(rest),
                    (quotient << 64) + fraction - u128::from(error),
                );
                assert_eq!(
                    divisor.remainder_by_ratio(number as u64, ratio),
                    rest,
                    "{number} modulo {modulus}"
                );
            }
        }
    }
}

/// Tables take two ways to a factor that no single constant does. A residue next to `p / 2` has the one quotient
/// whose negative does not fit half a word.
#[test]
fn signed_halves_are_the_same_by_every_way() {
    for p in [12289, (1 << 61) - 1, 0x3fff_ffff_fa00_0001, (1 << 62) - 57] {
        let (encoder, shift) = (Encoder::new(Reduction::Signed, 64, p), (1 << 32) % p);
        let ends = [1, p / 2, p / 2 + 1, p - 1];
        for w in ends.into_iter().flat_map(|w| [w, mul_mod(w, inverse_mod(shift, p), p)]) {
            let first = mul_mod(w, shift, p);
            let [value, companion] = encoder.of_shifts([first, mul_mod(first, shift, p)]);
            assert_eq!([value, companion], encoder.factor(w), "{w} modulo {p}");
            let (mut value, mut companion) = ([value], [companion]);
            encoder.negate([&mut value, &mut companion]);
            assert_eq!([value[0], companion[0]], encoder.factor(p - w), "-{w} modulo {p}");
        }
    }
}

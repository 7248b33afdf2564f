//! The number theory that checks a modulus and finds its roots.

use modpoly_core::factors::factorize;
use modpoly_core::modular::is_prime;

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

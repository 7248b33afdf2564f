//! Factoring, and the orders of units. Like `modular`, it is for public numbers only.

use crate::modular::{Montgomery, is_prime, pow_mod};
use alloc::vec::Vec;

/// Factors below this are found by trial.
const TRIAL_LIMIT: u64 = 128;

/// The steps of Pollard's method that share one greatest common divisor.
const BATCH: u64 = 32;

/// The prime factors of `n > 0` with their exponents, in increasing order.
pub fn factorize(mut n: u64) -> Vec<(u64, usize)> {
    let mut factors = Vec::<(u64, usize)>::new();
    let mut count = |prime: u64| match factors.binary_search_by_key(&prime, |factor| factor.0) {
        Ok(place) => factors[place].1 += 1,
        Err(place) => factors.insert(place, (prime, 1)),
    };
    for divisor in [2].into_iter().chain((3..TRIAL_LIMIT).step_by(2)) {
        while n > 1 && n.is_multiple_of(divisor) {
            count(divisor);
            n /= divisor;
        }
    }
    let mut pending = alloc::vec![n];
    while let Some(n) = pending.pop().filter(|&n| n > 1) {
        if n < TRIAL_LIMIT * TRIAL_LIMIT || is_prime(n) {
            count(n);
        } else {
            let divisor = rho(n);
            pending.extend([divisor, n / divisor]);
        }
    }
    factors
}

/// A proper divisor of an odd composite number, by Pollard's rho method with Brent's search for the cycle.
fn rho(n: u64) -> u64 {
    let ring = Montgomery::new(n);
    let attempt = |shift: u64, batch: u64| {
        let (mut saved, mut x, mut steps) = (0, 2, 0u64);
        loop {
            let mut product = 1;
            for _ in 0..batch {
                x = ring.mul_add(x, x, shift);
                product = ring.mul(product, x.abs_diff(saved));
                steps += 1;
                if steps.is_power_of_two() {
                    saved = x;
                }
            }
            match gcd(product, n) {
                1 => {}
                divisor => return (divisor != n).then_some(divisor),
            }
        }
    };
    // A batch may find all factors at once, where single steps tell them apart.
    let split = |shift| attempt(shift, BATCH).or_else(|| attempt(shift, 1));
    (1..n).find_map(split).expect("some sequence splits a composite number")
}

/// By Stein's method, for an odd `b`.
fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        a >>= a.trailing_zeros();
        (a, b) = (a.abs_diff(b), a.min(b));
    }
    b
}

/// The multiplicative order of a unit.
pub fn order_of(unit: u64, prime: u64) -> u64 {
    let mut order = prime - 1;
    for (factor, _) in factorize(prime - 1) {
        while order.is_multiple_of(factor) && pow_mod(unit, order / factor, prime) == 1 {
            order /= factor;
        }
    }
    order
}

/// The smallest primitive root of an odd prime.
pub fn primitive_root(prime: u64) -> u64 {
    let factors = factorize(prime - 1);
    let generates =
        |&g: &u64| factors.iter().all(|(factor, _)| pow_mod(g, (prime - 1) / factor, prime) != 1);
    (2..prime).find(generates).expect("every odd prime has a primitive root")
}

/// `g^((prime - 1) / order)`, where `g` is the smallest primitive root.
pub fn standard_root(order: u64, prime: u64) -> u64 {
    pow_mod(primitive_root(prime), (prime - 1) / order, prime)
}

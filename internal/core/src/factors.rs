//! Factoring, and the orders of units. Like `modular`, it is for public numbers only.

use crate::modular::{is_prime, mul_mod, pow_mod};
use alloc::vec::Vec;

/// The prime factors of `n > 0` with their exponents, in increasing order.
pub fn factorize(n: u64) -> Vec<(u64, usize)> {
    let (mut pending, mut factors) = (alloc::vec![n], Vec::<(u64, usize)>::new());
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            match factors.binary_search_by_key(&n, |factor| factor.0) {
                Ok(place) => factors[place].1 += 1,
                Err(place) => factors.insert(place, (n, 1)),
            }
        } else if n > 1 {
            let divisor = (2..1000).find(|&d| n.is_multiple_of(d)).unwrap_or_else(|| rho(n));
            pending.extend([divisor, n / divisor]);
        }
    }
    factors
}

/// A proper divisor of a composite number, by Pollard's rho method.
fn rho(n: u64) -> u64 {
    let attempt = |increment: u64| {
        let step = |x: u64| {
            ((u128::from(mul_mod(x, x, n)) + u128::from(increment)) % u128::from(n)) as u64
        };
        let (mut slow, mut fast, mut divisor) = (2, 2, 1);
        while divisor == 1 {
            (slow, fast) = (step(slow), step(step(fast)));
            divisor = gcd(slow.abs_diff(fast), n);
        }
        (divisor != n).then_some(divisor)
    };
    (1..).find_map(attempt).expect("some increment splits a composite number")
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        (a, b) = (b % a, a);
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

//! Factoring, primitive roots, and the search for primes that suit a length.

use modpoly_core::modular::{is_prime, mul_mod, pow_mod};

/// The prime factors of `n > 0` with their exponents, in increasing order.
pub fn factorize(n: u64) -> Vec<(u64, usize)> {
    let (mut pending, mut primes) = (vec![n], Vec::new());
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            primes.push(n);
        } else if n > 1 {
            let divisor = (2..1000).find(|&d| n.is_multiple_of(d)).unwrap_or_else(|| rho(n));
            pending.extend([divisor, n / divisor]);
        }
    }
    primes.sort_unstable();
    primes.chunk_by(u64::eq).map(|run| (run[0], run.len())).collect()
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

/// `n > 1` as a product, such as `2^23 * 7 * 17`.
pub fn factored(n: u64) -> String {
    let power = |(prime, exponent): (u64, usize)| {
        if exponent > 1 { format!("{prime}^{exponent}") } else { prime.to_string() }
    };
    factorize(n).into_iter().map(power).collect::<Vec<_>>().join(" * ")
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

/// The odd primes of at most `limit` that have a root of this order, from the greatest down.
pub fn suitable_below(limit: u64, order: u64) -> impl Iterator<Item = u64> {
    (1..=limit.saturating_sub(1) / order)
        .rev()
        .map(move |k| k * order + 1)
        .filter(|&n| n > 2 && is_prime(n))
}

/// The nearest suitable prime on either side of `near`, as far as there is one.
pub fn suitable_near(near: u64, order: u64) -> Vec<u64> {
    let above = (near / order + 1..)
        .map_while(|k| k.checked_mul(order)?.checked_add(1))
        .find(|&n| n > 2 && is_prime(n));
    suitable_below(near, order).next().into_iter().chain(above).collect()
}

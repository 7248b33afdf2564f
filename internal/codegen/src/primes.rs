//! Factors for diagnostics, and the search for primes that suit a length.

use modpoly_core::factors::factorize;
use modpoly_core::modular::is_prime;
use modpoly_core::support::suitable_below;

/// `n > 1` as a product, such as `2^23 * 7 * 17`.
pub fn factored(n: u64) -> String {
    let power = |(prime, exponent): (u64, usize)| {
        if exponent > 1 { format!("{prime}^{exponent}") } else { prime.to_string() }
    };
    factorize(n).into_iter().map(power).collect::<Vec<_>>().join(" * ")
}

/// The nearest suitable prime on either side of `near`, as far as there is one.
pub fn suitable_near(near: u64, order: u64) -> Vec<u64> {
    let above = (near / order + 1..)
        .map_while(|k| k.checked_mul(order)?.checked_add(1))
        .find(|&n| n > 2 && is_prime(n));
    suitable_below(near, order).next().into_iter().chain(above).collect()
}

//! Exact arithmetic on public numbers (moduli, roots, lengths). It divides, so it never sees a
//! coefficient.

/// `a * b mod modulus`.
#[inline]
pub const fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    // The wide division is a call into the compiler's library.
    if (a | b) >> 32 == 0 {
        a * b % modulus
    } else {
        (a as u128 * b as u128 % modulus as u128) as u64
    }
}

/// `base^exponent mod modulus`.
pub const fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    power
}

/// The inverse of `value`, which `prime` must not divide.
pub const fn inverse_mod(value: u64, prime: u64) -> u64 {
    pow_mod(value, prime - 2, prime)
}

/// The inverse of an odd number modulo 2^64.
#[inline]
pub const fn inverse_mod_word(odd: u64) -> u64 {
    // The start is right modulo 32. Each of Newton's steps squares the error, so four reach 80 bits.
    let mut inverse = odd.wrapping_mul(3) ^ 2;
    let (mut error, mut steps) = (1u64.wrapping_sub(odd.wrapping_mul(inverse)), 0);
    while steps < 4 {
        inverse = inverse.wrapping_mul(error.wrapping_add(1));
        (error, steps) = (error.wrapping_mul(error), steps + 1);
    }
    inverse
}

/// Whether `n` is prime. Miller-Rabin on the first twelve primes is exact below 2^64, and on the
/// first five below 2^40.
pub const fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 {
        return false;
    }
    let mut i = 0;
    while i < if n >> 40 == 0 { 5 } else { BASES.len() } {
        if n.is_multiple_of(BASES[i]) {
            return n == BASES[i];
        }
        if !is_strong_probable_prime(n, BASES[i]) {
            return false;
        }
        i += 1;
    }
    true
}

const fn is_strong_probable_prime(n: u64, base: u64) -> bool {
    let mut twos = (n - 1).trailing_zeros();
    let mut power = pow_mod(base, (n - 1) >> twos, n);
    if power == 1 {
        return true;
    }
    while twos > 0 && power != n - 1 {
        power = mul_mod(power, power, n);
        twos -= 1;
    }
    twos > 0
}

/// The primes that a transform length may hold.
pub const RADIX_PRIMES: [u64; 4] = [2, 3, 5, 7];

/// What is left of `n > 0` once the [`RADIX_PRIMES`] are divided out.
pub const fn rough_part(mut n: u64) -> u64 {
    let mut i = 0;
    while i < RADIX_PRIMES.len() {
        while n.is_multiple_of(RADIX_PRIMES[i]) {
            n /= RADIX_PRIMES[i];
        }
        i += 1;
    }
    n
}

/// Whether `root` has exactly the given order, a product of [`RADIX_PRIMES`].
pub fn has_order(root: u64, order: u64, prime: u64) -> bool {
    let is_one = |exponent| pow_mod(root, exponent, prime) == 1;
    is_one(order) && !RADIX_PRIMES.iter().any(|&q| order.is_multiple_of(q) && is_one(order / q))
}

/// Some root of unity of the given order, a product of [`RADIX_PRIMES`] that divides `prime - 1`.
pub fn root_of_order(order: u64, prime: u64) -> u64 {
    assert!((prime - 1).is_multiple_of(order), "{prime} has no root of order {order}");
    (1..prime)
        .map(|base| pow_mod(base, (prime - 1) / order, prime))
        .find(|&root| has_order(root, order, prime))
        .expect("the units modulo a prime form a cyclic group")
}

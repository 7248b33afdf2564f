//! The prime factors of a modulus.

use super::Residues;
use alloc::vec::Vec;

/// No composite number below `2^64` passes the strong test to all of these bases.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// A prime, and its greatest power that divides the modulus.
#[derive(Clone, Copy)]
pub(crate) struct PrimePower {
    pub prime: u64,
    pub power: u64,
}

/// Miller and Rabin's test, for a number from 2.
pub(crate) fn is_prime(n: u64) -> bool {
    if let Some(&prime) = SMALL_PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        return n == prime;
    }
    let (residues, twos) = (Residues::new(n), (n - 1).trailing_zeros());
    SMALL_PRIMES.iter().all(|&base| {
        let first = residues.pow(base, (n - 1) >> twos);
        let squares = core::iter::successors(Some(first), |&x| Some(residues.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The factors of a number, the least prime first.
pub(crate) fn factorize(mut n: u64) -> Vec<PrimePower> {
    let mut factors = Vec::new();
    while n > 1 {
        let mut prime = n;
        while !is_prime(prime) {
            prime = proper_divisor(prime);
        }
        let mut power = 1;
        while n.is_multiple_of(prime) {
            (n, power) = (n / prime, power * prime);
        }
        factors.push(PrimePower { prime, power });
    }
    factors.sort_unstable_by_key(|factor| factor.prime);
    factors
}

/// Of a composite number.
fn proper_divisor(n: u64) -> u64 {
    let small = SMALL_PRIMES.into_iter().find(|&prime| n.is_multiple_of(prime));
    let root = || Some(n.isqrt()).filter(|root| root * root == n);
    let by_walks = || (1..n).find_map(|increment| rho(n, increment));
    small.or_else(root).or_else(by_walks).expect("some walk splits a composite number")
}

/// Pollard's rho method: modulo a prime factor `p`, the walk `x -> x^2 + increment` runs into a
/// cycle after about `sqrt p` steps. It fails if it does so modulo all factors at the same step.
fn rho(n: u64, increment: u64) -> Option<u64> {
    /// The steps that share one greatest common divisor.
    const BATCH: usize = 64;
    let residues = Residues::new(n);
    let next = |x| residues.add(residues.mul(x, x), increment);
    let step = |[slow, fast]: &mut [u64; 2]| {
        (*slow, *fast) = (next(*slow), next(next(*fast)));
        slow.abs_diff(*fast)
    };
    let mut walkers = [0; 2];
    loop {
        let mut before = walkers;
        let product = (0..BATCH).fold(1, |product, _| residues.mul(product, step(&mut walkers)));
        if gcd(product, n) > 1 {
            let mut divisors = (0..BATCH).map(|_| gcd(step(&mut before), n));
            return divisors.find(|&divisor| divisor > 1).filter(|&divisor| divisor < n);
        }
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

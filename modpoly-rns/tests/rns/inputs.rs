//! Seeded inputs.

use modpoly::Kind;
use num_bigint::{BigInt, BigUint};

pub struct Random(pub u64);

impl Random {
    /// Xorshift, with a multiplication that mixes its lowest bits.
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(1);
        for shift in [21, 35, 4] {
            self.0 ^= if shift == 35 { self.0 >> shift } else { self.0 << shift };
        }
        self.0.wrapping_mul(0x2545_f491_4f6c_dd1d).rotate_left(29)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// Any words, of which many are extreme.
    pub fn words(&mut self, len: usize) -> Vec<u64> {
        let extremes = [0, 1, u64::MAX, u64::MAX >> 1, 1 << 63, u32::MAX.into()];
        (0..len)
            .map(|_| extremes.get(self.below(16)).copied().unwrap_or_else(|| self.word()))
            .collect()
    }

    /// Distinct primes for a ring of this degree, each of one of these widths.
    pub fn primes(&mut self, count: usize, widths: &[u32], degree: usize) -> Vec<u64> {
        let mut primes = Vec::new();
        while primes.len() < count {
            let mut list =
                modpoly::primes(widths[self.below(widths.len())], Kind::Negacyclic, degree);
            primes.extend(list.find(|prime| !primes.contains(prime)));
        }
        primes
    }
}

pub fn natural(limbs: &[u64]) -> BigUint {
    limbs.iter().rev().fold(BigUint::ZERO, |number, &limb| (number << 64) + limb)
}

/// From two's complement.
pub fn integer(limbs: &[u64]) -> BigInt {
    BigInt::from(natural(limbs))
        - (BigInt::from(limbs[limbs.len() - 1] >> 63) << (64 * limbs.len()))
}

/// The remainder in `[0, modulus)`.
pub fn remainder(number: &BigInt, modulus: &BigInt) -> BigInt {
    (number % modulus + modulus) % modulus
}

/// The lowest limbs of the two's complement.
pub fn limbs(number: &BigInt, count: usize) -> Vec<u64> {
    let mut limbs = remainder(number, &(BigInt::from(1) << (64 * count))).to_u64_digits().1;
    limbs.resize(count, 0);
    limbs
}

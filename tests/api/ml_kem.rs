//! The key generation of ML-KEM-768 (FIPS 203) on our transform, against the `ml-kem` crate.

use ml_kem::{DecapsulationKey768, KeyExport};
use sha3::{Digest, Sha3_512};
use shake::{ExtendableOutput, Shake128, Shake256, Update, XofReader};
use std::array::from_fn;

const Q: u16 = 3329;
const RANK: u8 = 3;

modpoly::moddft!(pub struct Ntt, negacyclic, L = 256, prime = 3329, root = 17, order = bitrev, word = u16);

/// An entry of the public matrix, in the transform's domain: numbers of 12 bits, where they are residues.
fn uniform(seed: &[u8], row: u8, column: u8) -> Vec<u16> {
    let mut stream = Shake128::default().chain(seed).chain([column, row]).finalize_xof();
    let pair = || {
        let mut bytes = [0; 4];
        stream.read(&mut bytes[..3]);
        [0, 12].map(|shift| (u32::from_le_bytes(bytes) >> shift & 0xfff) as u16)
    };
    std::iter::repeat_with(pair).flatten().filter(|&x| x < Q).take(256).collect()
}

/// The transform of a small polynomial. Each coefficient is two random bits less two others.
fn noise(seed: &[u8], number: u8) -> [u16; 256] {
    let mut bytes = [0; 128];
    Shake256::default().chain(seed).chain([number]).finalize_xof().read(&mut bytes);
    let ones = |pair: usize| (bytes[pair / 4] >> (pair % 4 * 2) & 3).count_ones() as u16;
    let mut polynomial = from_fn(|degree| Q + ones(2 * degree) - ones(2 * degree + 1));
    Ntt::new().forward(&mut polynomial).unwrap();
    polynomial
}

fn public_key(seed: &[u8]) -> Vec<u8> {
    let seeds = Sha3_512::digest([seed, &[RANK]].concat());
    let ((public, secret), mut key) = (seeds.split_at(32), Vec::new());
    for row in 0..RANK {
        let mut sum = noise(secret, RANK + row);
        for column in 0..RANK {
            Ntt::new()
                .mul_add_pointwise(&uniform(public, row, column), &noise(secret, column), &mut sum)
                .unwrap();
        }
        for pair in sum.chunks(2) {
            key.extend(&(u32::from(pair[0]) | u32::from(pair[1]) << 12).to_le_bytes()[..3]);
        }
    }
    [&key, public].concat()
}

#[test]
fn a_public_key_equals_that_of_the_ml_kem_crate() {
    for first in [0u8, 1, 200] {
        let seed: [u8; 64] = from_fn(|index| first.wrapping_mul(index as u8 + 1));
        let expected = DecapsulationKey768::from_seed(seed.into()).encapsulation_key().to_bytes();
        assert_eq!(public_key(&seed[..32]), expected[..]);
    }
}

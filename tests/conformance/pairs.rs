//! Leaves by multiply-add of pairs, at the largest prime that each degree admits and on a modulus's own roots;
//! and the sums that wrap around for a power of two.

use crate::suite::{conforms, ring_of};
use libtest_mimic::Trial;
use modpoly::Multiplier;

/// Also with every coefficient next to half the modulus, on either side. An operand that fills one leaf
/// reaches all leaves as it is, and so makes their sums as large as the signs allow.
#[cfg_attr(clippy, expect(dead_code, reason = "clippy is spared its kernels"))]
fn conforms_at_the_worst(k: &Multiplier<u16>) {
    conforms(k);
    let half = k.modulus().wrapping_sub(1) / 2;
    let sides = [half, half + 1];
    for len in
        [8, 16, 32, 64, k.max_len()].into_iter().filter(|&len| k.product_len(len, len).is_ok())
    {
        for [a, b] in [[0, 0], [0, 1], [1, 1]].map(|pair| pair.map(|side| vec![sides[side]; len])) {
            ring_of(k).verify(&a, &b, &k.mul(&a, &b).unwrap()).unwrap();
        }
    }
}

pub fn trials() -> Vec<Trial> {
    let of_8 = on!([sse42 neon simd128] conforms_at_the_worst, conv![
        (negacyclic, L = 32, prime = 12281, word = u16, plan = "short(0, signed(split(2, block(16, pairs(8, definition(8))))))")
    ]);
    let of_16 = on!([avx2 neon simd128] conforms_at_the_worst, conv![
        (negacyclic, L = 64, prime = 10193, word = u16, plan = "short(0, signed(split(2, block(32, pairs(16, definition(16))))))")
    ]);
    let of_32 = on!([scalar sse42 avx2 avx512 neon simd128] conforms_at_the_worst, conv![
        (cyclic, L = 64, prime = 7129, word = u16, plan = "short(0, signed(block(64, pairs(32, definition(32)))))")
    ]);
    let of_64 = on!([avx512] conforms_at_the_worst, conv![
        (cyclic, L = 128, prime = 5449, word = u16, plan = "short(0, signed(block(128, pairs(64, definition(64)))))")
    ]);
    let planned =
        on!([avx2 neon] conforms_at_the_worst, conv![(tft, L = 2000, prime = 7681, word = u16)]);
    let own_roots = on!([sse42 avx2 avx512 neon] conforms_at_the_worst, conv![(tft, L = 1521, modulus = 4591, word = u16)]);
    let wrapped = on!([auto] conforms, conv![
        (negacyclic, L = 251, modulus = 4591)
        (cyclic, L = 61, modulus = 3, word = u16)
        (cyclic, L = 1277, modulus = 7681, word = u16)
        (linear, L = 300, modulus = 5167)
    ]);
    // The greatest modulus and length of the 14-bit primes, and one prime alone.
    let narrow_primes = on!([sse42 avx2 avx512 neon] conforms_at_the_worst, conv![
        (negacyclic, L = 256, modulus = 12287, word = u16)
    ]);
    let narrow_primes = narrow_primes.chain(on!([auto] conforms, conv![
        (cyclic, L = 2047, modulus = 7879)
        (cyclic, L = 200, modulus = 9, word = u16)
    ]));
    let wrapping = on!([sse42 avx2 avx512 neon simd128] conforms_at_the_worst, conv![
        (negacyclic, L = 250, modulus = 1 << 16, word = u16)
    ]);
    let wrapping_words = on!([auto] conforms, conv![
        (cyclic, L = 701, modulus = 8192)
        (tft, L = 333, modulus = 2, word = u64)
    ]);
    let planned = planned
        .chain(own_roots)
        .chain(wrapped)
        .chain(narrow_primes)
        .chain(wrapping)
        .chain(wrapping_words);
    of_8.chain(of_16).chain(of_32).chain(of_64).chain(planned).collect()
}

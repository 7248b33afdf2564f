//! Kernels for a modulus without roots of its own.

use crate::suite::conforms;
use libtest_mimic::Trial;

pub fn trials() -> Vec<Trial> {
    let each = on!([scalar avx2 avx512 neon] conforms, conv![
        (tft, L = 1024, modulus = 1_000_000_007)
        (negacyclic, L = 256, modulus = 8192)
        (negacyclic, L = 100, modulus = (1 << 64) - 1)
    ]);
    let others = on!([auto] conforms, conv![
        (cyclic, L = 509, modulus = 2)
        (negacyclic, L = 512, modulus = 1 << 64)
        (negacyclic, L = 256, modulus = 1 << 32, word = u32)
        (cyclic, L = 101, modulus = 1 << 16, word = u16)
        (linear, L = 300, modulus = (1 << 61) - 1)
    ]);
    // These have vectors only for the 30-bit primes.
    let narrow = on!([sse42 simd128] conforms, conv![
        (negacyclic, L = 100, modulus = 8192, word = u16)
        (tft, L = 1500, modulus = 4_294_967_291)
    ]);
    each.chain(others).chain(narrow).collect()
}

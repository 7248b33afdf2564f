//! The macro options that change the code, and never the product.

use crate::suite::{conforms, conforms_at, trial};
use libtest_mimic::Trial;
use modpoly::{Multiplier, conv};

#[cfg_attr(clippy, expect(dead_code, reason = "clippy is spared its kernels"))]
fn fixed<const Z1: usize, const Z2: usize>(k: &Multiplier<u32>) {
    conforms_at(k, &[[Z1, Z2]]);
}

pub fn trials() -> Vec<Trial> {
    let plans = on!([auto] conforms, conv![
        (tft, L = 15000, prime = 998244353, threads = 3,
            plan = "parallel(1, short(0, truncate(8, shoup(split(2, split(16, split(16, block(32, definition(1)))))))))")
        (tft, L = 2000, prime = 0x7e00001,
            plan = "parallel(1, truncate(2, montgomery(split(4, split(4, block(128, karatsuba(definition(2))))))))")
        (negacyclic, L = 576, prime = 0x7e00001, plan = "shoup(split(3, block(192, toom(definition(2)))))")
        (negacyclic, L = 200, prime = 401, plan = shoup(definition))
    ]);
    let unrolled = on!([scalar sse42 avx2 avx512 neon simd128] conforms, conv![
        (tft, L = 100, prime = 998244353, unroll = full)
        (negacyclic, L = 48, prime = 0x7e00001, unroll = full)
        (cyclic, L = 256, prime = 7681, unroll = 2)
    ]);
    let edge = on!([scalar sse42 avx512 neon simd128] fixed::<300, 370>, conv![(tft, L = 1000, prime = 0x7e00001, z1 = 300, z2 = 370)]);
    let half_blocks = on!([avx2 neon] fixed::<190, 195>, conv![
        (tft, L = 512, prime = 998244353, z1 = 190, z2 = 195,
            plan = "truncate(8, shoup(split(4, block(128, definition(4)))))")
    ]);
    let both = on!([avx2 neon] fixed::<90, 81>, conv![(tft, L = 256, prime = 0x7e00001, z1 = 90, z2 = 81, unroll = full)]);
    let foreign = [
        trial("simd = neon, or what takes its place", || {
            conforms(&conv!(tft, L = 256, prime = 7681, simd = neon))
        }),
        trial("simd = avx2, or what takes its place", || {
            conforms(&conv!(tft, L = 256, prime = 7681, simd = avx2))
        }),
    ];
    plans.chain(foreign).chain(unrolled).chain(edge).chain(half_blocks).chain(both).collect()
}

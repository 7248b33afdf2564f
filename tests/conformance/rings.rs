//! Cyclic and negacyclic products: odd radices, and transforms that stop early.

use crate::suite::conforms;
use libtest_mimic::Trial;

pub fn trials() -> Vec<Trial> {
    let narrow = on!([scalar sse42 avx2 avx512 neon simd128] conforms, conv![
        (negacyclic, L = 256, prime = 3329)
        (negacyclic, L = 1024, prime = 0x7e00001)
        (cyclic, L = 1008, prime = 0x7e00001)
        (cyclic, L = 960, prime = 2013265921)
        (negacyclic, L = 70, prime = 4294965641)
    ]);
    let wide = on!([scalar avx2 avx512] conforms, conv![
        (negacyclic, L = 512, prime = 0xff_d900_0001)
        (cyclic, L = 480, prime = 0xffff_ffff_0000_0001)
    ]);
    let others = on!([auto] conforms, conv![
        (cyclic, L = 63, prime = 0x7e00001)
        (cyclic, L = 11, prime = 7)
        (negacyclic, L = 32, prime = 193)
        (negacyclic, L = 2048, prime = 3329)
        (cyclic, L = 3 << 15, prime = 2013265921)
    ]);
    let short = on!([scalar sse42 avx2 avx512 neon simd128] conforms, conv![
        (negacyclic, L = 256, prime = 3329, word = u16)
        (cyclic, L = 96, prime = 32257, word = u16)
    ]);
    let words = on!([auto] conforms, conv![
        (tft, L = 4096, prime = 12289, word = u16)
        (linear, L = 200, prime = 40961, word = u16)
        (negacyclic, L = 64, prime = 7681, word = u64)
    ]);
    narrow.chain(short).chain(words).chain(wide).chain(others).collect()
}

//! Linear products, for primes on both sides of every width at which the code changes.

use crate::suite::conforms;
use libtest_mimic::Trial;

pub fn trials() -> Vec<Trial> {
    let narrow = on!([scalar sse42 avx2 avx512 neon simd128] conforms, conv![
        (tft, L = 4096, prime = 0x7e00001)
        (tft, L = 1 << 17, prime = 998244353)
        (tft, L = 3000, prime = 2013265921)
        (tft, L = 1024, prime = 4293918721)
        (tft, L = 64, prime = 17)
        (linear, L = 2050, prime = 12289)
    ]);
    let wide = on!([scalar avx2 avx512] conforms, conv![
        (tft, L = 1024, prime = 0x3fff_ffee_0000_0001)
        (tft, L = 1024, prime = 0xffff_ffff_0000_0001)
        (linear, L = 512, prime = 0xffff_fffc_0000_0001)
    ]);
    let doubles =
        on!([scalar avx2 avx512 neon] conforms, conv![(tft, L = 4096, prime = 0x3_fff3_0000_0001)]);
    // The largest prime, whose operands must keep a margin; the largest that needs none; and those with more room.
    let signed = on!([avx2] conforms, conv![
        (tft, L = 2048, prime = 0x3fff_ffff_ffff_a801)
        (tft, L = 512, prime = 0x3fff_fffe_fffe_c001)
        (tft, L = 256, prime = 0xfff_ffff_ffff_f601)
        (linear, L = 256, prime = 0x4_0000_0000_3801)
    ]);
    let tiny = on!([auto] conforms, conv![
        (tft, L = 1, prime = 3)
        (linear, L = 2, prime = 4294967291)
        (tft, L = 16, prime = 1000000007)
        (tft, L = 17, prime = 3)
    ]);
    narrow.chain(wide).chain(doubles).chain(signed).chain(tiny).collect()
}

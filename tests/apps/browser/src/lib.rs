//! Products for `wasm32-unknown-unknown`, which has no threads and no clock. `run.mjs` calls them.

use modpoly::{Multiplier, conv};

/// Whether the product of two runs of -1 counts its terms, so many times over.
fn is_right(k: &Multiplier<u32>, repeats: u32) -> bool {
    let len = k.max_len() / 2;
    let (a, b) = (vec![k.modulus() - 1; len], vec![k.modulus() - 1; len]);
    let (mut out, mut scratch) = (vec![0; 2 * len - 1], k.scratch());
    (0..repeats).all(|_| k.mul_into(&a, &b, &mut out, &mut scratch).is_ok())
        && out
            .iter()
            .enumerate()
            .all(|(degree, &c)| c as usize == (degree + 1).min(2 * len - 1 - degree))
}

/// The main job, on the vectors that `auto` must find.
#[unsafe(no_mangle)]
pub extern "C" fn vector(repeats: u32) -> bool {
    let k = conv!(tft, L = 4096, prime = 0x7e00001);
    k.simd() == "simd128" && is_right(&k, repeats)
}

#[unsafe(no_mangle)]
pub extern "C" fn scalar(repeats: u32) -> bool {
    is_right(&conv!(tft, L = 4096, prime = 0x7e00001, simd = scalar), repeats)
}

/// A product that would use threads elsewhere.
#[unsafe(no_mangle)]
pub extern "C" fn large(repeats: u32) -> bool {
    is_right(&conv!(linear, L = 1 << 19, prime = 998244353), repeats)
}

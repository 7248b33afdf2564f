//! One kernel of each kind as an application gets it, with the fallback that the others here go without.
//! `.ci/processors` runs them where they must fall back.

use crate::suite::trial;
use crate::{suite, transforms, truncated};
use libtest_mimic::Trial;
use modpoly::__private::{Reduction, Simd, is_available};

macro_rules! with_fallback {
    ($($check:path: $macro:ident!($($options:tt)*);)*) => {
        vec![$(trial(concat!(stringify!($macro), "!(", stringify!($($options)*), "), with its fallback"), || {
            let kernel = modpoly::$macro!($($options)*, simd = avx2);
            let has_avx2 = is_available(Simd::Avx2, Reduction::Montgomery);
            assert_eq!(kernel.simd(), if has_avx2 { "avx2" } else { "scalar" });
            $check(&kernel)
        })),*]
    };
}

/// Kernels of up to 1024 coefficients are expanded to statics, and longer ones are made at first use.
pub fn trials() -> Vec<Trial> {
    with_fallback! {
        suite::conforms: conv!(tft, L = 1100, prime = 12289);
        suite::conforms: conv!(linear, L = 130, modulus = 1000);
        suite::conforms: conv!(cyclic, L = 256, prime = 998244353);
        suite::conforms: conv!(negacyclic, L = 256, prime = 7681);
        transforms::conforms: moddft!(L = 2048, prime = 12289, order = bitrev);
        transforms::conforms: moddft!(negacyclic, L = 64, prime = 257);
        truncated::conforms: moddft!(tft, L = 128, prime = 257);
    }
}

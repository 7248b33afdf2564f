//! The macro kernels. Each costs seconds to build, so one large `tft` kernel serves all sizes.

#[cfg(feature = "avx512")]
macro_rules! for_host {
    ($macro:ident $($options:tt)*) => { modpoly::$macro!($($options)*, simd = avx512); };
}

#[cfg(all(feature = "avx2", not(feature = "avx512")))]
macro_rules! for_host {
    ($macro:ident $($options:tt)*) => { modpoly::$macro!($($options)*, simd = avx2); };
}

#[cfg(not(any(feature = "avx2", feature = "avx512")))]
macro_rules! for_host {
    ($macro:ident $($options:tt)*) => { modpoly::$macro!($($options)*); };
}

macro_rules! kernels {
    ($($name:ident = $macro:ident!($($options:tt)*);)*) => {
        $(for_host!($macro pub struct $name, $($options)*);)*
    };
}

kernels! {
    Tft27 = conv!(tft, L = 1 << 20, prime = 0x7e00001, threads = 1);
    Tft30 = conv!(tft, L = 1 << 20, prime = 998244353, threads = 1);
    Tft31 = conv!(tft, L = 1 << 20, prime = 2013265921, threads = 1);
    Tft50 = conv!(tft, L = 1 << 20, prime = 0x3_fff3_0000_0001, threads = 1);
    Tft62 = conv!(tft, L = 1 << 20, prime = 0x3fff_ffff_feb0_0001, threads = 1);
    TftGoldilocks = conv!(tft, L = 1 << 20, prime = 0xffff_ffff_0000_0001, threads = 1);
    TftNoRoots = conv!(tft, L = 1 << 20, modulus = 1000000007, threads = 1);
    TftThreaded = conv!(tft, L = 1 << 20, prime = 998244353);
    Tft4096 = conv!(tft, L = 4096, prime = 0x7e00001);
    Linear30 = conv!(linear, L = 1 << 20, prime = 998244353, threads = 1);
    Cyclic256 = conv!(cyclic, L = 256, prime = 998244353);
    Cyclic1008 = conv!(cyclic, L = 1008, prime = 0x7e00001);
    Negacyclic256 = conv!(negacyclic, L = 256, prime = 8380417);
    FewRoots256 = conv!(negacyclic, L = 256, prime = 3329);
    Negacyclic4096 = conv!(negacyclic, L = 4096, prime = 0x3_fff3_0000_0001);
    Kem256 = conv!(negacyclic, L = 256, prime = 3329, word = u16);
    Dyadic256 = conv!(negacyclic, L = 256, modulus = 8192, word = u16);
    Dyadic509 = conv!(cyclic, L = 509, modulus = 2048, word = u16);
    Dyadic701 = conv!(cyclic, L = 701, modulus = 8192, word = u16);
    Dyadic821 = conv!(cyclic, L = 821, modulus = 4096, word = u16);
    Falcon512 = conv!(negacyclic, L = 512, prime = 12289, word = u16);
    Wrapping1024 = conv!(negacyclic, L = 1024, modulus = 1 << 64);
    Natural1024 = moddft!(L = 1024, prime = 998244353);
    Natural65536 = moddft!(L = 1 << 16, prime = 0xffff_ffff_0000_0001, threads = 1);
    Bitrev4096 = moddft!(L = 4096, prime = 2013265921, order = bitrev);
    BitrevLarge = moddft!(L = 1 << 20, prime = 998244353, order = bitrev, threads = 1);
    Truncated = moddft!(tft, L = 1 << 20, prime = 998244353, threads = 1);
}

//! Ways to write options that an attribute's grammar would not take, or that a macro passes on.

use modpoly::conv;

mod library {
    pub use ::modpoly;
}

macro_rules! forwarded {
    ($kind:ident, $name:ident, $len:expr, $prime:literal, $simd:path, $whole:meta) => {
        conv!($kind, $name = $len * 2, prime = $prime, simd = $simd, $whole, crate = $crate::library::modpoly)
    };
}

fn main() {
    let k = forwarded!(cyclic, L, 1 + 1, 17, scalar, threads = 1);
    assert_eq!((k.max_len(), k.modulus(), k.simd()), (4, 17, "scalar"));

    let k = conv!(tft,, L = (1 << 3) - 2 * 2, prime = 0x10 | 1u32, simd = scalar,
        plan = montgomery(definition), crate = library::modpoly,,);
    assert_eq!((k.max_len(), k.modulus()), (4, 17));
    assert!(k.plan().contains("montgomery(definition)"));
}

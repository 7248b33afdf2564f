use modpoly::{conv, moddft};

fn main() {
    let _ = conv!(negacyclic, L = 256, prime = 8380417, word = u16);
    let _ = conv!(negacyclic, L = 256, modulus = 1 << 64, word = u32);
    let _ = moddft!(L = 8, prime = 17, word = u8);
}

use modpoly::{conv, moddft};

fn main() {
    let k = conv!(tft, L = 0, prime = 257);
    println!("{}", k.plan());
    let _ = conv!(tft, L = 1 << 31, modulus = 257);
    let _ = conv!(tft, L = -4, prime = 257);
    let _ = conv!(tft, L = 2 ^ 6, prime = 257);
    let _ = conv!(tft, L = 1 / 0, prime = 257);
    let _ = conv!(cyclic, L = 22, prime = 23);
    let _ = conv!(cyclic, L = 761, prime = 7681);
    let _ = moddft!(L = 6, prime = 7, order = bitrev);
    let _ = conv!(tft, L = 64, prime = 257, z1 = 40, z2 = 30);
    let _ = conv!(cyclic, L = 64, prime = 257, z1 = 65);
}

use modpoly::{conv, moddft};

fn main() {
    let k = conv!(ftt, L = 64, prime = 257);
    println!("{}", k.plan());
    let _ = conv!(tft, L = 64, prim = 257);
    let _ = conv!(tft, L = 64, prime = 257, simd = avx);
    let _ = moddft!(L = 64, prime = 257, order = bitrv);
    let _ = moddft!(L = 64, modulus = 257);
}

use modpoly::{conv, moddft};

fn main() {
    let k = conv!(tft, L = 4096, prime = 998244351);
    println!("{}", k.plan());
    let _ = conv!(tft, L = 4096, prime = 1000000007);
    let _ = conv!(negacyclic, L = 8192, prime = 3329);
    let _ = conv!(tft, L = 4, prime = 2);
    let _ = conv!(tft, L = 4, modulus = 1);
    let _ = conv!(tft, L = 4, modulus = (1 << 64) + 1);
    let _ = moddft!(L = 512, prime = 3329);
}

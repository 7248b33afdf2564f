use modpoly::conv;

fn main() {
    let k = conv!(L = 64, prime = 257);
    println!("{}", k.plan());
    let _ = conv!(tft, prime = 257);
    let _ = conv!(tft, L = 64);
    let _ = conv!(tft, L = 64, prime = 257, L = 32);
    let _ = conv!(tft, L = 64, prime = 257, modulus = 257);
    let _ = conv!(tft, L = 64 prime = 257);
    let _ = conv!(tft, L = , prime = 257);
    let _ = conv!(L = 64, prime = 257, tft);
}

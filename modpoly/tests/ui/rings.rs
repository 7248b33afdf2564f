use modpoly::{conv, moddft};

fn main() {
    let _ = conv!(tft, ring = 761, modulus = 4591);
    let _ = conv!(tft, ring = "x^761 - y - 1", modulus = 4591);
    let _ = conv!(tft, ring = "x^761 - x -", modulus = 4591);
    let _ = conv!(tft, ring = "x^3 + x + x", modulus = 4591);
    let _ = conv!(tft, ring = "x^3 + 9223372036854775808", modulus = 4591);
    let _ = conv!(tft, ring = "7", modulus = 4591);
    let _ = conv!(tft, ring = "2*x^761 - 1", modulus = 4591);
    let _ = conv!(tft, ring = "x^1073741824 + x", modulus = 4591);
    let _ = conv!(tft, ring = "x^8 + x^7 + x^6 + x^5 + x^4 + x^3 + x^2 + x + 1", modulus = 4591);
    let _ = conv!(tft, ring = "x^761 - x - 1", L = 768, modulus = 4591);
    let _ = conv!(cyclic, ring = "x^761 - x - 1", modulus = 4591);
    let _ = conv!(tft, ring = "x^761 - x - 1", prime = 1000000007);
    let _ = moddft!(L = 4, ring = "x^4 + 1", prime = 17);
}

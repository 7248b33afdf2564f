use modpoly::conv;

const N: usize = 64;

fn main() {
    let k = conv!(tft, L = N, prime = 257);
    println!("{}", k.plan());
    println!("{N}");
}

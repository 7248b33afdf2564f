modpoly::conv!(pub struct Ring, negacyclic, L = 256, prime = 8380416);

fn main() {
    let ring: Ring = Ring::new();
    let product: Vec<u32> = ring.mul(&[1], &[2]).unwrap();
    println!("{product:?} {}", Ring.plan());
}

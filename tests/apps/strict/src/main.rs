//! Edition 2024, under every lint, with no dependency of its own on modpoly.
#![forbid(unsafe_code, warnings)]
#![deny(missing_docs, clippy::pedantic, clippy::nursery)]

use embedded::polynomials::{Error, conv, moddft};

conv!(struct Wide, tft, L = 1000, modulus = 0xffff_ffff_ffff_ffff, simd = avx2, crate = embedded::polynomials);

fn main() -> Result<(), Error> {
    assert_eq!(
        conv!(tft, L = 64, prime = 257, simd = avx2, unroll = full).mul(&[2; 30], &[3; 30])?[29],
        180
    );
    assert_eq!(Wide::new().square(&[1 << 32; 100])?[99], 100);
    assert_eq!(embedded::Kem::new().square(&[1; 256])?[0], 3329 - 254);
    assert_eq!(embedded::square::<12289>(&[1; 200]).map(|square| square[199]), Some(200));
    let mut x = [1; 24];
    embedded::Transform::new().forward(&mut x)?;
    moddft!(tft, L = 8, prime = 17, simd = scalar).inverse(&mut x[..2])?;
    assert_eq!(x[..3], [12, 12, 0]);
    println!("strict: correct");
    Ok(())
}

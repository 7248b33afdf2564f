//! Multiplies two large polynomials, checks the result, and tells how it was done.

use modpoly::conv;
use modpoly_workspace::inputs::{Fill, Random};
use modpoly_workspace::oracle::Ring;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let k = conv!(tft, L = 1 << 21, prime = 0x7e00001);
    let [a, b] = [1, 2].map(|seed| Random(seed).operand(700_000, k.modulus(), Fill::Reduced));

    // The first product also builds the tables and starts the threads.
    let mut c = k.mul(&a, &b)?;
    let mut scratch = k.scratch();
    k.mul_into(&a, &b, &mut c, &mut scratch)?;
    let start = Instant::now();
    k.mul_into(&a, &b, &mut c, &mut scratch)?;
    let time = start.elapsed();

    Ring::linear(k.modulus().into()).verify(&a, &b, &c)?;
    println!("{} x {} coefficients modulo {}: correct", a.len(), b.len(), k.modulus());
    println!("plan:            {}", k.plan());
    println!("instruction set: {}", k.simd());
    println!("time:            {time:.2?}");
    Ok(())
}

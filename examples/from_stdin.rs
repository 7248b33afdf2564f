//! Reads two lengths and two polynomials, in Library Checker's format, and prints their product.
//!
//! The one argument is the modulus: any from 2 to 2^64.

use modpoly::conv;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let modulus: u128 =
        std::env::args().nth(1).ok_or("give the modulus as the one argument")?.parse()?;
    let input = std::io::read_to_string(std::io::stdin())?;
    let numbers = input.split_whitespace().map(str::parse).collect::<Result<Vec<u64>, _>>()?;
    let (a, b) = match &numbers[..] {
        [m, n, rest @ ..] if m.checked_add(*n) == Some(rest.len() as u64) => {
            rest.split_at(*m as usize)
        }
        _ => return Err("expected two lengths, and then as many coefficients".into()),
    };
    let product = if modulus == 1 << 64 {
        modpoly::mul_wrapping(a, b)?
    } else if modulus == 998244353 {
        let [a, b] = [a, b]
            .map(|operand| operand.iter().map(|&x| (x % 998244353) as u32).collect::<Vec<_>>());
        conv!(tft, L = 1 << 25, prime = 998244353).mul(&a, &b)?.into_iter().map(u64::from).collect()
    } else {
        modpoly::mul(a, b, modulus.try_into()?)?
    };
    println!("{}", product.iter().map(u64::to_string).collect::<Vec<_>>().join(" "));
    Ok(())
}

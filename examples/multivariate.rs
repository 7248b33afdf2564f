//! Raises 1 + x + y + z to the 32nd power, by squaring dense polynomials in three variables.

use modpoly::{Error, mul_multivariate};

fn main() -> Result<(), Error> {
    let modulus = u64::MAX;
    // The coefficient of x^i y^j z^k is at (i * shape[1] + j) * shape[2] + k.
    let (mut power, mut shape) = (vec![1, 1, 1, 0, 1, 0, 0, 0], vec![2, 2, 2]);
    for _ in 0..5 {
        (power, shape) = mul_multivariate(&power, &shape, &power, &shape, modulus)?;
    }
    let middle = power[(8 * shape[1] + 8) * shape[2] + 8];

    let factorial = |n: u128| (1..=n).product::<u128>();
    assert_eq!(u128::from(middle), factorial(32) / factorial(8).pow(4));
    println!(
        "(1 + x + y + z)^32 has shape {shape:?}, and the coefficient of (x y z)^8 is {middle}"
    );
    Ok(())
}

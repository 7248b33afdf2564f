//! Finds the linear recurrence behind some terms, and then term 10^18 without the terms before it.

use modpoly_algebra::{Error, PolyRing};

const MODULUS: u32 = 1_000_000_007;

fn main() -> Result<(), Error> {
    // In how many ways can one climb n stairs, 1 to 1,000 at a time? Each term is the sum of the
    // 1,000 before it, so the terms are the coefficients of 1 / (1 - x - x^2 - ... - x^1000).
    let ring = PolyRing::new(MODULUS)?;
    let mut denominator = vec![MODULUS - 1; 1001];
    denominator[0] = 1;
    let ways = ring.inv_series(&denominator, 10_001)?;

    // Twice as many terms as its order show the recurrence.
    let first = &ways[..2000];
    let weights = ring.find_recurrence(first)?;
    assert_eq!(weights, [1; 1000]);
    assert_eq!(ring.recurrence_term(&weights, first, 10_000)?, ways[10_000]);

    let far = ring.recurrence_term(&weights, first, 10u64.pow(18))?;
    println!("10^18 stairs can be climbed in {far} ways, modulo {MODULUS}");
    Ok(())
}

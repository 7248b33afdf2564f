//! Finds term 10^18 of a linear recurrence of order 1,000, without the terms before it.

use modpoly_algebra::{Error, PolyRing};

const MODULUS: u32 = 1_000_000_007;

/// Term `n` of the sequence that starts with `first`, and goes on by
/// `a[i] = weights[0] a[i - 1] + weights[1] a[i - 2] + ...`
///
/// Let `x^i` stand for `a[i]`. The rule then says that `g = x^d - weights[0] x^(d - 1) - ...` and
/// all its multiples stand for 0. So `x^n` modulo `g` gives `a[n]` in terms of the first `d`.
fn term(ring: &PolyRing<u32>, weights: &[u32], first: &[u32], n: u64) -> Result<u32, Error> {
    let mut g: Vec<u32> = weights.iter().rev().map(|weight| MODULUS - weight).collect();
    g.push(1);
    let shares = ring.modulo(&g)?.pow(&[0, 1], n)?;
    let add = |sum, (&share, &a)| (sum + u64::from(share) * u64::from(a)) % u64::from(MODULUS);
    Ok(shares.iter().zip(first).fold(0, add) as u32)
}

fn main() -> Result<(), Error> {
    let ring = PolyRing::new(MODULUS)?;
    assert_eq!(term(&ring, &[1, 1], &[0, 1], 40)?, 102_334_155, "Fibonacci number 40");

    // In how many ways can one climb n stairs, 1 to 1,000 at a time? Each term is the sum of the
    // 1,000 before it, so the terms are the coefficients of 1 / (1 - x - x^2 - ... - x^1000).
    let weights = [1; 1000];
    let mut denominator = vec![MODULUS - 1; 1001];
    denominator[0] = 1;
    let ways = ring.inv_series(&denominator, 10_001)?;
    let first = &ways[..1000];
    assert_eq!(term(&ring, &weights, first, 10_000)?, ways[10_000]);

    let far = term(&ring, &weights, first, 10u64.pow(18))?;
    println!("10^18 stairs can be climbed in {far} ways, modulo {MODULUS}");
    Ok(())
}

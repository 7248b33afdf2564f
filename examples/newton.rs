//! Inverts a power series by Newton's iteration, to count the partitions of 100,000.

use modpoly::{Error, Plan};

/// `1 / f` modulo `x^f.len()`, where `f` starts with 1. Each step doubles the correct terms.
fn inverse(plan: &Plan<u32>, f: &[u32]) -> Result<Vec<u32>, Error> {
    let mut g = vec![1];
    while g.len() < f.len() {
        let (known, wanted) = (g.len(), f.len().min(2 * g.len()));
        // f g = 1 + x^known e, so g - x^known g e is right to twice as many terms.
        let error = plan.mul(&f[..wanted], &g)?;
        let correction = plan.mul(&error[known..wanted], &g)?;
        g.extend(
            correction[..wanted - known].iter().map(|&c| (plan.modulus() - c) % plan.modulus()),
        );
    }
    Ok(g)
}

fn main() -> Result<(), Error> {
    let (modulus, terms) = (1_000_000_007, 100_001);
    // Euler: the product of all 1 - x^n has the terms (-1)^k x^(k (3k - 1) / 2), for every integer k.
    let mut euler = vec![0; terms];
    for k in -300i64..=300 {
        if let Some(coefficient) = euler.get_mut((k * (3 * k - 1) / 2) as usize) {
            *coefficient = if k % 2 == 0 { 1 } else { modulus - 1 };
        }
    }
    let plan = Plan::new(modulus, 2 * terms)?;
    let partitions = inverse(&plan, &euler)?;

    assert_eq!(partitions[100], 190_569_292);
    let one = plan.mul(&partitions, &euler)?;
    assert!(one[0] == 1 && one[1..terms].iter().all(|&c| c == 0));
    println!("p({}) = {} modulo {modulus}", terms - 1, partitions[terms - 1]);
    Ok(())
}

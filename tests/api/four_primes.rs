//! Products so long that their coefficients have a fourth digit, against closed forms.

use modpoly::Plan;

/// Three primes hold fewer than 2^22 products of the greatest words.
const LEN: usize = (1 << 22) + 1000;

/// How many terms the coefficient of this degree has, in a square of `LEN` coefficients.
fn terms(degree: usize) -> u64 {
    (degree + 1).min(2 * LEN - 1 - degree) as u64
}

#[test]
fn integers() {
    let ones = vec![u64::MAX; LEN];
    let wrapped = modpoly::mul_wrapping(&ones, &ones).unwrap();
    assert!(wrapped.into_iter().eq((0..2 * LEN - 1).map(terms)));

    // (B^n - 1)^2 = B^2n - 2 B^n + 1
    let mut square = [vec![0; LEN], vec![u64::MAX; LEN]].concat();
    (square[0], square[LEN]) = (1, u64::MAX - 1);
    assert!(modpoly::mul_limbs(&ones, &ones).unwrap() == square);
}

#[test]
fn a_plan_with_the_callers_scratch() {
    const M: u64 = u64::MAX - 58;
    let (plan, a) = (Plan::new(M, 2 * LEN - 1).unwrap(), vec![M - 1; LEN]);
    let mut out = vec![u64::MAX; 2 * LEN - 1];
    plan.square_into(&a, &mut out, &mut plan.scratch()).unwrap();
    assert!(out.into_iter().eq((0..2 * LEN - 1).map(terms)));
}

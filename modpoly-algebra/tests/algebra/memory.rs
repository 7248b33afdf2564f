//! Memory grows as the length, or as `n log n` for the trees, and a lack of it is an error.

use crate::allocator::{Account, UNLIMITED};
use modpoly_algebra::{Error, PolyRing};

/// A call on a ring, with an [`operand`].
type Call = fn(&PolyRing<u32>, &[u32]) -> Result<Vec<u32>, Error>;

const LINEAR: [Call; 16] = [
    |r, f| r.inv_series(f, f.len()),
    |r, f| r.log_series(f, f.len()),
    |r, f| r.exp_series(&[0, 1, 2], f.len()),
    |r, f| r.pow_series(f, u64::MAX, f.len()),
    |r, f| r.sqrt_series(f, f.len()).map(Option::unwrap),
    |r, f| r.div_rem(f, &f[..f.len() / 2]).map(|(quotient, _)| quotient),
    |r, f| r.modulo(f)?.mul(f, &f[1..]),
    |r, f| r.taylor_shift(f, 3),
    |r, f| r.from_roots(f),
    |r, f| r.product(&[f, &f[1..], &f[..9]]),
    |r, f| r.gcd(f, &f[..f.len() - 1]),
    |r, f| r.xgcd(f, &f[..f.len() - 1]).map(|(_, s, _)| s),
    |r, f| r.resultant(f, &f[..f.len() - 1]).map(|value| vec![value]),
    |r, f| r.find_recurrence(f),
    |r, f| r.recurrence_term(f, f, 1 << 18).map(|term| vec![term]),
    |r, f| r.roots(f),
];

const TREES: [Call; 4] = [
    |r, f| r.evaluate(f, f),
    |r, f| r.interpolate(f, f),
    |r, f| r.compose_series(f, &f[1..], f.len()),
    |r, f| r.revert_series(&f[1..], f.len()),
];

/// It starts with 1 and 0, has no two coefficients alike, and follows no short recurrence.
fn operand(n: u32) -> Vec<u32> {
    let scrambled = |k: u32| k.wrapping_mul(0x9e37_79b9).swap_bytes() >> 19 << 16 | k;
    [1, 0].into_iter().chain((2..n).map(scrambled)).collect()
}

/// With the tables of a new ring, in words for each coefficient.
fn peak(call: Call, n: u32) -> f64 {
    let (r, f) = (PolyRing::new(998_244_353).unwrap(), operand(n));
    let (result, account) = UNLIMITED.run(|| call(&r, &f));
    result.unwrap();
    account.peak as f64 / f64::from(4 * n)
}

#[test]
fn memory_follows_the_length() {
    for log in [11, 15] {
        for (index, call) in LINEAR.into_iter().enumerate() {
            let words = peak(call, 1 << log);
            assert!((1.0..32.0).contains(&words), "call {index} takes {words} n words at 2^{log}");
        }
        for call in TREES {
            let words = peak(call, 1 << log);
            assert!(words < 6.0 * f64::from(log), "a tree takes {words} n words at 2^{log}");
        }
    }
}

#[test]
fn a_failed_allocation_is_an_error() {
    let f = operand(1 << 13);
    for modulus in [998_244_353, 1_000_000_007] {
        for call in LINEAR.into_iter().chain(TREES) {
            let (r, mut limit) = (PolyRing::new(modulus).unwrap(), 1 << 13);
            let result = loop {
                match Account::with_largest(limit).run(|| call(&r, &f)).0 {
                    Err(Error::OutOfMemory { bytes }) if bytes > 1 << 12 => limit *= 2,
                    result => break result,
                }
            };
            assert!(limit > 1 << 13 && result.is_ok() && result == call(&r, &f));
        }
    }
}

/// A call on short operands, for so many coefficients.
type Series = fn(&PolyRing<u32>, usize) -> Result<Vec<u32>, Error>;

const SERIES: [Series; 10] = [
    |r, n| r.inv_series(&[1, 1], n),
    |r, n| r.div_series(&[1], &[1; 3000], n),
    |r, n| r.log_series(&[1, 1], n),
    |r, n| r.exp_series(&[0, 1], n),
    |r, n| r.sqrt_series(&[1, 0, 1], n).map(Option::unwrap),
    |r, n| r.pow_series(&[1, 1], u64::MAX, n),
    |r, n| r.pow_series(&[1, 1], n as u64, n),
    |r, n| r.pow_series(&[0, 1, 1], n as u64 / 2, n),
    |r, n| r.compose_series(&[1; 1 << 15], &[&[0], &[1; 1 << 15][..]].concat(), n),
    |r, n| r.revert_series(&[0, 1, 1], n),
];

#[test]
fn a_series_that_cannot_fit_fails_before_the_work() {
    // The result has 1 GiB. Only a quotient by a short series needs little more than that.
    for modulus in [998_244_353, 1_000_000_007, 7, 15] {
        for (index, call) in SERIES.into_iter().enumerate() {
            let (r, budget) =
                (PolyRing::new(modulus).unwrap(), if index < 2 { 1 << 29 } else { 5 << 28 });
            let (result, Account { used, .. }) =
                Account::with_budget(budget).run(|| call(&r, 1 << 28).map(drop));
            let is_refused =
                matches!(result, Err(Error::OutOfMemory { .. } | Error::PastCharacteristic { .. }));
            assert!(is_refused && used == 0, "call {index} modulo {modulus}: {result:?}, {used}");
        }
    }
}

/// So a job that fits is never refused. The memory of plain products is known only roughly.
#[test]
fn a_series_first_asks_for_a_part_of_its_memory() {
    for modulus in [998_244_353, 1_000_000_007, 7, 2] {
        for (index, call) in SERIES.into_iter().enumerate() {
            let r = PolyRing::new(modulus).unwrap();
            let (_, Account { peak, probed, .. }) = UNLIMITED.run(|| call(&r, 1 << 17));
            let is_close = 3 * probed > 2 * peak || modulus < 1 << 17 || index > 5;
            assert!(
                probed <= peak && is_close,
                "call {index} modulo {modulus}: {probed} of {peak}"
            );
        }
    }
}

#[test]
fn a_repeated_point_is_found_before_the_work() {
    let n = 1_000_000;
    for (modulus, partner, difference) in
        [(998_244_353, 0, 0), (1_000_003 * 1_000_033, 1_000_003, 1_000_003)]
    {
        let (r, mut points) = (PolyRing::<u64>::new(modulus).unwrap(), Vec::from_iter(0..n as u64));
        (points[n - 2], points[n - 1]) = (points[900], points[5] + partner);
        let (result, Account { used, .. }) = UNLIMITED.run(|| r.interpolate(&points, &points));
        assert_eq!(
            result,
            Err(Error::DifferenceNotUnit { indices: [5, n - 1], difference, modulus })
        );
        assert!(used < 16 * n, "it took {used} bytes");
    }
}

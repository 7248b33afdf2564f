//! Each function on series satisfies the equation that defines it.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::{Oracle, power};
use modpoly_algebra::{Error, PolyRing, Word};

impl<W: Word> Case<W> {
    /// Whether `y' = y f'`, as far as `n` coefficients tell.
    fn is_exponential(&self, y: &[u64], f: &[u64], n: usize) -> bool {
        let (oracle, terms) = (self.oracle, n.saturating_sub(1));
        let product = oracle.mul_low(y, &oracle.derivative(f), terms);
        oracle.series(&oracle.derivative(y), terms) == product
    }
}

#[test]
fn inverses_and_quotients_multiply_back() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(2100) {
            let (first, oracle) = (case.unit(), case.oracle);
            let g = case.series(if n % 3 == 0 { 1 } else { first }, n);
            let inverse = widen(case.ring.inv_series(&narrow(&g), n).unwrap());
            check!(case, inverse, oracle.series(&inverse, n), n);
            check!(case, oracle.mul_low(&inverse, &g, n), oracle.series(&[1], n), n, g.len());

            let (f, g) = (case.series(first / 2, n), case.series(first, n));
            let quotient = widen(case.ring.div_series(&narrow(&f), &narrow(&g), n).unwrap());
            check!(case, quotient, oracle.series(&quotient, n), n);
            check!(case, oracle.mul_low(&quotient, &g, n), oracle.series(&f, n), n, g.len());
        }
    }
    for_each_modulus!(property);
}

#[test]
fn logarithms_and_exponentials_solve_their_equation() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(1500) {
            let (f, g, oracle) = (case.series(case.modulus, n), case.series(1, n), case.oracle);
            let (exp, log) =
                (case.ring.exp_series(&narrow(&f), n), case.ring.log_series(&narrow(&g), n));
            if n as u64 > case.least_prime {
                let (prime, modulus) = (case.least_prime, case.modulus);
                let error = Err(Error::PastCharacteristic { len: n, prime, modulus });
                check!(case, [&exp, &log], [&error; 2], n);
                continue;
            }
            let (exp, log) = (widen(exp.unwrap()), widen(log.unwrap()));
            check!(case, [&exp, &log], [&oracle.series(&exp, n), &oracle.series(&log, n)], n);
            assert!(n == 0 || exp[0] == 1 && log[0] == 0);
            assert!(case.is_exponential(&exp, &f, n), "exp modulo {}, at {n}", case.modulus);
            assert!(case.is_exponential(&g, &log, n), "log modulo {}, at {n}", case.modulus);
        }
    }
    for_each_modulus!(property);
}

/// The longest methods start past the lengths at which the oracle can multiply. A polynomial
/// identity that holds at a random point is almost surely true, so that checks the products here.
#[test]
fn long_series_solve_their_equations() {
    fn property<W: Word>(case: &mut Case<W>) {
        if case.least_prime < 1 << 29 {
            return;
        }
        let n = 9000 + case.below(6000);
        let (x, oracle, ring) = (case.word(), case.oracle, case.ring.clone());
        let mul_low = |a: &[u64], b: &[u64], n| {
            let product = widen(ring.mul(&narrow(a), &narrow(b)).unwrap());
            let value = oracle.mul_add(oracle.value(a, x), oracle.value(b, x), 0);
            assert_eq!(oracle.value(&product, x), value);
            oracle.series(&product, n)
        };
        for len in [n, 900] {
            let mut f: Vec<u64> = (0..len).map(|_| case.word()).collect();
            f[0] = 0;
            let exp = widen(ring.exp_series(&narrow(&f), n).unwrap());
            check!(case, oracle.derivative(&exp), mul_low(&exp, &oracle.derivative(&f), n - 1), n);
            check!(
                case,
                widen(ring.log_series(&narrow(&exp), n).unwrap()),
                oracle.series(&f, n),
                n
            );
            f[0] = 4;
            let root = widen(ring.sqrt_series(&narrow(&f), n).unwrap().unwrap());
            check!(case, mul_low(&root, &root, n), oracle.series(&f, n), n);
            let inverse = widen(ring.inv_series(&narrow(&f), n).unwrap());
            check!(case, mul_low(&inverse, &f, n), oracle.series(&[1], n), n);
        }
    }
    for_each_modulus!(property);
}

#[test]
fn powers_are_repeated_products() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(300).into_iter().chain([1100]) {
            let (first, zeros) = (case.word(), [0, 0, 0, 1, 3][case.below(5)]);
            let f = [vec![case.modulus; zeros], case.series(first, n)].concat();
            let small = case.below(40) as u64;
            let large = [u64::MAX, 1 << 63, case.modulus, case.random()][case.below(4)];
            for e in if n < 140 { [small, large] } else { [small % 4, 21] } {
                let expected = power(&f, e, |a, b| case.oracle.mul_low(a, b, n));
                check!(
                    case,
                    widen(case.ring.pow_series(&narrow(&f), e, n).unwrap()),
                    expected,
                    n,
                    e
                );
            }
        }
    }
    for_each_modulus!(property);
}

/// These take Frobenius's map, for the modulus or for its factors. Each gets an `f(0)` that is a unit,
/// and one that is none.
#[test]
fn huge_powers_in_small_characteristic() {
    for modulus in [2, 3, 7, 101, 4, 27, 6, 1000, 2 * 998_244_353] {
        let case = &mut Case::<u32>::new((modulus, 0, false));
        for (n, first) in [(1, 1), (7, modulus - 1), (8, 6), (150, case.unit()), (200, 2)] {
            let f = case.series(first, n);
            for e in [u64::MAX, 1 << 63, 3u64.pow(40), 7u64.pow(22) - 1, case.random() >> 40] {
                let expected = power(&f, e, |a, b| case.oracle.mul_low(a, b, n));
                check!(
                    case,
                    widen(case.ring.pow_series(&narrow(&f), e, n).unwrap()),
                    expected,
                    n,
                    e
                );
            }
        }
    }
}

#[test]
fn powers_of_zero_and_of_constants() {
    let r = PolyRing::<u32>::new(7).unwrap();
    assert_eq!(r.pow_series(&[], 0, 3), Ok(vec![1, 0, 0]));
    assert_eq!(r.pow_series(&[7, 0], 2, 3), Ok(vec![0; 3]));
    assert_eq!(r.pow_series(&[3], u64::MAX, 2), Ok(vec![6, 0]));
    assert_eq!(r.pow_series(&[0, 0, 1], 1 << 63, 2), Ok(vec![0; 2]));
    assert_eq!(r.pow_series(&[0, 0, 1], 1 << 63, 3), Ok(vec![0; 3]));
}

#[test]
fn squares_have_roots() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(2200) {
            let (first, zeros, oracle) = (case.unit(), [0, 0, 1, 5][case.below(4)], case.oracle);
            let h = [vec![0; zeros], case.series(first, n)].concat();
            let mut f = oracle.mul_low(&h, &h, n + 1);
            if case.modulus % 2 == 1 && n > 2 * zeros {
                f.truncate(2 * zeros + 1 + case.below(4 * n));
            }
            let root = case.ring.sqrt_series(&narrow(&f), n);
            if case.modulus.is_multiple_of(4) && n > 2 * zeros {
                check!(case, root, Err(Error::TwoNotUnit { modulus: case.modulus }), n);
                continue;
            }
            let root = widen(root.unwrap().unwrap());
            check!(case, root, oracle.series(&root, n), n);
            check!(case, oracle.mul_low(&root, &root, n), oracle.series(&f, n), n);
            if case.least_prime == case.modulus {
                assert!(root.iter().find(|&&c| c != 0).is_none_or(|&c| c <= case.modulus / 2));
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn roots_exist_just_where_a_search_finds_them() {
    for (modulus, n) in
        [(2, 7), (3, 6), (4, 4), (6, 4), (9, 3), (15, 3), (17, 3), (18, 3), (75, 2), (289, 1)]
    {
        let (r, oracle) = (PolyRing::<u64>::new(modulus).unwrap(), Oracle(modulus));
        let series = |index: u64| Vec::from_iter((0..n).map(|k| index / modulus.pow(k) % modulus));
        let all = || (0..modulus.pow(n)).map(series);
        let square = |h: &[u64]| oracle.mul_low(h, h, n as usize);
        let squares: std::collections::BTreeSet<_> = all().map(|h| square(&h)).collect();
        let is_square_free = (2..modulus).all(|k| modulus % (k * k) != 0);
        for f in all() {
            match r.sqrt_series(&f, n as usize) {
                Ok(Some(h)) => assert_eq!(square(&h), f, "modulo {modulus}"),
                Ok(None) => assert!(!squares.contains(&f), "{f:?} modulo {modulus}"),
                Err(error) => {
                    let is_easy = is_square_free || modulus % 2 == 1 && oracle.is_unit(f[0]);
                    assert!(!is_easy, "{f:?} modulo {modulus}: {error}");
                }
            }
        }
    }
}

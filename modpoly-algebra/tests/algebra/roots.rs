//! The roots of polynomials modulo primes.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::power;
use modpoly_algebra::{Error, Word};

#[test]
fn the_roots_are_those_of_the_linear_factors() {
    fn property<W: Word>(case: &mut Case<W>) {
        let (oracle, modulus) = (case.oracle, case.modulus);
        if case.least_prime < modulus {
            return assert_eq!(case.ring.roots(&narrow(&[1, 1])), Err(Error::NotPrime { modulus }));
        }
        // `x^2 - c` has no root if `c` is no square, and modulo 2 neither has `x^2 + x + 1`.
        let is_square = |&c: &u64| power(&[c], modulus / 2, |a, b| oracle.mul(a, b)) == [1];
        let rootless = match (2..modulus).find(|c| !is_square(c)) {
            Some(c) => [modulus - c, 0, 1],
            None => [1; 3],
        };
        for count in case.lengths(260) {
            let mut roots = oracle.series(&case.operand(count), count);
            let mut f = vec![case.unit()];
            roots.iter().for_each(|&root| f = oracle.mul(&f, &[modulus - root, 1]));
            (0..case.below(3)).for_each(|_| f = oracle.mul(&f, &rootless));
            f.extend(&[modulus, 0][..case.below(3)]);
            roots.sort_unstable();
            roots.dedup();
            check!(case, widen(case.ring.roots(&narrow(&f)).unwrap()), roots, count);
        }
    }
    for_each_modulus!(property);
}

/// Both ways are taken here: trying every residue, and splitting.
#[test]
fn small_primes_have_no_other_roots() {
    for prime in [2, 3, 5, 37, 67, 101, 257] {
        let case = &mut Case::<u16>::new((prime, prime, false));
        for len in (0..200).map(|round| round % 20) {
            let f = [case.operand(len), vec![1]].concat();
            let roots = Vec::from_iter((0..prime).filter(|&x| case.oracle.value(&f, x) == 0));
            check!(case, widen(case.ring.roots(&narrow(&f)).unwrap()), roots, len);
        }
        let all = [vec![0, prime - 1], vec![0; prime as usize - 2], vec![1]].concat();
        assert_eq!(widen(case.ring.roots(&narrow(&all)).unwrap()), Vec::from_iter(0..prime));
    }
}

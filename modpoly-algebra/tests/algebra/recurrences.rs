//! Linear recurrences: finding one, and its far terms.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::{Oracle, power};
use modpoly_algebra::{Error, Word};

/// The order of a shortest recurrence modulo a prime, by Berlekamp and Massey's algorithm.
fn least_order(oracle: Oracle, terms: &[u64]) -> usize {
    let (mut order, mut current, mut earlier) = (0, vec![1], vec![1]);
    for i in 0..terms.len() {
        earlier.insert(0, 0);
        let pairs = current.iter().zip(terms[..=i].iter().rev());
        let miss = pairs.fold(0, |sum, (&c, &a)| oracle.mul_add(c, a, sum));
        let Some(inverse) = oracle.inverse(miss) else { continue };
        let next = oracle.sub(&current, &oracle.mul(&earlier, &[miss]));
        if 2 * order <= i {
            (order, earlier) = (i + 1 - order, oracle.mul(&current, &[inverse]));
        }
        current = next;
    }
    order
}

#[test]
fn a_found_recurrence_holds_and_is_shortest() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(700) {
            let (oracle, order) = (case.oracle, case.below(n + 1));
            let (c, first) = (case.operand(order), case.operand(order));
            let terms = match case.below(4) {
                0 => case.operand(n),
                1 => [vec![0; order], case.operand(n - order)].concat(),
                _ => oracle.continued(&c, &first, n),
            };
            match case.ring.find_recurrence(&narrow(&terms)).map(widen) {
                Ok(c) => {
                    check!(
                        case,
                        oracle.continued(&c, &terms[..c.len()], n),
                        oracle.series(&terms, n),
                        n
                    );
                    check!(case, c.len(), least_order(Oracle(case.least_prime), &terms), n);
                }
                Err(Error::LeadingNotUnit { coefficient, .. }) => {
                    assert!(coefficient != 0 && !oracle.is_unit(coefficient));
                }
                Err(error) => panic!("{error}"),
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn a_term_is_that_of_the_sequence() {
    fn property<W: Word>(case: &mut Case<W>) {
        for order in case.lengths(512) {
            let (oracle, ring, more) = (case.oracle, case.ring.clone(), case.below(2) * 3);
            let (c, first) = (case.operand(order), case.operand(order + more));
            let term = |k| ring.recurrence_term(&narrow(&c), &narrow(&first), k).unwrap().into();
            let terms = oracle.continued(&c, &first, 9 * order + 9);
            for k in [0, order, order + more, 2 * order, case.below(terms.len()), terms.len() - 1] {
                check!(case, term(k as u64), terms[k], order, k);
            }
            // A far term has the shares of `x^k` modulo the characteristic polynomial.
            if order < 12 {
                let k = [u64::MAX, case.random() | 4][case.below(2)];
                let g = Vec::from_iter(oracle.sub(&[], &c).into_iter().rev().chain([1]));
                let shares =
                    power(&[0, 1], k - more as u64, |a, b| oracle.remainder(&oracle.mul(a, b), &g));
                let pairs = shares.iter().zip(&first[more..]);
                check!(
                    case,
                    term(k),
                    pairs.fold(0, |sum, (&a, &b)| oracle.mul_add(a, b, sum)),
                    order,
                    k
                );
            }
        }
    }
    for_each_modulus!(property);
}

//! Composition and reversion of series.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use modpoly_algebra::Word;

/// By Horner's rule. A long product is the crate's own, which other tests hold to the oracle.
fn compose<W: Word>(case: &Case<W>, f: &[u64], g: &[u64], n: usize) -> Vec<u64> {
    let (oracle, words) = (case.oracle, narrow(g));
    let times_g = |h: &[u64]| match n {
        ..40 => oracle.mul_low(h, g, n),
        _ => widen(case.ring.mul(&narrow(h), &words).unwrap()),
    };
    f.iter().rev().fold(vec![0; n], |h, &c| oracle.series(&oracle.add(&times_g(&h), &[c]), n))
}

#[test]
fn a_composition_is_that_by_horners_rule() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(300).into_iter().chain([512, 555]) {
            let (first, zeros) = (case.word(), [0, 0, 0, 1, 4][case.below(5)]);
            let (f, g) =
                (case.series(first, n), [vec![0; zeros], case.series(case.modulus, n)].concat());
            let h = widen(case.ring.compose_series(&narrow(&f), &narrow(&g), n).unwrap());
            check!(case, h, compose(case, &f, &g, n), n, f.len(), g.len());
        }
    }
    for_each_modulus!(property);
}

#[test]
fn a_reversion_undoes_its_series() {
    fn property<W: Word>(case: &mut Case<W>) {
        for n in case.lengths(200) {
            let linear = case.unit();
            let f = [vec![0], case.series(linear, n)].concat();
            let h = widen(case.ring.revert_series(&narrow(&f), n).unwrap());
            assert_eq!(h.len(), n);
            check!(case, compose(case, &f, &h, n), case.oracle.series(&[0, 1], n), n);
        }
    }
    for_each_modulus!(property);
}

/// Too long for Horner's rule. With `f = 1 / (1 - c x)`, the composition is an inverse.
#[test]
fn long_series_compose_and_revert() {
    fn property<W: Word>(case: &mut Case<W>) {
        let (n, c, oracle) = (1025 + case.below(1500), case.unit(), case.oracle);
        let f = std::iter::successors(Some(1), |&power| Some(oracle.mul_add(power, c, 0)));
        let (f, g) = (Vec::from_iter(f.take(n)), [vec![0], case.operand(n)].concat());
        let denominator = narrow(&oracle.sub(&[1], &oracle.mul(&g, &[c])));
        let h = case.ring.compose_series(&narrow(&f), &narrow(&g), n);
        check!(case, h, case.ring.inv_series(&denominator, n), n);

        let g = narrow(&[&[0, c], &g[1..]].concat());
        let h = case.ring.revert_series(&g, n).unwrap();
        check!(
            case,
            case.ring.compose_series(&h, &g, n).map(widen),
            Ok(oracle.series(&[0, 1], n)),
            n
        );
    }
    for_each_modulus!(property);
}

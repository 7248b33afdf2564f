//! Evaluation, interpolation and shifts, against Horner's rule.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use modpoly_algebra::{Error, Word};
use std::collections::BTreeSet;

impl<W: Word> Case<W> {
    fn values(&self, f: &[u64], points: &[u64]) -> Vec<u64> {
        points.iter().map(|&x| self.oracle.value(f, x)).collect()
    }

    /// At most `count` points whose differences are units. They may be unreduced.
    fn distinct_points(&mut self, count: usize) -> Vec<u64> {
        let (step, start, mut indices) = (self.unit(), self.word(), BTreeSet::new());
        while (indices.len() as u64) < self.least_prime.min(count as u64) {
            indices.insert(self.random() % self.least_prime);
        }
        let point = |index| match self.oracle.mul_add(index, step, start) {
            0 => self.modulus,
            point => point,
        };
        indices.into_iter().map(point).collect()
    }
}

#[test]
fn evaluation_matches_horner() {
    fn property<W: Word>(case: &mut Case<W>) {
        let lengths = case.lengths(950);
        for &count in &lengths {
            for len in [count, lengths[case.below(lengths.len())]] {
                let (f, points) = (case.operand(len), case.operand(count));
                let values = widen(case.ring.evaluate(&narrow(&f), &narrow(&points)).unwrap());
                check!(case, values, case.values(&f, &points), len, count);
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn interpolation_has_the_values_or_names_two_points() {
    fn property<W: Word>(case: &mut Case<W>) {
        for count in case.lengths(850) {
            let mut points = case.distinct_points(count);
            let (count, oracle) = (points.len(), case.oracle);
            let values = case.operand(count);
            let f = widen(case.ring.interpolate(&narrow(&points), &narrow(&values)).unwrap());
            check!(case, f, oracle.series(&f, count), count);
            check!(case, case.values(&f, &points), oracle.series(&values, count), count);

            if count >= 2 {
                let j = 1 + case.below(count - 1);
                points[j] = oracle.mul_add(case.least_prime, 1, points[case.below(j)]);
                let error = case.ring.interpolate(&narrow(&points), &narrow(&values)).unwrap_err();
                let Error::DifferenceNotUnit { indices: [i, j], difference, .. } = error else {
                    panic!("{error}");
                };
                assert!(i < j && !oracle.is_unit(difference));
                check!(
                    case,
                    oracle.mul_add(points[i], 1, difference),
                    points[j] % case.modulus,
                    i,
                    j
                );
            }
        }
    }
    for_each_modulus!(property);
}

#[test]
fn a_shift_substitutes_for_x() {
    fn property<W: Word>(case: &mut Case<W>) {
        for len in case.lengths(750).into_iter().chain([257, 258]) {
            let (f, c) = (case.operand(len), case.operand(1)[0]);
            let mut expected = vec![0; len];
            for (steps, &coefficient) in f.iter().rev().enumerate() {
                let mut lower = coefficient;
                for term in &mut expected[..=steps] {
                    lower = std::mem::replace(term, case.oracle.mul_add(*term, c, lower));
                }
            }
            let shifted = case.ring.taylor_shift(&narrow(&f), narrow(&[c])[0]).unwrap();
            check!(case, widen(shifted), expected, len);
        }
    }
    for_each_modulus!(property);
}

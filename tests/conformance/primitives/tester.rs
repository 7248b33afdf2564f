//! Picks inputs from an interval, runs a step on them, and judges its results as exact integers.

use super::back_ends::{MAX_LANES, Run, Step};
use super::contract::Contract;
use modpoly::__private::Reduction;
use modpoly_workspace::inputs::Random;
use std::ops::Range;

/// How many random inputs join the chosen ones.
const RANDOM_VALUES: usize = 12;

/// A result must lie in the range, and be congruent to the number modulo the prime.
pub type Expected = (Range<i128>, i128);

/// One back end with one prime.
pub struct Tester {
    pub contract: Contract,
    pub p: i128,
    run: Run,
    random: Random,
}

impl Tester {
    /// `run` must be a back end that this processor has.
    pub fn new(contract: Contract, prime: u64, run: Run) -> Self {
        Self { contract, p: prime.into(), run, random: Random(prime) }
    }

    pub fn random_in(&mut self, range: &Range<i128>) -> i128 {
        range.start + i128::from(self.random.word()) % (range.end - range.start)
    }

    /// The ends of the range, the places within it where a quotient, a sign or a carry changes,
    /// and random values.
    pub fn values(&mut self, range: Range<i128>) -> Vec<i128> {
        let (p, first, last) = (self.p, range.start, range.end - 1);
        let outer_multiples = [first + (-first).rem_euclid(p), last - last.rem_euclid(p)];
        let marks = [first, last, (first + last) / 2, 0, p, 1 << 32, last >> 32 << 32];
        // A signed lower half is at an end here.
        let marks =
            marks.into_iter().chain([first + (1 << 32), last].map(|x| (x >> 32 << 32) - (1 << 31)));
        let around = marks.chain(outer_multiples).flat_map(|x| [x - 1, x, x + 1]);
        let mut values: Vec<_> = around.filter(|x| range.contains(x)).collect();
        values.sort_unstable();
        values.dedup();
        values.extend((0..RANDOM_VALUES).map(|_| self.random_in(&range)));
        values
    }

    /// Checks a step of one operand over its domain.
    pub fn unary(&mut self, step: Step, domain: Range<i128>, expect: impl Fn(i128) -> Expected) {
        let values = self.values(domain);
        self.check(step, 1, &values, &|x| expect(x[0]));
    }

    /// Checks a step of two operands on all pairs of values.
    pub fn binary(
        &mut self,
        step: Step,
        domains: [Range<i128>; 2],
        expect: impl Fn(i128, i128) -> Expected,
    ) {
        let [left, right] = domains.map(|domain| self.values(domain));
        let pairs = left.iter().flat_map(|&a| right.iter().flat_map(move |&b| [a, b]));
        self.check(step, 2, &Vec::from_iter(pairs), &|x| expect(x[0], x[1]));
    }

    /// Checks a step on cases of `arity` inputs each.
    ///
    /// A case runs twice, in neighbouring lanes, because even and odd lanes take different paths
    /// through a wide product. The second time, a double's zero has its sign bit set.
    pub fn check(
        &mut self,
        step: Step,
        arity: usize,
        inputs: &[i128],
        expect: &dyn Fn(&[i128]) -> Expected,
    ) {
        let takes_doubles = self.contract.is_float() && !matches!(step, Step::Import | Step::Lift);
        let gives_doubles = self.contract.is_float() && step != Step::Export;
        let (p, count) = (self.p, inputs.len() / arity);
        let first_lane = self.random.below(MAX_LANES);
        let results = [(first_lane, 0.0), (first_lane + 1, -0.0)].map(|(first_lane, zero)| {
            let mut operands =
                vec![vec![0; (first_lane + count).next_multiple_of(MAX_LANES)]; arity];
            for (index, &x) in inputs.iter().enumerate() {
                operands[index % arity][first_lane + index / arity] = match takes_doubles {
                    true => f64::to_bits(if x == 0 { zero } else { x as i64 as f64 }),
                    false => x as u64,
                };
            }
            // SAFETY: a tester is made only for a back end that this processor has.
            unsafe { (self.run)(self.contract, p as u64, step, &operands) }.split_off(first_lane)
        });
        for (index, case) in inputs.chunks(arity).enumerate() {
            let (range, residue) = expect(case);
            for word in [results[0][index], results[1][index]] {
                let double = f64::from_bits(word);
                let result = match self.contract.reduction {
                    _ if gives_doubles => (double as i64).into(),
                    // A signed lane holds whichever of its two readings the range has.
                    Reduction::Signed if range.start < 0 => {
                        let unused = 64 - self.contract.word_bits;
                        ((word << unused) as i64 >> unused).into()
                    }
                    _ => i128::from(word),
                };
                assert!(
                    !gives_doubles || result as i64 as f64 == double,
                    "{step:?} of {case:?} modulo {p} gives {double}, which is no integer"
                );
                assert!(
                    range.contains(&result) && (result - residue) % p == 0,
                    "{step:?} of {case:?} modulo {p} gives {result}, not {residue} in {range:?}"
                );
            }
        }
    }
}

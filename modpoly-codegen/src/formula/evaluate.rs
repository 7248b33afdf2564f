//! Applies a formula to values of any kind.
//!
//! On numbers this checks a formula against the definition. On symbols it records straight-line
//! code, in which permutations and paddings have turned into the names of values.

use super::{Factor, Formula};
use crate::rules::Rules;

/// What a formula needs of its values.
pub trait Algebra {
    /// One element of a vector.
    type Value: Clone + PartialEq;

    /// Zero.
    fn zero(&mut self) -> Self::Value;
    /// `a + b`.
    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `factor * x`.
    fn scale(&mut self, x: &Self::Value, factor: Factor) -> Self::Value;
    /// The sum of the products of the pairs.
    fn dot(&mut self, pairs: &[[Self::Value; 2]]) -> Self::Value;
    /// See [`Formula::Exchange`].
    fn exchange(&mut self, pair: [&Self::Value; 2], bit: usize) -> [Self::Value; 2];
}

/// The output of a formula that gives one vector. `rules` break down its calls.
pub fn evaluate<A: Algebra>(
    formula: &Formula,
    inputs: Vec<Vec<A::Value>>,
    rules: &Rules,
    algebra: &mut A,
) -> Vec<A::Value> {
    Evaluator { rules, algebra }.single(formula, inputs)
}

struct Evaluator<'a, A> {
    rules: &'a Rules<'a>,
    algebra: &'a mut A,
}

type Vectors<A> = Vec<Vec<<A as Algebra>::Value>>;

impl<A: Algebra> Evaluator<'_, A> {
    fn apply(&mut self, formula: &Formula, inputs: Vectors<A>) -> Vectors<A> {
        match formula {
            Formula::Compose(parts) => {
                parts.iter().rev().fold(inputs, |x, part| self.apply(part, x))
            }
            Formula::Cross(pair) => {
                pair.iter().zip(inputs).map(|(part, x)| self.single(part, vec![x])).collect()
            }
            _ => vec![self.single(formula, inputs)],
        }
    }

    fn single(&mut self, formula: &Formula, mut inputs: Vectors<A>) -> Vec<A::Value> {
        let x = &inputs[0];
        match formula {
            Formula::Identity(_) => inputs.remove(0),
            Formula::Matrix(rows) => rows.iter().map(|row| self.combination(row, x)).collect(),
            Formula::Diagonal(factors) => {
                x.iter().zip(factors).map(|(x, &factor)| self.algebra.scale(x, factor)).collect()
            }
            &Formula::Stride { stride, .. } => {
                (0..stride).flat_map(|first| x[first..].iter().step_by(stride).cloned()).collect()
            }
            &Formula::ZeroPad { to, .. } => {
                inputs[0].resize(to, self.algebra.zero());
                inputs.remove(0)
            }
            &Formula::Exchange(bit) => self.algebra.exchange([&x[0], &x[1]], bit).into(),
            &Formula::Pointwise { wrap, .. } => self.by_definition(x, &inputs[1], wrap),
            Formula::Dot(_) => {
                let pairs: Vec<_> =
                    x.iter().zip(&inputs[1]).map(|(a, b)| [a.clone(), b.clone()]).collect();
                vec![self.algebra.dot(&pairs)]
            }
            Formula::Compose(_) | Formula::Cross(_) => self.apply(formula, inputs).remove(0),
            Formula::Tensor { before, kernel, after } => {
                self.tensor(*before, kernel, *after, &inputs)
            }
            Formula::DirectSum(parts) => {
                let (mut start, mut output) = (0, Vec::new());
                for part in parts {
                    let range = start..start + part.width();
                    start = range.end;
                    let slices = inputs.iter().map(|x| x[range.clone()].to_vec()).collect();
                    output.extend(self.single(part, slices));
                }
                output
            }
            Formula::Parallel(inner) => self.single(inner, inputs),
            Formula::Call { problem, tags, .. } => {
                self.single(&self.rules.step(problem, tags), inputs)
            }
        }
    }

    fn combination(&mut self, row: &[Factor], x: &[A::Value]) -> A::Value {
        let mut sum = self.algebra.zero();
        for (x, &factor) in x.iter().zip(row).filter(|(_, factor)| factor.integer != 0) {
            let term = self.algebra.scale(x, factor);
            sum = self.algebra.add(&sum, &term);
        }
        sum
    }

    /// Coefficient `k` is the sum of `a[i] * b[j]` for `i + j = k`, and of `a[i] * wrap * b[j]` for
    /// `i + j = k + degree`. In a square, the terms with `i < j` count twice, for their mirror images.
    fn by_definition(&mut self, a: &[A::Value], b: &[A::Value], wrap: Factor) -> Vec<A::Value> {
        let (degree, is_square) = (a.len(), a == b);
        let wrapped: Vec<_> = b.iter().map(|b| self.algebra.scale(b, wrap)).collect();
        let doubled: Vec<_> = a.iter().map(|a| self.algebra.scale(a, Factor::integer(2))).collect();
        let coefficient = |k: usize| {
            let indices = (0..degree)
                .map(|i| (i, (degree + k - i) % degree))
                .filter(|(i, j)| !is_square || i <= j);
            let term = |(i, j): (usize, usize)| {
                [
                    if is_square && i < j { &doubled[i] } else { &a[i] },
                    if i > k { &wrapped[j] } else { &b[j] },
                ]
                .map(Clone::clone)
            };
            self.algebra.dot(&indices.map(term).collect::<Vec<_>>())
        };
        (0..degree).map(coefficient).collect()
    }

    fn tensor(
        &mut self,
        before: usize,
        kernel: &Formula,
        after: usize,
        inputs: &Vectors<A>,
    ) -> Vec<A::Value> {
        let group_len = inputs[0].len() / before;
        let mut output = Vec::new();
        for group in 0..before {
            let mut column = |first: usize| {
                let gather = |x: &Vec<A::Value>| {
                    x[group * group_len..][first..group_len]
                        .iter()
                        .step_by(after)
                        .cloned()
                        .collect()
                };
                self.single(kernel, inputs.iter().map(gather).collect())
            };
            let columns: Vec<_> = (0..after).map(&mut column).collect();
            for row in 0..columns[0].len() {
                output.extend(columns.iter().map(|column| column[row].clone()));
            }
        }
        output
    }
}

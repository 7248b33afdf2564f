//! Applies an operator to values of any kind.
//!
//! On numbers this checks an operator against the definition. On symbols it records straight-line
//! code, in which permutations have turned into the names of values.

use super::{Lens, MatrixEntry, Node, Shuffle, Spl, Unrolled};
use crate::generator::Generator;
use crate::loops::unroll;

/// What an operator needs of its values.
pub trait Algebra {
    /// One element of a vector.
    type Value: Clone + PartialEq;

    /// Zero.
    fn zero(&mut self) -> Self::Value;
    /// `a + b`.
    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `factor * x`.
    fn scale(&mut self, x: &Self::Value, factor: MatrixEntry) -> Self::Value;
    /// The sum of the products of the pairs.
    fn dot(&mut self, pairs: &[[Self::Value; 2]]) -> Self::Value;
    /// See [`Spl::Toeplitz`].
    fn toeplitz(&mut self, factors: &[Self::Value], words: &[Self::Value]) -> Vec<Self::Value>;
    /// See [`Shuffle`].
    fn shuffle(&mut self, pair: [&Self::Value; 2], shuffle: Shuffle) -> [Self::Value; 2];
}

/// Evaluates operators at one node.
pub struct Evaluator<'a, A> {
    /// Breaks down the problems in them.
    pub generator: &'a Generator,
    /// The values.
    pub algebra: &'a mut A,
    /// What [`Node::VARIABLE`] stands for.
    pub node: Node,
    /// -1 at the second leaf of a pair, whose roots are negated. Elsewhere 1.
    pub sign: i8,
}

type Vectors<A> = Vec<Vec<<A as Algebra>::Value>>;

impl<A: Algebra> Evaluator<'_, A> {
    fn apply(&mut self, operator: &Spl, inputs: Vectors<A>) -> Vectors<A> {
        match operator {
            Spl::Compose(parts) => parts.iter().rev().fold(inputs, |x, part| self.apply(part, x)),
            Spl::Cross(pair) => {
                pair.iter().zip(inputs).map(|(part, x)| self.single(part, vec![x])).collect()
            }
            _ => vec![self.single(operator, inputs)],
        }
    }

    /// The output of an operator that gives one vector.
    pub fn single(&mut self, operator: &Spl, mut inputs: Vectors<A>) -> Vec<A::Value> {
        let (x, from) = (&inputs[0], operator.dimensions().from);
        let given = Lens(x.len(), inputs.get(1).map_or(0, Vec::len));
        assert!(given == from, "an operator that takes {from} is given {given}: {operator:?}");
        match operator {
            Spl::Identity(_) => inputs.remove(0),
            Spl::Matrix(rows) => rows.iter().map(|row| self.combination(row, x)).collect(),
            Spl::Diagonal(factors) => {
                x.iter().zip(factors).map(|(x, &factor)| self.scale(x, factor)).collect()
            }
            &Spl::Stride { stride, .. } => {
                (0..stride).flat_map(|first| x[first..].iter().step_by(stride).cloned()).collect()
            }
            &Spl::Shuffle(shuffle) => self.algebra.shuffle([&x[0], &x[1]], shuffle).into(),
            &Spl::Pointwise { wrap, .. } => self.schoolbook(x, &inputs[1], wrap),
            Spl::Dot(_) => {
                let pairs: Vec<_> =
                    x.iter().zip(&inputs[1]).map(|(a, b)| [a.clone(), b.clone()]).collect();
                vec![self.algebra.dot(&pairs)]
            }
            Spl::Toeplitz { .. } => self.algebra.toeplitz(x, &inputs[1]),
            Spl::Compose(_) | Spl::Cross(_) => self.apply(operator, inputs).remove(0),
            Spl::Tensor { before, kernel, after } => self.tensor(*before, kernel, *after, &inputs),
            Spl::DirectSum(parts) => {
                let mut rest: Vec<_> = inputs.into_iter().map(Vec::into_iter).collect();
                let mut output = Vec::new();
                for part in parts {
                    let Lens(first, second) = part.dimensions().from;
                    let slices = rest.iter_mut().zip([first, second]);
                    let slices = slices.map(|(x, len)| x.take(len).collect()).collect();
                    output.extend(self.single(part, slices));
                }
                output
            }
            Spl::Unrolled(unrolled) => {
                let node = unrolled.node.map(|node| node.at(self.node));
                unroll(self.generator, &Unrolled { node, ..unrolled.clone() }, inputs, self.algebra)
            }
        }
    }

    fn scale(&mut self, x: &A::Value, factor: MatrixEntry) -> A::Value {
        self.algebra.scale(x, factor.at(self.node, self.sign))
    }

    fn combination(&mut self, row: &[MatrixEntry], x: &[A::Value]) -> A::Value {
        let mut sum = self.algebra.zero();
        for (x, &factor) in x.iter().zip(row).filter(|(_, factor)| factor.integer != 0) {
            let term = self.scale(x, factor);
            sum = self.algebra.add(&sum, &term);
        }
        sum
    }

    /// Coefficient `k` is the sum of `a[i] * b[j]` for `i + j = k`, and of `a[i] * wrap * b[j]` for
    /// `i + j = k + degree`. In a square, the terms with `i < j` count twice, for their mirror images.
    fn schoolbook(&mut self, a: &[A::Value], b: &[A::Value], wrap: MatrixEntry) -> Vec<A::Value> {
        let (degree, is_square) = (a.len(), a == b);
        let wrapped: Vec<_> = b.iter().map(|b| self.scale(b, wrap)).collect();
        let doubled: Vec<_> =
            a.iter().map(|a| self.algebra.scale(a, MatrixEntry::integer(2))).collect();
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
        kernel: &Spl,
        after: usize,
        inputs: &Vectors<A>,
    ) -> Vec<A::Value> {
        let mut output = Vec::new();
        for group in 0..before {
            let mut column = |first: usize| {
                let gather = |x: &Vec<A::Value>| {
                    let group_len = x.len() / before;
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

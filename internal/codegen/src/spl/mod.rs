//! Operators of fixed size, in the signal processing language: what one iteration of a pass does.
//!
//! An operator takes one or two vectors to one or two vectors, and an element of a vector is a whole
//! register. Products of sparse operators spell out the algorithm.

mod evaluate;
mod factor;
mod mirror;

pub use evaluate::{Algebra, Evaluator};
pub use factor::{Factor, Node, Twiddle};

use crate::expr::Symbol;
use crate::formula::{Problem, Tags};

/// A problem whose sizes are all known, so that its rules can be followed to the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unrolled {
    /// What is computed.
    pub problem: Problem,
    /// What it is fitted to.
    pub tags: Tags,
    /// Its sizes.
    pub sizes: Vec<(Symbol, usize)>,
    /// The node at its top, unless the problem numbers its own nodes.
    pub node: Option<Node>,
    /// The length of each input, and of the output.
    pub width: usize,
}

/// A permutation of the words in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shuffle {
    /// Swaps this lane bit with the register bit.
    Exchange(usize),
    /// The words at even places go to the first register, and the others to the second.
    Unzip,
    /// The inverse of that.
    Zip,
}

/// An operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spl {
    /// `I(n)`.
    Identity(usize),
    /// A small dense matrix, by rows.
    Matrix(Vec<Vec<Factor>>),
    /// A twiddle diagonal.
    Diagonal(Vec<Factor>),
    /// `L(size, stride)`: reads the input at the given stride, which transposes it.
    Stride {
        /// The length of the vector.
        size: usize,
        /// The number of columns of the input.
        stride: usize,
    },
    /// A stride permutation within two registers.
    Shuffle(Shuffle),
    /// The pointwise product of one pair of polynomials modulo `x^degree - wrap`, by definition.
    Pointwise {
        /// The degree of the modulus.
        degree: usize,
        /// The value of `x^degree`.
        wrap: Factor,
    },
    /// The scalar product of two vectors.
    Dot(usize),
    /// The last operator is applied first.
    Compose(Vec<Spl>),
    /// One operator for each of two inputs.
    Cross(Box<[Spl; 2]>),
    /// `I(before) x A x I(after)`: `A` on every column of every group.
    Tensor {
        /// The number of groups.
        before: usize,
        /// The operator `A`.
        kernel: Box<Spl>,
        /// The number of columns.
        after: usize,
    },
    /// Operators side by side, each on its own part of every input.
    DirectSum(Vec<Spl>),
    /// What the rules make of a problem.
    Unrolled(Unrolled),
}

impl Spl {
    /// `I(before) x kernel x I(after)`.
    pub fn tensor(before: usize, kernel: Self, after: usize) -> Self {
        if before == 1 && after == 1 {
            return kernel;
        }
        Self::Tensor { before, kernel: Box::new(kernel), after }
    }

    /// A matrix of small integers.
    pub fn integers(rows: &[&[i8]]) -> Self {
        Self::Matrix(
            rows.iter().map(|row| row.iter().map(|&n| Factor::integer(n)).collect()).collect(),
        )
    }

    /// `[1, 1; 1, -1]`.
    pub fn butterfly() -> Self {
        Self::integers(&[&[1, 1], &[1, -1]])
    }

    /// The length of its first input.
    pub fn width(&self) -> usize {
        match self {
            Self::Identity(n) | Self::Dot(n) => *n,
            Self::Matrix(rows) => rows[0].len(),
            Self::Diagonal(factors) => factors.len(),
            Self::Stride { size, .. } => *size,
            Self::Shuffle(_) => 2,
            Self::Pointwise { degree, .. } => *degree,
            Self::Compose(parts) => parts[parts.len() - 1].width(),
            Self::Cross(pair) => pair[0].width(),
            Self::Tensor { before, kernel, after } => before * kernel.width() * after,
            Self::DirectSum(parts) => parts.iter().map(Self::width).sum(),
            Self::Unrolled(unrolled) => unrolled.width,
        }
    }
}

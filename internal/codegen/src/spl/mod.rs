//! Operators of fixed size, in the signal processing language: what one iteration of a pass does.
//!
//! An operator takes one or two vectors to one or two vectors, and an element of a vector is a whole
//! register. Products of sparse operators spell out the algorithm.
//!
//! Build an operator from others with the functions of [`Spl`], such as [`Spl::compose`]. They check
//! the dimensions, so a wrong rule fails at its own line.

mod dimensions;
mod entry;
mod evaluate;
mod mirror;

pub use dimensions::{Dimensions, Lens};
pub use entry::{MatrixEntry, Node, Twiddle};
pub use evaluate::{Algebra, Evaluator};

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
    /// The inverse of [`Shuffle::Unzip`].
    Zip,
    /// [`Shuffle::Unzip`] on pairs of neighbouring 16-bit words.
    UnzipPairs,
    /// The inverse of [`Shuffle::UnzipPairs`].
    ZipPairs,
}

/// An operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spl {
    /// `I(n)`.
    Identity(usize),
    /// A small dense matrix, by rows.
    Matrix(Vec<Vec<MatrixEntry>>),
    /// A twiddle diagonal.
    Diagonal(Vec<MatrixEntry>),
    /// `L(size, stride)`: reads the input at the given stride, which transposes it.
    Stride {
        /// The length of the vector.
        size: usize,
        /// The number of columns of the input.
        stride: usize,
    },
    /// A stride permutation within two registers.
    Shuffle(Shuffle),
    /// The pointwise product of one pair of polynomials modulo `x^degree - wrap`, by schoolbook.
    Pointwise {
        /// The degree of the modulus.
        degree: usize,
        /// The value of `x^degree`.
        wrap: MatrixEntry,
    },
    /// The scalar product of two vectors.
    Dot(usize),
    /// The last `count` registers of words in the product of two polynomials, which fill `factors` and
    /// `factors + count` registers. Both must be rows that follow each other in memory, because it loads
    /// them at every offset. It needs [`crate::arithmetic::Arithmetic::toeplitz`].
    Toeplitz {
        /// The registers of the first input.
        factors: usize,
        /// The registers of the output.
        count: usize,
    },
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
    /// The operators applied from the last to the first. Each must take what the next gives.
    #[track_caller]
    pub fn compose(parts: impl Into<Vec<Self>>) -> Self {
        Self::Compose(parts.into()).checked()
    }

    /// `first × second`, of two linear operators.
    #[track_caller]
    pub fn cross(first: Self, second: Self) -> Self {
        Self::Cross(Box::new([first, second])).checked()
    }

    /// `A ⊕ B ⊕ ...`, of operators that take equally many vectors and give one.
    #[track_caller]
    pub fn direct_sum(parts: impl Into<Vec<Self>>) -> Self {
        Self::DirectSum(parts.into()).checked()
    }

    /// `I(before) x kernel x I(after)`, of a kernel that gives one vector.
    #[track_caller]
    pub fn tensor(before: usize, kernel: Self, after: usize) -> Self {
        if before == 1 && after == 1 {
            return kernel;
        }
        Self::Tensor { before, kernel: Box::new(kernel), after }.checked()
    }

    /// `L(size, stride)`, where the stride divides the size.
    #[track_caller]
    pub fn stride(size: usize, stride: usize) -> Self {
        Self::Stride { size, stride }.checked()
    }

    /// The matrix with this entry for each row and column.
    pub fn matrix(
        [rows, columns]: [usize; 2],
        entry: impl Fn(usize, usize) -> MatrixEntry,
    ) -> Self {
        Self::Matrix((0..rows).map(|k| (0..columns).map(|i| entry(k, i)).collect()).collect())
    }

    /// A matrix of small integers, by rows of one length.
    #[track_caller]
    pub fn integers(rows: &[&[i32]]) -> Self {
        let row = |row: &&[i32]| row.iter().map(|&n| MatrixEntry::integer(n)).collect();
        Self::Matrix(rows.iter().map(row).collect()).checked()
    }

    /// `[1, 1; 1, -1]`.
    pub fn butterfly() -> Self {
        Self::integers(&[&[1, 1], &[1, -1]])
    }

    /// The entries of its matrices and diagonals, apart from those of an unrolled problem.
    pub fn factors(&self) -> Vec<MatrixEntry> {
        match self {
            Self::Matrix(rows) => rows.concat(),
            Self::Diagonal(factors) => factors.clone(),
            &Self::Pointwise { wrap, .. } => vec![wrap],
            _ => self.parts().iter().flat_map(Self::factors).collect(),
        }
    }

    /// The operators that it is made of.
    fn parts(&self) -> &[Self] {
        match self {
            Self::Compose(parts) | Self::DirectSum(parts) => parts,
            Self::Cross(pair) => &pair[..],
            Self::Tensor { kernel, .. } => std::slice::from_ref(kernel),
            _ => &[],
        }
    }
}

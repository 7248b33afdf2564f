//! The operator language.
//!
//! An operator takes one or two vectors to one or two vectors. Products of sparse operators spell
//! out fast algorithms, and a [`Formula::Call`] names a problem that a rule has yet to break down.
//! Below a vector tag, an element of a vector is a whole register.

mod evaluate;
mod factor;
mod mirror;
mod print;

pub use evaluate::{Algebra, evaluate};
pub use factor::{Factor, Node, RootTable, Twiddle};

/// What a formula must be fitted to. Threads come before vectors, and keep that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// Large independent parts become tasks.
    Threads,
    /// Sizes count coefficients, and elements are registers of this many lanes.
    Vector(usize),
}

/// A problem for the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The product of operands of `lens` coefficients modulo `node`, by `kept` of `size` values.
    Conv {
        /// The size of the transform.
        size: usize,
        /// The lengths of the operands.
        lens: [usize; 2],
        /// How many values are computed.
        kept: usize,
        /// The modulus.
        node: Node,
    },
    /// The first `kept` remainders of a polynomial modulo `node`. Later outputs mean nothing.
    Tft {
        /// The degree of the modulus.
        size: usize,
        /// How many outputs are needed.
        kept: usize,
        /// The modulus.
        node: Node,
    },
    /// From `known` remainders and the coefficients past them, the first `known` coefficients,
    /// and the next remainder if `next`. Coefficients are scaled by the number of remainders.
    Itft {
        /// The degree of the modulus.
        size: usize,
        /// How many inputs are remainders.
        known: usize,
        /// Whether output `known` is needed.
        next: bool,
        /// The modulus.
        node: Node,
    },
    /// The product of two blocks, each modulo its nodes.
    BlockProduct(Node),
}

impl Problem {
    /// The complete forward transform.
    pub fn forward(size: usize, node: Node) -> Self {
        Self::Tft { size, kept: size, node }
    }

    /// The complete inverse transform.
    pub fn inverse(size: usize, node: Node) -> Self {
        Self::Itft { size, known: size, next: false, node }
    }
}

/// An operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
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
    /// Appends zeros, or drops the end.
    ZeroPad {
        /// The length of the input.
        from: usize,
        /// The length of the output.
        to: usize,
    },
    /// The stride permutation within two registers that swaps a lane bit with the register bit.
    Exchange(usize),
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
    Compose(Vec<Formula>),
    /// One operator for each of two inputs.
    Cross(Box<[Formula; 2]>),
    /// `I(before) x A x I(after)`: `A` on every column of every group.
    Tensor {
        /// The number of groups.
        before: usize,
        /// The operator `A`.
        kernel: Box<Formula>,
        /// The number of columns.
        after: usize,
    },
    /// Operators side by side, each on its own part of every input.
    DirectSum(Vec<Formula>),
    /// An operator whose parts may run on several threads.
    Parallel(Box<Formula>),
    /// A problem, with the lengths of its inputs in elements.
    Call {
        /// What is to be computed.
        problem: Problem,
        /// What it must be fitted to.
        tags: Vec<Tag>,
        /// The length of each input.
        width: usize,
    },
}

impl Formula {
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

    /// How many vectors it takes, and how many it gives.
    pub fn arity(&self) -> (usize, usize) {
        match self {
            Self::Pointwise { .. } | Self::Dot(_) => (2, 1),
            Self::Call { problem: Problem::Conv { .. } | Problem::BlockProduct(_), .. } => (2, 1),
            Self::Cross(_) => (2, 2),
            Self::Compose(parts) => (parts[parts.len() - 1].arity().0, parts[0].arity().1),
            Self::DirectSum(parts) => parts[0].arity(),
            Self::Tensor { kernel, .. } | Self::Parallel(kernel) => kernel.arity(),
            _ => (1, 1),
        }
    }

    /// The length of its first input.
    pub fn width(&self) -> usize {
        match self {
            Self::Identity(n) | Self::Dot(n) => *n,
            Self::Matrix(rows) => rows[0].len(),
            Self::Diagonal(factors) => factors.len(),
            Self::Stride { size, .. } => *size,
            Self::ZeroPad { from, .. } => *from,
            Self::Exchange(_) => 2,
            Self::Pointwise { degree, .. } => *degree,
            Self::Compose(parts) => parts[parts.len() - 1].width(),
            Self::Cross(pair) => pair[0].width(),
            Self::Tensor { before, kernel, after } => before * kernel.width() * after,
            Self::DirectSum(parts) => parts.iter().map(Self::width).sum(),
            Self::Parallel(inner) => inner.width(),
            Self::Call { width, .. } => *width,
        }
    }
}

//! What can go wrong at run time.

use core::fmt;

/// Why a call did nothing. Its output is as it was.
///
/// ```
/// let error = modpoly::conv!(tft, L = 4, prime = 17).mul(&[1; 3], &[1; 3]).unwrap_err();
/// assert_eq!(error, modpoly::Error::ProductTooLong { len: 5, max: 4 });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The product is longer than the kernel, the plan or the library allows.
    ProductTooLong {
        /// The product's length.
        len: usize,
        /// The limit.
        max: usize,
    },
    /// An operand, or a vector of a truncated transform, is longer than `L`.
    OperandTooLong {
        /// Its length.
        len: usize,
        /// `L`.
        max: usize,
    },
    /// An input does not have the one length that it must have.
    InputLength {
        /// Its length.
        len: usize,
        /// The length that it must have.
        expected: usize,
    },
    /// The output does not have the product's length.
    OutputLength {
        /// Its length.
        len: usize,
        /// The product's length.
        expected: usize,
    },
    /// A batch is not a whole number of vectors.
    BatchLength {
        /// Its length.
        len: usize,
        /// The length of one vector.
        each: usize,
    },
    /// The two lists of a sum of products differ in length.
    PairCount {
        /// The operands in the first.
        left: usize,
        /// Those in the second.
        right: usize,
    },
    /// The scratch is shorter than the one that `scratch()` gives.
    ScratchTooShort {
        /// Its length.
        len: usize,
        /// The length needed.
        needed: usize,
    },
    /// The operand was prepared for another modulus, length, kind or plan.
    ForeignPrepared,
    /// The modulus is 0 or 1.
    ModulusTooSmall {
        /// The modulus.
        modulus: u64,
    },
    /// A ring of degree 0 was asked for.
    EmptyRing,
    /// Two multivariate polynomials have different numbers of variables.
    VariableCount {
        /// Those of the first.
        left: usize,
        /// Those of the second.
        right: usize,
    },
    /// A coefficient of an exact product does not fit in `i128`.
    CoefficientOverflow {
        /// The first such degree.
        index: usize,
    },
    /// Memory could not be allocated.
    OutOfMemory {
        /// The size asked for.
        bytes: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ProductTooLong { len, max } => {
                write!(f, "the product has {len} coefficients, but at most {max} fit")
            }
            Self::OperandTooLong { len, max } => {
                write!(f, "an operand has {len} coefficients, but at most {max} fit")
            }
            Self::InputLength { len, expected } => {
                write!(f, "an input has {len} coefficients, but must have {expected}")
            }
            Self::OutputLength { len, expected } => write!(
                f,
                "the output has room for {len} coefficients, but the product has {expected}"
            ),
            Self::BatchLength { len, each } => {
                write!(f, "the batch has {len} coefficients, which is no multiple of {each}")
            }
            Self::PairCount { left, right } => {
                write!(f, "one list has {left} operands, but the other has {right}")
            }
            Self::ScratchTooShort { len, needed } => write!(
                f,
                "the scratch has {len} words, but {needed} are needed; get it from `scratch()`"
            ),
            Self::ForeignPrepared => {
                write!(f, "the operand was prepared for another modulus, length, kind or plan")
            }
            Self::ModulusTooSmall { modulus } => {
                write!(f, "the modulus is {modulus}, but must be at least 2")
            }
            Self::EmptyRing => write!(f, "the ring has degree 0, but must have at least 1"),
            Self::VariableCount { left, right } => {
                write!(f, "one operand has {left} variables, but the other has {right}")
            }
            Self::CoefficientOverflow { index } => {
                write!(f, "coefficient {index} of the product does not fit in i128")
            }
            Self::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
        }
    }
}

impl core::error::Error for Error {}

//! What can go wrong at run time.

use core::fmt;
use modpoly_core::Kind;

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
        /// The operands in the second.
        right: usize,
    },
    /// The scratch is shorter than the one that `scratch()` gives.
    ScratchTooShort {
        /// Its length.
        len: usize,
        /// The length needed.
        needed: usize,
    },
    /// The operand was prepared for another modulus, length or kind, or by other code. See [`Prepared`](crate::Prepared).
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
        /// The variables of the first.
        left: usize,
        /// The variables of the second.
        right: usize,
    },
    /// The shape of a multivariate polynomial has more coefficients than `usize` can count.
    ShapeOverflow {
        /// The first variable, from 0, that takes it past that.
        variable: usize,
        /// Its extent.
        extent: usize,
    },
    /// A coefficient of an exact product does not fit in `i128`.
    CoefficientOverflow {
        /// The first such degree.
        index: usize,
    },
    /// The modulus of a transform is no odd prime.
    NotOddPrime {
        /// The modulus.
        modulus: u64,
    },
    /// The prime lacks the root of unity that a transform needs.
    NoRootOfUnity {
        /// The prime.
        prime: u64,
        /// The least order that would do.
        order: u64,
    },
    /// The root that was given does not fit the transform.
    RootOrder {
        /// The root.
        root: u64,
        /// Its order, or 0 if it is zero.
        order: u64,
        /// An order that would do.
        expected: u64,
    },
    /// A transform would be empty or too long.
    TransformLength {
        /// Its length.
        len: usize,
        /// The limit for such a length.
        max: usize,
    },
    /// No transform of this kind and length has blocks of the demanded length.
    BlockLength {
        /// The demanded length.
        len: usize,
        /// The longest block. Every smaller power of two is one too.
        max: usize,
    },
    /// A transform in bit-reversed order has a length that is no power of two.
    NotPowerOfTwo {
        /// Its length.
        len: usize,
    },
    /// A transform of this kind cannot do what was asked.
    WrongKind {
        /// Its kind.
        kind: Kind,
        /// The kinds that can.
        expected: &'static str,
    },
    /// The shift of a coset is zero modulo the prime.
    ZeroShift {
        /// The shift.
        shift: u64,
        /// The prime.
        prime: u64,
    },
    /// The words of a matrix do not fill its rows and columns.
    RaggedMatrix {
        /// Their number.
        len: usize,
        /// The height or the width, whichever is given.
        side: usize,
    },
    /// The height of a trace does not divide the length of the transform.
    TraceHeight {
        /// Its rows.
        height: usize,
        /// `L`.
        len: usize,
    },
    /// Memory for coefficients, working vectors or tables could not be allocated. A failure to allocate
    /// a plan itself, or other small bookkeeping, aborts as it does for a `Box`.
    OutOfMemory {
        /// The size asked for.
        bytes: u64,
    },
}

/// A length that is `usize::MAX` where the true one does not fit.
struct Count(usize);

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            usize::MAX => write!(f, "2^{} - 1 or more", usize::BITS),
            count => write!(f, "{count}"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ProductTooLong { len, max } => {
                write!(f, "the product has {} coefficients, but at most {max} fit", Count(*len))
            }
            Self::OperandTooLong { len, max } => {
                write!(f, "an operand has {len} coefficients, but at most {max} fit")
            }
            Self::InputLength { len, expected } => {
                write!(f, "an input has {len} coefficients, but must have {expected}")
            }
            Self::OutputLength { len, expected } => write!(
                f,
                "the output has room for {len} coefficients, but the result has {}; pass a slice of exactly that length",
                Count(*expected)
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
                write!(
                    f,
                    "the operand was prepared for another modulus, length, kind or plan, or by another front end or instruction set; prepare it with the multiplier that uses it"
                )
            }
            Self::ModulusTooSmall { modulus: 0 } => write!(
                f,
                "the modulus is 0, but must be at least 2; `Plan::wrapping` and `mul_wrapping` work modulo the word"
            ),
            Self::ModulusTooSmall { modulus } => {
                write!(f, "the modulus is {modulus}, but must be at least 2")
            }
            Self::EmptyRing => write!(f, "the ring has degree 0, but must have at least 1"),
            Self::VariableCount { left, right } => {
                write!(f, "one operand has {left} variables, but the other has {right}")
            }
            Self::ShapeOverflow { variable, extent } => write!(
                f,
                "with the extent {extent} of variable {variable}, a shape has 2^{} coefficients or more",
                usize::BITS
            ),
            Self::CoefficientOverflow { index } => {
                write!(f, "coefficient {index} of the product does not fit in i128")
            }
            Self::NotOddPrime { modulus } => {
                write!(f, "a transform needs an odd prime, and {modulus} is none")
            }
            Self::NoRootOfUnity { prime, order } => {
                write!(
                    f,
                    "{prime} has no root of unity of order {order}; `modpoly primes` lists primes that do"
                )
            }
            Self::RootOrder { root, order: 0, expected } => {
                write!(f, "the root {root} is zero, but must have order {expected}")
            }
            Self::RootOrder { root, order, expected } => {
                write!(f, "the root {root} has order {order}; give one of order {expected}")?;
                // The usual slip with a lattice standard's root.
                let is_doubled = order / 2 == *expected;
                f.write_str(if is_doubled {
                    ", or check the kind: a negacyclic transform takes a root of order 2 L"
                } else {
                    ""
                })
            }
            Self::TransformLength { len, max } => {
                write!(f, "the transform has length {len}, but must have 1 to {max}")
            }
            Self::BlockLength { len, max } => write!(
                f,
                "a block of {len} words was demanded, but for this kind and length it must be a power of two up to {max}"
            ),
            Self::NotPowerOfTwo { len } => {
                write!(f, "bit-reversed order needs a power of two, but the length is {len}")
            }
            Self::WrongKind { kind, expected } => {
                write!(f, "the transform is {kind}, but must be {expected}")
            }
            Self::ZeroShift { shift, prime } => {
                write!(f, "the shift {shift} is zero modulo {prime}, and so gives no coset")
            }
            Self::RaggedMatrix { len, side } => {
                write!(f, "the matrix has {len} words, which is no multiple of its side {side}")
            }
            Self::TraceHeight { height, len } => {
                write!(f, "the trace has {height} rows, which does not divide L = {len}")
            }
            Self::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
        }
    }
}

impl core::error::Error for Error {}

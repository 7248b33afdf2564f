//! Why a call has no answer.

use core::fmt;

/// Why a call has no answer. Coefficients and differences in it are reduced.
///
/// ```
/// use modpoly_algebra::{Error, PolyRing};
///
/// let error = PolyRing::<u32>::new(10)?.inv_series(&[4, 1], 5).unwrap_err();
/// assert_eq!(error, Error::ConstantNotUnit { coefficient: 4, modulus: 10 });
/// assert_eq!(error.to_string(), "the constant coefficient 4 is no unit modulo 10");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The modulus is 0 or 1.
    ModulusTooSmall {
        /// The modulus.
        modulus: u64,
    },
    /// The divisor is the zero polynomial.
    DivisionByZero,
    /// The leading coefficient of a divisor has no inverse.
    LeadingNotUnit {
        /// The coefficient.
        coefficient: u64,
        /// The modulus.
        modulus: u64,
    },
    /// The constant coefficient of a series has no inverse.
    ConstantNotUnit {
        /// The coefficient.
        coefficient: u64,
        /// The modulus.
        modulus: u64,
    },
    /// The argument of a logarithm does not start with 1. Or that of an exponential or a reversion, or the
    /// inner series of a composition, does not start with 0.
    WrongConstant {
        /// The constant coefficient.
        coefficient: u64,
        /// What it must be.
        expected: u64,
    },
    /// A logarithm or an exponential would divide by a prime factor of the modulus.
    PastCharacteristic {
        /// The number of coefficients asked for.
        len: usize,
        /// The least prime factor, which is also the most coefficients that exist.
        prime: u64,
        /// The modulus.
        modulus: u64,
    },
    /// A square root would divide by its first coefficient that is not zero, and that is no unit.
    LowestNotUnit {
        /// The degree of the operand's first coefficient that is not zero modulo `factor`.
        degree: usize,
        /// The coefficient of that degree, modulo `factor`.
        coefficient: u64,
        /// The power of a prime, in the modulus, modulo which it has no inverse.
        factor: u64,
    },
    /// A square root would divide by 2, modulo a multiple of 4.
    TwoNotUnit {
        /// The modulus.
        modulus: u64,
    },
    /// The difference of two points of an interpolation has no inverse. They may be equal.
    DifferenceNotUnit {
        /// Their places in the list, in order.
        indices: [usize; 2],
        /// The second point less the first.
        difference: u64,
        /// The modulus.
        modulus: u64,
    },
    /// An interpolation does not have one value for each point.
    ValueCount {
        /// The number of points.
        points: usize,
        /// The number of values.
        values: usize,
    },
    /// An operand or the result is longer than [`MAX_LEN`](crate::MAX_LEN).
    TooLong {
        /// Its length.
        len: usize,
        /// The limit.
        max: usize,
    },
    /// Memory could not be allocated.
    OutOfMemory {
        /// The size asked for.
        bytes: u64,
    },
    /// Any other error of `modpoly`, so that `?` works on the calls of both crates.
    Product(modpoly::Error),
    /// A number has no inverse.
    NotUnit {
        /// The number.
        value: u64,
        /// The modulus.
        modulus: u64,
    },
    /// The coefficient of `x` in a series that is to be reverted has no inverse.
    LinearNotUnit {
        /// The coefficient.
        coefficient: u64,
        /// The modulus.
        modulus: u64,
    },
    /// Roots were asked for modulo a composite number.
    NotPrime {
        /// The modulus.
        modulus: u64,
    },
    /// The roots of the zero polynomial were asked for.
    RootsOfZero,
    /// A recurrence has fewer first terms than weights.
    TermCount {
        /// The number of weights.
        order: usize,
        /// The number of terms.
        terms: usize,
    },
}

impl From<modpoly::Error> for Error {
    fn from(error: modpoly::Error) -> Self {
        match error {
            modpoly::Error::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            error => Self::Product(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ModulusTooSmall { modulus } => {
                write!(f, "the modulus is {modulus}, but must be at least 2")
            }
            Self::DivisionByZero => write!(f, "the divisor is the zero polynomial"),
            Self::LeadingNotUnit { coefficient, modulus } => {
                write!(f, "the leading coefficient {coefficient} is no unit modulo {modulus}")
            }
            Self::ConstantNotUnit { coefficient, modulus } => {
                write!(f, "the constant coefficient {coefficient} is no unit modulo {modulus}")
            }
            Self::WrongConstant { coefficient, expected } => {
                write!(f, "the constant coefficient is {coefficient}, but must be {expected}")
            }
            Self::PastCharacteristic { len, prime, modulus } => write!(
                f,
                "a series of {len} coefficients needs the inverse of {prime}, which is no unit \
                 modulo {modulus}; at most {prime} coefficients exist"
            ),
            Self::LowestNotUnit { degree, coefficient, factor } => write!(
                f,
                "modulo {factor} the series starts with {coefficient} at degree {degree}, which \
                 is no unit, but a square root needs its inverse"
            ),
            Self::TwoNotUnit { modulus } => {
                write!(f, "2 is no unit modulo {modulus}, but a square root needs its inverse")
            }
            Self::DifferenceNotUnit { indices: [i, j], difference: 0, modulus } => {
                write!(f, "points {i} and {j} are equal modulo {modulus}")
            }
            Self::DifferenceNotUnit { indices: [i, j], difference, modulus } => write!(
                f,
                "points {i} and {j} differ by {difference}, which is no unit modulo {modulus}"
            ),
            Self::ValueCount { points, values } => {
                write!(f, "there are {points} points, but {values} values")
            }
            Self::TooLong { len, max } => {
                write!(f, "the length is {len}, but must be at most {max}")
            }
            Self::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
            Self::Product(error) => error.fmt(f),
            Self::NotUnit { value, modulus } => write!(f, "{value} is no unit modulo {modulus}"),
            Self::LinearNotUnit { coefficient, modulus } => {
                write!(f, "the coefficient of x, {coefficient}, is no unit modulo {modulus}")
            }
            Self::NotPrime { modulus } => {
                write!(f, "the modulus {modulus} is no prime, but finding roots needs one")
            }
            Self::RootsOfZero => write!(f, "the polynomial is zero, so every number is a root"),
            Self::TermCount { order, terms } => {
                write!(
                    f,
                    "a recurrence of order {order} needs as many first terms, but has {terms}"
                )
            }
        }
    }
}

impl core::error::Error for Error {}

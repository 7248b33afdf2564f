//! Why a call has no answer.

use alloc::vec::Vec;
use core::fmt;
use modpoly_core::modular::is_prime;
use modpoly_core::records::MAX_MODULUS;

/// Why a call has no answer. Unless memory ran out, nothing has been written.
///
/// ```
/// use modpoly_rns::{Error, Ring};
///
/// let error = Ring::new(&[17, 97, 17], 8).unwrap_err();
/// assert_eq!(error, Error::RepeatedPrime { prime: 17 });
/// assert_eq!(error.to_string(), "the prime 17 is named twice");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A basis has no prime.
    NoPrimes,
    /// A conversion starts from too many primes.
    TooManyPrimes {
        /// How many there are.
        count: usize,
        /// The most that it takes.
        max: usize,
    },
    /// A member of a basis is no odd prime.
    NotOddPrime {
        /// The number.
        modulus: u64,
    },
    /// A prime, or a modulus that a conversion leads to, is past 2^62.
    ModulusTooLarge {
        /// The number.
        modulus: u64,
    },
    /// A modulus is 0 or 1.
    ModulusTooSmall {
        /// The number.
        modulus: u64,
    },
    /// A prime is named twice.
    RepeatedPrime {
        /// The prime.
        prime: u64,
    },
    /// A prime of a ring lacks the root of unity for its transform.
    NoRootOfUnity {
        /// The prime.
        prime: u64,
        /// Twice the degree.
        order: u64,
    },
    /// A prime that a scaling drops is not in the basis that it starts from.
    NotInBasis {
        /// The prime.
        prime: u64,
    },
    /// The degree of a ring is no power of two, or too large.
    Degree {
        /// The degree.
        degree: usize,
        /// The greatest.
        max: usize,
    },
    /// The exponent of an automorphism is even.
    EvenExponent {
        /// The exponent.
        exponent: usize,
    },
    /// A slice does not divide into a row for each prime.
    RaggedRows {
        /// Its words.
        len: usize,
        /// The number of primes.
        rows: usize,
    },
    /// A slice does not divide into coefficients.
    RaggedCoefficients {
        /// Its words.
        len: usize,
        /// The limbs of a coefficient.
        limbs: usize,
    },
    /// A coefficient is said to have no limbs.
    NoLimbs,
    /// An operand is no polynomial of the ring.
    InputLength {
        /// Its words.
        len: usize,
        /// The words of a polynomial.
        expected: usize,
    },
    /// The output does not have the length of the result.
    OutputLength {
        /// Its words.
        len: usize,
        /// The words of the result.
        expected: usize,
    },
    /// The two sides of a dot product differ in length.
    PairCount {
        /// The polynomials on the first side.
        left: usize,
        /// The polynomials on the second side.
        right: usize,
    },
    /// A product would have too many limbs, before any reduction.
    ProductTooLong {
        /// Its coefficients.
        len: usize,
        /// The limbs of each.
        limbs: usize,
        /// The most limbs of all together.
        max: usize,
    },
    /// An allocation failed.
    OutOfMemory {
        /// The size asked for.
        bytes: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoPrimes => write!(f, "a basis needs at least one prime"),
            Self::TooManyPrimes { count, max } => {
                write!(f, "a conversion starts from at most {max} primes, not {count}")
            }
            Self::NotOddPrime { modulus } => write!(f, "{modulus} is no odd prime"),
            Self::ModulusTooLarge { modulus } => write!(f, "the modulus {modulus} is past 2^62"),
            Self::ModulusTooSmall { modulus } => write!(f, "the modulus {modulus} is below 2"),
            Self::RepeatedPrime { prime } => write!(f, "the prime {prime} is named twice"),
            Self::NoRootOfUnity { prime, order } => write!(
                f,
                "{prime} has no root of unity of order {order}; `modpoly::primes` lists primes that have one"
            ),
            Self::NotInBasis { prime } => {
                write!(f, "the dropped prime {prime} is not in the basis")
            }
            Self::Degree { degree, max } => {
                write!(f, "the degree {degree} is no power of two up to {max}")
            }
            Self::EvenExponent { exponent } => {
                write!(f, "the exponent {exponent} is even, and so gives no automorphism")
            }
            Self::RaggedRows { len, rows } => {
                write!(f, "{len} words do not divide into {rows} rows, one for each prime")
            }
            Self::RaggedCoefficients { len, limbs } => {
                write!(f, "{len} words do not divide into coefficients of {limbs} limbs")
            }
            Self::NoLimbs => write!(f, "a coefficient needs at least one limb"),
            Self::InputLength { len, expected } => {
                write!(f, "an operand has {len} words, and a polynomial of the ring has {expected}")
            }
            Self::OutputLength { len, expected } => {
                write!(f, "the output has {len} words, and the result has {expected}")
            }
            Self::PairCount { left, right } => {
                write!(
                    f,
                    "a dot product has {left} polynomials on one side and {right} on the other"
                )
            }
            Self::ProductTooLong { len, limbs, max } => {
                write!(
                    f,
                    "a product of {len} coefficients of {limbs} limbs is past the limit of {max} limbs"
                )
            }
            Self::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
        }
    }
}

impl core::error::Error for Error {}

/// The error of a call of `modpoly` whose arguments were checked here.
pub(crate) fn out_of_memory(error: modpoly::Error) -> Error {
    match error {
        modpoly::Error::OutOfMemory { bytes } => Error::OutOfMemory { bytes },
        _ => unreachable!("the arguments were checked, and yet: {error}"),
    }
}

/// Makes `words` at least so long. What it held is lost.
pub(crate) fn grow(words: &mut Vec<u64>, len: usize) -> Result<(), Error> {
    if words.len() < len {
        *words = Vec::new();
        let bytes = (len as u64).saturating_mul(8);
        words.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
        words.resize(len, 0);
    }
    Ok(())
}

pub(crate) fn zeros(len: usize) -> Result<Vec<u64>, Error> {
    let mut words = Vec::new();
    grow(&mut words, len).map(|()| words)
}

pub(crate) fn check_output(out: &[u64], expected: usize) -> Result<(), Error> {
    if out.len() == expected {
        Ok(())
    } else {
        Err(Error::OutputLength { len: out.len(), expected })
    }
}

pub(crate) fn check_modulus(modulus: u64) -> Result<(), Error> {
    match modulus {
        0 | 1 => Err(Error::ModulusTooSmall { modulus }),
        2..=MAX_MODULUS => Ok(()),
        _ => Err(Error::ModulusTooLarge { modulus }),
    }
}

/// Whether these are distinct odd primes below 2^62, and at least one.
pub(crate) fn check_basis(primes: &[u64]) -> Result<(), Error> {
    for (index, &prime) in primes.iter().enumerate() {
        if prime == 2 || !is_prime(prime) {
            return Err(Error::NotOddPrime { modulus: prime });
        }
        check_modulus(prime)?;
        if primes[..index].contains(&prime) {
            return Err(Error::RepeatedPrime { prime });
        }
    }
    if primes.is_empty() { Err(Error::NoPrimes) } else { Ok(()) }
}

//! Arithmetic on single coefficients.

mod factorials;
mod primes;
mod residues;
mod square_root;
mod sums;

pub(crate) use factorials::Factorials;
pub(crate) use primes::{PrimePower, factorize, is_prime};
pub(crate) use residues::Residues;
pub(crate) use sums::{Sum, with_sum};

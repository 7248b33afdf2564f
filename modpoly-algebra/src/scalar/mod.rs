//! Arithmetic on single coefficients.

mod factorials;
mod primes;
mod residues;
mod square_root;
mod sums;
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
mod x86_64;

pub(crate) use factorials::Factorials;
pub(crate) use primes::{PrimePower, factorize, is_prime};
pub(crate) use residues::Residues;
pub(crate) use sums::{Sum, with_sum};

//! Euclid's algorithm, and all that is read off it.
//!
//! The *remainder sequence* of `a` and `b` starts with those two, and goes on with the remainder of each
//! by the next. A *step* with the quotient `q` takes one pair of neighbours to the next, by the matrix
//! `[0, 1; 1, -q]`. `steps` takes them one at a time, `half_gcd` many at once, and `sequence` chooses.
//!
//! All polynomials here are reduced, and have no trailing zeros.

mod gcd;
mod half_gcd;
mod matrix;
mod resultant;
mod sequence;
mod steps;

pub(crate) use sequence::{Record, Sequence};

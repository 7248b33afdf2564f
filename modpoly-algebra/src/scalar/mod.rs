//! Arithmetic on single coefficients.

mod factorials;
mod residues;
mod square_root;

pub(crate) use factorials::Factorials;
pub(crate) use residues::Residues;

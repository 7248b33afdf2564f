//! Tables of factorials and of reciprocals.

use super::Residues;
use crate::error::Error;
use crate::memory::zeros;
use crate::word::{Word, word};
use alloc::vec::Vec;

pub(crate) struct Factorials<W> {
    /// `k!`
    pub values: Vec<W>,
    /// `1 / k!`
    pub inverses: Vec<W>,
    /// `1 / k`, and 1 for `k = 0`.
    pub reciprocals: Vec<W>,
}

impl<W: Word> Factorials<W> {
    /// For `k` below `len`, which is from 1 to the least prime factor of the modulus.
    pub fn new(residues: &Residues<W>, len: usize) -> Result<Self, Error> {
        let (mut values, mut inverses, mut reciprocals) = (zeros(len)?, zeros(len)?, zeros(len)?);
        (values[0], reciprocals[0]) = (word(1), word(1));
        for k in 1..len {
            values[k] = residues.mul(values[k - 1], word(k as u64));
        }
        inverses[len - 1] = residues.inverse(values[len - 1]).expect("each factor is a unit");
        for k in (1..len).rev() {
            inverses[k - 1] = residues.mul(inverses[k], word(k as u64));
            reciprocals[k] = residues.mul(inverses[k], values[k - 1]);
        }
        Ok(Self { values, inverses, reciprocals })
    }
}

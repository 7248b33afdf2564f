//! Sums of products for a *run* of consecutive coefficients at once, modulo a number below `2^32`.
//!
//! Each term multiplies one residue by a run of the other operand, which suits vectors.

use crate::error::Error;
use crate::memory::reserved;
use crate::scalar::Residues;
use crate::word::Word;
use alloc::vec::Vec;

/// The coefficients in a run.
pub(crate) const RUN: usize = 8;

/// A reduced polynomial with a run of zeros on each side.
pub(crate) struct Padded(Vec<u32>);

impl Padded {
    /// With `len` coefficients, of which those past `f` are zero.
    pub fn new<W: Word>(f: &[W], len: usize) -> Result<Self, Error> {
        let mut words = reserved(len + 2 * RUN)?;
        words.extend([0; RUN]);
        words.extend(f.iter().map(|&c| c.into() as u32));
        words.resize(len + 2 * RUN, 0);
        Ok(Self(words))
    }

    pub fn set<W: Word>(&mut self, degree: usize, coefficients: &[W]) {
        let places = self.0[RUN + degree..].iter_mut();
        places.zip(coefficients).for_each(|(to, &c)| *to = c.into() as u32);
    }

    /// The run of the product with `a`, from `degree` on. Each sum is only [folded](Residues::fold).
    #[inline]
    pub fn run<W: Word>(&self, residues: &Residues<W>, a: &[W], degree: usize) -> [u64; RUN] {
        // Only these coefficients of `a` meet any of ours in this run.
        let start = (degree + 1).saturating_sub(self.0.len() - 2 * RUN);
        let end = a.len().min(degree + RUN);
        if start >= end {
            return [0; RUN];
        }
        let (a, words) = (&a[start..end], &self.0[RUN + degree + 1 - end..]);
        #[cfg(target_arch = "x86_64")]
        if let Some(sums) = super::avx2::folded_sums(residues, a, words) {
            return sums;
        }
        folded_sums(residues, a, words)
    }
}

/// Sum `t` has the products of `a`, from its last coefficient down, with `words` from `t` up.
/// There are at least `a.len() + RUN` words, and all are reduced.
fn folded_sums<W: Word>(residues: &Residues<W>, a: &[W], words: &[u32]) -> [u64; RUN] {
    let (mut sums, mut runs) = ([0; RUN], words.array_windows::<RUN>());
    for part in a.rchunks(residues.terms_per_fold) {
        for (&factor, run) in part.iter().rev().zip(&mut runs) {
            for (sum, &word) in sums.iter_mut().zip(run) {
                *sum += factor.into() * u64::from(word);
            }
        }
        sums = sums.map(|sum| residues.fold(sum));
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::{RUN, Residues, Vec, folded_sums};

    /// The public functions reach only the version that this processor prefers.
    #[test]
    fn every_version_gives_the_sums() {
        for modulus in [2, 12, 998_244_353, 1 << 30, 2_013_265_921, 3 << 30, u32::MAX] {
            let (residues, m) = (Residues::new(modulus), u128::from(modulus));
            for (len, step) in (0..70).flat_map(|len| [(len, 0), (len, 0x9e37_79b9)]) {
                let residue = |i: usize| (m - 1 - (i * i) as u128 * step % m) as u32;
                let words: Vec<u32> = (0..2 * len + RUN).map(residue).collect();
                let (a, words) = words.split_at(len);
                let term =
                    |t: usize, i: usize| u128::from(a[len - 1 - i]) * u128::from(words[t + i]);
                let expected =
                    core::array::from_fn(|t| (0..len).map(|i| term(t, i)).sum::<u128>() % m);
                let sums = folded_sums(&residues, a, words);
                assert_eq!(sums.map(|sum| u128::from(sum) % m), expected);
                #[cfg(target_arch = "x86_64")]
                assert!(
                    super::super::avx2::folded_sums(&residues, a, words).is_none_or(|x| x == sums)
                );
            }
        }
    }
}

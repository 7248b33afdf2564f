//! Products modulo a number of several limbs.

use super::division::WideModulus;
use super::multimodular::ResidueRows;
use super::operand::{Operand, product_bits, product_len};
use super::{Workspace, choice, multimodular, options, schoolbook, tables};
use crate::Error;
use crate::error::{check_output, out_of_memory, zeros};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use once_cell::race::OnceBox;

/// The linear product of two polynomials modulo any number from 2.
///
/// The modulus and each coefficient have `modulus.len()` limbs, low first. Before its reduction the product may have
/// up to [`modpoly::MAX_LEN`] limbs in all. The time depends on the sizes that the values really have.
///
/// ```
/// // (2^64 + x)^2 modulo 2^127 - 1
/// let (a, modulus) = ([0, 1, 1, 0], [u64::MAX, u64::MAX >> 1]);
/// assert_eq!(modpoly_rns::mul_mod(&a, &a, &modulus)?, [2, 0, 0, 2, 1, 0]);
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
pub fn mul_mod(a: &[u64], b: &[u64], modulus: &[u64]) -> Result<Vec<u64>, Error> {
    ModMultiplier::with_workspace(modulus, Workspace::new(false))?.mul(a, b)
}

/// [`mul_mod`] for many calls: it keeps the constants of its modulus, its working memory and its tables of roots.
///
/// ```
/// let mut k = modpoly_rns::ModMultiplier::new(&[0, 10])?; // 10 * 2^64
/// let mut out = [0; 2];
/// k.mul_into(&[0, 3], &[7, 0], &mut out)?;
/// assert_eq!(out, [0, 1]);
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
#[derive(Clone)]
pub struct ModMultiplier {
    /// The modulus as it was given, and a zero limb.
    modulus: Vec<u64>,
    bits: u64,
    divisor: WideModulus,
    /// The number of primes of the latest product without chunks, and the records that reduce their digits.
    records: (usize, Vec<u64>),
    space: Workspace,
}

/// How many coefficients of so many limbs are reduced at a time in scalar code: enough to fill the vectors that
/// bring them from their residues, and few if they are large.
fn batch(limbs: usize) -> usize {
    (4096 / limbs).clamp(8, 128) / 8 * 8
}

impl ModMultiplier {
    /// For this modulus, which is at least 2. Its length is that of every coefficient.
    pub fn new(modulus: &[u64]) -> Result<Self, Error> {
        Self::with_workspace(modulus, Workspace::new(true))
    }

    fn with_workspace(modulus: &[u64], space: Workspace) -> Result<Self, Error> {
        if modulus.is_empty() {
            return Err(Error::NoLimbs);
        }
        let Operand { bits, limbs, .. } = Operand::new(modulus, modulus.len(), false);
        if bits < 2 {
            return Err(Error::ModulusTooSmall { modulus: modulus[0] });
        }
        let divisor = WideModulus::new(&modulus[..limbs]);
        Ok(Self {
            modulus: [modulus, &[0]].concat(),
            bits,
            divisor,
            records: (0, Vec::new()),
            space,
        })
    }

    options!();

    /// The modulus.
    pub fn modulus(&self) -> &[u64] {
        &self.modulus[..self.modulus.len() - 1]
    }

    /// See [`mul_mod`].
    pub fn mul(&mut self, a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
        let pitch = self.modulus().len();
        let mut out = zeros(product_len([(a, pitch), (b, pitch)])? * pitch)?;
        self.mul_into(a, b, &mut out).map(|()| out)
    }

    /// Writes the product to `out`, which must have its length.
    pub fn mul_into(&mut self, a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
        let pitch = self.modulus().len();
        let len = product_len([(a, pitch), (b, pitch)])?;
        check_output(out, len * pitch)?;
        if len == 0 {
            return Ok(());
        }
        if let ([modulus], 0, None) = (self.modulus(), self.space.threads, self.space.forced) {
            return modpoly::mul_into(a, b, *modulus, out).map_err(out_of_memory);
        }
        let operands = [a, b].map(|words| Operand::new(words, pitch, false));
        let bits = product_bits(operands);
        // The limbs of a coefficient over the integers, with its sign.
        let (is_reduced, limbs) = (bits < self.bits, (bits / 64 + 1) as usize);
        let division = self.space.program.prices.division(limbs, self.bits.div_ceil(64) as usize);
        let layout = choice::choose(
            &self.space,
            operands,
            out.len(),
            if is_reduced { 0.0 } else { division },
        );
        if !is_reduced && layout.is_none_or(|layout| layout.ranks() > 1) {
            self.divisor.expect(len);
        }

        let Some(layout) = layout else {
            let mut integers = zeros(len * limbs)?;
            schoolbook::multiply(&mut self.space, operands, &mut integers, limbs)?;
            return reduce(&self.divisor, (&integers, limbs), out, &mut self.space.scratch);
        };
        let residues = multimodular::multiply(&mut self.space, operands, layout)?;
        if is_reduced {
            residues.share(out, |range, out| residues.integers(range, out));
        } else if layout.ranks() == 1 {
            let modulus = &self.modulus[..(self.bits / 64 + 1) as usize];
            if self.records.0 != layout.primes {
                self.records =
                    (layout.primes, tables::reduced_limbs(layout.primes, modulus, &self.divisor));
            }
            residues.share(out, |range, out| {
                residues.remainders(range, (&self.records.1, modulus), out)
            });
        } else {
            return reduce_in_batches(&residues, &self.divisor, [limbs, pitch], out);
        }
        Ok(())
    }
}

/// Writes the remainders of numbers of so many limbs.
fn reduce(
    divisor: &WideModulus,
    (integers, limbs): (&[u64], usize),
    out: &mut [u64],
    scratch: &mut Vec<u64>,
) -> Result<(), Error> {
    let pitch = out.len() / (integers.len() / limbs);
    let mut pairs = integers.chunks_exact(limbs).zip(out.chunks_exact_mut(pitch));
    pairs.try_for_each(|(number, out)| divisor.remainder(number, out, scratch))
}

/// Takes the coefficients from their residues to so many limbs, and those to remainders that are `pitch` apart.
fn reduce_in_batches(
    residues: &ResidueRows,
    divisor: &WideModulus,
    [limbs, pitch]: [usize; 2],
    out: &mut [u64],
) -> Result<(), Error> {
    let (failure, batch) = (OnceBox::new(), batch(limbs));
    residues.share(out, |range, out| {
        let outcome = zeros(range.len().min(batch) * limbs).and_then(|mut integers| {
            let mut scratch = Vec::new();
            out.chunks_mut(batch * pitch).zip(range.step_by(batch)).try_for_each(|(out, first)| {
                let count = out.len() / pitch;
                residues.integers(first..first + count, &mut integers[..count * limbs]);
                reduce(divisor, (&integers[..count * limbs], limbs), out, &mut scratch)
            })
        });
        if let Err(error) = outcome {
            failure.get_or_init(|| Box::new(error));
        }
    });
    failure.get().cloned().map_or(Ok(()), Err)
}

impl fmt::Debug for ModMultiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ModMultiplier(modulus = {:?})", self.modulus())
    }
}

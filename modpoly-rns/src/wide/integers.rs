//! Products over the integers.

use super::operand::{Operand, product_len};
use super::{Workspace, choice, multimodular, options, schoolbook};
use crate::Error;
use crate::error::{check_output, zeros};
use alloc::vec::Vec;
use core::fmt;

/// The linear product of two polynomials over the integers.
///
/// A coefficient is in two's complement, low limb first. Those of the operands have `a_limbs` and `b_limbs` limbs, and
/// those of the result `a_limbs + b_limbs + 1`. The result may have up to [`modpoly::MAX_LEN`] limbs in all. The time
/// depends on the sizes that the values really have.
///
/// ```
/// // (1 - x) (1 + x)
/// let minus_one = u64::MAX;
/// let c = modpoly_rns::mul_integers(&[1, minus_one], 1, &[1, 1], 1)?;
/// assert_eq!(c, [[1, 0, 0], [0; 3], [minus_one; 3]].concat());
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
pub fn mul_integers(
    a: &[u64],
    a_limbs: usize,
    b: &[u64],
    b_limbs: usize,
) -> Result<Vec<u64>, Error> {
    IntegerMultiplier { space: Workspace::new(false) }.mul(a, a_limbs, b, b_limbs)
}

/// [`mul_integers`] for many calls: it keeps its working memory and its tables of roots.
///
/// ```
/// let mut k = modpoly_rns::IntegerMultiplier::new();
/// let mut out = [0; 3];
/// k.mul_into(&[1 << 62], 1, &[8], 1, &mut out)?;
/// assert_eq!(out, [0, 2, 0]);
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
#[derive(Clone)]
pub struct IntegerMultiplier {
    space: Workspace,
}

impl IntegerMultiplier {
    /// One that holds nothing yet.
    pub fn new() -> Self {
        Self { space: Workspace::new(true) }
    }

    options!();

    /// See [`mul_integers`].
    pub fn mul(
        &mut self,
        a: &[u64],
        a_limbs: usize,
        b: &[u64],
        b_limbs: usize,
    ) -> Result<Vec<u64>, Error> {
        let mut out = zeros(result_len([(a, a_limbs), (b, b_limbs)])?)?;
        self.mul_into(a, a_limbs, b, b_limbs, &mut out).map(|()| out)
    }

    /// Writes the product to `out`, which must have its length.
    pub fn mul_into(
        &mut self,
        a: &[u64],
        a_limbs: usize,
        b: &[u64],
        b_limbs: usize,
        out: &mut [u64],
    ) -> Result<(), Error> {
        check_output(out, result_len([(a, a_limbs), (b, b_limbs)])?)?;
        if out.is_empty() {
            return Ok(());
        }
        let operands = [Operand::new(a, a_limbs, true), Operand::new(b, b_limbs, true)];
        let Some(layout) = choice::choose(&self.space, operands, out.len(), 0.0) else {
            return schoolbook::multiply(&mut self.space, operands, out, a_limbs + b_limbs + 1);
        };
        let residues = multimodular::multiply(&mut self.space, operands, layout)?;
        residues.share(out, |range, out| residues.integers(range, out));
        Ok(())
    }
}

/// The words of the result.
fn result_len(operands: [(&[u64], usize); 2]) -> Result<usize, Error> {
    product_len(operands)
        .map(|len| if len == 0 { 0 } else { len * (operands[0].1 + operands[1].1 + 1) })
}

impl Default for IntegerMultiplier {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for IntegerMultiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("IntegerMultiplier")
    }
}

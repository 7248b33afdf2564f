//! An operand that is transformed once and multiplied many times.

use crate::Word;
use crate::memory::Aligned;
use crate::method::Transformed;
use alloc::vec::Vec;

/// An operand with its transform, from [`Multiplier::prepare`](crate::Multiplier::prepare).
///
/// It belongs to the kernels and plans that have the same modulus, length, kind and rule tree.
///
/// ```
/// let k = modpoly::conv!(tft, L = 256, prime = 12289);
/// let b = k.prepare(&[1, 1])?;
/// assert_eq!(b.coefficients(), [1, 1]);
/// assert_eq!(k.mul_prepared(&[1, 2], &b)?, [1, 3, 2]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct Prepared<W: Word> {
    /// Short products go by definition, and need these.
    pub(crate) coefficients: Vec<W>,
    pub(crate) spectrum: Aligned<W>,
    pub(crate) owner: u64,
}

impl<W: Word> Prepared<W> {
    /// The operand, as it was given.
    pub fn coefficients(&self) -> &[W] {
        &self.coefficients
    }

    pub(crate) fn transformed(&self) -> Transformed<'_, W> {
        Transformed { coefficients: &self.coefficients, spectrum: &self.spectrum }
    }
}

impl<W: Word> core::fmt::Debug for Prepared<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Prepared").field("len", &self.coefficients.len()).finish_non_exhaustive()
    }
}

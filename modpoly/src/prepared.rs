//! An operand that is transformed once and multiplied many times.

use crate::Word;
use crate::memory::{Aligned, Storage};
use crate::method::Transformed;

/// An operand with its transform, from [`Multiplier::prepare`](crate::Multiplier::prepare).
///
/// It belongs to the kernel or plan that made it, and to any that is made from the same arguments in the
/// same way. Another may refuse it with [`Error::ForeignPrepared`](crate::Error::ForeignPrepared), even
/// one that prints the same plan: the transform also depends on the instruction set, and on whether a
/// macro or a `Plan` computes it.
///
/// It reserves memory for the longest operand, and touches only what its own operand needs. So
/// does a clone. With the `zeroize` feature it is wiped when it is dropped.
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
    /// Products that go by schoolbook, or that are too long for the spectrum, need these.
    pub(crate) coefficients: Storage<W>,
    pub(crate) spectrum: Aligned<W>,
    /// See [`Transformed::size`].
    pub(crate) size: usize,
    pub(crate) owner: [u64; 3],
}

impl<W: Word> Prepared<W> {
    /// The operand, as it was given.
    pub fn coefficients(&self) -> &[W] {
        &self.coefficients
    }

    pub(crate) fn transformed(&self) -> Transformed<'_, W> {
        Transformed { coefficients: &self.coefficients, spectrum: &self.spectrum, size: self.size }
    }

    /// Makes it the empty operand, which needs no spectrum.
    pub(crate) fn clear(&mut self) {
        self.coefficients.truncate(0);
        self.size = 0;
    }
}

/// Wipes the operand and its transform. What remains is the empty operand, which
/// [`prepare_into`](crate::Multiplier::prepare_into) can replace.
#[cfg(feature = "zeroize")]
impl<W: Word> zeroize::Zeroize for Prepared<W> {
    fn zeroize(&mut self) {
        self.clear();
        self.spectrum.reuse(0);
    }
}

#[cfg(feature = "zeroize")]
impl<W: Word> zeroize::ZeroizeOnDrop for Prepared<W> {}

impl<W: Word> core::fmt::Debug for Prepared<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Prepared").field("len", &self.coefficients.len()).finish_non_exhaustive()
    }
}

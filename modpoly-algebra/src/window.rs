//! Parts of products. `modpoly` chooses how to multiply.

use crate::error::Error;
use crate::memory::{truncated, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;

/// The longest window that waits on the stack.
pub(crate) const SHORT_WINDOW: usize = 64;

impl<W: Word> PolyRing<W> {
    /// The first `len` coefficients of a product. The same slice twice is a square.
    pub(crate) fn low_product(&self, a: &[W], b: &[W], len: usize) -> Result<Vec<W>, Error> {
        let (a, b) = (truncated(a, len), truncated(b, len));
        Ok(if len + 1 == a.len() + b.len() && !a.is_empty() && !b.is_empty() {
            modpoly::mul(a, b, self.modulus())
        } else {
            modpoly::mul_low(a, b, len, self.modulus())
        }?)
    }

    /// Writes the coefficients of a product from degree `from` on.
    pub(crate) fn window(
        &self,
        [a, b]: [&[W]; 2],
        from: usize,
        out: &mut [W],
    ) -> Result<(), Error> {
        Ok(modpoly::mul_window_into(a, b, from, self.modulus(), out)?)
    }

    /// Adds that window to `sums`.
    pub(crate) fn add_window(
        &self,
        operands: [&[W]; 2],
        from: usize,
        sums: &mut [W],
    ) -> Result<(), Error> {
        with_room(sums.len(), |terms| {
            self.window(operands, from, terms).map(|()| self.residues.add_to(sums, terms))
        })
    }

    /// Subtracts that window from `sums`.
    pub(crate) fn sub_window(
        &self,
        operands: [&[W]; 2],
        from: usize,
        sums: &mut [W],
    ) -> Result<(), Error> {
        with_room(sums.len(), |terms| {
            self.window(operands, from, terms).map(|()| self.residues.sub_from(sums, terms))
        })
    }

    /// Multiplies `y` by a factor, as series.
    pub(crate) fn mul_series_by(&self, y: &mut [W], factor: &[W]) -> Result<(), Error> {
        with_room(y.len(), |product| {
            self.window([y, factor], 0, product).map(|()| y.copy_from_slice(product))
        })
    }
}

/// Lends `work` so many words.
#[inline]
fn with_room<W: Word>(
    len: usize,
    work: impl FnOnce(&mut [W]) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut stack, mut heap) = ([W::default(); SHORT_WINDOW], Vec::new());
    if len > SHORT_WINDOW {
        heap = zeros(len)?;
    }
    work(stack.get_mut(..len).unwrap_or(&mut heap))
}

//! The truncated transform and its inverse, exact at every length.

use super::{TransformRecipe, common_methods};
use crate::engine::{Engine, Transform};
use crate::memory::Storage;
use crate::program::Program;
use crate::{Error, Kind, Word};
use modpoly_core::Operation;

/// The truncated transform of length `L` and its inverse, from [`moddft!(tft, ...)`](crate::moddft).
///
/// Each call allocates one working buffer. It fails if a length is past `L` or memory runs out.
///
/// ```
/// let t = modpoly::moddft!(tft, L = 8, prime = 17);
/// let mut y = [0; 3];
/// t.forward(&[1, 2, 3], &mut y)?;
/// assert_eq!(y[..2], [6, 2]); // the values at 1 and -1
/// t.inverse(&mut y)?;
/// assert_eq!(y, [1, 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub struct TruncatedTransformer<W: Word> {
    recipe: TransformRecipe,
    engine: Engine<W>,
}

common_methods!(TruncatedTransformer, Kind::Tft);

impl<W: Word> TruncatedTransformer<W> {
    /// Fills `y` with the first values of the transform of `x`, in bit-reversed order.
    pub fn forward(&self, x: &[W], y: &mut [W]) -> Result<(), Error> {
        self.transform(Operation::Forward, Some(x), y)
    }

    /// Replaces such values with the polynomial of as many coefficients that has them.
    pub fn inverse(&self, y: &mut [W]) -> Result<(), Error> {
        self.transform(Operation::Inverse, None, y)
    }

    fn transform(
        &self,
        operation: Operation,
        input: Option<&[W]>,
        out: &mut [W],
    ) -> Result<(), Error> {
        let (len, max) = (out.len().max(input.map_or(0, <[W]>::len)), self.recipe.len);
        if len > max {
            return Err(Error::OperandTooLong { len, max });
        }
        if out.is_empty() {
            return Ok(());
        }
        let transform =
            Transform { operation, input, out, natural: false, threads: self.recipe.threads };
        // SAFETY: the engine is for truncated transforms, and the lengths were just checked.
        unsafe { W::run_transform(&self.engine, transform, &mut Storage::reserved(0)?) }
    }
}

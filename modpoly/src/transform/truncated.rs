//! The truncated transform and its inverse, exact at every length.

use super::common_methods;
use crate::domain::{Backend, Request, Transforms};
use crate::engine::Engine;
use crate::program::Program;
use crate::{Error, Kind, Multiplier, Word};
use modpoly_core::Domain;

/// The truncated transform of length `L` and its inverse, from [`moddft!(tft, ...)`](crate::moddft)
/// or a [`TruncatedTransformPlan`](crate::TruncatedTransformPlan).
///
/// Each call allocates one working buffer, unless the kernel is small.
/// It fails if a length is past `L` or memory runs out.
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
#[derive(Clone)]
pub struct TruncatedTransformer<W: Word> {
    pub(super) transforms: Transforms<W>,
    pub(super) plan: &'static str,
}

common_methods!(TruncatedTransformer);

impl<W: Word> TruncatedTransformer<W> {
    /// Fills `y` with the first values of the transform of `x`, in bit-reversed order.
    pub fn forward(&self, x: &[W], y: &mut [W]) -> Result<(), Error> {
        self.transform(Some(x), y)
    }

    /// Replaces such values with the polynomial of as many coefficients that has them.
    pub fn inverse(&self, y: &mut [W]) -> Result<(), Error> {
        self.transform(None, y)
    }

    fn transform(&self, input: Option<&[W]>, out: &mut [W]) -> Result<(), Error> {
        let (len, max) = (out.len().max(input.map_or(0, <[W]>::len)), self.max_len());
        if len > max {
            return Err(Error::OperandTooLong { len, max });
        }
        // SAFETY: the domain is truncated, and the lengths were just checked.
        unsafe { self.run(Request::Truncated(input), out) }
    }
}

//! The interface between the public types, which check lengths, and the ways to multiply.

use crate::memory::zeros;
use crate::threads::ThreadLimit;
use crate::{Error, Word};
use alloc::vec::Vec;

/// An operand with its transform.
#[derive(Clone, Copy)]
pub(crate) struct Transformed<'a, W> {
    pub coefficients: &'a [W],
    pub spectrum: &'a [W],
}

/// The second operand of a product.
#[derive(Clone, Copy)]
pub(crate) enum Right<'a, W> {
    Plain(&'a [W]),
    /// The first operand again.
    Same,
    Prepared(Transformed<'a, W>),
}

/// Two non-empty operands whose product fits the method.
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a, W> {
    pub left: &'a [W],
    pub right: Right<'a, W>,
}

impl<'a, W> Operands<'a, W> {
    pub fn coefficients(&self) -> [&'a [W]; 2] {
        match self.right {
            Right::Plain(coefficients) | Right::Prepared(Transformed { coefficients, .. }) => {
                [self.left, coefficients]
            }
            Right::Same => [self.left; 2],
        }
    }

    pub fn lens(&self) -> [usize; 2] {
        self.coefficients().map(<[W]>::len)
    }
}

/// Pairs of prepared operands, each of which fits the method.
#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a, W> {
    /// At least 1.
    pub count: usize,
    pub get: &'a (dyn Fn(usize) -> [Transformed<'a, W>; 2] + Sync),
}

/// Where a product goes, and what it may use on the way.
pub(crate) struct Room<'a, W> {
    /// As long as the product.
    pub out: &'a mut [W],
    pub scratch: &'a mut [W],
    pub threads: ThreadLimit,
}

/// A way to multiply modulo one modulus, up to one length. Only tables can fail to be allocated,
/// and then the output is untouched.
pub(crate) trait Method<W: Word>: Send + Sync + core::panic::RefUnwindSafe {
    /// The scratch for any operands of up to these lengths.
    fn scratch_len(&self, lens: [usize; 2]) -> usize;

    fn spectrum_len(&self) -> usize;

    /// Builds every table, so that no later call allocates.
    fn build_tables(&self) -> Result<(), Error>;

    fn multiply(&self, operands: Operands<W>, room: Room<W>) -> Result<(), Error>;

    /// The product, of `len` coefficients, in memory of its own.
    fn multiply_new(
        &self,
        operands: Operands<W>,
        len: usize,
        threads: ThreadLimit,
    ) -> Result<Vec<W>, Error> {
        let (mut out, mut scratch) = (zeros(len)?, zeros(self.scratch_len(operands.lens()))?);
        self.multiply(operands, Room { out: &mut out, scratch: &mut scratch, threads })?;
        Ok(out)
    }

    /// `spectrum` starts on a cache line.
    fn prepare(
        &self,
        coefficients: &[W],
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error>;

    /// The sum of the products. The output is as long as the longest.
    fn sum(&self, pairs: Pairs<W>, room: Room<W>) -> Result<(), Error>;
}

//! The interface between the public types, which check lengths, and the methods to multiply.

use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::Storage;
use crate::pair::each;
use crate::threads::ThreadLimit;

/// An operand with its transform.
#[derive(Clone, Copy)]
pub struct Transformed<'a, W> {
    pub coefficients: &'a [W],
    pub spectrum: &'a [W],
    /// The size of that transform, or 0 if there is none. The spectrum of a smaller transform is a
    /// prefix of this one, so it serves every product whose transform has at most this size.
    pub size: usize,
}

/// The second operand of a product.
#[derive(Clone, Copy)]
pub enum Right<'a, W> {
    Plain(&'a [W]),
    /// The first operand again.
    Same,
    Prepared(Transformed<'a, W>),
}

/// Two non-empty operands whose product fits the method.
#[derive(Clone, Copy)]
pub struct Operands<'a, W> {
    pub left: &'a [W],
    pub right: Right<'a, W>,
}

impl<'a, W> Operands<'a, W> {
    /// Notices a square.
    #[cfg(library)]
    pub fn of([left, right]: [&'a [W]; 2]) -> Self {
        Self {
            left,
            right: if core::ptr::eq(left, right) { Right::Same } else { Right::Plain(right) },
        }
    }

    pub fn coefficients(&self) -> [&'a [W]; 2] {
        match self.right {
            Right::Plain(coefficients) | Right::Prepared(Transformed { coefficients, .. }) => {
                [self.left, coefficients]
            }
            Right::Same => [self.left; 2],
        }
    }

    pub fn lens(&self) -> [usize; 2] {
        each(self.coefficients(), <[W]>::len)
    }
}

/// Pairs of non-empty prepared operands, whose spectra serve a product as long as their sum.
#[derive(Clone, Copy)]
pub struct Pairs<'a, W> {
    pub count: usize,
    /// The pair at an index below the count, or `None` if it takes no part in the sum.
    pub get: &'a (dyn Fn(usize) -> Option<[Transformed<'a, W>; 2]> + Sync),
}

impl<'a, W> Pairs<'a, W> {
    pub fn iter(&self) -> impl Iterator<Item = [Transformed<'a, W>; 2]> {
        (0..self.count).filter_map(self.get)
    }
}

/// Where a product goes, and what it may use on the way.
pub struct Workspace<'a, W> {
    /// As long as the product.
    pub out: &'a mut [W],
    pub scratch: &'a mut [W],
    pub threads: ThreadLimit,
}

/// Multiplies modulo one modulus, up to one length. Only tables can fail to be allocated,
/// and then the output is untouched.
pub trait Method<W: Unsigned>: Send + Sync + core::panic::RefUnwindSafe {
    /// The scratch for any operands of up to these lengths.
    fn scratch_len(&self, lens: [usize; 2]) -> usize;

    /// The size of the largest transform, or 0 if every product goes by definition.
    fn max_size(&self) -> usize;

    /// The size of the largest transform whose tables exist, or 0.
    fn built_size(&self) -> usize;

    /// Builds the tables for transforms of up to this size, so that those allocate nothing. Here
    /// and below, a size is [`Self::max_size`] or a smaller power of two.
    fn build_tables(&self, size: usize) -> Result<(), Error>;

    /// The words that an operand of `len` coefficients takes, prepared at this size.
    fn spectrum_len(&self, len: usize, size: usize) -> usize;

    fn multiply(&self, operands: Operands<W>, space: Workspace<W>) -> Result<(), Error>;

    /// The product, of `len` coefficients, in memory of its own.
    fn multiply_new(
        &self,
        operands: Operands<W>,
        len: usize,
        threads: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        let scratch_len = self.scratch_len(operands.lens());
        // SAFETY: a product writes its whole output, and takes nothing from the scratch that it is given.
        let (mut out, mut scratch) =
            unsafe { (Storage::arbitrary(len)?, Storage::arbitrary(scratch_len)?) };
        self.multiply(operands, Workspace { out: &mut out, scratch: &mut scratch, threads })?;
        Ok(out)
    }

    /// Transforms an operand at a size that holds it, or at size 0 not at all. `spectrum` starts
    /// on a cache line.
    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error>;

    /// The sum of the products. The output is at least as long as the longest.
    fn sum(&self, pairs: Pairs<W>, space: Workspace<W>) -> Result<(), Error>;
}

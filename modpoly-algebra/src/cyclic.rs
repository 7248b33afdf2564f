//! Products modulo `x^size - 1`, with operands that are transformed once and used many times.
//!
//! Such a product is half as dear as a whole one. It serves wherever the coefficients that wrap
//! around land on those that are not wanted, or on those that are known.

use crate::error::Error;
use crate::memory::{resized, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::slice::from_ref;
use modpoly::{Plan, Prepared};

/// Below this size a plan multiplies by schoolbook, and gains nothing from a prepared operand.
pub(crate) const LEAST_SIZE: usize = 64;

/// The plan for one size, with the memory for its products.
pub(crate) struct Cyclic<'a, W: Word> {
    pub plan: &'a Plan<W>,
    scratch: Vec<W>,
    product: Vec<W>,
}

impl<'a, W: Word> Cyclic<'a, W> {
    /// The size is the least power of two from `len`.
    pub fn new(ring: &'a PolyRing<W>, len: usize) -> Result<Self, Error> {
        let plan = ring.cyclic_plan(len)?;
        Ok(Self { plan, scratch: plan.try_scratch()?, product: zeros(plan.max_len())? })
    }

    pub fn size(&self) -> usize {
        self.product.len()
    }

    /// Transforms a reduced operand of any length.
    pub fn prepare_wrapped(&self, ring: &PolyRing<W>, f: &[W]) -> Result<Prepared<W>, Error> {
        Ok(self.plan.prepare(&ring.wrapped(f, self.size())?)?)
    }

    /// An operand whose memory `prepare_into` can reuse.
    pub fn spare(&self) -> Result<Prepared<W>, Error> {
        Ok(self.plan.prepare(&[])?)
    }

    pub fn mul(&mut self, a: &[W], b: &Prepared<W>) -> Result<&[W], Error> {
        self.plan.mul_prepared_into(a, b, &mut self.product, &mut self.scratch)?;
        Ok(&self.product)
    }

    pub fn product(&mut self, a: &Prepared<W>, b: &Prepared<W>) -> Result<&[W], Error> {
        self.sum(from_ref(a), from_ref(b))
    }

    /// The sum of `a[i] b[i]`, for one inverse transform.
    pub fn sum(&mut self, a: &[Prepared<W>], b: &[Prepared<W>]) -> Result<&[W], Error> {
        self.plan.sum_of_products_into(a, b, &mut self.product, &mut self.scratch)?;
        Ok(&self.product)
    }
}

impl<W: Word> PolyRing<W> {
    /// A reduced polynomial modulo `x^size - 1`, in at most `size` coefficients.
    pub(crate) fn wrapped<'a>(&self, f: &'a [W], size: usize) -> Result<Cow<'a, [W]>, Error> {
        if f.len() <= size {
            return Ok(Cow::Borrowed(f));
        }
        let mut sum = resized(f, size)?;
        f[size..].chunks(size).for_each(|part| self.residues.add_to(&mut sum, part));
        Ok(Cow::Owned(sum))
    }

    /// The polynomial of `len` coefficients that starts with `constant`, from a cyclic product that is
    /// at most one coefficient too short for it.
    pub(crate) fn unwrapped(
        &self,
        product: &[W],
        constant: W,
        len: usize,
    ) -> Result<Vec<W>, Error> {
        let mut f = resized(product, len)?;
        if len > product.len() {
            (f[0], f[len - 1]) = (constant, self.residues.sub(f[0], constant));
        }
        Ok(f)
    }
}

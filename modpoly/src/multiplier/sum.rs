//! Sums of products of prepared operands.
//!
//! The pairs whose spectra are long enough share one inverse transform. A pair with an operand
//! that was prepared for shorter products is multiplied from its coefficients, and added.

use super::Multiplier;
use crate::memory::Storage;
use crate::method::{Operands, Pairs, Right, Transformed, Workspace, add_to};
use crate::pair::each;
use crate::{Error, Prepared, Word};
use alloc::vec::Vec;

impl<W: Word> Multiplier<W> {
    /// `a[0] * b[0] + a[1] * b[1] + ...`, with one inverse transform: a row of a matrix times a
    /// vector. The sum is as long as the longest product.
    ///
    /// ```
    /// let k = modpoly::conv!(negacyclic, L = 256, prime = 3329);
    /// let row = [k.prepare(&[1, 2])?, k.prepare(&[3])?];
    /// let vector = [k.prepare(&[10])?, k.prepare(&[0, 0, 100])?];
    /// assert_eq!(k.sum_of_products(&row, &vector)?[..4], [10, 20, 300, 0]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn sum_of_products(&self, a: &[Prepared<W>], b: &[Prepared<W>]) -> Result<Vec<W>, Error> {
        let len = self.sum_len(a, b)?;
        let scratch_len = if self.recipe.is_ring() {
            self.scratch_len
        } else {
            // A separate product needs a place of its own before it is added.
            let product = self.separate_pairs(a, b, len).next().map_or(0, |_| len);
            self.method.scratch_len(len + 1).saturating_add(product)
        };
        let (mut out, mut scratch) = (Storage::zeros(len)?, Storage::zeros(scratch_len)?);
        self.sum(
            a,
            b,
            Workspace { out: &mut out, scratch: &mut scratch, threads: self.recipe.threads },
        )?;
        Ok(out.into_vec())
    }

    /// [`sum_of_products`](Self::sum_of_products) in the manner of [`mul_into`](Self::mul_into).
    pub fn sum_of_products_into(
        &self,
        a: &[Prepared<W>],
        b: &[Prepared<W>],
        out: &mut [W],
        scratch: &mut [W],
    ) -> Result<(), Error> {
        self.sum(a, b, self.workspace(self.sum_len(a, b)?, out, scratch)?)
    }

    fn sum_len(&self, a: &[Prepared<W>], b: &[Prepared<W>]) -> Result<usize, Error> {
        if a.len() != b.len() {
            return Err(Error::PairCount { left: a.len(), right: b.len() });
        }
        let least = if self.recipe.is_ring() { self.recipe.len } else { 0 };
        a.iter().zip(b).try_fold(least, |longest, (a, b)| {
            self.check_owner(a).and(self.check_owner(b))?;
            Ok(longest.max(self.product_len(a.coefficients.len(), b.coefficients.len())?))
        })
    }

    fn sum(&self, a: &[Prepared<W>], b: &[Prepared<W>], space: Workspace<W>) -> Result<(), Error> {
        let (len, size) = (space.out.len(), space.out.len().min(self.max_size));
        // In the usual case no pair needs a second look.
        let is_ready =
            |operand: &Prepared<W>| operand.size >= size && !operand.coefficients.is_empty();
        if !a.is_empty() && a.iter().chain(b).all(is_ready) {
            let get = |index: usize| Some([a[index].transformed(), b[index].transformed()]);
            // SAFETY: the operands are this multiplier's, and the output was checked.
            return unsafe { W::sum(&self.method, Pairs { count: a.len(), get: &get }, space) };
        }
        let Workspace { out, scratch, threads } = space;
        let mut separate = self.separate_pairs(a, b, len).peekable();
        if separate.peek().is_some() {
            // Once the output is written, no product may fail for lack of tables.
            self.method.build_tables(len.next_power_of_two())?;
        }
        let get =
            |index: usize| non_empty(&a[index], &b[index]).filter(|pair| self.serves(pair, len));
        let shared = Pairs { count: a.len(), get: &get };
        if shared.iter().next().is_some() {
            // SAFETY: as above.
            unsafe { W::sum(&self.method, shared, Workspace { out, scratch, threads }) }?;
        } else {
            out.fill(W::default());
        }
        separate.try_for_each(|pair| self.add_product(pair, Workspace { out, scratch, threads }))
    }

    /// Whether both spectra serve a sum of this length. In a ring they always do.
    fn serves(&self, pair: &[Transformed<W>; 2], len: usize) -> bool {
        pair.iter().all(|operand| operand.size >= len.min(self.max_size))
    }

    /// The coefficients of the pairs that cannot share the transform of a sum of this length.
    fn separate_pairs<'a>(
        &self,
        a: &'a [Prepared<W>],
        b: &'a [Prepared<W>],
        len: usize,
    ) -> impl Iterator<Item = [&'a [W]; 2]> {
        (a.iter().zip(b).filter_map(|(a, b)| non_empty(a, b)))
            .filter(move |pair| !self.serves(pair, len))
            .map(|pair| each(pair, |operand| operand.coefficients))
    }

    /// Adds a linear product to the output. The scratch must hold the product beside its working
    /// memory; where it cannot, the longer operand goes in halves.
    fn add_product(&self, [a, b]: [&[W]; 2], space: Workspace<W>) -> Result<(), Error> {
        let Workspace { out, scratch, threads } = space;
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let len = a.len() + b.len() - 1;
        if len.saturating_add(self.method.scratch_len(len + 1)) > scratch.len() {
            assert!(long.len() > 1, "the scratch holds a product of single coefficients");
            let (low, high) = long.split_at(long.len() / 2);
            self.add_product([short, low], Workspace { out, scratch, threads })?;
            let out = &mut out[low.len()..];
            return self.add_product([short, high], Workspace { out, scratch, threads });
        }
        let (product, scratch) = scratch.split_at_mut(len);
        let operands = Operands { left: a, right: Right::Plain(b) };
        // SAFETY: the product is a part of one that was checked.
        unsafe {
            W::multiply(&self.method, operands, Workspace { out: product, scratch, threads })
        }?;
        add_to(out, product, self.recipe.modulus);
        Ok(())
    }
}

/// A pair with an empty operand adds nothing to a sum.
fn non_empty<'a, W: Word>(
    a: &'a Prepared<W>,
    b: &'a Prepared<W>,
) -> Option<[Transformed<'a, W>; 2]> {
    let pair = [a.transformed(), b.transformed()];
    pair.iter().all(|operand| !operand.coefficients.is_empty()).then_some(pair)
}

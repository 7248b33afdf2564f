//! The methods for many products: prepared operands and batches.

use super::Multiplier;
use crate::memory::{Aligned, Storage, reserved};
use crate::method::{Operands, Right};
use crate::threads::{PARALLEL_BATCH, Threads};
use crate::{Error, Prepared, Word};
use alloc::vec::Vec;

/// An operand is prepared for transforms up to this many times as long. A longer product is
/// lopsided, and goes by overlap-save, whose transforms are smaller.
const PREPARED_RATIO: usize = 64;
/// A transform of this size is cheap enough to make for any operand.
const LEAST_PREPARED_SIZE: usize = 1 << 16;

impl<W: Word> Multiplier<W> {
    /// Transforms an operand once, for many products.
    ///
    /// In a ring, or with fixed lengths, this costs a forward transform of the greatest length.
    /// Otherwise a short operand pays for its own size: the transform holds 64 times its length
    /// or 2^16 coefficients, whichever is more. It still serves in products of any length.
    pub fn prepare(&self, b: &[W]) -> Result<Prepared<W>, Error> {
        self.check_operand(b)?;
        let mut prepared = Prepared {
            coefficients: Storage::sparse(self.recipe.len)?,
            spectrum: Aligned::sparse(self.spectrum_len)?,
            size: 0,
            owner: self.fingerprint,
        };
        self.prepare_at(b, self.prepared_size(b.len()), &mut prepared)?;
        Ok(prepared)
    }

    /// The words that [`prepare`](Self::prepare) reserves for each operand, apart from their alignment.
    pub fn prepared_len(&self) -> usize {
        self.recipe.len.saturating_add(self.spectrum_len)
    }

    /// Puts another operand in the place of a prepared one, or of its clone. Allocates nothing.
    ///
    /// It transforms no further than the tables reach, so call [`scratch`](Self::scratch) first
    /// if the new operand is much longer: products beyond that reach are right, but no faster than
    /// [`mul`](Self::mul). Only on a multiplier that has seen neither `scratch` nor `prepare` may it
    /// build tables.
    ///
    /// ```
    /// let k = modpoly::conv!(tft, L = 256, prime = 12289);
    /// let (mut b, mut out, mut scratch) = (k.prepare(&[])?, [0; 3], k.scratch());
    /// k.prepare_into(&[3, 4], &mut b)?;
    /// k.mul_prepared_into(&[1, 2], &b, &mut out, &mut scratch)?;
    /// assert_eq!(out, [3, 10, 8]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn prepare_into(&self, b: &[W], prepared: &mut Prepared<W>) -> Result<(), Error> {
        self.check_operand(b)?;
        self.check_owner(prepared)?;
        let mut size = self.prepared_size(b.len());
        // Every `prepare` builds the tables for the size of the empty operand.
        if size > self.prepared_size(0) {
            size = size.min(self.method.built_size());
            size = if size < b.len().max(LEAST_PREPARED_SIZE) { 0 } else { size };
        }
        self.prepare_at(b, size, prepared)
    }

    /// The size of the transform that an operand of this length deserves.
    fn prepared_size(&self, len: usize) -> usize {
        if self.recipe.is_ring() || self.recipe.lens != [None; 2] {
            return self.max_size;
        }
        let size = len.next_power_of_two().saturating_mul(PREPARED_RATIO);
        size.max(LEAST_PREPARED_SIZE).min(self.max_size)
    }

    fn prepare_at(&self, b: &[W], size: usize, prepared: &mut Prepared<W>) -> Result<(), Error> {
        // All that can fail comes first, so that a failure leaves the old operand in place.
        self.method.build_tables(size)?;

        prepared.clear();
        prepared.spectrum.reuse(self.method.spectrum_len(&self.method.engine, b.len(), size));
        // SAFETY: the operand was checked, and the size holds it.
        unsafe { W::prepare(&self.method, b, size, &mut prepared.spectrum, self.recipe.threads) }?;
        prepared.coefficients.extend(b.iter().copied());
        prepared.size = size;
        Ok(())
    }

    /// The product with a [prepared](Self::prepare) operand.
    pub fn mul_prepared(&self, a: &[W], b: &Prepared<W>) -> Result<Vec<W>, Error> {
        self.check_owner(b)?;
        self.new_product(
            Operands { left: a, right: Right::Prepared(b.transformed()) },
            self.recipe.threads,
        )
    }

    /// [`mul_prepared`](Self::mul_prepared) in the manner of [`mul_into`](Self::mul_into).
    pub fn mul_prepared_into(
        &self,
        a: &[W],
        b: &Prepared<W>,
        out: &mut [W],
        scratch: &mut [W],
    ) -> Result<(), Error> {
        self.check_owner(b)?;
        self.product_into(
            Operands { left: a, right: Right::Prepared(b.transformed()) },
            out,
            scratch,
        )
    }

    /// The product of each pair. Threads share the batch, so it pays for small products too.
    ///
    /// ```
    /// let k = modpoly::conv!(tft, L = 16, prime = 17);
    /// assert_eq!(k.mul_batch(&[([1, 1], [1, 1]), ([2, 0], [3, 4])])?, [[1, 2, 1], [6, 8, 0]]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn mul_batch<A, B>(&self, pairs: &[(A, B)]) -> Result<Vec<Vec<W>>, Error>
    where
        A: AsRef<[W]> + Sync,
        B: AsRef<[W]> + Sync,
    {
        // The caller's `as_ref` runs here: in a task, one that used the pool could deadlock.
        let (mut operands, mut work) = (reserved(pairs.len())?, 0usize);
        for (a, b) in pairs.iter().map(|(a, b)| (a.as_ref(), b.as_ref())) {
            work = work.saturating_add(self.product_len(a.len(), b.len())?);
            operands.push(Operands { left: a, right: Right::Plain(b) });
        }
        let mut products = reserved(pairs.len())?;
        products.resize(pairs.len(), Ok(Vec::new()));
        Threads::for_batch(
            self.recipe.threads,
            work >= PARALLEL_BATCH,
            &mut products,
            |first, products, threads| {
                for (product, &operands) in products.iter_mut().zip(&operands[first..]) {
                    *product = self.new_product(operands, threads);
                }
            },
        );
        let mut results = reserved(pairs.len());
        for product in products {
            // After a failure the other products are freed here, so they count as temporaries.
            match (product.map(Storage::from), &mut results) {
                (Ok(product), Ok(results)) => results.push(product.into_vec()),
                (Err(error), Ok(done)) => {
                    done.drain(..).for_each(|product| drop(Storage::from(product)));
                    results = Err(error);
                }
                (_, Err(_)) => {}
            }
        }
        results
    }

    /// A prepared operand may stand on either side.
    fn check_operand(&self, operand: &[W]) -> Result<(), Error> {
        let (len, max) = (operand.len(), self.recipe.len);
        match self.recipe.lens {
            [Some(z1), Some(expected)] if len != z1 && len != expected => {
                Err(Error::InputLength { len, expected })
            }
            _ if len > max => Err(Error::OperandTooLong { len, max }),
            _ => Ok(()),
        }
    }

    pub(super) fn check_owner(&self, prepared: &Prepared<W>) -> Result<(), Error> {
        if prepared.owner == self.fingerprint { Ok(()) } else { Err(Error::ForeignPrepared) }
    }
}

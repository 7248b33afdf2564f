//! The methods for many products: prepared operands, sums and batches.

use super::Multiplier;
use crate::memory::{Aligned, reserved, zeros};
use crate::method::{Operands, Pairs, Right};
use crate::threads::{PARALLEL_BATCH, Threads};
use crate::{Error, Prepared, Word};
use alloc::vec::Vec;

impl<W: Word> Multiplier<W> {
    /// Transforms an operand once, for many products. This costs a forward transform of the
    /// greatest length, however short the operand is.
    pub fn prepare(&self, b: &[W]) -> Result<Prepared<W>, Error> {
        self.check_operand(b)?;
        let spectrum = Aligned::zeros(self.method.spectrum_len())?;
        let mut prepared = Prepared {
            coefficients: reserved(self.recipe.len)?,
            spectrum,
            owner: self.fingerprint,
        };
        self.prepare_into(b, &mut prepared)?;
        Ok(prepared)
    }

    /// Puts another operand in the place of a prepared one. Allocates nothing.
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
        self.method.prepare(b, &mut prepared.spectrum, self.recipe.threads)?;
        prepared.coefficients.clear();
        prepared.coefficients.extend_from_slice(b);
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
        let mut out = zeros(self.sum_len(a, b)?)?;
        self.sum_of_products_into(a, b, &mut out, &mut zeros(self.scratch_len)?)?;
        Ok(out)
    }

    /// [`sum_of_products`](Self::sum_of_products) in the manner of [`mul_into`](Self::mul_into).
    pub fn sum_of_products_into(
        &self,
        a: &[Prepared<W>],
        b: &[Prepared<W>],
        out: &mut [W],
        scratch: &mut [W],
    ) -> Result<(), Error> {
        let room = self.room(self.sum_len(a, b)?, out, scratch)?;
        if a.is_empty() || room.out.is_empty() {
            room.out.fill(W::default());
            return Ok(());
        }
        self.method.sum(
            Pairs {
                count: a.len(),
                get: &|index| [a[index].transformed(), b[index].transformed()],
            },
            room,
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
        products.into_iter().collect()
    }

    fn sum_len(&self, a: &[Prepared<W>], b: &[Prepared<W>]) -> Result<usize, Error> {
        if a.len() != b.len() {
            return Err(Error::PairCount { left: a.len(), right: b.len() });
        }
        let least = if self.recipe.kind.wraps() { self.recipe.len } else { 0 };
        a.iter().zip(b).try_fold(least, |longest, (a, b)| {
            self.check_owner(a).and(self.check_owner(b))?;
            Ok(longest.max(self.product_len(a.coefficients.len(), b.coefficients.len())?))
        })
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

    fn check_owner(&self, prepared: &Prepared<W>) -> Result<(), Error> {
        let is_own = prepared.owner == self.fingerprint
            && prepared.spectrum.len() == self.method.spectrum_len();
        if is_own { Ok(()) } else { Err(Error::ForeignPrepared) }
    }
}

//! Products of two polynomials, and of many.

use crate::error::Error;
use crate::memory::{check_len, collected, reserved, resized, zeros};
use crate::ring::PolyRing;
use crate::word::{Word, word};
use alloc::vec::Vec;

/// [`modpoly::mul`], within this crate's limit on lengths.
pub(crate) fn mul<W: Word>(a: &[W], b: &[W], modulus: W) -> Result<Vec<W>, Error> {
    if !a.is_empty() && !b.is_empty() {
        check_len(a.len() + b.len() - 1)?;
    }
    Ok(modpoly::mul(a, b, modulus)?)
}

impl<W: Word> PolyRing<W> {
    /// The product, as from [`modpoly::mul`]: `a.len() + b.len() - 1` coefficients, or none if an
    /// operand is empty.
    pub fn mul(&self, a: &[W], b: &[W]) -> Result<Vec<W>, Error> {
        mul(a, b, self.modulus())
    }

    /// The product of all factors, which may be slices, arrays or vectors.
    ///
    /// It is as long as repeated calls of [`mul`](Self::mul) would make it. So trailing zeros are
    /// kept, and it is empty if a factor is. The product of no factors is 1.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(100)?;
    /// assert_eq!(r.product(&[vec![1, 1], vec![2], vec![1, 1, 0]])?, [2, 4, 2, 0]);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn product<F: AsRef<[W]>>(&self, factors: &[F]) -> Result<Vec<W>, Error> {
        let mut factors = collected(factors.iter().map(F::as_ref))?;
        if factors.iter().any(|factor| factor.is_empty()) {
            return Ok(Vec::new());
        }
        let len = factors.iter().fold(1usize, |len, factor| len.saturating_add(factor.len() - 1));
        check_len(len)?;

        // Constants would unbalance the tree, and monic linear factors have a faster one.
        let (residues, mut constant, mut roots) = (self.residues, word(1), Vec::new());
        let is_monic_linear = |factor: &[W]| matches!(*factor, [_, leading] if leading == word(1));
        let count = factors.iter().filter(|factor| is_monic_linear(factor)).count();
        if count > 0 {
            roots = reserved(count)?;
        }
        factors.retain(|&factor| {
            if factor.len() == 1 {
                constant = residues.mul(constant, factor[0]);
            } else if is_monic_linear(factor) {
                roots.push(residues.neg(residues.reduce(factor[0].into())));
            }
            factor.len() > 1 && !is_monic_linear(factor)
        });
        let mut first = self.from_roots(&roots)?;
        residues.scale(&mut first, constant);
        if factors.is_empty() {
            return Ok(first);
        }
        if first != [word(1)] {
            let others = self.balanced_product(&factors)?;
            return self.mul(&first, &others);
        }
        self.balanced_product(&factors)
    }

    /// For one or more factors, of two or more coefficients each.
    fn balanced_product(&self, factors: &[&[W]]) -> Result<Vec<W>, Error> {
        if let [factor] = factors {
            return resized(&self.reduced(factor)?, factor.len());
        }
        let mut degree = 0;
        let degrees = collected((0..factors.len() + 1).map(|index| {
            degree += index.checked_sub(1).map_or(0, |last| factors[last].len() - 1);
            degree
        }))?;
        // Each product in the tree fits where its factors would, side by side.
        let room = degree + factors.len();
        let (mut product, mut spare) = (zeros(room)?, zeros(room)?);
        self.multiply_halves(factors, &degrees, &mut product, &mut spare)?;
        product.truncate(degree + 1);
        Ok(product)
    }

    /// Writes the product to the start of `out`; a single factor is only copied. `degrees` has the
    /// running sum of the degrees before each factor, and after the last.
    ///
    /// It splits the factors where half of the degree is reached, so a long factor takes part in
    /// few products.
    fn multiply_halves(
        &self,
        factors: &[&[W]],
        degrees: &[usize],
        out: &mut [W],
        spare: &mut [W],
    ) -> Result<(), Error> {
        let (count, first) = (factors.len(), degrees[0]);
        let (degree, modulus) = (degrees[count] - first, self.modulus());
        match factors {
            [factor] => out[..=degree].copy_from_slice(factor),
            [a, b] => modpoly::mul_into(a, b, modulus, &mut out[..=degree])?,
            _ => {
                let middle = degrees.partition_point(|&sum| sum - first < degree / 2);
                let middle = middle.clamp(1, count - 1);
                let left_degree = degrees[middle] - first;
                let (left, right) = spare.split_at_mut(left_degree + middle);
                self.multiply_halves(&factors[..middle], &degrees[..=middle], left, out)?;
                self.multiply_halves(&factors[middle..], &degrees[middle..], right, out)?;
                let (left, right) = (&left[..=left_degree], &right[..=degree - left_degree]);
                modpoly::mul_into(left, right, modulus, &mut out[..=degree])?;
            }
        }
        Ok(())
    }
}

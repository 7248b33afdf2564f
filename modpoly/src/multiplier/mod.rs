//! The methods that every kernel and plan has. All lengths are checked here.

mod build;
mod repeated;
mod sum;

use crate::memory::{Storage, zeros};
use crate::method::{Method, Operands, Recipe, Right, Workspace};
use crate::threads::ThreadLimit;
use crate::{Error, Kind, Word};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Multiplies polynomials of one kind, modulo one modulus, up to one length.
///
/// Every [`conv!`](crate::conv) kernel, [`Conv`](crate::Conv) and [`Plan`](crate::Plan)
/// dereferences to one, so a function that takes `&Multiplier<W>` takes them all.
///
/// ```
/// use modpoly::{Multiplier, Plan, conv};
///
/// fn cube(k: &Multiplier<u32>, a: &[u32]) -> Result<Vec<u32>, modpoly::Error> {
///     k.mul(&k.square(a)?, a)
/// }
/// assert_eq!(cube(&conv!(tft, L = 16, prime = 17), &[1, 1])?, [1, 3, 3, 1]);
/// assert_eq!(cube(&*Plan::new(3, 16)?, &[1, 1])?, [1, 0, 0, 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// A call fails if a length does not fit, or if memory runs out; its output is then untouched.
#[derive(Clone)]
pub struct Multiplier<W: Word> {
    recipe: Recipe,
    method: Method,
    plan: Cow<'static, str>,
    scratch_len: usize,
    /// The size of the method's largest transform.
    max_size: usize,
    /// The words that the longest operand takes, prepared at that size.
    spectrum_len: usize,
    /// Tells this multiplier's prepared operands from those of any other sort.
    fingerprint: [u64; 3],
    /// It holds no words, so its auto traits must not depend on them.
    word: PhantomData<fn() -> W>,
}

impl<W: Word> Multiplier<W> {
    /// The product of `a` and `b`.
    ///
    /// ```
    /// let k = modpoly::conv!(cyclic, L = 4, prime = 17);
    /// assert_eq!(k.mul(&[0, 1], &[1, 2, 3, 4])?, [4, 1, 2, 3]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn mul(&self, a: &[W], b: &[W]) -> Result<Vec<W>, Error> {
        self.new_product(Operands { left: a, right: Right::Plain(b) }, self.recipe.threads)
    }

    /// Writes the product to `out`, which must have its length. Allocates nothing.
    ///
    /// ```
    /// let k = modpoly::conv!(tft, L = 256, prime = 12289);
    /// let (mut out, mut scratch) = ([0; 3], k.scratch());
    /// k.mul_into(&[1, 2], &[3, 4], &mut out, &mut scratch)?;
    /// assert_eq!(out, [3, 10, 8]);
    /// k.square_into(&[1, 2], &mut out, &mut scratch)?;
    /// assert_eq!(out, [1, 4, 4]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn mul_into(
        &self,
        a: &[W],
        b: &[W],
        out: &mut [W],
        scratch: &mut [W],
    ) -> Result<(), Error> {
        self.product_into(Operands { left: a, right: Right::Plain(b) }, out, scratch)
    }

    /// The square of `a`, with one forward transform.
    pub fn square(&self, a: &[W]) -> Result<Vec<W>, Error> {
        self.new_product(Operands { left: a, right: Right::Same }, self.recipe.threads)
    }

    /// [`square`](Self::square) in the manner of [`mul_into`](Self::mul_into).
    pub fn square_into(&self, a: &[W], out: &mut [W], scratch: &mut [W]) -> Result<(), Error> {
        self.product_into(Operands { left: a, right: Right::Same }, out, scratch)
    }

    /// Working memory for the calls that do not allocate. Its contents never matter. This also
    /// builds the tables of roots.
    ///
    /// # Panics
    /// If memory runs out; [`try_scratch`](Self::try_scratch) gives an error instead.
    pub fn scratch(&self) -> Vec<W> {
        self.try_scratch().unwrap_or_else(|error| panic!("{error}"))
    }

    /// The length of what [`scratch`](Self::scratch) gives. Any slice of this length serves, one on
    /// the stack too.
    pub fn scratch_len(&self) -> usize {
        self.scratch_len
    }

    /// [`scratch`](Self::scratch), or an error if memory runs out.
    pub fn try_scratch(&self) -> Result<Vec<W>, Error> {
        let scratch = zeros(self.scratch_len)?;
        self.method.build_tables(self.max_size)?;
        Ok(scratch)
    }

    /// The length of the product of operands of these lengths, or why they do not fit.
    ///
    /// ```
    /// assert_eq!(modpoly::conv!(tft, L = 16, prime = 17).product_len(3, 5), Ok(7));
    /// ```
    #[inline]
    pub fn product_len(&self, a_len: usize, b_len: usize) -> Result<usize, Error> {
        let (Recipe { len: max, lens, .. }, is_ring) = (self.recipe, self.recipe.is_ring());
        // A loop over the two would not be unrolled, and a small ring would notice.
        let check = |len, fixed| match fixed {
            Some(expected) if len != expected => Err(Error::InputLength { len, expected }),
            _ if is_ring && len > max => Err(Error::OperandTooLong { len, max }),
            _ => Ok(()),
        };
        check(a_len, lens[0])?;
        check(b_len, lens[1])?;
        if is_ring { Ok(max) } else { linear_len(a_len, b_len, max) }
    }

    /// The instruction set in use: `scalar`, `sse42`, `avx2`, `avx512`, `neon` or `simd128`.
    pub fn simd(&self) -> &'static str {
        self.method.engine.program.outline.simd.name()
    }

    /// The rule tree in use, as the macros' option `plan` takes it.
    pub fn plan(&self) -> &str {
        &self.plan
    }

    /// The modulus; 0 if it is 2 to the width of the word.
    pub fn modulus(&self) -> W {
        W::truncate(self.recipe.modulus)
    }

    /// The longest product, or the ring's degree.
    pub fn max_len(&self) -> usize {
        self.recipe.len
    }

    /// The kind of product.
    pub fn kind(&self) -> Kind {
        self.recipe.kind
    }

    fn new_product(&self, operands: Operands<W>, threads: ThreadLimit) -> Result<Vec<W>, Error> {
        let [z1, z2] = operands.lens();
        let len = self.product_len(z1, z2)?;
        if z1 == 0 || z2 == 0 {
            zeros(len)
        } else {
            // SAFETY: the lengths were just checked.
            unsafe { W::multiply_new(&self.method, operands, len, threads) }.map(Storage::into_vec)
        }
    }

    fn product_into(
        &self,
        operands: Operands<W>,
        out: &mut [W],
        scratch: &mut [W],
    ) -> Result<(), Error> {
        let [z1, z2] = operands.lens();
        let space = self.workspace(self.product_len(z1, z2)?, out, scratch)?;
        if z1 == 0 || z2 == 0 {
            space.out.fill(W::default());
            return Ok(());
        }
        // SAFETY: the lengths were just checked.
        unsafe { W::multiply(&self.method, operands, space) }
    }

    fn workspace<'a>(
        &self,
        expected: usize,
        out: &'a mut [W],
        scratch: &'a mut [W],
    ) -> Result<Workspace<'a, W>, Error> {
        if out.len() != expected {
            return Err(Error::OutputLength { len: out.len(), expected });
        }
        if scratch.len() < self.scratch_len {
            return Err(Error::ScratchTooShort { len: scratch.len(), needed: self.scratch_len });
        }
        Ok(Workspace { out, scratch, threads: self.recipe.threads })
    }
}

/// The length of a linear product, if it is at most `max`.
#[inline]
pub(crate) fn linear_len(a_len: usize, b_len: usize, max: usize) -> Result<usize, Error> {
    let len = if a_len == 0 || b_len == 0 { 0 } else { (a_len - 1).saturating_add(b_len) };
    if len <= max { Ok(len) } else { Err(Error::ProductTooLong { len, max }) }
}

impl<W: Word> core::fmt::Debug for Multiplier<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Recipe { kind, len, modulus, .. } = self.recipe;
        let modulus = u128::from(modulus.wrapping_sub(1)) + 1;
        write!(f, "Multiplier({kind}, L = {len}, ")?;
        self.recipe.polynomial.map_or(Ok(()), |polynomial| write!(f, "ring = {polynomial}, "))?;
        write!(f, "modulus = {modulus}, simd = {})", self.simd())
    }
}

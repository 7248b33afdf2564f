//! A multiplier for a modulus and a length that are known only at run time.

use crate::method::Recipe;
use crate::{Error, Kind, MAX_LEN, Multiplier, Word};

/// A [`Multiplier`] for any modulus, made at run time. Clones share their tables.
///
/// A prime with the roots of unity is used directly. Any other modulus goes through one to four
/// transform primes. Tables are built as products need them, so a generous length costs no memory
/// until [`scratch`](Multiplier::scratch) is called. Past 2^22, it rules out the fastest transform primes.
///
/// ```
/// let plan = modpoly::Plan::<u32>::new(1_000_000_007, 1 << 20)?;
/// assert_eq!(plan.mul(&[1_000_000_006, 1], &[1, 1])?, [1_000_000_006, 0, 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan<W: Word>(Multiplier<W>);

impl<W: Word> Plan<W> {
    /// For linear products of up to `max_product_len` coefficients, by truncated transforms.
    ///
    /// Fails if the modulus is below 2, or the length is past [`MAX_LEN`].
    pub fn new(modulus: W, max_product_len: usize) -> Result<Self, Error> {
        Self::with_kind(Kind::Tft, modulus, max_product_len)
    }

    /// For products of any kind. A ring may have any degree from 1 to half of [`MAX_LEN`], or
    /// `MAX_LEN` itself. It is about twice as fast as its neighbours if it has a transform of its own
    /// length: a power of two, or for a prime with the roots also 3, 5 or 7 times one from 128.
    ///
    /// ```
    /// use modpoly::{Kind, Plan};
    ///
    /// let ring = Plan::with_kind(Kind::Negacyclic, 10u32, 3)?;
    /// assert_eq!(ring.mul(&[0, 1], &[1, 2, 3])?, [7, 1, 2]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn with_kind(kind: Kind, modulus: W, len: usize) -> Result<Self, Error> {
        Self::of(kind, checked_modulus(modulus)?, len)
    }

    /// For products of any kind modulo 2 to the width of the word. Its
    /// [`modulus`](Multiplier::modulus) is 0.
    ///
    /// ```
    /// use modpoly::{Kind, Plan};
    ///
    /// let ring = Plan::<u32>::wrapping(Kind::Negacyclic, 2)?;
    /// assert_eq!(ring.mul(&[0, 1], &[1 << 31, 3])?, [u32::MAX - 2, 1 << 31]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn wrapping(kind: Kind, len: usize) -> Result<Self, Error> {
        Self::of(kind, 1u64.unbounded_shl(W::WIDTH), len)
    }

    fn of(kind: Kind, modulus: u64, len: usize) -> Result<Self, Error> {
        let max = if kind.wraps() && !len.is_power_of_two() { MAX_LEN / 2 } else { MAX_LEN };
        if len > max {
            return Err(Error::ProductTooLong { len, max });
        }
        if len == 0 && kind.wraps() {
            return Err(Error::EmptyRing);
        }
        Ok(Self(Multiplier::general(Recipe::new(kind, len, modulus))))
    }

    /// This plan on at most so many threads. With 1 it never touches the pool; 0 lifts the
    /// limit.
    ///
    /// ```
    /// let plan = modpoly::Plan::<u64>::new(97, 100)?.with_threads(1);
    /// assert_eq!(plan.square(&[10])?, [3]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.0.limit_threads(threads);
        self
    }
}

pub(crate) fn checked_modulus<W: Word>(modulus: W) -> Result<u64, Error> {
    let modulus = modulus.into();
    if modulus < 2 { Err(Error::ModulusTooSmall { modulus }) } else { Ok(modulus) }
}

impl<W: Word> core::ops::Deref for Plan<W> {
    type Target = Multiplier<W>;

    fn deref(&self) -> &Multiplier<W> {
        &self.0
    }
}

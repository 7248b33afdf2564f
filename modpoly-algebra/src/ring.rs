//! The ring of polynomials: its modulus, and the tables that its calls share.

use crate::error::Error;
use crate::memory::{check_len, collected, trimmed, truncated};
use crate::scalar::{Factorials, Residues};
use crate::thresholds::Thresholds;
use crate::word::{Word, is_zero, word};
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use modpoly::{Kind, Plan};
use once_cell::race::{OnceBool, OnceBox};

/// The polynomials with coefficients modulo an integer.
///
/// It builds tables as calls need them, and keeps them. They take memory in proportion to the
/// longest call so far. Clones share them, and no thread ever waits for another to build one.
///
/// ```
/// let r = modpoly_algebra::PolyRing::<u64>::new((1 << 61) - 1)?;
/// let f = r.interpolate(&[0, 1, 2], &[1, 2, 5])?;
/// assert_eq!(f, [1, 0, 1]);
/// assert_eq!(r.evaluate(&f, &[3, 10])?, [10, 101]);
/// # Ok::<(), modpoly_algebra::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyRing<W: Word> {
    pub(crate) residues: Residues<W>,
    pub(crate) thresholds: Thresholds,
    tables: Arc<Tables<W>>,
}

/// A prime, and the ring modulo its greatest power that divides the modulus.
pub(crate) struct PrimePower<W: Word> {
    pub prime: u64,
    pub ring: PolyRing<W>,
}

/// One item for each power of two, by its exponent.
type BySize<T> = [OnceBox<T>; modpoly::MAX_LEN.ilog2() as usize + 1];

#[derive(Default)]
struct Tables<W: Word> {
    is_field: OnceBool,
    factors: OnceBox<Vec<(W, u32)>>,
    prime_powers: OnceBox<Vec<PrimePower<W>>>,
    factorials: BySize<Factorials<W>>,
    cyclic_plans: BySize<Plan<W>>,
    linear_plans: BySize<Plan<W>>,
}

/// The item for the least power of two that is at least `len`, which `build` makes if need be.
fn by_size<T>(
    items: &BySize<T>,
    len: usize,
    build: impl FnOnce(usize) -> Result<T, Error>,
) -> Result<&T, Error> {
    let size = len.next_power_of_two();
    items[size.ilog2() as usize].get_or_try_init(|| build(size).map(Box::new))
}

impl<W: Word> PolyRing<W> {
    /// The ring for any modulus from 2, prime or not.
    pub fn new(modulus: W) -> Result<Self, Error> {
        let residues = Residues::new(modulus);
        let residues = residues.ok_or(Error::ModulusTooSmall { modulus: modulus.into() })?;
        Ok(Self { residues, thresholds: Thresholds::new(&residues), tables: Arc::default() })
    }

    /// The modulus.
    pub fn modulus(&self) -> W {
        word(self.residues.modulus())
    }

    /// The inverse of a number, which must be a unit.
    ///
    /// ```
    /// let r = modpoly_algebra::PolyRing::<u32>::new(10)?;
    /// assert_eq!(r.inv_scalar(3)?, 7);
    /// assert!(r.inv_scalar(4).is_err());
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn inv_scalar(&self, a: W) -> Result<W, Error> {
        let (a, modulus) = (self.residues.reduce(a.into()), self.residues.modulus());
        self.residues.inverse(a).ok_or(Error::NotUnit { value: a.into(), modulus })
    }

    /// `a^e`, for a number. `a^0` is 1, even if `a` is 0.
    ///
    /// ```
    /// assert_eq!(modpoly_algebra::PolyRing::<u32>::new(1000)?.pow_scalar(2, 10), 24);
    /// # Ok::<(), modpoly_algebra::Error>(())
    /// ```
    pub fn pow_scalar(&self, a: W, e: u64) -> W {
        self.residues.pow(a, e)
    }

    /// Whether the modulus is a prime. That is found without factoring it.
    pub(crate) fn is_field(&self) -> bool {
        self.tables.is_field.get_or_init(|| self.residues.is_prime())
    }

    /// The prime factors of the modulus with their exponents, the least prime first.
    pub(crate) fn factors(&self) -> &[(W, u32)] {
        self.tables.factors.get_or_init(|| Box::new(self.residues.factors()))
    }

    pub(crate) fn least_prime(&self) -> u64 {
        self.factors()[0].0.into()
    }

    /// The rings whose product this one is, by the Chinese remainder theorem.
    pub(crate) fn prime_powers(&self) -> &[PrimePower<W>] {
        let part = |&(prime, exponent): &(W, u32)| {
            let ring = Self::new(word(prime.into().pow(exponent))).expect("a prime is at least 2");
            PrimePower { prime: prime.into(), ring }
        };
        self.tables.prime_powers.get_or_init(|| Box::new(self.factors().iter().map(part).collect()))
    }

    /// The residue that is 1 modulo one of these prime powers, and 0 modulo the others.
    pub(crate) fn idempotent(&self, part: &PrimePower<W>) -> W {
        let part = part.ring.residues;
        let others = self.residues.modulus() / part.modulus();
        word(others * part.inverse(part.reduce(others)).expect("the factors are coprime").into())
    }

    /// Whether every positive number below `len` is a unit.
    pub(crate) fn has_factorials(&self, len: usize) -> bool {
        len as u64 <= self.least_prime()
    }

    /// The words that [`factorials`](Self::factorials) would allocate, or why it would fail.
    pub(crate) fn factorials_room(&self, len: usize) -> Result<u64, Error> {
        let (prime, modulus) = (self.least_prime(), self.residues.modulus());
        if !self.has_factorials(len) {
            return Err(Error::PastCharacteristic { len, prime, modulus });
        }
        let size = len.next_power_of_two();
        let exist = self.tables.factorials[size.ilog2() as usize].get().is_some();
        Ok(if exist { 0 } else { 3 * prime.min(size as u64) })
    }

    /// Tables of at least `len` entries.
    pub(crate) fn factorials(&self, len: usize) -> Result<&Factorials<W>, Error> {
        self.factorials_room(len)?;
        by_size(&self.tables.factorials, len, |size| {
            Factorials::new(&self.residues, self.least_prime().min(size as u64) as usize)
        })
    }

    /// For products modulo `x^size - 1`, where `size` is the least power of two from `len`.
    pub(crate) fn cyclic_plan(&self, len: usize) -> Result<&Plan<W>, Error> {
        let build = |size| Ok(Plan::with_kind(Kind::Cyclic, self.modulus(), size)?);
        by_size(&self.tables.cyclic_plans, len, build)
    }

    /// For whole products of up to `len` coefficients.
    pub(crate) fn linear_plan(&self, len: usize) -> Result<&Plan<W>, Error> {
        by_size(&self.tables.linear_plans, len, |size| Ok(Plan::new(self.modulus(), size)?))
    }

    /// The words of an operand that is prepared for [`cyclic_plan`](Self::cyclic_plan).
    pub(crate) fn prepared_room(&self, len: usize) -> Result<u64, Error> {
        Ok(self.cyclic_plan(len)?.prepared_len() as u64)
    }

    /// The fewest words that a balanced product of `len` coefficients takes. That is half of what a plan
    /// takes for one transform, since small coefficients may need fewer primes, or narrower ones. Modulo 2
    /// it may pack them into bits.
    pub(crate) fn product_room(&self, len: usize) -> Result<u64, Error> {
        let size = len.next_power_of_two().div_ceil(2);
        let spectrum = self.prepared_room(size)? - size as u64;
        Ok(if self.residues.modulus() == 2 { 0 } else { spectrum * len as u64 / size as u64 / 2 })
    }

    /// A caller's words as residues. They are copied only if some are not reduced.
    pub(crate) fn reduced<'a>(&self, words: &'a [W]) -> Result<Cow<'a, [W]>, Error> {
        check_len(words.len())?;
        let modulus = self.modulus();
        // With no early exit, this loop runs on vectors.
        if words.iter().fold(true, |all, &x| all & (x < modulus)) {
            return Ok(Cow::Borrowed(words));
        }
        collected(words.iter().map(|&x| self.residues.reduce(x.into()))).map(Cow::Owned)
    }

    /// A caller's polynomial, reduced and without trailing zeros.
    pub(crate) fn polynomial<'a>(&self, f: &'a [W]) -> Result<Cow<'a, [W]>, Error> {
        let last = f.iter().rposition(|&c| !is_zero(self.residues.reduce(c.into())));
        self.reduced(last.map_or(&[], |degree| &f[..=degree]))
    }

    /// A caller's series as a polynomial of at most `n` coefficients.
    pub(crate) fn series<'a>(&self, f: &'a [W], n: usize) -> Result<Cow<'a, [W]>, Error> {
        check_len(n)?;
        self.polynomial(trimmed(truncated(f, n)))
    }
}

impl<W: Word> core::fmt::Debug for PolyRing<W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "PolyRing(modulus = {})", self.residues.modulus())
    }
}

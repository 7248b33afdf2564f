//! The ring of polynomials: its modulus, and the tables that its calls share.

use crate::error::Error;
use crate::memory::{check_len, collected, trimmed, truncated};
use crate::scalar::{Factorials, PrimePower, Residues, factorize};
use crate::thresholds::Thresholds;
use crate::word::{Word, is_zero, word};
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use modpoly::{Kind, Plan};
use once_cell::race::OnceBox;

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

/// One item for each power of two, by its exponent.
type BySize<T> = [OnceBox<T>; modpoly::MAX_LEN.ilog2() as usize + 1];

#[derive(Default)]
struct Tables<W: Word> {
    factors: OnceBox<Vec<PrimePower>>,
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
        if modulus.into() < 2 {
            return Err(Error::ModulusTooSmall { modulus: modulus.into() });
        }
        let residues = Residues::new(modulus);
        Ok(Self { residues, thresholds: Thresholds::new(&residues), tables: Arc::default() })
    }

    /// The modulus.
    pub fn modulus(&self) -> W {
        word(self.residues.modulus())
    }

    /// The prime powers in the modulus, the least prime first.
    pub(crate) fn factors(&self) -> &[PrimePower] {
        self.tables.factors.get_or_init(|| Box::new(factorize(self.residues.modulus())))
    }

    /// Whether every positive number below `len` is a unit.
    pub(crate) fn has_factorials(&self, len: usize) -> bool {
        len as u64 <= self.factors()[0].prime
    }

    /// Tables of at least `len` entries.
    pub(crate) fn factorials(&self, len: usize) -> Result<&Factorials<W>, Error> {
        let (prime, modulus) = (self.factors()[0].prime, self.residues.modulus());
        if !self.has_factorials(len) {
            return Err(Error::PastCharacteristic { len, prime, modulus });
        }
        by_size(&self.tables.factorials, len, |size| {
            Factorials::new(&self.residues, prime.min(size as u64) as usize)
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

//! Exact changes of basis, with or without a scaling.

use crate::Error;
use crate::digits::{Digits, Linear};
use crate::error::{check_basis, check_modulus, check_output};
use crate::programs::{Entries, Shared, read_only};
use crate::records::{COLUMN_GRAIN, Records, threads};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use modpoly::Kind;
use modpoly_core::records::{MAX_PRIMES, NARROW, WeightedSum};

/// Takes integers from their residues modulo some primes to those modulo other numbers, exactly.
///
/// The residues stand for the integer `v` in `(-Q/2, Q/2)`, where `Q` is the product of the primes. A call takes
/// constant time, and allocates nothing on one thread. Clones share their tables.
///
/// ```
/// use modpoly_rns::Conversion;
///
/// // A row for each prime; the columns are 100 and -1.
/// let a = [100 % 17, 16, 100 % 19, 18];
/// let mut out = [0; 2];
/// Conversion::new(&[17, 19], &[1000])?.apply(&a, &mut out)?;
/// assert_eq!(out, [100, 999]);
/// // 3 v / 19, rounded
/// Conversion::scaling(&[17, 19], &[1000], 3, &[19])?.apply(&a, &mut out)?;
/// assert_eq!(out, [16, 0]);
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
#[derive(Clone)]
pub struct Conversion {
    tables: Arc<Tables>,
    program: &'static Entries,
    threads: usize,
}

struct Tables {
    from: Vec<u64>,
    to: Vec<u64>,
    /// The records of the digits, and then one for each of `to`.
    records: Records,
    digits: usize,
    is_narrow: bool,
    /// The work for one column: the terms of all sums, and one more for each reduction.
    terms: usize,
}

impl Conversion {
    /// The most primes that a conversion starts from.
    pub const MAX_PRIMES: usize = MAX_PRIMES;

    /// Gives `v` modulo each of `to`.
    ///
    /// `from` holds 1 to [`MAX_PRIMES`](Self::MAX_PRIMES) distinct odd primes below 2^62. `to` holds any moduli from
    /// 2 to 2^62, which may be among them.
    pub fn new(from: &[u64], to: &[u64]) -> Result<Self, Error> {
        Self::scaling(from, to, 1, &[])
    }

    /// Gives the integer nearest to `t v / D`, modulo each of `to`. `D` is the product of `dropped`, which are
    /// distinct primes of `from`. It is odd, so there are no ties.
    pub fn scaling(from: &[u64], to: &[u64], t: u64, dropped: &[u64]) -> Result<Self, Error> {
        if from.len() > MAX_PRIMES {
            return Err(Error::TooManyPrimes { count: from.len(), max: MAX_PRIMES });
        }
        check_basis(from)?;
        to.iter().try_for_each(|&modulus| check_modulus(modulus))?;
        if let Some(&prime) = dropped.iter().find(|prime| !from.contains(prime)) {
            return Err(Error::NotInBasis { prime });
        }
        if !dropped.is_empty() {
            check_basis(dropped)?;
        }

        let sums = sums(from, to, t, dropped);
        let digit_terms: usize = sums.iter().map(|sum| sum.digits.weights.len()).sum();
        let tables = Tables {
            from: from.into(),
            to: to.into(),
            records: Records::new(&sums),
            digits: sums.len() - to.len(),
            // A narrow sum has cheaper digits and a dearer reduction.
            is_narrow: digit_terms >= 2 * sums.len()
                && sums.iter().all(|sum| NARROW.contains(&sum.modulus)),
            terms: sums.iter().map(|sum| sum.terms() + 1).sum(),
        };
        Ok(Self { tables: tables.into(), program: Entries::best(), threads: 0 })
    }

    /// This conversion on at most so many threads. With 1 it never touches the pool; 0 lifts the limit.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    #[doc(hidden)]
    pub fn with_program(self, program: &'static Entries) -> Self {
        Self { program, ..self }
    }

    /// The primes that it starts from.
    pub fn source(&self) -> &[u64] {
        &self.tables.from
    }

    /// The moduli that it leads to.
    pub fn target(&self) -> &[u64] {
        &self.tables.to
    }

    /// Converts each column. `a` has a row for each prime, of any one length, and `out` has a row of that length for
    /// each new modulus.
    pub fn apply(&self, a: &[u64], out: &mut [u64]) -> Result<(), Error> {
        let Tables { from, to, records, digits, is_narrow, terms } = &*self.tables;
        if !a.len().is_multiple_of(from.len()) {
            return Err(Error::RaggedRows { len: a.len(), rows: from.len() });
        }
        let (len, out_len) = (a.len() / from.len(), out.len());
        check_output(out, len.saturating_mul(to.len()))?;
        if out.is_empty() {
            return Ok(());
        }
        let out = Shared::new(out);
        threads(self.threads, len, *terms).share(len, COLUMN_GRAIN, |columns| {
            let first = columns.start;
            // SAFETY: both slices have the rows that the records name, and each task has its own columns.
            unsafe {
                (self.program.convert)(
                    read_only(&a[first..]),
                    a.len() - first,
                    out.at(first),
                    out_len - first,
                    to.len(),
                    len,
                    columns.len(),
                    records.at(0),
                    records.record_len,
                    usize::from(*is_narrow),
                    *digits,
                );
            }
        });
        Ok(())
    }
}

/// The sums for the digits, and then one for each of `to`.
///
/// With the dropped primes first, the digits give `v = low + D high`. Let `r` be the balanced remainder of `t v` by `D`.
/// The result is `(t v - r) / D`, which modulo a prime that is kept takes only the digits of `r`. For any other modulus
/// it is `t high + s`, where `s = (t low - r) / D` is at most `(t + 1) / 2`, and so has one or two digits of its own.
fn sums(from: &[u64], to: &[u64], t: u64, dropped: &[u64]) -> Vec<WeightedSum> {
    let kept = Vec::from_iter(from.iter().copied().filter(|prime| !dropped.contains(prime)));
    let ordered = [dropped, &kept].concat();
    let residue = |factor: u64, prime: u64| {
        let row = from.iter().position(|&known| known == prime).expect("the prime is in the basis");
        Linear::of_residue(row, factor, prime)
    };

    let (mut digits, needs_high) =
        (Digits::default(), to.iter().any(|modulus| !kept.contains(modulus)));
    let is_low_the_remainder = t == 1 || dropped.is_empty();
    if !(needs_high && is_low_the_remainder) {
        digits.push(dropped, |index| residue(t, dropped[index]));
    }
    let (low, mut extra_primes) = (digits.0.len(), Vec::new());
    if needs_high {
        digits.push(&ordered, |index| residue(1, ordered[index]));
    }
    let rounded = digits.0.len();
    if needs_high && !is_low_the_remainder {
        let primes = modpoly::primes(NARROW.end.ilog2(), Kind::Cyclic, 2)
            .filter(|prime| !dropped.contains(prime));
        extra_primes.extend(primes.take(if t < NARROW.end / 2 { 1 } else { 2 }));
        digits.push(&extra_primes, |index| {
            Linear::zero(extra_primes[index]).plus(t, low, dropped).above(0, dropped)
        });
    }

    let results = Vec::from_iter(to.iter().map(|&modulus| {
        digits.sum(match kept.contains(&modulus) {
            true => residue(t, modulus).above(0, dropped),
            false => Linear::zero(modulus).plus(t, low + dropped.len(), &kept).plus(
                1,
                rounded,
                &extra_primes,
            ),
        })
    }));
    [digits.0, results].concat()
}

impl fmt::Debug for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Conversion(from = {:?}, to = {:?})", self.source(), self.target())
    }
}

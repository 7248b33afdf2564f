//! Keeps tables between calls, in bounded memory.

use super::{engine, engine_of};
use crate::engine::{Engine, Primes};
use crate::held::Held;
use crate::lazy::Lazy;
use alloc::sync::Arc;
use modpoly_core::Kind;
use modpoly_core::cost::measured::EARNING_LEN;
use modpoly_core::crt::Family;
use modpoly_core::modular::is_prime;

/// Longer products build tables for the one call, and hold one prime's at a time.
const CACHED_LEN: usize = 1 << 22;

/// The engine of a family, for linear products of up to `len` coefficients.
#[inline]
pub(super) fn of_family(family: Family, len: usize) -> Held<Engine> {
    static KEPT: [Lazy<Engine>; Family::ALL.len()] = [const { Lazy::new() }; _];
    if len <= CACHED_LEN {
        return Held::Static(
            KEPT[family as usize].get(|| engine_of(family, (Kind::Tft, CACHED_LEN))),
        );
    }
    Held::Shared(for_one_call(family, len))
}

#[cold]
fn for_one_call(family: Family, len: usize) -> Arc<Engine> {
    let mut engine = engine_of(family, (Kind::Tft, len));
    engine.keeps_tables = false;
    Arc::new(engine)
}

/// An engine for a product of this length on the modulus's own roots, if it has them and they pay.
#[inline]
pub(super) fn own_roots(modulus: u64, len: usize) -> Option<Arc<Engine>> {
    // The library's leaves have a degree of at most 8. This test costs nothing, and most moduli fail it.
    if (len.next_power_of_two() as u64 / 8).max(2) > 1 << (modulus - 1).trailing_zeros() {
        return None;
    }
    #[cfg(feature = "std")]
    if len <= CACHED_LEN {
        return recent::engine(modulus, len).filter(|engine| len <= engine.size);
    }
    (len >= EARNING_LEN && is_prime(modulus))
        .then(|| engine((Kind::Tft, len), Primes::Own(modulus)).map(Arc::new))?
}

#[cfg(feature = "std")]
mod recent {
    use super::{Arc, CACHED_LEN, EARNING_LEN, Engine, Kind, Primes, is_prime};
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::sync::RwLock;

    const MODULI: usize = 8;

    struct Entry {
        modulus: u64,
        /// The engine, unless the modulus is no prime.
        engine: Option<Arc<Engine>>,
        /// The [`CLOCK`] at its latest use.
        used: AtomicUsize,
    }

    /// Nobody waits for this lock: the child of a `fork` may inherit it locked by a thread that it
    /// does not have. Readers do not exclude each other, and a writer only swaps one entry, so a
    /// caller seldom has to do without the cache.
    static RECENT: RwLock<[Option<Entry>; MODULI]> = RwLock::new([const { None }; MODULI]);

    /// Advances when the latest modulus changes, so that calls with one modulus only read it.
    static CLOCK: AtomicUsize = AtomicUsize::new(0);

    fn tick() -> usize {
        CLOCK.fetch_add(1, Relaxed).wrapping_add(1)
    }

    fn find(entries: &[Option<Entry>], modulus: u64) -> Option<&Entry> {
        entries.iter().flatten().find(|entry| entry.modulus == modulus)
    }

    pub(super) fn engine(modulus: u64, len: usize) -> Option<Arc<Engine>> {
        if let Ok(entries) = RECENT.try_read()
            && let Some(entry) = find(&*entries, modulus)
        {
            if entry.used.load(Relaxed) != CLOCK.load(Relaxed) {
                entry.used.store(tick(), Relaxed);
            }
            return entry.engine.clone();
        }
        has_earned_tables(modulus, len).then(|| insert(modulus))?
    }

    /// Counts the coefficients of a modulus that is not kept. Moduli that share a counter reset it
    /// for each other, and threads may lose a count; either only delays the tables.
    fn has_earned_tables(modulus: u64, len: usize) -> bool {
        static COUNTERS: [[AtomicUsize; 2]; 64] =
            [const { [AtomicUsize::new(0), AtomicUsize::new(0)] }; 64];
        let hash = modulus.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let ([owner, count], tag) = (&COUNTERS[(hash >> 58) as usize], (hash >> 26) as usize);
        let total = len + if owner.load(Relaxed) == tag { count.load(Relaxed) } else { 0 };
        owner.store(tag, Relaxed);
        count.store(if total < EARNING_LEN { total } else { 0 }, Relaxed);
        total >= EARNING_LEN
    }

    #[cold]
    fn insert(modulus: u64) -> Option<Arc<Engine>> {
        let mut lens = (0..=CACHED_LEN.ilog2()).rev().filter(|_| modulus != 2).map(|log| 1 << log);
        let made = is_prime(modulus)
            .then(|| lens.find_map(|len| super::engine((Kind::Tft, len), Primes::Own(modulus))));
        let made = made.flatten().map(Arc::new);
        // The entry that is left here is freed after the lock is released.
        let mut spare =
            Some(Entry { modulus, engine: made.clone(), used: AtomicUsize::new(tick()) });
        if let Ok(mut entries) = RECENT.try_write()
            && find(&*entries, modulus).is_none()
        {
            let now = CLOCK.load(Relaxed);
            let age = |entry: &Entry| now.wrapping_sub(entry.used.load(Relaxed));
            let oldest =
                entries.iter_mut().max_by_key(|entry| entry.as_ref().map_or(usize::MAX, age));
            core::mem::swap(oldest.expect("the cache has places"), &mut spare);
        }
        made
    }

    #[cfg(test)]
    mod tests {
        use super::{EARNING_LEN, MODULI, RECENT, find};
        use crate::mul;
        use alloc::vec;

        /// One test, because its parts share the cache.
        #[test]
        fn the_cache_keeps_what_is_in_use_and_nobody_waits_for_it() {
            let is_kept = |modulus| find(&*RECENT.read().unwrap(), modulus).is_some();
            let check_at = |len: usize, m: u64| {
                assert_eq!(
                    mul(&vec![m - 1; len], &vec![m - 2; len], m).unwrap()[len - 1],
                    2 * len as u64
                );
            };
            let (check, prime) = (|m| check_at(EARNING_LEN, m), 998_244_353);
            check_at(EARNING_LEN / 8, prime);
            assert!(!is_kept(prime), "one small product earns no tables");
            (0..4).for_each(|_| check_at(EARNING_LEN / 8, prime));
            assert!(is_kept(prime));
            for other in (1..=2 * MODULI as u64).map(|k| (k << 20) + 1) {
                check(prime);
                check(other);
                assert!(is_kept(prime) && is_kept(other));
            }
            assert!(!is_kept((1 << 20) + 1));

            // A lock that this thread holds stays locked, like one that a child inherits.
            let reading = RECENT.read().unwrap();
            [prime, 2_013_265_921].into_iter().for_each(check);
            drop(reading);
            let writing = RECENT.write().unwrap();
            [prime, 2_013_265_921].into_iter().for_each(check);
            drop(writing);
            assert!(!is_kept(2_013_265_921));
        }
    }
}

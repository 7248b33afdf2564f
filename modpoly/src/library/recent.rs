//! The tables of the moduli that the free functions have met lately.

use super::cache::CACHED_LEN;
use crate::engine::{Engine, Primes};
use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use modpoly_core::Kind;
use modpoly_core::cost::measured::EARNING_LEN;
use modpoly_core::modular::is_prime;
use std::sync::RwLock;

/// A modular algorithm takes turns among dozens of primes, for products of moderate length. Their tables together
/// are as large as those of one modulus for the longest products.
const MODULI: usize = 64;
const MODERATE_LEN: usize = CACHED_LEN / MODULI;

static MODERATE: Cache<MODULI> = Cache::new(MODERATE_LEN);
static LONG: Cache<7> = Cache::new(CACHED_LEN);

/// The engine on a modulus's own roots for products of this length, if it is a prime and has earned its tables.
#[inline]
pub(super) fn engine(modulus: u64, len: usize) -> Option<Arc<Engine>> {
    if len <= MODERATE_LEN { MODERATE.engine(modulus, len) } else { LONG.engine(modulus, len) }
}

struct Entry {
    modulus: u64,
    /// The engine, unless the modulus is no prime.
    engine: Option<Arc<Engine>>,
    /// The cache's clock at its latest use.
    used: AtomicUsize,
}

/// Keeps the `N` moduli that were used last.
struct Cache<const N: usize> {
    /// The longest product.
    len: usize,
    /// Nobody waits for this lock: the child of a `fork` may inherit it locked by a thread that it does not have. Readers
    /// do not exclude each other, and a writer only swaps one entry, so a caller seldom has to do without the cache.
    entries: RwLock<[Option<Entry>; N]>,
    /// Advances when the latest modulus changes, so that calls with one modulus only read it.
    clock: AtomicUsize,
}

/// Entries fill from the start.
fn find(entries: &[Option<Entry>], modulus: u64) -> Option<&Entry> {
    entries.iter().map_while(Option::as_ref).find(|entry| entry.modulus == modulus)
}

impl<const N: usize> Cache<N> {
    const fn new(len: usize) -> Self {
        Self { len, entries: RwLock::new([const { None }; N]), clock: AtomicUsize::new(0) }
    }

    fn tick(&self) -> usize {
        self.clock.fetch_add(1, Relaxed).wrapping_add(1)
    }

    fn engine(&self, modulus: u64, len: usize) -> Option<Arc<Engine>> {
        if let Ok(entries) = self.entries.try_read()
            && let Some(entry) = find(&*entries, modulus)
        {
            if entry.used.load(Relaxed) != self.clock.load(Relaxed) {
                entry.used.store(self.tick(), Relaxed);
            }
            return entry.engine.clone();
        }
        has_earned_tables(modulus, len).then(|| self.insert(modulus))?
    }

    #[cold]
    fn insert(&self, modulus: u64) -> Option<Arc<Engine>> {
        let mut lens = (0..=self.len.ilog2()).rev().filter(|_| modulus != 2).map(|log| 1 << log);
        let made = is_prime(modulus)
            .then(|| lens.find_map(|len| super::engine((Kind::Tft, len), Primes::Own(modulus))));
        let made = made.flatten().map(Arc::new);
        // The entry that is left here is freed after the lock is released.
        let mut spare =
            Some(Entry { modulus, engine: made.clone(), used: AtomicUsize::new(self.tick()) });
        if let Ok(mut entries) = self.entries.try_write()
            && find(&*entries, modulus).is_none()
        {
            let now = self.clock.load(Relaxed);
            let age = |entry: &Entry| now.wrapping_sub(entry.used.load(Relaxed));
            // Of equals this takes the last, and so the first of the empty places.
            let oldest =
                entries.iter_mut().rev().max_by_key(|entry| entry.as_ref().map_or(usize::MAX, age));
            core::mem::swap(oldest.expect("the cache has places"), &mut spare);
        }
        made
    }
}

/// Counts the coefficients of a modulus that is not kept, as long as it comes back so soon that the cache would
/// have kept it. Moduli that share a counter reset it for each other, and threads may lose a count; either only
/// delays the tables.
fn has_earned_tables(modulus: u64, len: usize) -> bool {
    static COUNTERS: [[AtomicUsize; 3]; 256] = [const { [const { AtomicUsize::new(0) }; 3] }; 256];
    /// Advances when the modulus that is counted changes.
    static TURN: AtomicUsize = AtomicUsize::new(0);
    let hash = modulus.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let ([owner, count, seen], tag) = (&COUNTERS[(hash >> 56) as usize], (hash >> 24) as usize);
    let (is_owner, turn) = (owner.load(Relaxed) == tag, TURN.load(Relaxed));
    let absence = turn.wrapping_sub(seen.load(Relaxed));
    let total = len + if is_owner && absence < MODULI { count.load(Relaxed) } else { 0 };
    if !is_owner || absence > 0 {
        TURN.store(turn.wrapping_add(1), Relaxed);
        seen.store(turn.wrapping_add(1), Relaxed);
        owner.store(tag, Relaxed);
    }
    count.store(if total < EARNING_LEN { total } else { 0 }, Relaxed);
    total >= EARNING_LEN
}

#[cfg(test)]
mod tests {
    use super::{EARNING_LEN, LONG, MODERATE, MODERATE_LEN, MODULI, find};
    use crate::mul;
    use alloc::vec;

    /// One test, because its parts share the cache.
    #[test]
    fn the_cache_keeps_what_is_in_use_and_nobody_waits_for_it() {
        let is_kept = |modulus| find(&*MODERATE.entries.read().unwrap(), modulus).is_some();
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

        // Tables would be gone again before their modulus came back.
        let many = || (1..=2 * MODULI as u64).map(|k| (k << 30) + 1);
        (0..5).for_each(|_| many().for_each(|other| check_at(EARNING_LEN / 8, other)));
        assert!(is_kept(prime) && !many().any(is_kept));

        // The tables of a long product do not go among the many.
        check_at(MODERATE_LEN, 469_762_049);
        assert!(
            !is_kept(469_762_049) && find(&*LONG.entries.read().unwrap(), 469_762_049).is_some()
        );

        // A lock that this thread holds stays locked, like one that a child inherits.
        let reading = MODERATE.entries.read().unwrap();
        [prime, 2_013_265_921].into_iter().for_each(check);
        drop(reading);
        let writing = MODERATE.entries.write().unwrap();
        [prime, 2_013_265_921].into_iter().for_each(check);
        drop(writing);
        assert!(!is_kept(2_013_265_921));
    }
}

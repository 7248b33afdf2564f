//! The tables of the moduli that the free functions have met lately.

use crate::engine::{Engine, LEAST_TABLE_SIZE, Primes};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use modpoly_core::Kind;
use modpoly_core::cost::measured::EARNING_LEN;
use modpoly_core::modular::is_prime;
use std::sync::RwLock;

/// A modular algorithm takes turns among dozens of primes.
const MODULI: usize = 64;
/// The bytes that all tables may take, for each coefficient of the longest transform among them.
const BUDGET: usize = 432;

struct Entry {
    modulus: u64,
    /// It answers for products of up to this length, a power of two.
    len: usize,
    /// The engine, unless the modulus is no prime.
    engine: Option<Arc<Engine>>,
    /// The [`CLOCK`] at its latest use.
    used: AtomicUsize,
}

/// Nobody waits for this lock: the child of a `fork` may inherit it locked by a thread that it does not have. Readers
/// do not exclude each other, and a writer only swaps the list, so a caller seldom has to do without the cache.
static RECENT: RwLock<Vec<Arc<Entry>>> = RwLock::new(Vec::new());

/// Advances when the latest modulus changes, so that calls with one modulus only read it.
static CLOCK: AtomicUsize = AtomicUsize::new(0);

fn tick() -> usize {
    CLOCK.fetch_add(1, Relaxed).wrapping_add(1)
}

/// The engine on a modulus's own roots for products of up to this length, or of as much as those allow, if it is a
/// prime and has earned its tables.
pub(super) fn engine(modulus: u64, len: usize) -> Option<Arc<Engine>> {
    if let Ok(entries) = RECENT.try_read()
        && let Some(entry) =
            entries.iter().find(|entry| entry.modulus == modulus && len <= entry.len)
    {
        if entry.used.load(Relaxed) != CLOCK.load(Relaxed) {
            entry.used.store(tick(), Relaxed);
        }
        return entry.engine.clone();
    }
    has_earned_tables(modulus, len).then(|| insert(modulus, len))?
}

#[cold]
fn insert(modulus: u64, len: usize) -> Option<Arc<Engine>> {
    let len = len.next_power_of_two().max(LEAST_TABLE_SIZE);
    let mut lens = (0..=len.ilog2()).rev().filter(|_| modulus != 2).map(|log| 1 << log);
    let made = is_prime(modulus)
        .then(|| lens.find_map(|len| super::engine((Kind::Tft, len), Primes::Own(modulus))));
    let made = made.flatten().map(|engine| Arc::new(engine.with_few_tables()));
    let new =
        Arc::new(Entry { modulus, len, engine: made.clone(), used: AtomicUsize::new(tick()) });
    let Ok(others) = RECENT.try_read().map(|entries| entries.clone()) else { return made };
    let mut entries = within_budget(new, others);
    // The entries that are left out are freed after the lock is released. A racing insertion may be lost.
    if let Ok(mut kept) = RECENT.try_write() {
        core::mem::swap(&mut *kept, &mut entries);
    }
    made
}

/// The new entry, and as many of those of other moduli as there is room for, the latest first.
fn within_budget(new: Arc<Entry>, mut entries: Vec<Arc<Entry>>) -> Vec<Arc<Entry>> {
    let now = CLOCK.load(Relaxed);
    entries.retain(|entry| entry.modulus != new.modulus);
    // Other threads may change the ages meanwhile, so each is read once.
    entries.sort_by_cached_key(|entry| now.wrapping_sub(entry.used.load(Relaxed)) as isize);
    entries.insert(0, new);
    let mut room = BUDGET * entries.iter().map(|entry| entry.len).fold(0, usize::max);
    let mut fits = |entry: &&Arc<Entry>| {
        let bytes = entry.engine.as_ref().map_or(0, |engine| engine.most_table_bytes());
        room.checked_sub(bytes).map(|left| room = left).is_some()
    };
    entries.truncate(entries.iter().take(MODULI).take_while(&mut fits).count());
    entries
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
    use super::{EARNING_LEN, MODULI, RECENT};
    use crate::mul;
    use alloc::vec;

    /// One test, because its parts share the cache.
    #[test]
    fn the_cache_keeps_what_is_in_use_and_nobody_waits_for_it() {
        let is_kept = |modulus| RECENT.read().unwrap().iter().any(|entry| entry.modulus == modulus);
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

//! Keeps tables between calls, in bounded memory.

use super::{Programs, program_for};
use crate::composed::{Composed, Primes};
use crate::engine::Engine;
use crate::lanes::abi::Unsigned;
use crate::lazy::Lazy;
use alloc::sync::Arc;
use modpoly_core::Kind;
use modpoly_core::crt::Family;

/// Longer products build tables for the one call, and hold one prime's at a time.
const CACHED_LEN: usize = 1 << 22;

/// How a linear product is computed.
pub(super) enum LinearMethod<'a, W: Unsigned> {
    Direct(&'a Engine<W>),
    Composed(&'a Composed),
}

/// The wide primes, for linear products of up to `len` coefficients.
pub(crate) fn wide_primes(len: usize) -> Arc<Primes> {
    primes(Family::Wide, len)
}

fn primes(family: Family, len: usize) -> Arc<Primes> {
    static KEPT: [Lazy<Arc<Primes>>; 2] = [const { Lazy::new() }; 2];
    if len <= CACHED_LEN {
        return KEPT[family as usize]
            .get(|| Arc::new(super::primes(family, Kind::Tft, CACHED_LEN)))
            .clone();
    }
    let mut primes = super::primes(family, Kind::Tft, len);
    primes.keeps_tables = false;
    Arc::new(primes)
}

/// The methods for one modulus, up to one length.
struct Methods<W: Unsigned> {
    /// As long as the modulus has roots for, if it is an odd prime.
    direct: Option<Engine<W>>,
    composed: Composed,
}

impl<W: Unsigned> Methods<W> {
    #[cold]
    fn new(programs: Programs<W>, modulus: u64, max_len: usize) -> Arc<Self> {
        let direct = program_for(programs, modulus).map(|program| {
            let mut len = max_len.next_power_of_two();
            while !Engine::can_serve(program, Kind::Tft, len, modulus) {
                len /= 2;
            }
            // SAFETY: the program was chosen for this processor, and serves every linear product.
            unsafe { Engine::for_products(program, Kind::Tft, len, modulus) }
        });
        let primes = primes(Family::for_product(modulus, Kind::Tft, max_len), max_len);
        Arc::new(Self { direct, composed: Composed::new(primes, Kind::Tft, max_len, modulus) })
    }

    fn pick(&self, len: usize) -> LinearMethod<'_, W> {
        match &self.direct {
            Some(engine) if len <= engine.size => LinearMethod::Direct(engine),
            _ => LinearMethod::Composed(&self.composed),
        }
    }
}

/// Gives `work` the method for a product of `len` coefficients.
#[inline]
pub(super) fn with_method<W: Unsigned, T>(
    programs: Programs<W>,
    modulus: u64,
    len: usize,
    work: impl FnOnce(LinearMethod<W>) -> T,
) -> T {
    #[cfg(feature = "std")]
    if len <= CACHED_LEN {
        return recent::with_methods(programs, modulus, len, |methods| work(methods.pick(len)));
    }
    work(Methods::new(programs, modulus, len).pick(len))
}

#[cfg(feature = "std")]
mod recent {
    use super::{CACHED_LEN, Methods, Programs, Unsigned};
    use alloc::boxed::Box;
    use alloc::sync::Arc;
    use core::any::Any;
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::sync::RwLock;

    const MODULI: usize = 8;
    /// A product of up to this length runs under the read lock, which is quicker than sharing its
    /// methods. A longer one would keep new moduli out of the cache for too long.
    const BRIEF_LEN: usize = 1024;

    struct Entry {
        modulus: u64,
        /// The shared [`Methods`] for one type of word.
        methods: Box<dyn Any + Send + Sync>,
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

    fn find<W: Unsigned>(
        entries: &[Option<Entry>],
        modulus: u64,
    ) -> Option<(&Entry, &Arc<Methods<W>>)> {
        (entries.iter().flatten().filter(|entry| entry.modulus == modulus))
            .find_map(|entry| Some((entry, entry.methods.downcast_ref()?)))
    }

    #[inline]
    pub(super) fn with_methods<W: Unsigned, T>(
        programs: Programs<W>,
        modulus: u64,
        len: usize,
        work: impl FnOnce(&Methods<W>) -> T,
    ) -> T {
        let mut shared = None;
        if let Ok(entries) = RECENT.try_read()
            && let Some((entry, methods)) = find(&*entries, modulus)
        {
            if entry.used.load(Relaxed) != CLOCK.load(Relaxed) {
                entry.used.store(tick(), Relaxed);
            }
            if len <= BRIEF_LEN {
                return work(methods);
            }
            shared = Some(methods.clone());
        }
        work(&shared.unwrap_or_else(|| insert(programs, modulus)))
    }

    #[cold]
    fn insert<W: Unsigned>(programs: Programs<W>, modulus: u64) -> Arc<Methods<W>> {
        let made = Methods::new(programs, modulus, CACHED_LEN);
        let methods = Box::new(made.clone());
        // The entry that is left here is freed after the lock is released.
        let mut spare = Some(Entry { modulus, methods, used: AtomicUsize::new(tick()) });
        if let Ok(mut entries) = RECENT.try_write()
            && find::<W>(&*entries, modulus).is_none()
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
        use super::{MODULI, RECENT, find};
        use crate::mul;

        /// One test, because its parts share the cache.
        #[test]
        fn the_cache_keeps_what_is_in_use_and_nobody_waits_for_it() {
            let is_kept = |modulus| find::<u64>(&*RECENT.read().unwrap(), modulus).is_some();
            let check = |m: u64| assert_eq!(mul(&[m - 1, 2], &[3, 4], m).unwrap(), [m - 3, 2, 8]);
            for other in (100..).take(2 * MODULI) {
                check(97);
                check(other);
                assert!(is_kept(97) && is_kept(other));
            }
            assert!(!is_kept(100));

            // A lock that this thread holds stays locked, like one that a child inherits.
            let reading = RECENT.read().unwrap();
            [97, 1000].into_iter().for_each(check);
            drop(reading);
            let writing = RECENT.write().unwrap();
            [97, 1000].into_iter().for_each(check);
            drop(writing);
            assert!(!is_kept(1000));
        }
    }
}

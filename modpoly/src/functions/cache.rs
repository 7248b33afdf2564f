//! Keeps tables between calls, in bounded memory.

use crate::composed::{Composed, Primes};
use crate::engine::Engine;
use crate::kernel::Lazy;
use crate::program::Program;
use crate::{Kind, Word, general};
use alloc::sync::Arc;
use modpoly_core::crt::Family;
use modpoly_core::modular::is_prime;

/// Longer products build tables for the one call, and hold one prime's at a time.
const CACHED_LEN: usize = 1 << 22;

/// How a linear product is computed.
pub(super) enum LinearMethod<W: Word> {
    Direct(Arc<Engine<W>>),
    Composed(Arc<Composed>),
}

/// The wide primes, for linear products of up to `len` coefficients.
#[inline]
pub(super) fn wide_primes(len: usize) -> Arc<Primes> {
    static KEPT: Lazy<Arc<Primes>> = Lazy::new();
    shared(&KEPT, len, general::wide_primes)
}

#[inline]
fn narrow_primes(len: usize) -> Arc<Primes> {
    static KEPT: Lazy<Arc<Primes>> = Lazy::new();
    shared(&KEPT, len, general::narrow_primes)
}

fn shared(
    kept: &Lazy<Arc<Primes>>,
    len: usize,
    make: fn(Kind, usize) -> Arc<Primes>,
) -> Arc<Primes> {
    if len <= CACHED_LEN {
        kept.get(|| make(Kind::Tft, CACHED_LEN)).clone()
    } else {
        let mut primes = make(Kind::Tft, len);
        Arc::get_mut(&mut primes).expect("the primes are new").keeps_tables = false;
        primes
    }
}

/// The methods for one modulus, up to one length.
struct Methods<W: Word> {
    /// As long as the modulus has roots for, if it is an odd prime.
    direct: Option<Arc<Engine<W>>>,
    composed: Arc<Composed>,
}

impl<W: Word> Methods<W> {
    fn new(modulus: u64, max_len: usize) -> Self {
        let direct = (modulus != 2 && is_prime(modulus)).then(|| {
            let (program, mut len) =
                (Program::choose(W::LIBRARY, modulus), max_len.next_power_of_two());
            while !Engine::can_serve(program, Kind::Tft, len, modulus) {
                len /= 2;
            }
            // SAFETY: the program was chosen for this processor, and serves every linear product.
            Arc::new(unsafe { Engine::for_products(program, Kind::Tft, len, modulus) })
        });
        let primes = match Family::for_product(modulus, Kind::Tft, max_len) {
            Family::Narrow => narrow_primes(max_len),
            Family::Wide => wide_primes(max_len),
        };
        Self { direct, composed: Arc::new(Composed::new(primes, Kind::Tft, max_len, modulus)) }
    }

    fn pick(&self, len: usize) -> LinearMethod<W> {
        match &self.direct {
            Some(engine) if len <= engine.size => LinearMethod::Direct(engine.clone()),
            _ => LinearMethod::Composed(self.composed.clone()),
        }
    }
}

/// The method for a product of `len` coefficients.
pub(super) fn method<W: Word>(modulus: u64, len: usize) -> LinearMethod<W> {
    #[cfg(feature = "std")]
    if len <= CACHED_LEN {
        return recent::method(modulus, len);
    }
    Methods::new(modulus, len).pick(len)
}

#[cfg(feature = "std")]
mod recent {
    use super::{CACHED_LEN, LinearMethod, Methods, Word};
    use alloc::boxed::Box;
    use core::any::Any;
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::sync::RwLock;

    const MODULI: usize = 8;

    struct Entry {
        modulus: u64,
        /// The [`Methods`] for one type of word.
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

    fn find<W: Word>(entries: &[Option<Entry>], modulus: u64) -> Option<(&Entry, &Methods<W>)> {
        (entries.iter().flatten().filter(|entry| entry.modulus == modulus))
            .find_map(|entry| Some((entry, entry.methods.downcast_ref()?)))
    }

    pub(super) fn method<W: Word>(modulus: u64, len: usize) -> LinearMethod<W> {
        if let Ok(entries) = RECENT.try_read()
            && let Some((entry, methods)) = find(&*entries, modulus)
        {
            if entry.used.load(Relaxed) != CLOCK.load(Relaxed) {
                entry.used.store(tick(), Relaxed);
            }
            return methods.pick(len);
        }
        let methods = Box::new(Methods::new(modulus, CACHED_LEN));
        let method = methods.pick(len);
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
        method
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

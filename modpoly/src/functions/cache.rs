//! Keeps tables between calls, in bounded memory.

use crate::composed::{Composed, Primes};
use crate::engine::Engine;
use crate::kernel::Lazy;
use crate::program::Program;
use crate::{Kind, Word, general};
use alloc::sync::Arc;
use modpoly_core::crt::Family;
use modpoly_core::modular::is_prime;

/// Longer products build tables for the one call.
const CACHED_LEN: usize = 1 << 22;

/// How a linear product is computed.
pub(super) enum Way<W: Word> {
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
        make(Kind::Tft, len)
    }
}

/// The ways for one modulus, up to one length.
struct Ways<W: Word> {
    /// As long as the modulus has roots for, if it is an odd prime.
    direct: Option<Arc<Engine<W>>>,
    composed: Arc<Composed>,
}

impl<W: Word> Ways<W> {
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

    fn pick(&self, len: usize) -> Way<W> {
        match &self.direct {
            Some(engine) if len <= engine.size => Way::Direct(engine.clone()),
            _ => Way::Composed(self.composed.clone()),
        }
    }
}

/// The way to a product of `len` coefficients.
pub(super) fn way<W: Word>(modulus: u64, len: usize) -> Way<W> {
    #[cfg(feature = "std")]
    if len <= CACHED_LEN {
        return recent::way(modulus, len);
    }
    Ways::new(modulus, len).pick(len)
}

#[cfg(feature = "std")]
mod recent {
    use super::{CACHED_LEN, Way, Ways, Word};
    use alloc::boxed::Box;
    use alloc::vec::Vec;
    use core::any::Any;
    use std::sync::{Mutex, PoisonError};

    const MODULI: usize = 8;

    /// The `Ways` of each modulus, the latest first. No table is built under the lock.
    static RECENT: Mutex<Vec<(u64, Box<dyn Any + Send>)>> = Mutex::new(Vec::new());

    pub(super) fn way<W: Word>(modulus: u64, len: usize) -> Way<W> {
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        match recent.iter().position(|(known, ways)| *known == modulus && ways.is::<Ways<W>>()) {
            Some(place) => recent[..=place].rotate_right(1),
            None => {
                recent.truncate(MODULI - 1);
                recent.insert(0, (modulus, Box::new(Ways::<W>::new(modulus, CACHED_LEN))));
            }
        }
        recent[0].1.downcast_ref::<Ways<W>>().expect("the entry was chosen by its type").pick(len)
    }
}

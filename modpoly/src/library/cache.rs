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
        return super::recent::engine(modulus, len).filter(|engine| len <= engine.size);
    }
    (len >= EARNING_LEN && is_prime(modulus))
        .then(|| engine((Kind::Tft, len), Primes::Own(modulus)).map(Arc::new))?
}

//! The primes that have the roots of unity for a transform.

use modpoly_core::support::{root_order, suitable_below};
use modpoly_core::{Kind, MAX_LEN};

/// The odd primes below `2^bits` whose transform of this kind and length is complete, from the largest
/// down. A complete transform gives single values, not blocks.
///
/// | Kind | `p - 1` is a multiple of |
/// |---|---|
/// | `Cyclic` | `len` |
/// | `Negacyclic` | `2 len` |
/// | `Tft`, `Linear` | `len`, rounded up to a power of two |
///
/// There are none if `bits` is past 64, or if `len` is 0 or past [`MAX_LEN`].
///
/// ```
/// use modpoly::{Kind, primes};
///
/// assert_eq!(Vec::from_iter(primes(14, Kind::Negacyclic, 256)), [15361, 13313, 12289, 11777, 10753, 7681]);
/// assert_eq!(primes(12, Kind::Negacyclic, 256).next(), None);
/// ```
pub fn primes(bits: u32, kind: Kind, len: usize) -> impl Iterator<Item = u64> + Clone {
    if (1..=u64::BITS).contains(&bits) && (1..=MAX_LEN).contains(&len) {
        suitable_below(u64::MAX >> (u64::BITS - bits), root_order(kind, len, 1))
    } else {
        suitable_below(0, 1)
    }
}

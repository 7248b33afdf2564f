//! Finds two points whose difference is no unit: two that are equal modulo a prime factor.

use crate::error::Error;
use crate::memory::{reserved, zeros};
use crate::ring::PolyRing;
use crate::scalar::Residues;
use crate::word::Word;

impl<W: Word> PolyRing<W> {
    /// The error names the first point that has such a partner, and its first partner.
    pub(crate) fn check_differences(&self, points: &[W]) -> Result<(), Error> {
        let mut first = None;
        for &(prime, _) in self.factors() {
            let residues = Residues::new(prime).expect("a prime is at least 2");
            let pair = first_equal_pair(points.iter().map(|&point| residues.reduce(point.into())))?;
            first = first.into_iter().chain(pair).min();
        }
        let Some(indices @ [i, j]) = first else { return Ok(()) };
        let difference = self.residues.sub(points[j], points[i]).into();
        Err(Error::DifferenceNotUnit { indices, difference, modulus: self.residues.modulus() })
    }
}

/// Only values that share their hash can be equal, and only those are sorted. So it takes linear time
/// as a rule, and `n log n` at worst.
fn first_equal_pair<W: Word>(
    values: impl ExactSizeIterator<Item = W> + Clone,
) -> Result<Option<[usize; 2]>, Error> {
    // At least 16 hashes for each value. Each has a bit for "seen" and a bit for "seen again".
    let words = values.len().next_power_of_two().max(2) / 2;
    let place = |value: W| {
        let mixed = value.into().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash =
            (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> (59 - words.ilog2());
        ((hash / 32) as usize, 1u64 << (hash % 32))
    };
    let mut marks = zeros::<u64>(words)?;
    for (word, bit) in values.clone().map(place) {
        marks[word] |= bit | (marks[word] & bit) << 32;
    }
    let is_suspect = |&(value, _): &(W, usize)| {
        let (word, bit) = place(value);
        marks[word] >> 32 & bit != 0
    };
    let suspects = values.zip(0..).filter(is_suspect);
    let mut sorted = reserved(suspects.clone().count())?;
    sorted.extend(suspects);
    sorted.sort_unstable();
    let equal = sorted.array_windows().filter(|[first, second]| first.0 == second.0);
    Ok(equal.map(|[first, second]| [first.1, second.1]).min())
}

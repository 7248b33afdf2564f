//! The primes that leave a primitive the least room, and the most.

use super::contract::{Contract, MAX_CAPACITY};
use modpoly::__private::Reduction;
use modpoly_workspace::oracle::power;
use std::collections::BTreeSet;

/// The primes at both ends of the reduction's range, of each capacity, and of each stretch where `trim`
/// is used.
pub fn at_the_ends(contract: Contract) -> BTreeSet<u64> {
    let (least, greatest) =
        contract.reduction.primes(contract.word_bits).expect("the reduction has this width");
    let count = contract.count();
    // A border lies just above its number.
    let mut borders = vec![i128::from(least) - 1, greatest.into()];
    if contract.is_reduced() {
        // Here a prime first fills a half word, and a sum first overflows a word.
        borders.extend([1 << (contract.word_bits / 2), count / 2]);
    } else {
        borders.extend((2..=MAX_CAPACITY).step_by(2).map(|capacity| count / capacity));
    }
    if contract.has_signed_halves() {
        // From here on, the upper half of a word tells its quotient; and here the lower half of a prime changes its sign.
        borders.extend([1 << 33, 1 << 31, (1 << 62) - (1 << 31)]);
    }
    if contract.reduction == Reduction::Shoup {
        // `trim` serves from the first of these to the second, once they are in that order.
        let stretch = |bits: u32| [(count - 1) / ((count >> bits) + 1), 1 << bits];
        borders.extend((contract.word_bits / 2..contract.word_bits).flat_map(stretch));
    }
    let neighbours = |border: i128| {
        let border = u64::try_from(border).expect("a border fits a word");
        let below = (least..=border.min(greatest)).rev().find(is_prime);
        [below, (border.max(least - 1)..greatest).map(|n| n + 1).find(is_prime)]
    };
    borders.into_iter().flat_map(neighbours).flatten().collect()
}

/// Miller and Rabin's test, with bases that decide every 64-bit number above 1.
fn is_prime(&n: &u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let first = power(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(power(x, 2, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

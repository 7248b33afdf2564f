//! The primes that leave a primitive the least room, and the most.

use super::form::{Form, MAX_CAPACITY};
use modpoly::__private::Multiply;
use modpoly_workspace::oracle::power;
use std::collections::BTreeSet;

/// The primes at both ends of the form's range, of each capacity, and of each stretch where `trim`
/// is used.
pub fn at_the_ends(form: Form) -> BTreeSet<u64> {
    let (least, greatest) = form.multiply.primes(form.word_bits).expect("the form has this width");
    let count = form.count();
    // A border lies just above its number.
    let mut borders = vec![i128::from(least) - 1, greatest.into()];
    if form.is_reduced() {
        // Here a prime first fills a half word, and a sum first overflows a word.
        borders.extend([1 << (form.word_bits / 2), count / 2]);
    } else {
        borders.extend((2..=MAX_CAPACITY).step_by(2).map(|capacity| count / capacity));
    }
    if form.multiply == Multiply::Shoup {
        // `trim` serves from the first of these to the second, once they are in that order.
        let stretch = |bits: u32| [(count - 1) / ((count >> bits) + 1), 1 << bits];
        borders.extend((form.word_bits / 2..form.word_bits).flat_map(stretch));
    }
    let neighbours = |border: i128| {
        let border = u64::try_from(border).expect("a border fits a word");
        let below = (least..=border.min(greatest)).rev().find(is_prime);
        [below, (border.max(least - 1)..greatest).map(|n| n + 1).find(is_prime)]
    };
    let mut primes: BTreeSet<_> = borders.into_iter().flat_map(neighbours).flatten().collect();
    if form.has_signed_halves() {
        // Those that are 1 modulo 2^32 take shorter steps.
        let ending_in_one = |&prime: &u64| {
            (least >> 32..=prime >> 32).rev().map(|high| (high << 32) + 1).find(is_prime)
        };
        primes.extend(primes.clone().iter().filter_map(ending_in_one));
    }
    primes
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

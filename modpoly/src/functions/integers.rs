//! Products over the integers, from the transform primes.
//!
//! The public functions are `#[inline]`, so that only a crate that calls them compiles their passes.

use super::cache;
use crate::composed::{Digits, Residues};
use crate::memory::{LINE_WORDS, reserved, to_line, zeros};
use crate::method::{Method, Operands, Right, Room};
use crate::multiplier::linear_len;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;
use modpoly_core::crt::{Family, MAX_PRIMES};

const PRIMES: [u64; MAX_PRIMES] = Family::Wide.primes();

/// The product modulo 2^64.
///
/// ```
/// assert_eq!(modpoly::mul_wrapping(&[1 << 63, 1], &[2, 3])?, [0, (1 << 63) + 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[inline]
pub fn mul_wrapping(a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
    let mut product = reserved(linear_len(a.len(), b.len(), MAX_LEN)?)?;
    let low_word = |digits: [u64; 4]| {
        digits
            .iter()
            .zip(PRIMES)
            .rev()
            .fold(0u64, |high, (&digit, prime)| high.wrapping_mul(prime).wrapping_add(digit))
    };
    unsigned(a, b, |digits| for_each_number(&digits, |digits| product.push(low_word(digits))))?;
    Ok(product)
}

/// The product of two natural numbers, as `x.len() + y.len()` little-endian limbs.
///
/// ```
/// // (2^64 - 1)^2 = 2^128 - 2^65 + 1
/// assert_eq!(modpoly::mul_limbs(&[u64::MAX], &[u64::MAX])?, [1, u64::MAX - 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[inline]
pub fn mul_limbs(x: &[u64], y: &[u64]) -> Result<Vec<u64>, Error> {
    linear_len(x.len(), y.len(), MAX_LEN)?;
    let mut limbs = reserved(x.len() + y.len())?;
    // A coefficient is below 2^158, so what it carries to the next limb is below 2^95.
    let mut carry = 0u128;
    unsigned(x, y, |digits| {
        for_each_number(&digits, |digits| {
            let (low, high) = number(digits);
            let sum = carry + u128::from(low);
            limbs.push(sum as u64);
            carry = (sum >> 64) + high;
        });
    })?;
    limbs.extend((!limbs.is_empty()).then_some(carry as u64));
    limbs.resize(x.len() + y.len(), 0);
    Ok(limbs)
}

/// The exact product, or [`Error::CoefficientOverflow`] if a coefficient does not fit.
///
/// ```
/// assert_eq!(modpoly::mul_exact(&[i64::MIN, 1], &[-1, 1])?, [1 << 63, -(1 << 63) - 1, 1]);
/// assert!(modpoly::mul_exact(&[i64::MIN; 2], &[i64::MIN; 2]).is_err());
/// # Ok::<(), modpoly::Error>(())
/// ```
#[inline]
pub fn mul_exact(a: &[i64], b: &[i64]) -> Result<Vec<i128>, Error> {
    let mut product = reserved(linear_len(a.len(), b.len(), MAX_LEN)?)?;
    let bounds = [a, b].map(|operand| operand.iter().map(|x| x.unsigned_abs()).max().unwrap_or(0));
    let count = Family::Wide.needed(a.len().min(b.len()) as u64, bounds, true);
    let mut shift = [0; MAX_PRIMES];
    shift[count - 1] = PRIMES[count - 1] / 2;
    let (shift, mut overflow) = (number(shift), None);
    let finish = |digits: Digits| {
        for_each_number(&digits, |digits| {
            // The difference is below 2^158 in magnitude, so its low 192 bits give its sign.
            let (low, high) = number(digits);
            let (low, borrow) = low.overflowing_sub(shift.0);
            let high = high.wrapping_sub(shift.1).wrapping_sub(borrow.into()) as i128;
            if i64::try_from(high).is_err() {
                overflow.get_or_insert(product.len());
            }
            product.push(high << 64 | i128::from(low));
        });
    };
    let mut staging = zeros::<u64>(a.len() + b.len())?;
    let residues = |engine: &dyn Method<u64>, prime: u64, room: Room<u64>| {
        // A multiple of the prime in [2^63, 2^63 + p) takes every negative number to a word.
        let lift = (1u64 << 63).next_multiple_of(prime);
        for (to, &x) in staging.iter_mut().zip(a.iter().chain(b)) {
            *to = (x as u64).wrapping_add(if x < 0 { lift } else { 0 });
        }
        let (left, right) = staging.split_at(a.len());
        engine.multiply(Operands { left, right: Right::Plain(right) }, room)
    };
    by_primes([a.len(), b.len()], count, true, residues, finish)?;
    overflow.map_or(Ok(product), |index| Err(Error::CoefficientOverflow { index }))
}

#[inline]
fn unsigned(a: &[u64], b: &[u64], finish: impl FnMut(Digits)) -> Result<(), Error> {
    let count = Family::Wide.needed(a.len().min(b.len()) as u64, [u64::MAX; 2], false);
    let operands = Operands {
        left: a,
        right: if core::ptr::eq(a, b) { Right::Same } else { Right::Plain(b) },
    };
    by_primes(
        operands.lens(),
        count,
        false,
        |engine, _, room| engine.multiply(operands, room),
        finish,
    )
}

/// Hands the digits of a product to `finish`, in order.
fn by_primes(
    lens: [usize; 2],
    count: usize,
    signed: bool,
    mut product: impl FnMut(&dyn Method<u64>, u64, Room<u64>) -> Result<(), Error>,
    finish: impl FnMut(Digits),
) -> Result<(), Error> {
    let len = linear_len(lens[0], lens[1], MAX_LEN)?;
    if len == 0 {
        return Ok(());
    }
    let primes = cache::wide_primes(len);
    let words = Residues::words_for(count, len).saturating_add(primes.engines[0].scratch_len(lens));
    let mut memory = zeros(words.saturating_add(LINE_WORDS))?;
    let skipped = to_line(memory.as_ptr());
    let (mut residues, scratch) = Residues::take(&mut memory[skipped..], count, len);
    for (index, engine) in primes.engines[..count].iter().enumerate() {
        product(engine, engine.prime, Room { out: residues.row(index), scratch, threads: 0 })?;
    }
    primes.digits_in_order(residues, signed, finish)
}

/// Calls `visit` with the digits of each number; those of unused primes are zero.
#[inline]
fn for_each_number(digits: &Digits, mut visit: impl FnMut([u64; MAX_PRIMES])) {
    match &digits.rows {
        // The usual count has a loop of its own, in which the last digit folds away.
        [first, second, third, []] if !third.is_empty() => {
            first
                .iter()
                .zip(second.iter())
                .zip(third.iter())
                .for_each(|((&v1, &v2), &v3)| visit([v1, v2, v3, 0]));
        }
        rows => (0..rows[0].len()).for_each(|index| {
            visit(core::array::from_fn(|row| rows[row].get(index).copied().unwrap_or(0)))
        }),
    }
}

/// The number with these digits modulo 2^192: its low word, and the two above.
#[inline]
fn number([v1, v2, v3, v4]: [u64; MAX_PRIMES]) -> (u64, u128) {
    let [p1, p2, p3, _] = PRIMES.map(u128::from);
    // Horner's rule. `top` is below 2^100, and each step splits off the low word.
    let top = u128::from(v4) * p3 + u128::from(v3);
    let step = |low: u64, high: u128, prime: u128, digit: u64| {
        let sum = u128::from(low) * prime + u128::from(digit);
        (sum as u64, high.wrapping_mul(prime).wrapping_add(sum >> 64))
    };
    let (low, high) = step(top as u64, top >> 64, p2, v2);
    step(low, high, p1, v1)
}

//! Products over the integers, from the transform primes.

use super::{check_output, deliver};
use crate::composed::{Digits, Finish, Residues};
use crate::engine::Engine;
use crate::library;
use crate::memory::{Aligned, Storage};
use crate::method::{Method, Operands, Right, Workspace};
use crate::multiplier::linear_len;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;
use modpoly_core::crt::{Basis, Family, MAX_PRIMES};
use modpoly_core::scratch::for_rows;

const PRIMES: [u64; MAX_PRIMES] = Family::Wide.primes();

/// The longest operand that is multiplied modulo 2^64 by definition.
const LONGEST_SCALAR: usize = 64;

/// The product modulo 2^64.
///
/// ```
/// assert_eq!(modpoly::mul_wrapping(&[1 << 63, 1], &[2, 3])?, [0, (1 << 63) + 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_wrapping(a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
    let len = linear_len(a.len(), b.len(), MAX_LEN)?;
    if a.len().min(b.len()) <= LONGEST_SCALAR {
        return super::new_window([a, b], 0, 0, len);
    }
    // SAFETY: the first prime's product writes every word.
    let mut product = unsafe { Storage::arbitrary(len)? };
    let low_word = |digits: [u64; 4]| {
        digits
            .iter()
            .zip(PRIMES)
            .rev()
            .fold(0u64, |high, (&digit, prime)| high.wrapping_mul(prime).wrapping_add(digit))
    };
    let finish = |digits: &mut Digits| map_numbers(digits, low_word);
    unsigned(a, b, &mut product, Finish::Shared(&finish, 0))?;
    Ok(product.into_vec())
}

/// [`mul_wrapping`], written to `out`, which must have the product's length.
pub fn mul_wrapping_into(a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
    check_output(out, linear_len(a.len(), b.len(), MAX_LEN)?)?;
    deliver(mul_wrapping(a, b)?, out)
}

/// The exact product, or [`Error::CoefficientOverflow`] if a coefficient does not fit.
///
/// ```
/// assert_eq!(modpoly::mul_exact(&[i64::MIN, 1], &[-1, 1])?, [1 << 63, -(1 << 63) - 1, 1]);
/// assert!(modpoly::mul_exact(&[i64::MIN; 2], &[i64::MIN; 2]).is_err());
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_exact(a: &[i64], b: &[i64]) -> Result<Vec<i128>, Error> {
    let mut product = Storage::reserved(linear_len(a.len(), b.len(), MAX_LEN)?)?;
    let bounds = [a, b].map(|operand| operand.iter().map(|x| x.unsigned_abs()).max().unwrap_or(0));
    let count = Family::Wide.needed(a.len().min(b.len()) as u64, bounds, true);
    let mut bias = [0; MAX_PRIMES];
    bias[count - 1] = PRIMES[count - 1] / 2;
    let (bias, mut overflow) = (number(bias), None);
    let mut finish = |digits: &mut Digits| {
        product.extend((0..digits.rows[0].len()).map(|index| {
            // The difference is below 2^158 in magnitude, so its low 192 bits give its sign.
            let (low, high) = number(digits_at(digits, index));
            let (low, borrow) = low.overflowing_sub(bias.0);
            let high = high.wrapping_sub(bias.1).wrapping_sub(borrow.into()) as i128;
            if i64::try_from(high).is_err() {
                overflow.get_or_insert(digits.offset + index);
            }
            high << 64 | i128::from(low)
        }));
    };
    // SAFETY: each prime first writes every word.
    let mut staging = unsafe { Storage::<u64>::arbitrary(a.len() + b.len())? };
    let residues = |engine: &Engine<u64>, space: Workspace<u64>| {
        // A multiple of the prime in [2^63, 2^63 + p) takes every negative number to a word.
        let lift = (1u64 << 63).next_multiple_of(engine.prime);
        for (to, &x) in staging.iter_mut().zip(a.iter().chain(b)) {
            *to = (x as u64).wrapping_add(if x < 0 { lift } else { 0 });
        }
        let (left, right) = staging.split_at(a.len());
        engine.multiply(Operands { left, right: Right::Plain(right) }, space)
    };
    let basis = Basis { count, signed: true };
    by_primes([a.len(), b.len()], basis, None, residues, Finish::InOrder(&mut finish))?;
    match overflow {
        None => Ok(product.into_vec()),
        Some(index) => Err(Error::CoefficientOverflow { index }),
    }
}

/// [`mul_exact`], written to `out`, which must have the product's length.
pub fn mul_exact_into(a: &[i64], b: &[i64], out: &mut [i128]) -> Result<(), Error> {
    check_output(out, linear_len(a.len(), b.len(), MAX_LEN)?)?;
    deliver(mul_exact(a, b)?, out)
}

/// A product of any words, whose first row of digits is `out`.
pub(super) fn unsigned(a: &[u64], b: &[u64], out: &mut [u64], finish: Finish) -> Result<(), Error> {
    let count = Family::Wide.needed(a.len().min(b.len()) as u64, [u64::MAX; 2], false);
    let operands = Operands::of([a, b]);
    let product = |engine: &Engine<u64>, space: Workspace<u64>| engine.multiply(operands, space);
    by_primes(operands.lens(), Basis { count, signed: false }, Some(out), product, finish)
}

/// Hands the digits of a product to `finish`.
fn by_primes(
    lens: [usize; 2],
    basis: Basis,
    first_row: Option<&mut [u64]>,
    mut product: impl FnMut(&Engine<u64>, Workspace<u64>) -> Result<(), Error>,
    finish: Finish,
) -> Result<(), Error> {
    let len = linear_len(lens[0], lens[1], MAX_LEN)?;
    if len == 0 {
        return Ok(());
    }
    let primes = library::wide_primes(len);
    let rows = for_rows(basis.rows() - usize::from(first_row.is_some()), len);
    let words = rows.saturating_add(primes.engines[0].scratch_len(lens));
    // SAFETY: the rows are outputs of products, and the rest is their scratch.
    let mut memory = unsafe { Aligned::arbitrary(words)? };
    let (residues, scratch) = Residues::take(basis, len, first_row, &mut memory);
    primes.multiply(
        residues,
        &mut |_, engine, out| product(engine, Workspace { out, scratch, threads: 0 }),
        finish,
    )
}

/// The digits of one number; those of unused primes are zero.
#[inline]
fn digits_at(digits: &Digits, index: usize) -> [u64; MAX_PRIMES] {
    core::array::from_fn(|row| digits.rows[row].get(index).copied().unwrap_or(0))
}

/// Replaces the first digit of each number with a word made from all its digits, in order.
#[inline]
pub(super) fn map_numbers(digits: &mut Digits, mut word: impl FnMut([u64; MAX_PRIMES]) -> u64) {
    match &mut digits.rows {
        // The usual count has a loop of its own, in which the last digit drops out.
        [first, second, third, []] if !third.is_empty() => {
            for ((v1, &v2), &v3) in first.iter_mut().zip(second.iter()).zip(third.iter()) {
                *v1 = word([*v1, v2, v3, 0]);
            }
        }
        _ => {
            for index in 0..digits.rows[0].len() {
                digits.rows[0][index] = word(digits_at(digits, index));
            }
        }
    }
}

/// The number with these digits modulo 2^192: its low word, and the two above. The first digit
/// may be any word, and the others are below 2^50.
#[inline]
pub(super) fn number([v1, v2, v3, v4]: [u64; MAX_PRIMES]) -> (u64, u128) {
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

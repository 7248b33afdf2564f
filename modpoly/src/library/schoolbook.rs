//! Scalar products by definition, for operands that repay no set-up at all.
//!
//! Unlike the kernels, these look at their operands: small values take narrower sums.

use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::Divisor;

/// A number that no word exceeds, and that is less than twice the greatest.
#[inline]
pub(super) fn bound<W: Unsigned>(words: &[W]) -> u64 {
    words.iter().fold(W::default(), |all, &word| W::truncate(all.into() | word.into())).into()
}

/// Writes `len` coefficients of the product from degree `from` on.
///
/// # Safety
/// They must lie within the product, and `out` must have room.
pub(super) unsafe fn window<W: Unsigned>(
    [a, b]: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: *mut W,
    len: usize,
) {
    let write = |coefficient: &dyn Fn(usize) -> u64, index: usize| {
        // SAFETY: the caller's promise.
        unsafe { out.add(index).write(W::truncate(coefficient(from + index))) }
    };
    let terms = |degree: usize| {
        let (first, end) = ((degree + 1).saturating_sub(b.len()), a.len().min(degree + 1));
        a[first..end]
            .iter()
            .zip(b[degree + 1 - end..degree + 1 - first].iter().rev())
            .map(|(&a, &b)| (a.into(), b.into()))
    };
    let low_word = |degree| {
        terms(degree).fold(0u64, |sum, (a, b): (u64, u64)| sum.wrapping_add(a.wrapping_mul(b)))
    };
    let greatest = modulus.wrapping_sub(1);
    if modulus & greatest == 0 {
        return (0..len).for_each(|index| write(&|degree| low_word(degree) & greatest, index));
    }
    let count = a.len().min(b.len()) as u128;
    let most = (u128::from(bound(a)) * u128::from(bound(b))).checked_mul(count);
    if most.is_some_and(|most| most >> 64 == 0) {
        // Barrett's quotient is short by less than 2, and the remainder no greater than the sum.
        let reciprocal = u128::from(u64::MAX / modulus);
        let reduce = |sum: u64| {
            let rest = sum - ((u128::from(sum) * reciprocal) >> 64) as u64 * modulus;
            rest.min(rest.wrapping_sub(modulus))
        };
        return (0..len).for_each(|index| write(&|degree| reduce(low_word(degree)), index));
    }
    let divisor = Divisor::new(modulus);
    let wide = |degree| {
        terms(degree).fold(0u128, |sum, (a, b)| sum.wrapping_add(u128::from(a) * u128::from(b)))
    };
    match most {
        Some(most) if most >> 64 < modulus.into() => {
            (0..len)
                .for_each(|index| write(&|degree| divisor.narrow_remainder(wide(degree)), index));
        }
        Some(_) => {
            (0..len).for_each(|index| write(&|degree| divisor.wide_remainder(wide(degree)), index))
        }
        None => {
            (0..len).for_each(|index| write(&|degree| divisor.coefficient(a, b, degree), index))
        }
    }
}

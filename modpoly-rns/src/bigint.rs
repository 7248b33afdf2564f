//! The wide products on slices of [`BigInt`] and [`BigUint`].
//!
//! ```
//! use modpoly_rns::bigint::{mul_integers, mul_mod};
//! use num_bigint::{BigInt, BigUint};
//!
//! let a = [BigInt::from(10).pow(30), BigInt::from(-1)];
//! assert_eq!(mul_integers(&a, &a)?[1], -2 * &a[0]);
//! let b = [BigUint::from(10u8).pow(30)];
//! assert_eq!(mul_mod(&b, &b, &(&b[0] + 1u8))?, [BigUint::from(1u8)]);
//! # Ok::<(), modpoly_rns::Error>(())
//! ```

use crate::Error;
use crate::error::zeros;
use crate::steps::sign_of;
use crate::wide::negate;
use alloc::vec::Vec;
use num_bigint::{BigInt, BigUint, Sign};

/// The linear product over the integers. Every coefficient of an operand takes the memory of its largest.
pub fn mul_integers(a: &[BigInt], b: &[BigInt]) -> Result<Vec<BigInt>, Error> {
    let [a_limbs, b_limbs] =
        [a, b].map(|x| (x.iter().map(BigInt::bits).max().unwrap_or(0) / 64 + 1) as usize);
    let write = |number: &BigInt, limbs: &mut [u64]| {
        copy(number.magnitude(), limbs);
        if number.sign() == Sign::Minus {
            negate(limbs);
        }
    };
    let mut product = crate::mul_integers(
        &flat(a, a_limbs, write)?,
        a_limbs,
        &flat(b, b_limbs, write)?,
        b_limbs,
    )?;
    let read = |limbs: &mut [u64]| {
        let is_negative = sign_of(limbs[limbs.len() - 1]) != 0;
        if is_negative {
            negate(limbs);
        }
        BigInt::from_biguint(if is_negative { Sign::Minus } else { Sign::Plus }, natural(limbs))
    };
    Ok(product.chunks_mut(a_limbs + b_limbs + 1).map(read).collect())
}

/// The linear product modulo any number from 2. The operands may be past it.
pub fn mul_mod(a: &[BigUint], b: &[BigUint], modulus: &BigUint) -> Result<Vec<BigUint>, Error> {
    let limbs = modulus.to_u64_digits();
    if modulus.bits() < 2 {
        return Err(Error::ModulusTooSmall { modulus: modulus.bits() });
    }
    let write = |number: &BigUint, limbs: &mut [u64]| match number < modulus {
        true => copy(number, limbs),
        false => copy(&(number % modulus), limbs),
    };
    let product =
        crate::mul_mod(&flat(a, limbs.len(), write)?, &flat(b, limbs.len(), write)?, &limbs)?;
    Ok(product.chunks(limbs.len()).map(natural).collect())
}

/// So many limbs for each number, which `write` fills from zeros.
fn flat<T>(numbers: &[T], limbs: usize, write: impl Fn(&T, &mut [u64])) -> Result<Vec<u64>, Error> {
    if numbers.len().saturating_mul(limbs) > modpoly::MAX_LEN {
        return Err(Error::ProductTooLong { len: numbers.len(), limbs, max: modpoly::MAX_LEN });
    }
    let mut words = zeros(numbers.len() * limbs)?;
    numbers.iter().zip(words.chunks_mut(limbs)).for_each(|(number, limbs)| write(number, limbs));
    Ok(words)
}

fn copy(number: &BigUint, limbs: &mut [u64]) {
    limbs.iter_mut().zip(number.iter_u64_digits()).for_each(|(limb, digit)| *limb = digit);
}

fn natural(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

//! Products of natural numbers.

use super::{check_output, deliver};
use crate::library::{limb_product, multimodular};
use crate::memory::{Storage, zeros};
use crate::method::Operands;
use crate::multiplier::linear_len;
use crate::{Error, MAX_LEN};
use alloc::vec::Vec;
use modpoly_core::crt::Family;
use modpoly_core::{Coefficients, cost};

/// The product of two natural numbers, as `x.len() + y.len()` little-endian limbs.
///
/// ```
/// // (2^64 - 1)^2 = 2^128 - 2^65 + 1
/// assert_eq!(modpoly::mul_limbs(&[u64::MAX], &[u64::MAX])?, [1, u64::MAX - 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub fn mul_limbs(x: &[u64], y: &[u64]) -> Result<Vec<u64>, Error> {
    let len = linear_len(x.len(), y.len(), MAX_LEN)?;
    if !is_short(x, y) {
        return by_transforms(x, y, len);
    }
    let mut limbs = Storage::reserved(len + 1)?;
    // SAFETY: the numbers are short, and the product writes all limbs that were reserved.
    unsafe {
        limb_product(x, y, limbs.as_uninit_ptr());
        limbs.set_len(len + 1);
    }
    Ok(limbs.into_vec())
}

/// [`mul_limbs`], written to `out`, which must have `x.len() + y.len()` limbs. A short number
/// needs no other memory.
pub fn mul_limbs_into(x: &[u64], y: &[u64], out: &mut [u64]) -> Result<(), Error> {
    let len = linear_len(x.len(), y.len(), MAX_LEN)?;
    check_output(out, x.len() + y.len())?;
    if !is_short(x, y) {
        return deliver(by_transforms(x, y, len)?, out);
    }
    // SAFETY: the numbers are short, and the output was just checked.
    unsafe { limb_product(x, y, out.as_mut_ptr()) };
    Ok(())
}

fn is_short(x: &[u64], y: &[u64]) -> bool {
    !x.is_empty() && !y.is_empty() && cost::limbs_are_short(x.len(), y.len())
}

/// For a product of `len` coefficients.
fn by_transforms(x: &[u64], y: &[u64], len: usize) -> Result<Vec<u64>, Error> {
    if len == 0 {
        return zeros(x.len() + y.len());
    }
    let method = multimodular(
        Family::Bits50,
        (Coefficients::Limbs, 0),
        64,
        [x.len(), y.len()],
        [u64::MAX; 2],
    );
    let mut limbs = Storage::<u64>::reserved(len + 3)?;
    let start = limbs.as_uninit_ptr();
    // SAFETY: the result and the three limbs of its carry were just reserved, and the product writes them all.
    unsafe {
        start.add(len).write_bytes(0, 3);
        method.write(Operands::of([x, y]), 0, (start, len))?;
        limbs.set_len(len + 1);
    }
    Ok(limbs.into_vec())
}

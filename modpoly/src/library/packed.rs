//! Kronecker's substitution, for a tiny modulus: the coefficients are the digits of two natural numbers.

use super::limbs::{MAX_SHORT_LIMBS, short_product};
use super::schoolbook::{Window, bound};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::{Storage, convert};

/// The greatest modulus for which a digit holds a useful sum.
pub(super) const MAX_MODULUS: u64 = 64;

const DIGITS_PER_LIMB: usize = 4;

impl<W: Unsigned> Window<'_, W> {
    /// Whether no digit of the product of reduced operands carries into the next.
    pub fn fits_digits(self, modulus: u64) -> bool {
        let short = self.operands[1].len();
        cfg!(target_endian = "little")
            && modulus <= MAX_MODULUS
            && short <= DIGITS_PER_LIMB * MAX_SHORT_LIMBS
            && (modulus - 1).pow(2) * short as u64 <= u16::MAX.into()
    }

    /// # Safety
    /// The window must lie within the product, which [fits](Self::fits_digits), and `out` must have room.
    pub unsafe fn by_digits(self, modulus: u64, out: *mut W) -> Result<(), Error> {
        let [left, right] = self.operands.map(|operand| operand.len().div_ceil(DIGITS_PER_LIMB));
        let mut limbs = Storage::<u64>::zeros(2 * (left + right))?;
        let (operands, product) = limbs.split_at_mut(left + right);
        let (a, b) = operands.split_at_mut(left);
        // Barrett's quotient is short by less than 2. Compilers make vector code of this.
        let (reciprocal, modulus) = ((1 << 16) / modulus as u32, modulus as u16);
        let reduce = |digit: u16| {
            let rest = (digit
                - ((u32::from(digit) * u32::from(reciprocal as u16)) >> 16) as u16 * modulus)
                as i16;
            (if rest < modulus as i16 { rest } else { rest - modulus as i16 }) as u16
        };
        for (operand, limbs) in self.operands.into_iter().zip([&mut *a, b]) {
            let digits = digits(limbs);
            if bound(operand) >> 16 == 0 {
                convert(operand, digits);
                digits.iter_mut().for_each(|digit| *digit = reduce(*digit));
            } else {
                digits
                    .iter_mut()
                    .zip(operand)
                    .for_each(|(to, &x)| *to = (x.into() % u64::from(modulus)) as u16);
            }
        }
        // SAFETY: the caller's promise, and the product has the limbs of both numbers.
        unsafe {
            short_product(a, b, product.as_mut_ptr());
            for (index, &digit) in digits(product)[self.from..][..self.len].iter().enumerate() {
                out.add(index).write(W::truncate(reduce(digit).into()));
            }
        }
        Ok(())
    }
}

fn digits(limbs: &mut [u64]) -> &mut [u16] {
    // SAFETY: a limb is aligned for digits, and every bit pattern is either.
    unsafe {
        core::slice::from_raw_parts_mut(limbs.as_mut_ptr().cast(), limbs.len() * DIGITS_PER_LIMB)
    }
}

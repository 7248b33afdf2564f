//! Brings the operands into the form that the schoolbook program takes.

use super::Workspace;
use super::operand::Operand;
use crate::Error;
use crate::error::grow;
use crate::programs::{read_only, schoolbook};
use crate::steps::{long_products_spare, sign_of, unrolled_limbs};

/// Writes the product as signed numbers of `pitch` limbs, which must hold them.
pub(super) fn multiply(
    space: &mut Workspace,
    operands: [Operand; 2],
    out: &mut [u64],
    pitch: usize,
) -> Result<(), Error> {
    let ([a, b], limbs) = (operands, operands.map(|operand| operand.limbs));
    assert_eq!(out.len(), (a.len + b.len - 1) * pitch);
    let limbs = unrolled_limbs(limbs).map_or(limbs, |padded| [padded; 2]);
    let lens =
        [a.len * (limbs[0] + 1), b.len * (limbs[1] + 1), long_products_spare(limbs[0] + limbs[1])];
    grow(&mut space.rows, lens.iter().sum())?;
    let (left, rest) = space.rows.split_at_mut(lens[0]);
    let (right, spare) = rest.split_at_mut(lens[1]);
    magnitudes(a, limbs[0], left);
    magnitudes(b, limbs[1], right);
    spare[0] = 0;
    let (left, right, work) = (read_only(left), read_only(right), spare.as_mut_ptr());
    // SAFETY: the factors and the working memory were just laid out so, and the output was checked.
    unsafe {
        schoolbook(
            left,
            lens[0],
            right,
            out.as_mut_ptr(),
            out.len(),
            work,
            a.len,
            b.len,
            limbs[0],
            limbs[1],
            pitch,
            pitch,
        );
    }
    if spare[0] == 0 { Ok(()) } else { Err(Error::OutOfMemory { bytes: spare[0] }) }
}

/// Writes each coefficient as a magnitude of so many limbs, and a sign.
fn magnitudes(operand: Operand, limbs: usize, out: &mut [u64]) {
    for index in 0..operand.len {
        let (number, factor) =
            (operand.coefficient(index), &mut out[index * (limbs + 1)..][..=limbs]);
        let sign = if operand.is_signed { sign_of(number[number.len() - 1]) } else { 0 };
        let mut carry = sign != 0;
        for (place, limb) in factor[..limbs].iter_mut().enumerate() {
            (*limb, carry) =
                number.get(place).map_or(0, |x| x ^ sign).overflowing_add(carry.into());
        }
        factor[limbs] = sign;
    }
}

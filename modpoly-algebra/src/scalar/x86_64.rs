//! Long sums of wide products on x86-64. The compiler's own loops spend a fifth more time, on moves
//! and spills.

use super::Residues;
use super::sums::{Sum, sum_of_products};
use crate::word::Word;

/// The terms in one unrolled part of a sum.
const PART: usize = 8;

/// The sum of `a[i] b[len - 1 - i]` for slices of one length, or `None` where this would not pay.
#[inline(always)]
pub(super) fn sum_in_parts<W: Word>(residues: &Residues<W>, a: &[W], b: &[W]) -> Option<W> {
    let most = residues.double_terms / PART as u64;
    if size_of::<W>() != 8 || residues.is_narrow() || a.len() < 2 * PART || most == 0 {
        return None;
    }
    let ((a_rest, a), (b, b_rest)) = (a.as_rchunks::<PART>(), b.as_chunks::<PART>());
    // The sum is `total + sum + 2^128 carries`, and `sum` has room for `room` more parts.
    let (mut total, mut carries) = (0u128, 0);
    let (mut sum, mut room) = (sum_of_products::<W, u128>(a_rest, b_rest), most - 1);
    let mut flush = |sum| {
        let (low, carry) = total.overflowing_add(sum);
        (total, carries) = (low, carries + u64::from(carry));
    };
    for (a, b) in a.iter().zip(b.iter().rev()) {
        if room == 0 {
            flush(sum);
            (sum, room) = (0, most);
        }
        let (mut low, mut high) = (sum as u64, (sum >> 64) as u64);
        // SAFETY: it reads the eight 64-bit words of each part, and writes only the registers named.
        unsafe {
            core::arch::asm!(
                ".irp i, 0, 1, 2, 3, 4, 5, 6, 7",
                r"mov rax, [{a} + 8 * \i]",
                r"mul qword ptr [{b} + 56 - 8 * \i]",
                "add {low}, rax",
                "adc {high}, rdx",
                ".endr",
                a = in(reg) a.as_ptr(),
                b = in(reg) b.as_ptr(),
                low = inout(reg) low,
                high = inout(reg) high,
                out("rax") _,
                out("rdx") _,
                options(pure, readonly, nostack),
            );
        }
        (sum, room) = (u128::from(high) << 64 | u128::from(low), room - 1);
    }
    flush(sum);
    Some(if carries == 0 { total.residue(residues) } else { (total, carries).residue(residues) })
}

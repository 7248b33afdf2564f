//! Natural numbers, with the lowest limb first.
//!
//! A *signed* number has one more word at its end, which is 1 if it is negative, and else 0.

use super::sums::Sum;
use core::slice::from_raw_parts;
use modpoly_core::STRIP_LIMBS;

/// Defines a function that writes `a + b` or `a - b` for `len` limbs, and tells whether that carries.
/// `out` may be either number.
macro_rules! chain {
    ($name:ident, $instruction:literal, $method:ident) => {
        #[inline(always)]
        unsafe fn $name(a: *const u64, b: *const u64, out: *mut u64, len: usize) -> bool {
            core::cfg_select! {
                all(target_arch = "x86_64", target_pointer_width = "64", not(miri)) => {
                    // The compiler would move the carry out of its flag and back on every trip.
                    let carry: u8;
                    // SAFETY: the caller vouches for the words. Neither `lea` nor `dec` changes the carry.
                    unsafe {
                        core::arch::asm!(
                            "test {rest}, {rest}", "jz 3f",
                            "2:",
                            "mov {x}, [{a}]", concat!($instruction, " {x}, [{b}]"), "mov [{out}], {x}",
                            "lea {a}, [{a} + 8]", "lea {b}, [{b} + 8]", "lea {out}, [{out} + 8]",
                            "dec {rest}", "jnz 2b",
                            "3:", "jrcxz 5f",
                            "4:",
                            ".irp at, 0, 8, 16, 24",
                            "mov {x}, [{a} + \\at]", concat!($instruction, " {x}, [{b} + \\at]"), "mov [{out} + \\at], {x}",
                            ".endr",
                            "lea {a}, [{a} + 32]", "lea {b}, [{b} + 32]", "lea {out}, [{out} + 32]",
                            "dec rcx", "jnz 4b",
                            "5:", "setc {carry}",
                            a = inout(reg) a => _, b = inout(reg) b => _, out = inout(reg) out => _,
                            rest = inout(reg) len % 4 => _, x = out(reg) _, carry = lateout(reg_byte) carry,
                            inout("rcx") len / 4 => _, options(nostack),
                        );
                    }
                    carry != 0
                }
                _ => {
                    // SAFETY: the caller vouches for the words.
                    (0..len).fold(false, |carry, index| unsafe {
                        let (limb, carry) = (*a.add(index)).$method(*b.add(index), carry);
                        out.add(index).write(limb);
                        carry
                    })
                }
            }
        }
    };
}

chain!(add_limbs, "adc", carrying_add);
chain!(subtract_limbs, "sbb", borrowing_sub);

/// Adds a number to `out`. What reaches past its end is dropped.
#[inline]
pub unsafe fn add(from: *mut u64, len: usize, out: *mut u64, out_len: usize) {
    let mut place = len.min(out_len);
    // SAFETY: the caller vouches for the words.
    unsafe {
        let mut carry = add_limbs(out, from, out, place);
        while carry && place < out_len {
            (*out.add(place), carry) = (*out.add(place)).overflowing_add(1);
            place += 1;
        }
    }
}

/// Writes `a - b` as a signed number of `len` limbs. `b` has at most so many.
#[inline]
pub unsafe fn difference(
    a: *mut u64,
    len: usize,
    b: *mut u64,
    b_len: usize,
    out: *mut u64,
    _: usize,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        let (low, top) = from_raw_parts(a, len).split_at(b_len);
        let is_negative = top.iter().all(|&limb| limb == 0)
            && low.iter().rev().lt(from_raw_parts(b, b_len).iter().rev());
        let (greater, less) = if is_negative { (b, a) } else { (a, b) };
        let mut borrow = subtract_limbs(greater, less, out, b_len);
        for (place, &limb) in (b_len..).zip(top) {
            let rest;
            (rest, borrow) = limb.overflowing_sub(borrow.into());
            out.add(place).write(rest);
        }
        out.add(len).write(is_negative.into());
    }
}

/// Writes the sign of a product, from those of its factors.
#[inline]
pub unsafe fn signs(a: *mut u64, _: usize, b: *mut u64, _: usize, out: *mut u64, _: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe { out.write(*a ^ *b) }
}

/// The signed number at `out` becomes `from` less that, modulo `2^(64 (len + 1))`. Both have `len` limbs.
#[inline]
pub unsafe fn subtract_from(from: *mut u64, len: usize, out: *mut u64, _: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        *out.add(len) = match *out.add(len) {
            0 => u64::from(subtract_limbs(from, out, out, len)).wrapping_neg(),
            _ => add_limbs(from, out, out, len).into(),
        };
    }
}

/// Writes the product of a number and one of at most [`STRIP_LIMBS`], which is no longer.
#[inline]
pub unsafe fn strip(
    long: *mut u64,
    len: usize,
    limbs: *mut u64,
    count: usize,
    out: *mut u64,
    _: usize,
) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        let long = from_raw_parts(long, len);
        match count {
            1 => sweep::<1, false>(long, *limbs.cast(), out),
            2 => sweep::<2, false>(long, *limbs.cast(), out),
            3 => sweep::<3, false>(long, *limbs.cast(), out),
            _ => sweep::<STRIP_LIMBS, false>(long, *limbs.cast(), out),
        }
    }
}

/// Writes the product of a number and one of exactly `STRIP_LIMBS`, plus the `len` limbs that are there.
#[inline]
pub unsafe fn add_strip(
    long: *mut u64,
    len: usize,
    limbs: *mut u64,
    _: usize,
    out: *mut u64,
    _: usize,
) {
    // SAFETY: the caller vouches for the words.
    unsafe { sweep::<STRIP_LIMBS, true>(from_raw_parts(long, len), *limbs.cast(), out) }
}

/// Writes `long * limbs`, plus the `long.len()` limbs that are there if `ADDS`.
///
/// # Safety
/// `long` has at least `K` limbs, and `out` has room for `K` more than that.
#[inline(never)]
unsafe fn sweep<const K: usize, const ADDS: bool>(long: &[u64], limbs: [u64; K], out: *mut u64) {
    #[cfg(all(
        target_arch = "x86_64",
        target_pointer_width = "64",
        target_feature = "sse2",
        not(miri)
    ))]
    {
        cpufeatures::new!(two_carries, "adx", "bmi2");
        if two_carries::get() {
            // SAFETY: the caller's promise, and the processor has the instructions.
            return unsafe { by_rows::<K, ADDS>(long, &limbs, out) };
        }
    }
    // Column by column. What one hands on is below (K + 1) 2^64, so that a limb can be added to it.
    let (len, long, mut carry) = (long.len(), long.as_ptr(), 0u128);
    let mut column = |place: usize, first: usize, end: usize, adds: bool| {
        // SAFETY: the callers below keep each index within its number.
        unsafe {
            let start = carry.wrapping_add(if adds { (*out.add(place)).into() } else { 0 });
            let add = |sum: [u64; 3], j: usize| sum.add_product(*long.add(place - j), limbs[j]);
            let [low, high, top] = (first..end).fold([start as u64, (start >> 64) as u64, 0], add);
            out.add(place).write(low);
            carry = u128::from(top) << 64 | u128::from(high);
        }
    };
    (0..K - 1).for_each(|place| column(place, 0, place + 1, ADDS));
    (K - 1..len).for_each(|place| column(place, 0, K, ADDS));
    (0..K).for_each(|past| column(len + past, past + 1, K, false));
}

/// A [`sweep`] on two chains of carries at once, which the compiler cannot write. It takes two thirds of the
/// instructions.
///
/// Each trip adds `limbs` times one limb of `long` to a window of `K` limbs, and the lowest limb leaves it. With `B`
/// for 2^64, that sum is at most `(B^K - 1) + (B - 1) (B^K - 1) + (B - 1)`, and so has `K + 1` limbs.
///
/// # Safety
/// As for [`sweep`], on a processor with ADX and BMI2.
#[cfg(all(
    target_arch = "x86_64",
    target_pointer_width = "64",
    target_feature = "sse2",
    not(miri)
))]
#[inline(always)]
unsafe fn by_rows<const K: usize, const ADDS: bool>(long: &[u64], limbs: &[u64; K], out: *mut u64) {
    const { assert!(K <= 4) };
    let mut window = [0u64; 4];
    // SAFETY: the index runs from minus the length, which is not zero, up to the ends of `long` and of as many
    // limbs of `out`. The window then fills the rest.
    unsafe {
        let end = out.add(long.len());
        core::arch::asm!(
            "2:",
            "mov rdx, [{long} + 8 * {index}]", "xor {zero:e}, {zero:e}", "mov {leaving}, {w0}",
            ".if {adds}", "adox {leaving}, [{out} + 8 * {index}]", ".endif",
            "mulx {w0}, {low}, [{limbs}]", "adcx {leaving}, {low}", "mov [{out} + 8 * {index}], {leaving}",
            ".if {k} > 1", "adox {w0}, {w1}", "mulx {w1}, {low}, [{limbs} + 8]", "adcx {w0}, {low}", ".endif",
            ".if {k} > 2", "adox {w1}, {w2}", "mulx {w2}, {low}, [{limbs} + 16]", "adcx {w1}, {low}", ".endif",
            ".if {k} > 3", "adox {w2}, {w3}", "mulx {w3}, {low}, [{limbs} + 24]", "adcx {w2}, {low}", ".endif",
            ".irp add, adox, adcx",
            ".if {k} == 1", "\\add {w0}, {zero}", ".elseif {k} == 2", "\\add {w1}, {zero}",
            ".elseif {k} == 3", "\\add {w2}, {zero}", ".else", "\\add {w3}, {zero}", ".endif",
            ".endr",
            "inc {index}", "jnz 2b",
            k = const K, adds = const ADDS as u8,
            long = in(reg) long.as_ptr_range().end, limbs = in(reg) limbs, out = in(reg) end,
            index = inout(reg) long.len().wrapping_neg() => _,
            w0 = inout(reg) window[0], w1 = inout(reg) window[1], w2 = inout(reg) window[2], w3 = inout(reg) window[3],
            leaving = out(reg) _, low = out(reg) _, zero = out(reg) _, out("rdx") _, options(nostack),
        );
        end.copy_from_nonoverlapping(window.as_ptr(), K);
    }
}

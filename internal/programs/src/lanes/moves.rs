//! The steps that only copy words or clear them.
//!
//! A vector comes as its address and its length. Inputs and output must not overlap.

use super::abi::Unsigned;
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};

/// As many words as both have. Words of one type may overlap; the values of others must fit.
#[inline]
pub unsafe fn copy<A: Unsigned, B: Unsigned>(
    from: *mut A,
    len: usize,
    out: *mut B,
    out_len: usize,
) {
    let len = len.min(out_len);
    // SAFETY: the caller vouches for the words.
    unsafe {
        if A::WIDTH == B::WIDTH {
            out.copy_from(from.cast(), len);
        } else {
            convert::<A, B>(from_raw_parts(from, len), from_raw_parts_mut(out.cast(), len));
        }
    }

    /// Slices tell the compiler that the two do not overlap, and it then uses vectors.
    fn convert<A: Unsigned, B: Unsigned>(from: &[A], to: &mut [MaybeUninit<B>]) {
        for (to, &word) in to.iter_mut().zip(from) {
            to.write(B::truncate(word.into()));
        }
    }
}

/// `count` words, or `N` if that is less. All `N` take no loop and no call.
#[inline(always)]
pub unsafe fn copy_up_to<W: Copy, const N: usize>(from: *const W, to: *mut W, count: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe {
        if count >= N {
            *to.cast() = *from.cast::<[W; N]>();
        } else if count > 0 {
            to.copy_from_nonoverlapping(from, count);
        }
    }
}

#[inline]
pub unsafe fn clear<W>(out: *mut W, len: usize) {
    // SAFETY: the caller vouches for the words.
    unsafe { out.write_bytes(0, len) }
}

/// Hints that these words will soon be read. They need not exist.
#[inline]
pub unsafe fn prefetch<W>(start: *mut W, len: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    for offset in (0..len * size_of::<W>()).step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.cast::<i8>().wrapping_add(offset)) };
    }
    let _ = (start, len);
}

/// So many rows of `columns` words, which start `from_stride` and `stride` words apart.
#[expect(clippy::too_many_arguments, reason = "two vectors, as generated code has them")]
#[inline]
pub unsafe fn copy_rows<W: Copy>(
    from: *mut W,
    _: usize,
    out: *mut W,
    _: usize,
    rows: usize,
    columns: usize,
    from_stride: usize,
    stride: usize,
) {
    for row in 0..rows {
        let (from, to) = (from.wrapping_add(row * from_stride), out.wrapping_add(row * stride));
        // SAFETY: the caller vouches for the words.
        unsafe {
            if columns == 1 { *to = *from } else { to.copy_from_nonoverlapping(from, columns) }
        }
    }
}

/// Copies rows, with zeros from the end of each row to the next, for less than a cache line. The output
/// has a line to spare at its end.
#[expect(clippy::too_many_arguments, reason = "two vectors, as generated code has them")]
#[inline]
pub unsafe fn pad_rows<W>(
    from: *mut W,
    _: usize,
    out: *mut W,
    _: usize,
    rows: usize,
    columns: usize,
    from_stride: usize,
    stride: usize,
) {
    for row in 0..rows {
        // SAFETY: the caller vouches for the words. The next row overwrites the zeros that reach it.
        unsafe {
            out.add(row * stride).copy_from_nonoverlapping(from.add(row * from_stride), columns);
            out.add(row * stride + columns).cast::<[u8; 64]>().write([0; 64]);
        }
    }
}

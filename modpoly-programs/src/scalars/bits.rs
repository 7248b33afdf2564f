//! Polynomials modulo 2, with 64 coefficients in each word.
//!
//! These need AVX2 and PCLMULQDQ on x86-64. Other targets get the same results from
//! plain loops, too slowly to be of use.

use crate::lanes::abi::Unsigned;
use core::slice::{from_raw_parts, from_raw_parts_mut};

macro_rules! primitives {
    ($($function:item)*) => {$(
        #[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), target_feature(enable = "avx2,pclmulqdq"))]
        $function
    )*};
}

primitives! {
    /// Adds as many words as both have to `out`.
    pub unsafe fn add(from: *mut u64, len: usize, out: *mut u64, out_len: usize) {
        let len = len.min(out_len);
        // SAFETY: the caller vouches for so many words. Those past them may be unwritten.
        let (from, out) = unsafe { (from_raw_parts(from, len), from_raw_parts_mut(out, len)) };
        out.iter_mut().zip(from).for_each(|(to, word)| *to ^= word);
    }

    /// The sum of two operands, of which the second is no longer.
    pub unsafe fn difference(left: *mut u64, len: usize, right: *mut u64, right_len: usize, out: *mut u64, _: usize) {
        // SAFETY: the caller vouches for the words.
        unsafe {
            out.copy_from_nonoverlapping(left, len);
            add(right, right_len, out, len);
        }
    }

    /// The whole product, of as many words as both operands have.
    pub unsafe fn multiply(left: *mut u64, left_len: usize, right: *mut u64, right_len: usize, out: *mut u64, _: usize) {
        // SAFETY: the caller vouches for the words.
        let (a, b) = unsafe { (from_raw_parts(left, left_len), from_raw_parts(right, right_len)) };
        let mut carried = 0;
        for degree in 0..left_len + right_len {
            let (first, end) = ((degree + 1).saturating_sub(right_len), left_len.min(degree + 1));
            let [low, high] = dot(&a[first..end], &b[degree + 1 - end..degree + 1 - first]);
            // SAFETY: as above.
            unsafe { out.add(degree).write(low ^ carried) };
            carried = high;
        }
    }

    /// The sum of `a[i] b[n - 1 - i]`, as its low word and its high one.
    #[inline]
    fn dot(a: &[u64], b: &[u64]) -> [u64; 2] {
        let pairs = a.iter().zip(b.iter().rev());
        core::cfg_select! {
            all(target_arch = "x86_64", target_feature = "sse2") => {
                use core::arch::x86_64::*;
                let mut sum = _mm_setzero_si128();
                for (&a, &b) in pairs {
                    let (a, b) = (_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
                    sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(a, b));
                }
                [_mm_cvtsi128_si64(sum) as u64, _mm_extract_epi64::<1>(sum) as u64]
            }
            _ => {
                let product = |a: u64, b: u64| {
                    (0..64).fold(0, |sum, bit| sum ^ (u128::from(a) * u128::from(b & (1 << bit))))
                };
                let sum = pairs.fold(0u128, |sum, (&a, &b)| sum ^ product(a, b));
                [sum as u64, (sum >> 64) as u64]
            }
        }
    }

    /// The lowest bits of the coefficients, into as many words as they take.
    pub(super) unsafe fn pack<W: Unsigned>(coefficients: &[W], out: *mut u64) {
        for (index, group) in coefficients.chunks(64).enumerate() {
            let word = match group.first_chunk::<64>() {
                Some(whole) => lowest_bits(whole),
                None => lowest_bits(group),
            };
            // SAFETY: the caller vouches for the words.
            unsafe { out.add(index).write(word) };
        }
    }

    /// Writes `len` coefficients, from that of degree `first` on. The words go on for one past those.
    pub(super) unsafe fn unpack<W: Unsigned>(words: &[u64], first: usize, out: *mut W, len: usize) {
        let mut group = [W::default(); 32];
        for start in (0..len).step_by(32) {
            let (word, shift) = ((first + start) / 64, (first + start) % 64);
            let bits = ((u128::from(words[word + 1]) << 64 | u128::from(words[word])) >> shift) as u32;
            for (place, coefficient) in group.iter_mut().enumerate() {
                *coefficient = W::truncate((bits & 1 << place != 0).into());
            }
            // SAFETY: the caller vouches for `len` words.
            unsafe {
                if start + 32 <= len {
                    out.add(start).cast::<[W; 32]>().write(group);
                } else {
                    out.add(start).copy_from_nonoverlapping(group.as_ptr(), len - start);
                }
            }
        }
    }
}

/// Of up to 64 coefficients. It has no closure, which would not be inlined across `target_feature`.
#[inline(always)]
fn lowest_bits<W: Unsigned>(group: &[W]) -> u64 {
    let mut bytes = [0; 64];
    for (byte, &coefficient) in bytes.iter_mut().zip(group) {
        *byte = coefficient.into() as u8 & 1;
    }
    let mut bits = 0;
    for &eight in bytes.as_chunks().0.iter().rev() {
        // The factor takes bit 0 of byte `i` to bit `56 + i`, and no two bits to the same place.
        bits = bits << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    }
    bits
}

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
        let mut column = |degree: usize, [low, high]: [u64; 2]| {
            // SAFETY: as above.
            unsafe { out.add(degree).write(low ^ carried) };
            carried = high;
        };
        // With a single word, finding the ends of each column would be most of the work.
        let done = if let &[word] = b {
            for (degree, &other) in a.iter().enumerate() {
                column(degree, dot(&[other], &[word]));
            }
            left_len
        } else {
            0
        };
        for degree in done..left_len + right_len {
            let (first, end) = ((degree + 1).saturating_sub(right_len), left_len.min(degree + 1));
            column(degree, dot(&a[first..end], &b[degree + 1 - end..degree + 1 - first]));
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
        let (groups, rest) = coefficients.as_chunks::<64>();
        // SAFETY: the caller vouches for the words.
        unsafe {
            for (index, group) in groups.iter().enumerate() {
                out.add(index).write(lowest_bits(group));
            }
            if !rest.is_empty() {
                out.add(groups.len()).write(lowest_bits(rest));
            }
        }
    }

    /// Of up to 64 coefficients.
    #[inline]
    fn lowest_bits<W: Unsigned>(group: &[W]) -> u64 {
        let ((eights, rest), mut bits) = (group.as_chunks::<8>(), 0);
        for &coefficient in rest.iter().rev() {
            bits = bits << 1 | coefficient.into() & 1;
        }
        for eight in eights.iter().rev() {
            let mut signs = [0; 8];
            for (sign, &coefficient) in signs.iter_mut().zip(eight) {
                *sign = (coefficient.into() as u32) << 31;
            }
            bits = bits << 8 | highest_bits(signs);
        }
        bits
    }

    #[inline]
    fn highest_bits(words: [u32; 8]) -> u64 {
        core::cfg_select! {
            all(target_arch = "x86_64", target_feature = "sse2") => {
                use core::arch::x86_64::*;
                // SAFETY: every bit pattern is a vector.
                _mm256_movemask_ps(unsafe { core::mem::transmute::<[u32; 8], __m256>(words) }) as u64
            }
            _ => { words.iter().rev().fold(0, |bits, &word| bits << 1 | u64::from(word >> 31)) }
        }
    }

    /// Writes `len` coefficients, from that of degree `first` on. The words go on for one past those.
    pub(super) unsafe fn unpack<W: Unsigned>(words: &[u64], first: usize, out: *mut W, len: usize) {
        let words = &words[first / 64..][..=len.div_ceil(64)];
        for (start, pair) in (0..len).step_by(64).zip(words.windows(2)) {
            let bits = ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (first % 64)) as u64;
            // SAFETY: the caller vouches for `len` words.
            unsafe {
                if start + 64 <= len {
                    spread(bits as u32, out.add(start));
                    spread((bits >> 32) as u32, out.add(start + 32));
                } else {
                    let mut group = [W::default(); 64];
                    spread(bits as u32, group.as_mut_ptr());
                    spread((bits >> 32) as u32, group.as_mut_ptr().add(32));
                    out.add(start).copy_from_nonoverlapping(group.as_ptr(), len - start);
                }
            }
        }
    }
}

/// Writes each bit as a word.
#[inline(always)]
unsafe fn spread<W: Unsigned>(bits: u32, out: *mut W) {
    for place in 0..32 {
        // SAFETY: the caller vouches for the words.
        unsafe { out.add(place).write(W::truncate((bits >> place & 1).into())) };
    }
}

//! Polynomials modulo 2, with 64 coefficients in each word.
//!
//! These need AVX2 and PCLMULQDQ on x86-64. Other targets get the same results from
//! plain loops, too slowly to be of use.

use super::abi::Unsigned;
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
        // SAFETY: the caller vouches for the words.
        let (from, out) = unsafe { (from_raw_parts(from, len), from_raw_parts_mut(out, out_len)) };
        out.iter_mut().zip(from).for_each(|(to, word)| *to ^= word);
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
                    sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64)));
                }
                [_mm_cvtsi128_si64(sum) as u64, _mm_extract_epi64::<1>(sum) as u64]
            }
            _ => {
                let product = |a: u64, b: u64| (0..64).fold(0, |sum, bit| sum ^ (u128::from(a) * u128::from(b & (1 << bit))));
                let sum = pairs.fold(0u128, |sum, (&a, &b)| sum ^ product(a, b));
                [sum as u64, (sum >> 64) as u64]
            }
        }
    }

    /// The lowest bits of the coefficients, into as many words as they take.
    pub unsafe fn pack<W: Unsigned>(coefficients: &[W], words: &mut [u64]) {
        // The compiler turns each group into a few vector steps.
        let bits = |group: &[W]| (0..).zip(group).fold(0u32, |bits, (place, &x)| bits | (x.into() as u32 & 1) << place);
        let (whole, rest) = coefficients.as_chunks::<64>();
        for (word, group) in words.iter_mut().zip(whole) {
            *word = u64::from(bits(&group[..32])) | u64::from(bits(&group[32..])) << 32;
        }
        if let Some(last) = words.get_mut(whole.len()) {
            let (low, high) = rest.split_at(rest.len().min(32));
            *last = u64::from(bits(low)) | u64::from(bits(high)) << 32;
        }
    }

    /// Writes `len` coefficients, from that of degree `first` on. The words go on for one past those.
    pub unsafe fn unpack<W: Unsigned>(words: &[u64], first: usize, out: *mut W, len: usize) {
        let bits = |start: usize| {
            let (word, shift) = ((first + start) / 64, (first + start) % 64);
            ((u128::from(words[word + 1]) << 64 | u128::from(words[word])) >> shift) as u32
        };
        let group = |bits: u32| -> [W; 32] { core::array::from_fn(|place| W::truncate((bits >> place & 1).into())) };
        let whole = len / 32 * 32;
        // SAFETY: the caller vouches for `len` words.
        unsafe {
            (0..whole).step_by(32).for_each(|start| out.add(start).cast::<[W; 32]>().write(group(bits(start))));
            if whole < len {
                out.add(whole).copy_from_nonoverlapping(group(bits(whole)).as_ptr(), len - whole);
            }
        }
    }
}

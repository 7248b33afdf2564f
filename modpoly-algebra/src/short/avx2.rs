//! The sums of a run on AVX2. The compiler does not find this form by itself.

use super::RUN;
use crate::scalar::Residues;
use crate::word::Word;
use core::arch::x86_64::*;

cpufeatures::new!(has_avx2, "avx2");

/// As `runs::folded_sums`, or `None` if the processor lacks AVX2.
#[inline]
pub(super) fn folded_sums<W: Word>(
    residues: &Residues<W>,
    a: &[W],
    words: &[u32],
) -> Option<[u64; RUN]> {
    // SAFETY: the processor has AVX2.
    has_avx2::get().then(|| unsafe { on_vectors(residues, a, words) })
}

/// The vectors multiply only their even words. So one has the even sums, and takes a run of words;
/// the other has the odd sums, and takes the run that starts a word later.
#[target_feature(enable = "avx2")]
fn on_vectors<W: Word>(residues: &Residues<W>, a: &[W], words: &[u32]) -> [u64; RUN] {
    // SAFETY: a run has the size of a vector, and this load takes any alignment.
    let load = |run: &[u32; RUN]| unsafe { _mm256_loadu_si256(run.as_ptr().cast()) };
    let (zero, radix) = (_mm256_setzero_si256(), _mm256_set1_epi32(residues.half_radix as i32));
    let fold = |sums| {
        let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(sums), radix);
        _mm256_add_epi64(high, _mm256_blend_epi32::<0b1010_1010>(sums, zero))
    };
    let (mut even, mut odd, mut done) = (zero, zero, 0);
    let mut run = words.first_chunk().map_or(zero, load);
    for part in a.rchunks(residues.terms_per_fold) {
        let later_runs = words[done + 1..][..part.len() + RUN - 1].array_windows();
        for (&factor, next) in part.iter().rev().zip(later_runs) {
            let (factor, next) = (_mm256_set1_epi32(factor.into() as i32), load(next));
            even = _mm256_add_epi64(even, _mm256_mul_epu32(factor, run));
            odd = _mm256_add_epi64(odd, _mm256_mul_epu32(factor, next));
            run = next;
        }
        (even, odd, done) = (fold(even), fold(odd), done + part.len());
    }
    // SAFETY: the sizes are equal, and any bits are valid words.
    let halves = unsafe { core::mem::transmute::<[__m256i; 2], [[u64; RUN / 2]; 2]>([even, odd]) };
    core::array::from_fn(|index| halves[index % 2][index / 2])
}

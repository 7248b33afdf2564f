//! SSE4.2: eight 16-bit or four 32-bit words. Two 64-bit words would be slower than scalar code.

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "sse4.2")] $function)* };
}

pub mod words16 {
    use super::words32;
    pub use crate::lanes::abi;
    use core::arch::x86_64::*;

    pub type Word = u16;
    pub type Vector = __m128i;
    pub const LANES: usize = 8;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm_set1_epi16(word as i16) }
        pub fn zero() -> Vector { _mm_setzero_si128() }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm_add_epi16(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm_sub_epi16(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm_min_epu16(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm_mullo_epi16(a, b) }
        pub fn mul_high(a: Vector, b: Vector) -> Vector { _mm_mulhi_epu16(a, b) }
        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector { _mm_mulhi_epi16(a, b) }
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector { _mm_mulhrs_epi16(a, b) }
        fn mul_pairs(a: Vector, b: Vector) -> Vector { _mm_madd_epi16(a, b) }

        pub fn in_pair_order(x: Vector) -> Vector {
            _mm_shuffle_epi8(x, _mm_setr_epi8(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13))
        }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, _mm_andnot_si128(_mm_cmpeq_epi16(min(a, b), b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            match SHIFT {
                0 => x,
                1 => _mm_unpacklo_epi16(x, x),
                _ => _mm_shuffle_epi8(x, _mm_setr_epi8(0, 1, 0, 1, 0, 1, 0, 1, 2, 3, 2, 3, 2, 3, 2, 3)),
            }
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            match BIT {
                0 => (
                    _mm_blend_epi16::<0b1010_1010>(a, _mm_slli_epi32::<16>(b)),
                    _mm_blend_epi16::<0b1010_1010>(_mm_srli_epi32::<16>(a), b),
                ),
                1 => words32::exchange::<0>(a, b),
                _ => words32::exchange::<1>(a, b),
            }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            let order = _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
            words32::exchange::<1>(_mm_shuffle_epi8(a, order), _mm_shuffle_epi8(b, order))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)) }
    }

    partial_access_by_copy!();
    primitives! {
        fn opaque(x: Vector) -> Vector { hidden!(xmm_reg, x) }
    }

    sums_by_pairs!();
    reductions_of_16_bit_words!();
}

pub mod words32 {
    pub use crate::lanes::abi;
    use core::arch::x86_64::*;

    pub type Word = u32;
    pub type Vector = __m128i;
    pub const LANES: usize = 4;

    primitives! {
        pub fn zero() -> Vector { _mm_setzero_si128() }
        pub fn splat(word: Word) -> Vector { _mm_set1_epi32(word as i32) }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm_add_epi32(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm_sub_epi32(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm_min_epu32(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm_mullo_epi32(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { _mm_srl_epi32(x, _mm_cvtsi32_si128(bits as i32)) }
        fn mul_even(a: Vector, b: Vector) -> Vector { _mm_mul_epu32(a, b) }
        fn add64(a: Vector, b: Vector) -> Vector { _mm_add_epi64(a, b) }
        fn odd_to_even(x: Vector) -> Vector { _mm_shuffle_epi32::<0b1111_0101>(x) }
        fn join_high_halves(even: Vector, odd: Vector) -> Vector { _mm_blend_epi16::<0b1100_1100>(odd_to_even(even), odd) }

        fn opaque(x: Vector) -> Vector { hidden!(xmm_reg, x) }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, _mm_andnot_si128(_mm_cmpeq_epi32(min(a, b), b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            if SHIFT == 0 { x } else { _mm_unpacklo_epi32(x, x) }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            exchange::<1>(_mm_shuffle_epi32::<0b1101_1000>(a), _mm_shuffle_epi32::<0b1101_1000>(b))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)) }

        /// Swaps the lanes of `a` that have this bit set with the lanes of `b` that have it clear.
        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            if BIT == 1 {
                return (_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b));
            }
            (_mm_blend_epi16::<0b1100_1100>(a, _mm_shuffle_epi32::<0b1010_0000>(b)), join_high_halves(a, b))
        }
    }

    partial_access_by_copy!();
    memory_access!();
    wide_access!();
    folds_by_minimum!();
    products_of_32_bit_words!();
    plain_products!();
    shoup!();
    montgomery!();
}

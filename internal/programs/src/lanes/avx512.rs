//! AVX-512: thirty-two 16-bit, sixteen 32-bit or eight 64-bit words.
//!
//! `--cfg modpoly_avx512_model` is for tests: it puts `tests/avx512_model` in the place of the processor.
//! Every intrinsic that is used here must be there too.

#[cfg(modpoly_avx512_model)]
use avx512_model::intrinsics::*;
#[cfg(not(modpoly_avx512_model))]
use core::arch::x86_64::*;

macro_rules! primitives {
    ($($function:item)*) => {
        $(#[inline] #[cfg_attr(not(modpoly_avx512_model), target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl"))] $function)*
    };
}

/// A vector of 32-bit pieces, from a constant expression in the piece's number.
macro_rules! indices {
    (|$piece:ident| $index:expr) => {
        const {
            let mut indices = [0u32; 16];
            let mut $piece = 0;
            while $piece < 16 {
                indices[$piece] = $index as u32;
                $piece += 1;
            }
            vector_of(indices)
        }
    };
}

const fn vector_of(pieces: [u32; 16]) -> __m512i {
    // SAFETY: both are 64 bytes, and every bit pattern is a vector.
    unsafe { core::mem::transmute(pieces) }
}

primitives! {
    fn mul_even(a: __m512i, b: __m512i) -> __m512i { _mm512_mul_epu32(a, b) }
    fn odd_to_even(x: __m512i) -> __m512i { _mm512_shuffle_epi32::<0b1111_0101>(x) }

    fn opaque(x: __m512i) -> __m512i { hidden!(zmm_reg, x) }
}

/// What differs between the widths of word only by how many 32-bit pieces make one.
macro_rules! data_movement {
    () => {
        pub use crate::lanes::abi;

        pub type Vector = __m512i;
        pub const LANES: usize = 64 / size_of::<Word>();
        const PIECES: usize = size_of::<Word>() / 4;

        primitives! {
            pub fn zero() -> Vector { _mm512_setzero_si512() }
            fn first_lanes(count: usize) -> __mmask16 { ((1u32 << (count * PIECES)) - 1) as u16 }

            /// Swaps the lanes of `a` that have this bit set with the lanes of `b` that have it clear.
            pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
                let low = indices!(|i| if i & (PIECES << BIT) == 0 { i } else { 16 + i - (PIECES << BIT) });
                let high = indices!(|i| if i & (PIECES << BIT) == 0 { i + (PIECES << BIT) } else { 16 + i });
                (_mm512_permutex2var_epi32(a, low, b), _mm512_permutex2var_epi32(a, high, b))
            }

            pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
                let even = indices!(|i| i / PIECES * PIECES + i);
                let odd = indices!(|i| i / PIECES * PIECES + i + PIECES);
                (_mm512_permutex2var_epi32(a, even, b), _mm512_permutex2var_epi32(a, odd, b))
            }

            pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
                let low = indices!(|i| ((i / PIECES) & 1) * 16 + i / PIECES / 2 * PIECES + (i & (PIECES - 1)));
                let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
                (_mm512_permutex2var_epi32(a, low, b), _mm512_permutex2var_epi32(a, high, b))
            }

            pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
                _mm512_permutexvar_epi32(indices!(|i| ((i / PIECES) >> SHIFT) * PIECES + (i & (PIECES - 1))), x)
            }

            pub unsafe fn load_first(from: *const Word, count: usize) -> Vector {
                // SAFETY: the caller vouches for `count` words, and the mask hides the others.
                // Unlike AVX2, AVX-512 guarantees that a hidden lane does not fault.
                unsafe { _mm512_maskz_loadu_epi32(first_lanes(count), from.cast()) }
            }

            pub unsafe fn store_first(to: *mut Word, count: usize, x: Vector) {
                // SAFETY: the caller vouches for `count` words, and the mask hides the others.
                unsafe { _mm512_mask_storeu_epi32(to.cast(), first_lanes(count), x) }
            }
        }

        memory_access!();
        folds_by_minimum!();
    };
}

pub mod words16 {
    use super::*;
    pub use crate::lanes::abi;

    pub type Word = u16;
    pub type Vector = __m512i;
    pub const LANES: usize = 32;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm512_set1_epi16(word as i16) }
        pub fn zero() -> Vector { _mm512_setzero_si512() }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm512_add_epi16(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm512_sub_epi16(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm512_min_epu16(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm512_mullo_epi16(a, b) }
        pub fn mul_high(a: Vector, b: Vector) -> Vector { high_product!(_mm512_mulhi_epu16, "vpmulhuw {}, {}, {}", zmm_reg, a, b) }
        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector { high_product!(_mm512_mulhi_epi16, "vpmulhw {}, {}, {}", zmm_reg, a, b) }
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector { _mm512_mulhrs_epi16(a, b) }
        fn mul_pairs(a: Vector, b: Vector) -> Vector { _mm512_madd_epi16(a, b) }
        pub fn in_pair_order(x: Vector) -> Vector { _mm512_rol_epi32::<16>(x) }
        fn first_lanes(count: usize) -> __mmask32 { (1 << count) - 1 }

        /// The number of each lane.
        fn lanes() -> Vector { indices!(|i| 2 * i + ((2 * i + 1) << 16)) }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            _mm512_mask_add_epi16(x, _mm512_cmplt_epu16_mask(a, b), x, addend)
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            _mm512_permutexvar_epi16(_mm512_srlv_epi16(lanes(), splat(SHIFT as Word)), x)
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            const ODD: __mmask32 = 0xaaaa_aaaa;
            match BIT {
                0 => (
                    _mm512_mask_blend_epi16(ODD, a, _mm512_slli_epi32::<16>(b)),
                    _mm512_mask_blend_epi16(ODD, _mm512_srli_epi32::<16>(a), b),
                ),
                1 => words32::exchange::<0>(a, b),
                2 => words32::exchange::<1>(a, b),
                3 => words32::exchange::<2>(a, b),
                _ => words32::exchange::<3>(a, b),
            }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            let even = add(lanes(), lanes());
            (_mm512_permutex2var_epi16(a, even, b), _mm512_permutex2var_epi16(a, add(even, splat(1)), b))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            let low = indices!(|i| i + ((32 + i) << 16));
            (_mm512_permutex2var_epi16(a, low, b), _mm512_permutex2var_epi16(a, add(low, splat(16)), b))
        }

        pub unsafe fn load_first(from: *const Word, count: usize) -> Vector {
            // SAFETY: the caller vouches for `count < LANES` words, and the mask hides the others.
            unsafe { _mm512_maskz_loadu_epi16(first_lanes(count), from.cast()) }
        }

        pub unsafe fn store_first(to: *mut Word, count: usize, x: Vector) {
            // SAFETY: as in `load_first`.
            unsafe { _mm512_mask_storeu_epi16(to.cast(), first_lanes(count), x) }
        }
    }

    sums_by_pairs!();
    reductions_of_16_bit_words!();
}

pub mod words32 {
    use super::*;

    pub type Word = u32;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm512_set1_epi32(word as i32) }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm512_add_epi32(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm512_sub_epi32(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm512_min_epu32(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm512_mullo_epi32(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { _mm512_srlv_epi32(x, splat(bits)) }
        fn add64(a: Vector, b: Vector) -> Vector { _mm512_add_epi64(a, b) }
        fn join_high_halves(even: Vector, odd: Vector) -> Vector { exchange::<0>(even, odd).1 }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            _mm512_mask_add_epi32(x, _mm512_cmplt_epu32_mask(a, b), x, addend)
        }
    }

    data_movement!();
    wide_access!();
    products_of_32_bit_words!();
    plain_products!();
    shoup!();
    montgomery!();
}

pub mod words64 {
    use super::*;

    pub type Word = u64;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm512_set1_epi64(word as i64) }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm512_add_epi64(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm512_sub_epi64(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm512_min_epu64(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm512_mullo_epi64(a, b) }
        fn mul_low_by_half(a: Vector, half: Vector) -> Vector { mul_low(a, half) }
        fn difference_of_products([a, b]: [Vector; 2], [c, d]: [Vector; 2]) -> Vector { sub(mul_low(a, b), mul_low(c, d)) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { _mm512_srlv_epi64(x, splat(bits.into())) }
        pub fn shift_left(x: Vector, bits: u32) -> Vector { _mm512_sllv_epi64(x, splat(bits.into())) }
        fn low_32(x: Vector) -> Vector { _mm512_and_si512(x, splat(0xffff_ffff)) }
        fn join_low_halves(a: Vector, b: Vector) -> Vector { words32::exchange::<0>(a, b).0 }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            _mm512_mask_add_epi64(x, _mm512_cmplt_epu64_mask(a, b), x, addend)
        }
    }

    data_movement!();
    products_of_64_bit_words!();

    pub mod goldilocks {
        pub use super::*;

        goldilocks!();
        reduced_sums!();

        primitives! {
            /// The halves of `x` times the two words of the factor sum to `-x w 2^32`, a number
            /// `l + 2^32 (h0 + h1)` with `l < 2^32`. As `2^-32 = 1 - 2^32` modulo `p`, the
            /// result is `l (2^32 - 1) - h0 - h1`. Each term is below `p`: the upper half of a
            /// factor is all ones only if its lower half is zero, and then nothing carries.
            pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                let x_high = odd_to_even(x);
                let first = mul_even(x, w.value);
                let low = add(first, mul_even(x_high, w.companion));
                let h0 = add(mul_even(x, odd_to_even(w.value)), shift_right(low, 32));
                let h1 = mul_even(x_high, odd_to_even(w.companion));
                let h1 = add_if_below(h1, splat(1 << 32), low, first);
                sub_mod(sub_mod(mul_even(low, opaque(splat(0xffff_ffff))), h0, m), h1, m)
            }
        }
    }

    /// Shoup's reduction with `B = 2^52`, for `p < 2^50`.
    pub mod ifma {
        pub use super::*;

        macro_rules! primitives {
            ($($function:item)*) => {
                $(#[inline] #[cfg_attr(not(modpoly_avx512_model), target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx512ifma"))] $function)*
            };
        }

        pub struct Modulus {
            p: Vector,
            negated: Vector,
            negated_inverse: Vector,
            /// `floor(2^52 / p)`.
            reciprocal: Vector,
            /// `floor(2^84 / p)`, below 2^50 for `p > 2^34`.
            long_reciprocal: Vector,
        }

        /// `low + 2^52 high`, where `low` may exceed 2^52.
        #[derive(Clone, Copy)]
        pub struct Wide {
            low: Vector,
            high: Vector,
        }

        const LOW_52: Word = (1 << 52) - 1;

        primitives! {
            pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                Modulus {
                    p: splat(p),
                    negated: splat(p.wrapping_neg()),
                    negated_inverse: splat(field.inverse.wrapping_neg()),
                    reciprocal: splat(field.one.companion),
                    long_reciprocal: splat(field.reducer),
                }
            }

            pub fn multiple(p: Word, k: Word) -> Vector { splat(p * k) }
            fn low(sum: Vector, a: Vector, b: Vector) -> Vector { _mm512_madd52lo_epu64(sum, a, b) }
            fn high(sum: Vector, a: Vector, b: Vector) -> Vector { _mm512_madd52hi_epu64(sum, a, b) }

            /// `x - quotient * p`, modulo 2^52.
            fn remainder(x: Vector, quotient: Vector, m: &Modulus) -> Vector {
                _mm512_and_si512(low(x, quotient, m.negated), splat(LOW_52))
            }

            /// `[0, 2^52)` to `[0, 2p)`.
            pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                remainder(low(zero(), x, w.value), high(zero(), x, w.companion), m)
            }

            /// `[0, 2^52)` to `[0, 2p)`.
            pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                remainder(x, high(zero(), x, m.reciprocal), m)
            }

            /// Any word to `[0, 2p)`: the quotient is short by less than 1 + 2^-18.
            pub fn import(word: Vector, m: &Modulus) -> Vector {
                let quotient = high(zero(), shift_right(word, 12), m.long_reciprocal);
                remainder(word, shift_right(quotient, 20), m)
            }

            /// `-w` for `w` in `(0, p)`.
            pub fn negate(w: Twiddle, m: &Modulus) -> Twiddle {
                Twiddle { value: sub(m.p, w.value), companion: sub(splat(LOW_52), w.companion) }
            }

            pub fn mul_wide(a: Vector, b: Vector) -> Wide {
                mul_add_wide(Wide { low: zero(), high: zero() }, a, b)
            }

            pub fn mul_add_wide(sum: Wide, a: Vector, b: Vector) -> Wide {
                Wide { low: low(sum.low, a, b), high: high(sum.high, a, b) }
            }

            /// `sum / 2^52` modulo `p`, in `[0, sum / 2^52 + p)`.
            pub fn redc(sum: Wide, m: &Modulus) -> Vector {
                let sum = mul_add_wide(sum, low(zero(), sum.low, m.negated_inverse), m.p);
                add(sum.high, shift_right(sum.low, 52))
            }
        }
    }
}

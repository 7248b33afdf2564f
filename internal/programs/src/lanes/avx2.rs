//! AVX2 with FMA: sixteen 16-bit, eight 32-bit or four 64-bit words.

use core::arch::x86_64::*;

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "avx2,fma")] $function)* };
}

primitives! {
    fn mul_even(a: __m256i, b: __m256i) -> __m256i { _mm256_mul_epu32(a, b) }
    fn odd_to_even(x: __m256i) -> __m256i { _mm256_shuffle_epi32::<0b1111_0101>(x) }
    fn even_to_odd(x: __m256i) -> __m256i { _mm256_shuffle_epi32::<0b1010_0000>(x) }
    fn join_low_halves(a: __m256i, b: __m256i) -> __m256i { _mm256_blend_epi32::<0b1010_1010>(a, even_to_odd(b)) }
    fn join_high_halves(a: __m256i, b: __m256i) -> __m256i { _mm256_blend_epi32::<0b1010_1010>(odd_to_even(a), b) }
    fn opaque(x: __m256i) -> __m256i { hidden!(ymm_reg, x) }

    fn iota() -> __m256i { _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7) }

    /// Moves each 32-bit piece up by so many places, and those at the top round to the bottom.
    fn rotate(x: __m256i, places: i32) -> __m256i {
        _mm256_permutevar8x32_epi32(x, _mm256_sub_epi32(iota(), _mm256_set1_epi32(places)))
    }
}

/// How many words before the last `count` of a slice their vector starts.
///
/// AMD's manual lets a masked load or store fault on a lane that the mask hides, and emulators do.
/// So where the vector that starts with those words leaves their page, the one that ends with them
/// is used. Its hidden lanes lie before the first of those words, in the same page.
#[inline]
fn words_before<W>(start: *const W, count: usize) -> usize {
    const SMALLEST_PAGE: usize = 4096;
    let leaves_page = start.addr() % SMALLEST_PAGE > SMALLEST_PAGE - size_of::<__m256i>();
    core::hint::select_unpredictable(leaves_page, size_of::<__m256i>() / size_of::<W>() - count, 0)
}

/// What differs between the widths of word only by how many 32-bit pieces make one.
macro_rules! data_movement {
    () => {
        pub use crate::lanes::abi;

        pub type Vector = __m256i;
        pub const LANES: usize = 32 / size_of::<Word>();
        const PIECES: usize = size_of::<Word>() / 4;

        primitives! {
            pub fn zero() -> Vector { _mm256_setzero_si256() }

            /// The mask of `count` lanes, after so many others.
            fn mask(before: usize, count: usize) -> Vector {
                let place = _mm256_sub_epi32(iota(), _mm256_set1_epi32((before * PIECES) as i32));
                _mm256_cmpgt_epi32(_mm256_set1_epi32((count * PIECES) as i32), _mm256_and_si256(place, _mm256_set1_epi32(7)))
            }

            /// Swaps the lanes of `a` that have this bit set with the lanes of `b` that have it clear.
            pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
                match PIECES << BIT {
                    // The compiler would merge these and the sums after them into slow horizontal ones.
                    1 => (opaque(join_low_halves(a, b)), join_high_halves(a, b)),
                    2 => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
                    _ => (_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)),
                }
            }

            pub unsafe fn load_first(from: *const Word, count: usize) -> Vector {
                let before = words_before(from, count);
                // SAFETY: the caller vouches for `count < LANES` words, and for the page of `from`. The
                // mask hides the others, and they share that page.
                let x = unsafe { _mm256_maskload_epi32(from.wrapping_sub(before).cast(), mask(before, count)) };
                rotate(x, -((before * PIECES) as i32))
            }

            pub unsafe fn store_first(to: *mut Word, count: usize, x: Vector) {
                let before = words_before(to, count);
                let x = rotate(x, (before * PIECES) as i32);
                // SAFETY: as in `load_first`.
                unsafe { _mm256_maskstore_epi32(to.wrapping_sub(before).cast(), mask(before, count), x) }
            }
        }

        memory_access!();
    };
}

pub mod words16 {
    use super::*;
    pub use crate::lanes::abi;

    pub type Word = u16;
    pub type Vector = __m256i;
    pub const LANES: usize = 16;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm256_set1_epi16(word as i16) }
        pub fn zero() -> Vector { _mm256_setzero_si256() }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm256_add_epi16(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm256_sub_epi16(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm256_min_epu16(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm256_mullo_epi16(a, b) }
        pub fn mul_high(a: Vector, b: Vector) -> Vector { high_product!(_mm256_mulhi_epu16, "vpmulhuw {}, {}, {}", ymm_reg, a, b) }
        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector { high_product!(_mm256_mulhi_epi16, "vpmulhw {}, {}, {}", ymm_reg, a, b) }
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector { _mm256_mulhrs_epi16(a, b) }
        fn mul_pairs(a: Vector, b: Vector) -> Vector { _mm256_madd_epi16(a, b) }

        pub fn in_pair_order(x: Vector) -> Vector {
            let order = _mm256_broadcastsi128_si256(_mm_setr_epi8(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
            // The compiler would make two shuffles of an order that it knows.
            _mm256_shuffle_epi8(x, opaque(order))
        }

        /// The number of each lane.
        fn lanes() -> Vector { _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15) }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, _mm256_andnot_si256(_mm256_cmpeq_epi16(min(a, b), b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            // Word k is at bytes 2k and 2k + 1.
            let words = _mm256_srl_epi16(lanes(), _mm_cvtsi32_si128(SHIFT as i32));
            let bytes = add(mul_low(words, splat(0x0202)), splat(0x0100));
            if SHIFT == 0 { x } else { _mm256_shuffle_epi8(_mm256_permute4x64_epi64::<0b0100_0100>(x), bytes) }
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            match BIT {
                0 => (
                    _mm256_blend_epi16::<0b1010_1010>(a, _mm256_slli_epi32::<16>(b)),
                    _mm256_blend_epi16::<0b1010_1010>(_mm256_srli_epi32::<16>(a), b),
                ),
                1 => words32::exchange::<0>(a, b),
                2 => words32::exchange::<1>(a, b),
                _ => words32::exchange::<2>(a, b),
            }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            let order = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
            // The compiler would merge the shuffles into more of them, and slower ones.
            words64::unzip(opaque(_mm256_shuffle_epi8(a, order)), opaque(_mm256_shuffle_epi8(b, order)))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            exchange::<3>(_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b))
        }

        /// Masks take pairs of words, so an odd last word goes by itself. A call of `memcpy` here would make the
        /// pass around it spill its registers, even where it is never reached.
        pub unsafe fn load_first(from: *const Word, count: usize) -> Vector {
            // SAFETY: the caller vouches for `0 < count < LANES` words.
            let (pairs, last) = unsafe { (words32::load_first(from.cast(), count / 2), *from.add(count - 1)) };
            if count & 1 == 0 {
                return pairs;
            }
            _mm256_blendv_epi8(pairs, splat(last), _mm256_cmpeq_epi16(lanes(), splat(count as Word - 1)))
        }

        pub unsafe fn store_first(to: *mut Word, count: usize, x: Vector) {
            // SAFETY: as in `load_first`, and a vector is `LANES` words.
            unsafe {
                words32::store_first(to.cast(), count / 2, x);
                if count & 1 == 1 {
                    *to.add(count - 1) = *(&raw const x).cast::<Word>().add(count - 1);
                }
            }
        }
    }

    sums_by_pairs!();
    reductions_of_16_bit_words!();
}

pub mod words32 {
    use super::*;

    pub type Word = u32;

    primitives! {
        pub fn splat(word: Word) -> Vector { _mm256_set1_epi32(word as i32) }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm256_add_epi32(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm256_sub_epi32(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { _mm256_min_epu32(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { _mm256_mullo_epi32(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { _mm256_srlv_epi32(x, splat(bits)) }
        fn add64(a: Vector, b: Vector) -> Vector { _mm256_add_epi64(a, b) }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, _mm256_andnot_si256(_mm256_cmpeq_epi32(min(a, b), b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            _mm256_permutevar8x32_epi32(x, shift_right(iota(), SHIFT as u32))
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            words64::unzip(_mm256_shuffle_epi32::<0b1101_1000>(a), _mm256_shuffle_epi32::<0b1101_1000>(b))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            exchange::<2>(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b))
        }
    }

    data_movement!();
    folds_by_minimum!();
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
        pub fn splat(word: Word) -> Vector { _mm256_set1_epi64x(word as i64) }
        pub fn add(a: Vector, b: Vector) -> Vector { _mm256_add_epi64(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { _mm256_sub_epi64(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { _mm256_srlv_epi64(x, splat(bits.into())) }
        pub fn shift_left(x: Vector, bits: u32) -> Vector { _mm256_sllv_epi64(x, splat(bits.into())) }
        fn low_32(x: Vector) -> Vector { _mm256_and_si256(x, splat(0xffff_ffff)) }
        fn float(x: Vector) -> __m256d { _mm256_castsi256_pd(x) }
        fn bits(x: __m256d) -> Vector { _mm256_castpd_si256(x) }

        fn xor(a: Vector, b: Vector) -> Vector { _mm256_xor_si256(a, b) }
        fn add_doubles(a: Vector, b: Vector) -> Vector { bits(_mm256_add_pd(float(a), float(b))) }
        fn sub_doubles(a: Vector, b: Vector) -> Vector { bits(_mm256_sub_pd(float(a), float(b))) }
        fn mul_doubles(a: Vector, b: Vector) -> Vector { bits(_mm256_mul_pd(float(a), float(b))) }
        fn mul_add(a: Vector, b: Vector, c: Vector) -> Vector { bits(_mm256_fmadd_pd(float(a), float(b), float(c))) }
        fn mul_sub(a: Vector, b: Vector, c: Vector) -> Vector { bits(_mm256_fmsub_pd(float(a), float(b), float(c))) }
        fn sub_mul(a: Vector, b: Vector, c: Vector) -> Vector { bits(_mm256_fnmadd_pd(float(a), float(b), float(c))) }

        /// `m` where `x` is below zero, else zero. It compares, because the sign bit of a zero may be set.
        fn where_negative(x: Vector, m: Vector) -> Vector {
            bits(_mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(float(x), _mm256_setzero_pd()), float(m)))
        }

        pub fn mul_low(a: Vector, b: Vector) -> Vector {
            let middle = add(mul_even(odd_to_even(a), b), mul_even(a, odd_to_even(b)));
            add(mul_even(a, b), shift_left(middle, 32))
        }

        /// `a b - c d`, modulo 2^64. One product of 32-bit lanes gives both crossed terms of each.
        fn difference_of_products([a, b]: [Vector; 2], [c, d]: [Vector; 2]) -> Vector {
            let (b_swapped, d_swapped) = (_mm256_shuffle_epi32::<0b1011_0001>(b), _mm256_shuffle_epi32::<0b1011_0001>(d));
            let crossed = words32::sub(words32::mul_low(a, b_swapped), words32::mul_low(c, d_swapped));
            let high = add(_mm256_and_si256(crossed, opaque(splat(!0xffff_ffff))), shift_left(crossed, 32));
            add(sub(mul_even(a, b), mul_even(c, d)), high)
        }

        /// The product with a number below 2^32, modulo 2^64.
        fn mul_low_by_half(a: Vector, half: Vector) -> Vector {
            add(mul_even(opaque(a), half), shift_left(mul_even(opaque(odd_to_even(a)), half), 32))
        }

        fn mul_even_signed(a: Vector, b: Vector) -> Vector { _mm256_mul_epi32(a, b) }

        /// The first choice where the top bit of `x` is clear, else the second.
        fn by_sign(x: Vector, [clear, set]: [Vector; 2]) -> Vector { bits(_mm256_blendv_pd(float(clear), float(set), float(x))) }

        fn add_if_less(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, _mm256_and_si256(_mm256_cmpgt_epi64(b, a), addend))
        }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            // The only comparison is signed, so both sides move down by half the range.
            add_if_less(x, addend, xor(a, splat(1 << 63)), xor(b, splat(1 << 63)))
        }

        /// `[-m, m)` to `[0, m)`, by the sign bit: `m <= 2^63`.
        pub fn fold_up(x: Vector, m: Vector) -> Vector {
            by_sign(x, [x, add(x, m)])
        }

        /// `[0, 2m)` to `[0, m)`.
        pub fn fold_down(x: Vector, m: Vector) -> Vector {
            let lower = sub(x, m);
            by_sign(lower, [lower, x])
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            if SHIFT == 0 { x } else { _mm256_permute4x64_epi64::<0b0101_0000>(x) }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            let (even, odd) = exchange::<0>(a, b);
            (_mm256_permute4x64_epi64::<0b1101_1000>(even), _mm256_permute4x64_epi64::<0b1101_1000>(odd))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            let (low, high) = exchange::<0>(a, b);
            exchange::<1>(low, high)
        }
    }

    data_movement!();
    products_of_64_bit_words!();
    signed_halves!();
    flipped_goldilocks!();
    doubles!();
}

//! NEON: eight 16-bit or four 32-bit words, or two doubles. It has no 64-bit multiplier for integers.

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "neon")] $function)* };
}

pub mod words16 {
    use super::words32;
    pub use crate::lanes::abi;
    use core::arch::aarch64::*;

    pub type Word = u16;
    pub type Vector = uint16x8_t;
    pub const LANES: usize = 8;

    primitives! {
        pub fn zero() -> Vector { vdupq_n_u16(0) }
        pub fn splat(word: Word) -> Vector { vdupq_n_u16(word) }
        pub fn add(a: Vector, b: Vector) -> Vector { vaddq_u16(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { vsubq_u16(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { vminq_u16(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { vmulq_u16(a, b) }
        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) { (vuzp1q_u16(a, b), vuzp2q_u16(a, b)) }
        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (vzip1q_u16(a, b), vzip2q_u16(a, b)) }

        pub fn mul_high(a: Vector, b: Vector) -> Vector {
            let (low, high) = (vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b));
            vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high))
        }

        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector {
            let (a, b) = (vreinterpretq_s16_u16(a), vreinterpretq_s16_u16(b));
            let (low, high) = (vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
            vuzp2q_u16(vreinterpretq_u16_s32(low), vreinterpretq_u16_s32(high))
        }

        /// It would saturate only if both were -2^15, and `b` is positive.
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector {
            vreinterpretq_u16_s16(vqrdmulhq_s16(vreinterpretq_s16_u16(a), vreinterpretq_s16_u16(b)))
        }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, vandq_u16(vcltq_u16(a, b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            let twice = if SHIFT > 0 { vzip1q_u16(x, x) } else { x };
            if SHIFT > 1 { vzip1q_u16(twice, twice) } else { twice }
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            let (wide_a, wide_b) = (vreinterpretq_u32_u16(a), vreinterpretq_u32_u16(b));
            let (first, second) = match BIT {
                0 => return (vtrn1q_u16(a, b), vtrn2q_u16(a, b)),
                1 => words32::exchange::<0>(wide_a, wide_b),
                _ => words32::exchange::<1>(wide_a, wide_b),
            };
            (vreinterpretq_u16_u32(first), vreinterpretq_u16_u32(second))
        }
    }

    /// The sums of the lower four lanes, and those of the upper four.
    #[derive(Clone, Copy)]
    struct Sums(int32x4_t, int32x4_t);

    /// Its multiply-add widens single products, so it needs no pairs.
    const TERMS_AT_ONCE: usize = 1;

    primitives! {
        fn as_words((a, b): (uint32x4_t, uint32x4_t)) -> (Vector, Vector) { (vreinterpretq_u16_u32(a), vreinterpretq_u16_u32(b)) }
        pub fn zip_pairs(a: Vector, b: Vector) -> (Vector, Vector) { as_words(words32::zip(vreinterpretq_u32_u16(a), vreinterpretq_u32_u16(b))) }
        pub fn unzip_pairs(a: Vector, b: Vector) -> (Vector, Vector) { as_words(words32::unzip(vreinterpretq_u32_u16(a), vreinterpretq_u32_u16(b))) }
        pub fn in_pair_order(x: Vector) -> Vector { x }
        fn no_sums() -> Sums { Sums(vdupq_n_s32(0), vdupq_n_s32(0)) }
        fn opaque_sums(sums: Sums) -> Sums { sums }
        fn halves_of_sums(sums: Sums) -> (Vector, Vector) { unzip(vreinterpretq_u16_s32(sums.0), vreinterpretq_u16_s32(sums.1)) }

        unsafe fn add_terms(sums: Sums, factors: *const Word, words: *const Word) -> Sums {
            // SAFETY: the caller vouches for one factor and one vector.
            let (factor, x) = unsafe { (*factors as i16, vreinterpretq_s16_u16(load(words))) };
            Sums(vmlal_n_s16(sums.0, vget_low_s16(x), factor), vmlal_high_n_s16(sums.1, x, factor))
        }
    }

    partial_access_by_copy!();
    reductions_of_16_bit_words!();
}

pub mod words32 {
    pub use crate::lanes::abi;
    use core::arch::aarch64::*;

    pub type Word = u32;
    pub type Vector = uint32x4_t;
    pub const LANES: usize = 4;
    pub const ROUGH_QUOTIENT: bool = false;

    /// The 64-bit values of the lower two lanes, and those of the upper two.
    #[derive(Clone, Copy)]
    pub struct Wide(uint64x2_t, uint64x2_t);

    primitives! {
        pub fn zero() -> Vector { vdupq_n_u32(0) }
        pub fn splat(word: Word) -> Vector { vdupq_n_u32(word) }
        pub fn add(a: Vector, b: Vector) -> Vector { vaddq_u32(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { vsubq_u32(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { vminq_u32(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { vmulq_u32(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { vshlq_u32(x, vdupq_n_s32(-(bits as i32))) }
        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) { (vuzp1q_u32(a, b), vuzp2q_u32(a, b)) }
        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (vzip1q_u32(a, b), vzip2q_u32(a, b)) }
        pub fn add_wide(a: Wide, b: Wide) -> Wide { Wide(vaddq_u64(a.0, b.0), vaddq_u64(a.1, b.1)) }
        fn low_half(x: Wide) -> Vector { vuzp1q_u32(vreinterpretq_u32_u64(x.0), vreinterpretq_u32_u64(x.1)) }
        pub fn high_half(x: Wide) -> Vector { vuzp2q_u32(vreinterpretq_u32_u64(x.0), vreinterpretq_u32_u64(x.1)) }
        pub fn quotient(x: Vector, companion: Vector) -> Vector { high_half(mul_wide(x, companion)) }

        pub fn mul_wide(a: Vector, b: Vector) -> Wide {
            Wide(vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b))
        }

        pub fn fold_wide(x: Wide, m: Vector) -> Wide {
            let high_only = vtrn1q_u32(zero(), m);
            let fold = |x| vreinterpretq_u64_u32(fold_down(vreinterpretq_u32_u64(x), high_only));
            Wide(fold(x.0), fold(x.1))
        }

        pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
            mul_wide(mul_low(low_half(x), inverse), p)
        }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, vandq_u32(vcltq_u32(a, b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            if SHIFT == 0 { x } else { vzip1q_u32(x, x) }
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            if BIT == 0 {
                return (vtrn1q_u32(a, b), vtrn2q_u32(a, b));
            }
            (vcombine_u32(vget_low_u32(a), vget_low_u32(b)), vcombine_u32(vget_high_u32(a), vget_high_u32(b)))
        }
    }

    partial_access_by_copy!();
    memory_access!();
    wide_access!();
    folds_by_minimum!();
    plain_products!();
    shoup!();
    montgomery!();
}

pub mod words64 {
    pub use crate::lanes::abi;
    use core::arch::aarch64::*;

    pub type Word = u64;
    pub type Vector = uint64x2_t;
    pub const LANES: usize = 2;

    primitives! {
        pub fn zero() -> Vector { vdupq_n_u64(0) }
        pub fn splat(word: Word) -> Vector { vdupq_n_u64(word) }
        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector { x }
        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (vzip1q_u64(a, b), vzip2q_u64(a, b)) }
        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) { zip(a, b) }
        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) { zip(a, b) }
        fn shift_right(x: Vector, bits: u32) -> Vector { vshlq_u64(x, vdupq_n_s64(-i64::from(bits))) }
        fn low_32(x: Vector) -> Vector { vandq_u64(x, splat(0xffff_ffff)) }
        fn xor(a: Vector, b: Vector) -> Vector { veorq_u64(a, b) }
        fn float(x: Vector) -> float64x2_t { vreinterpretq_f64_u64(x) }
        fn bits(x: float64x2_t) -> Vector { vreinterpretq_u64_f64(x) }
        fn add_doubles(a: Vector, b: Vector) -> Vector { bits(vaddq_f64(float(a), float(b))) }
        fn sub_doubles(a: Vector, b: Vector) -> Vector { bits(vsubq_f64(float(a), float(b))) }
        fn mul_doubles(a: Vector, b: Vector) -> Vector { bits(vmulq_f64(float(a), float(b))) }
        fn mul_add(a: Vector, b: Vector, c: Vector) -> Vector { bits(vfmaq_f64(float(c), float(a), float(b))) }
        fn mul_sub(a: Vector, b: Vector, c: Vector) -> Vector { mul_add(a, b, bits(vnegq_f64(float(c)))) }
        fn sub_mul(a: Vector, b: Vector, c: Vector) -> Vector { bits(vfmsq_f64(float(c), float(a), float(b))) }
        fn where_negative(x: Vector, m: Vector) -> Vector { vandq_u64(vcltzq_f64(float(x)), m) }
    }

    partial_access_by_copy!();
    memory_access!();
    doubles!();
}

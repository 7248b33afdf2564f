//! WebAssembly: eight 16-bit or four 32-bit words. It has no fused multiply-add, and so no doubles.

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "simd128")] $function)* };
}

pub mod words16 {
    use super::words32;
    pub use crate::lanes::abi;
    use core::arch::wasm32::*;

    pub type Word = u16;
    pub type Vector = v128;
    pub const LANES: usize = 8;

    primitives! {
        pub fn zero() -> Vector { u16x8_splat(0) }
        pub fn splat(word: Word) -> Vector { u16x8_splat(word) }
        pub fn add(a: Vector, b: Vector) -> Vector { u16x8_add(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { u16x8_sub(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { u16x8_min(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { u16x8_mul(a, b) }
        pub fn mul_high(a: Vector, b: Vector) -> Vector {
            unzip(u32x4_extmul_low_u16x8(a, b), u32x4_extmul_high_u16x8(a, b)).1
        }
        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector {
            unzip(i32x4_extmul_low_i16x8(a, b), i32x4_extmul_high_i16x8(a, b)).1
        }
        /// It would saturate only if both were -2^15, and `b` is positive.
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector { i16x8_q15mulr_sat(a, b) }
        fn mul_pairs(a: Vector, b: Vector) -> Vector { i32x4_dot_i16x8(a, b) }
        pub fn in_pair_order(x: Vector) -> Vector { u16x8_shuffle::<1, 0, 3, 2, 5, 4, 7, 6>(x, x) }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, v128_and(u16x8_lt(a, b), addend))
        }

        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector {
            let twice = if SHIFT > 0 { zip(x, x).0 } else { x };
            if SHIFT > 1 { zip(twice, twice).0 } else { twice }
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            (u16x8_shuffle::<0, 2, 4, 6, 8, 10, 12, 14>(a, b), u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(a, b))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            (u16x8_shuffle::<0, 8, 1, 9, 2, 10, 3, 11>(a, b), u16x8_shuffle::<4, 12, 5, 13, 6, 14, 7, 15>(a, b))
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            match BIT {
                0 => (u16x8_shuffle::<0, 8, 2, 10, 4, 12, 6, 14>(a, b), u16x8_shuffle::<1, 9, 3, 11, 5, 13, 7, 15>(a, b)),
                1 => words32::exchange::<0>(a, b),
                _ => words32::exchange::<1>(a, b),
            }
        }
    }

    partial_access_by_copy!();
    primitives! {
        /// An engine compiles this code again, so nothing can be hidden from it.
        fn opaque(x: Vector) -> Vector { x }
    }

    sums_by_pairs!();
    reductions_of_16_bit_words!();
}

pub mod words32 {
    pub use crate::lanes::abi;
    use core::arch::wasm32::*;

    pub type Word = u32;
    pub type Vector = v128;
    pub const LANES: usize = 4;
    pub const ROUGH_QUOTIENT: bool = false;

    /// The 64-bit values of the lower two lanes, and those of the upper two.
    #[derive(Clone, Copy)]
    pub struct Wide(v128, v128);

    primitives! {
        pub fn zero() -> Vector { u32x4_splat(0) }
        pub fn splat(word: Word) -> Vector { u32x4_splat(word) }
        pub fn add(a: Vector, b: Vector) -> Vector { u32x4_add(a, b) }
        pub fn sub(a: Vector, b: Vector) -> Vector { u32x4_sub(a, b) }
        pub fn min(a: Vector, b: Vector) -> Vector { u32x4_min(a, b) }
        pub fn mul_low(a: Vector, b: Vector) -> Vector { u32x4_mul(a, b) }
        pub fn shift_right(x: Vector, bits: u32) -> Vector { u32x4_shr(x, bits) }
        pub fn mul_wide(a: Vector, b: Vector) -> Wide { Wide(u64x2_extmul_low_u32x4(a, b), u64x2_extmul_high_u32x4(a, b)) }
        pub fn add_wide(a: Wide, b: Wide) -> Wide { Wide(u64x2_add(a.0, b.0), u64x2_add(a.1, b.1)) }
        pub fn high_half(x: Wide) -> Vector { unzip(x.0, x.1).1 }
        pub fn quotient(x: Vector, companion: Vector) -> Vector { high_half(mul_wide(x, companion)) }
        pub fn spread<const SHIFT: usize>(x: Vector) -> Vector { if SHIFT == 0 { x } else { zip(x, x).0 } }

        pub fn fold_wide(x: Wide, m: Vector) -> Wide {
            let high_only = u64x2_shl(m, 32);
            Wide(fold_down(x.0, high_only), fold_down(x.1, high_only))
        }

        pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
            mul_wide(mul_low(unzip(x.0, x.1).0, inverse), p)
        }

        pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
            add(x, v128_and(u32x4_lt(a, b), addend))
        }

        pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) {
            (u32x4_shuffle::<0, 2, 4, 6>(a, b), u32x4_shuffle::<1, 3, 5, 7>(a, b))
        }

        pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) {
            (u32x4_shuffle::<0, 4, 1, 5>(a, b), u32x4_shuffle::<2, 6, 3, 7>(a, b))
        }

        pub fn exchange<const BIT: usize>(a: Vector, b: Vector) -> (Vector, Vector) {
            if BIT == 0 {
                return (u32x4_shuffle::<0, 4, 2, 6>(a, b), u32x4_shuffle::<1, 5, 3, 7>(a, b));
            }
            (u64x2_shuffle::<0, 2>(a, b), u64x2_shuffle::<1, 3>(a, b))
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

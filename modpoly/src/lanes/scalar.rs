//! One word at a time. This table also documents the interface of all the others.

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] $function)* };
}

macro_rules! scalar_table {
    ($word:ty, $wide:ty) => {
        pub use crate::lanes::abi;
        use core::hint::select_unpredictable;

        pub type Word = $word;
        pub type Vector = $word;
        /// Twice the width of a word in each lane.
        pub type Wide = $wide;
        pub const LANES: usize = 1;
        /// Whether `quotient` may be short by up to 2.
        pub const ROUGH_QUOTIENT: bool = false;

        primitives! {
            pub fn zero() -> Vector { 0 }
            pub fn splat(word: Word) -> Vector { word }

            /// At any alignment.
            pub unsafe fn load(from: *const Word) -> Vector {
                // SAFETY: the caller vouches for the word.
                unsafe { *from }
            }

            /// At any alignment.
            pub unsafe fn store(to: *mut Word, x: Vector) {
                // SAFETY: the caller vouches for the word.
                unsafe { *to = x }
            }

            /// Each lane takes the word of lane `lane >> SHIFT`.
            pub fn spread<const SHIFT: usize>(x: Vector) -> Vector { x }

            /// Modulo the word, as are `sub` and `mul_low`.
            pub fn add(a: Vector, b: Vector) -> Vector { a.wrapping_add(b) }
            pub fn sub(a: Vector, b: Vector) -> Vector { a.wrapping_sub(b) }
            pub fn mul_low(a: Vector, b: Vector) -> Vector { a.wrapping_mul(b) }
            pub fn shift_right(x: Vector, bits: u32) -> Vector { x >> bits }
            pub fn shift_left(x: Vector, bits: u32) -> Vector { x << bits }

            /// The hint keeps the compiler from branching on a coefficient.
            pub fn min(a: Vector, b: Vector) -> Vector { select_unpredictable(a < b, a, b) }

            /// `x + addend` where `a < b`, and `x` elsewhere.
            pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
                select_unpredictable(a < b, add(x, addend), x)
            }

            pub fn mul_wide(a: Vector, b: Vector) -> Wide { Wide::from(a).wrapping_mul(Wide::from(b)) }
            pub fn add_wide(a: Wide, b: Wide) -> Wide { a.wrapping_add(b) }
            pub fn low_half(x: Wide) -> Vector { x as Word }
            pub fn high_half(x: Wide) -> Vector { (x >> Word::BITS) as Word }

            /// `fold_down` on the high half: `[0, 2m B)` to `[0, m B)`. Only 32-bit tables need it.
            pub fn fold_wide(x: Wide, m: Vector) -> Wide {
                Wide::from(fold_down(high_half(x), m)) << Word::BITS | Wide::from(low_half(x))
            }

            /// The high half of the product.
            pub fn quotient(x: Vector, companion: Vector) -> Vector { high_half(mul_wide(x, companion)) }

            /// `q p`, where `q` is the low half of `x * inverse`.
            pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
                mul_wide(mul_low(low_half(x), inverse), p)
            }
        }

        partial_access_by_copy!();
        memory_access!();
        folds_by_minimum!();
        shoup!();
        montgomery!();
    };
}

pub mod words32 {
    scalar_table!(u32, u64);
}

pub mod words64 {
    scalar_table!(u64, u128);

    pub mod goldilocks {
        pub use super::*;

        goldilocks!();

        /// The companion is `-w B`, so this is `product` with its subtraction turned round.
        #[inline]
        pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
            let wide = mul_wide(x, w.companion);
            sub_mod(matching_high_half(low_half(wide)), high_half(wide), m)
        }
    }
}

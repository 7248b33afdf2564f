//! One word at a time. This table also documents the interface of all the others.

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] $function)* };
}

/// Whether every processor of the target has a conditional move. Elsewhere, as on RISC-V, the
/// compiler makes a branch of `select_unpredictable`, and its timing would betray a coefficient.
pub const HAS_CONDITIONAL_MOVE: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

/// Hides a value from the compiler, which turns a mask that it can see through back into a branch.
#[inline(always)]
pub(super) fn opaque(x: isize) -> isize {
    core::cfg_select! {
        any(
            target_arch = "arm",
            target_arch = "loongarch64",
            target_arch = "riscv32",
            target_arch = "riscv64",
            target_arch = "s390x",
            target_arch = "x86",
            target_arch = "x86_64",
        ) => { hidden!(reg, x) }
        _ => { core::hint::black_box(x) }
    }
}

macro_rules! scalar_table {
    ($word:ty, $wide:ty) => {
        pub use crate::lanes::abi;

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

            /// Each lane takes the word of lane `lane >> SHIFT`.
            pub fn spread<const SHIFT: usize>(x: Vector) -> Vector { x }

            /// Of the words of `a` and then `b`, those at even places and those at odd ones.
            pub fn unzip(a: Vector, b: Vector) -> (Vector, Vector) { (a, b) }

            /// The inverse of `unzip`.
            pub fn zip(a: Vector, b: Vector) -> (Vector, Vector) { (a, b) }

            /// Modulo the word, as are `sub` and `mul_low`.
            pub fn add(a: Vector, b: Vector) -> Vector { a.wrapping_add(b) }
            pub fn sub(a: Vector, b: Vector) -> Vector { a.wrapping_sub(b) }
            pub fn mul_low(a: Vector, b: Vector) -> Vector { a.wrapping_mul(b) }
            pub fn shift_right(x: Vector, bits: u32) -> Vector { x >> bits }
            pub fn shift_left(x: Vector, bits: u32) -> Vector { x << bits }

            /// `yes` where `a < b`, and `no` elsewhere, without a branch.
            fn select_below(a: Vector, b: Vector, yes: Vector, no: Vector) -> Vector {
                if super::HAS_CONDITIONAL_MOVE {
                    core::hint::select_unpredictable(a < b, yes, no)
                } else {
                    no ^ (mask_below(a, b) & (yes ^ no))
                }
            }

            /// All ones where `a < b`, and zero elsewhere.
            pub(super) fn mask_below(a: Vector, b: Vector) -> Vector {
                // The top bit is the borrow of `a - b`. To compare two-register words may branch.
                let borrows = (!a & b) | (!(a ^ b) & sub(a, b));
                super::opaque((borrows.cast_signed() >> (Word::BITS - 1)) as isize) as Word
            }

            pub fn min(a: Vector, b: Vector) -> Vector { select_below(a, b, a, b) }

            /// `x + addend` where `a < b`, and `x` elsewhere.
            pub fn add_if_below(x: Vector, addend: Vector, a: Vector, b: Vector) -> Vector {
                select_below(a, b, add(x, addend), x)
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
        wide_access!();
        folds_by_minimum!();
        plain_products!();
        shoup!();
        montgomery!();
    };
}

pub mod words16 {
    scalar_table!(u16, u32);

    primitives! {
        pub fn mul_high(a: Vector, b: Vector) -> Vector { high_half(mul_wide(a, b)) }
        fn mul_signed(a: Vector, b: Vector) -> i32 { i32::from(a as i16).wrapping_mul(i32::from(b as i16)) }
        pub fn mul_high_signed(a: Vector, b: Vector) -> Vector { (mul_signed(a, b) >> 16) as Word }
        pub fn mul_rounded(a: Vector, b: Vector) -> Vector { (mul_signed(a, b).wrapping_add(1 << 14) >> 15) as Word }
    }

    /// A signed sum of twice the width of a word, for each lane.
    type Sums = Wide;

    /// How many terms `add_terms` takes.
    const TERMS_AT_ONCE: usize = 1;

    primitives! {
        /// The words in the order in which `add_terms` wants its factors in memory.
        pub fn in_pair_order(x: Vector) -> Vector { x }
        fn no_sums() -> Sums { 0 }
        fn opaque_sums(sums: Sums) -> Sums { sums }
        fn halves_of_sums(sums: Sums) -> (Vector, Vector) { (low_half(sums), high_half(sums)) }

        /// Adds `factors[i] * words[lane - i]` to each lane, for `i` below `TERMS_AT_ONCE`.
        unsafe fn add_terms(sums: Sums, factors: *const Word, words: *const Word) -> Sums {
            // SAFETY: the caller vouches for the words.
            unsafe { sums.wrapping_add_signed(mul_signed(*factors, *words)) }
        }
    }

    signed!();
    sums_of_products!();
    pair_runs!();
}

pub mod words32 {
    scalar_table!(u32, u64);
}

pub mod words64 {
    scalar_table!(u64, u128);

    pub mod goldilocks {
        pub use super::*;

        goldilocks!();
        reduced_sums!();

        /// The companion is `-w B`, so this is `product` with its subtraction turned round.
        #[inline]
        pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
            let wide = mul_wide(x, w.companion);
            sub_mod(matching_high_half(low_half(wide)), high_half(wide), m)
        }
    }
}

#[cfg(test)]
#[test]
fn masks_agree_with_comparisons() {
    let edges = [0, 1 << 31, 1 << 32, 1 << 63].map(|x: u64| [x.wrapping_sub(1), x, x + 1]);
    for &a in edges.as_flattened() {
        for &b in edges.as_flattened() {
            assert_eq!(words64::mask_below(a, b), u64::from(a < b).wrapping_neg());
            let (a, b) = (a as u32, b as u32);
            assert_eq!(words32::mask_below(a, b), u32::from(a < b).wrapping_neg());
        }
    }
}

//! Each intrinsic, with the name and the signature that it has in `core::arch`, lane by lane.
//!
//! The work is in functions that are neither generic nor inlined. So it is compiled once, here and
//! optimised, while the generated code that calls it can be built quickly.

pub use core::arch::x86_64::{__m512i, __mmask8, __mmask16, __mmask32};

use core::array::from_fn;
use core::mem::transmute_copy;

/// The type of a lane.
trait Lane: Copy {
    /// A whole vector of them.
    type Lanes: Copy + core::ops::Index<usize, Output = Self>;
    const COUNT: usize = 64 / size_of::<Self>();

    fn lanes(x: __m512i) -> Self::Lanes {
        // SAFETY: both types are 64 bytes, and every bit pattern is a value of each.
        unsafe { transmute_copy(&x) }
    }

    /// The vector with these lanes.
    fn vector(lane: impl FnMut(usize) -> Self) -> __m512i;
}

macro_rules! lanes {
    ($($lane:ty),*) => {$(
        impl Lane for $lane {
            type Lanes = [Self; Self::COUNT];

            fn vector(lane: impl FnMut(usize) -> Self) -> __m512i {
                // SAFETY: as in `lanes`.
                unsafe { transmute_copy::<Self::Lanes, _>(&from_fn(lane)) }
            }
        }
    )*};
}

lanes!(u16, i16, u32, u64);

/// Each lane of the result, from the same lane of every operand.
macro_rules! lane_by_lane {
    ($($name:ident($($operand:ident),*): $lane:ty = $value:expr;)*) => {$(
        #[inline(never)]
        pub fn $name($($operand: __m512i),*) -> __m512i {
            $(let $operand = <$lane>::lanes($operand);)*
            <$lane>::vector(|_index| {
                $(let $operand = $operand[_index];)*
                $value
            })
        }
    )*};
}

const LOW_52: u64 = (1 << 52) - 1;

/// The product of the low 52 bits of each word.
fn product_52(a: u64, b: u64) -> u128 {
    assert!(crate::has_ifma(), "this processor has no IFMA");
    u128::from(a & LOW_52) * u128::from(b & LOW_52)
}

/// The product of the low 16 bits of each word, as signed numbers.
fn signed_product(a: u32, b: u32) -> u32 {
    (i32::from(a as i16) * i32::from(b as i16)).cast_unsigned()
}

lane_by_lane! {
    _mm512_setzero_si512(): u64 = 0;
    _mm512_and_si512(a, b): u64 = a & b;
    _mm512_add_epi16(a, b): u16 = a.wrapping_add(b);
    _mm512_add_epi32(a, b): u32 = a.wrapping_add(b);
    _mm512_add_epi64(a, b): u64 = a.wrapping_add(b);
    _mm512_sub_epi16(a, b): u16 = a.wrapping_sub(b);
    _mm512_sub_epi32(a, b): u32 = a.wrapping_sub(b);
    _mm512_sub_epi64(a, b): u64 = a.wrapping_sub(b);
    _mm512_min_epu16(a, b): u16 = a.min(b);
    _mm512_min_epu32(a, b): u32 = a.min(b);
    _mm512_min_epu64(a, b): u64 = a.min(b);
    _mm512_mullo_epi16(a, b): u16 = a.wrapping_mul(b);
    _mm512_mullo_epi32(a, b): u32 = a.wrapping_mul(b);
    _mm512_mullo_epi64(a, b): u64 = a.wrapping_mul(b);
    _mm512_mul_epu32(a, b): u64 = u64::from(a as u32) * u64::from(b as u32);
    _mm512_mulhi_epu16(a, b): u16 = ((u32::from(a) * u32::from(b)) >> 16) as u16;
    _mm512_mulhi_epi16(a, b): i16 = ((i32::from(a) * i32::from(b)) >> 16) as i16;
    _mm512_mulhrs_epi16(a, b): i16 = ((i32::from(a) * i32::from(b) + (1 << 14)) >> 15) as i16;
    _mm512_madd_epi16(a, b): u32 = signed_product(a, b).wrapping_add(signed_product(a >> 16, b >> 16));
    _mm512_madd52lo_epu64(sum, a, b): u64 = sum.wrapping_add(product_52(a, b) as u64 & LOW_52);
    _mm512_madd52hi_epu64(sum, a, b): u64 = sum.wrapping_add((product_52(a, b) >> 52) as u64);
    _mm512_srlv_epi16(a, count): u16 = a.unbounded_shr(count.into());
    _mm512_srlv_epi32(a, count): u32 = a.unbounded_shr(count);
    _mm512_srlv_epi64(a, count): u64 = a.unbounded_shr(count.min(64) as u32);
    _mm512_sllv_epi32(a, count): u32 = a.unbounded_shl(count);
    _mm512_sllv_epi64(a, count): u64 = a.unbounded_shl(count.min(64) as u32);
}

/// All else that exists for each width of lane.
macro_rules! widths {
    ($(
        $lane:ty, $signed:ty, $mask:ty: $set1:ident, $cmplt:ident, $blend:ident,
        $mask_add:ident by $add:ident, $permute:ident, $permute2:ident, $load:ident, $store:ident;
    )*) => {$(
        #[inline(never)]
        pub fn $set1(value: $signed) -> __m512i {
            <$lane>::vector(|_| value.cast_unsigned())
        }

        #[inline(never)]
        pub fn $cmplt(a: __m512i, b: __m512i) -> $mask {
            let [a, b] = [a, b].map(<$lane>::lanes);
            (0..<$lane>::COUNT).fold(0, |mask, index| mask | <$mask>::from(a[index] < b[index]) << index)
        }

        #[inline(never)]
        pub fn $blend(mask: $mask, clear: __m512i, set: __m512i) -> __m512i {
            let both = [clear, set].map(<$lane>::lanes);
            <$lane>::vector(|index| both[(mask >> index & 1) as usize][index])
        }

        #[inline(never)]
        pub fn $mask_add(otherwise: __m512i, mask: $mask, a: __m512i, b: __m512i) -> __m512i {
            $blend(mask, otherwise, $add(a, b))
        }

        #[inline(never)]
        pub fn $permute(indices: __m512i, a: __m512i) -> __m512i {
            $permute2(a, indices, a)
        }

        #[inline(never)]
        pub fn $permute2(a: __m512i, indices: __m512i, b: __m512i) -> __m512i {
            let (both, indices) = ([a, b].map(<$lane>::lanes), <$lane>::lanes(indices));
            <$lane>::vector(|index| both.as_flattened()[indices[index] as usize % (2 * <$lane>::COUNT)])
        }

        /// # Safety
        /// The lanes of the mask must be readable. The others are not touched.
        #[inline(never)]
        pub unsafe fn $load(mask: $mask, from: *const $signed) -> __m512i {
            // SAFETY: the caller's promise.
            let read = |index| unsafe { from.wrapping_add(index).read_unaligned() };
            <$lane>::vector(|index| if mask >> index & 1 == 1 { read(index).cast_unsigned() } else { 0 })
        }

        /// # Safety
        /// The lanes of the mask must be writable. The others are not touched.
        #[inline(never)]
        pub unsafe fn $store(to: *mut $signed, mask: $mask, x: __m512i) {
            for index in (0..<$lane>::COUNT).filter(|index| mask >> index & 1 == 1) {
                // SAFETY: the caller's promise.
                unsafe { to.wrapping_add(index).write_unaligned(<$lane>::lanes(x)[index].cast_signed()) }
            }
        }
    )*};
}

widths! {
    u16, i16, __mmask32: _mm512_set1_epi16, _mm512_cmplt_epu16_mask, _mm512_mask_blend_epi16,
        _mm512_mask_add_epi16 by _mm512_add_epi16, _mm512_permutexvar_epi16, _mm512_permutex2var_epi16,
        _mm512_maskz_loadu_epi16, _mm512_mask_storeu_epi16;
    u32, i32, __mmask16: _mm512_set1_epi32, _mm512_cmplt_epu32_mask, _mm512_mask_blend_epi32,
        _mm512_mask_add_epi32 by _mm512_add_epi32, _mm512_permutexvar_epi32, _mm512_permutex2var_epi32,
        _mm512_maskz_loadu_epi32, _mm512_mask_storeu_epi32;
    u64, i64, __mmask8: _mm512_set1_epi64, _mm512_cmplt_epu64_mask, _mm512_mask_blend_epi64,
        _mm512_mask_add_epi64 by _mm512_add_epi64, _mm512_permutexvar_epi64, _mm512_permutex2var_epi64,
        _mm512_maskz_loadu_epi64, _mm512_mask_storeu_epi64;
}

pub fn _mm512_slli_epi32<const COUNT: u32>(a: __m512i) -> __m512i {
    _mm512_sllv_epi32(a, _mm512_set1_epi32(COUNT.cast_signed()))
}

pub fn _mm512_srli_epi32<const COUNT: u32>(a: __m512i) -> __m512i {
    _mm512_srlv_epi32(a, _mm512_set1_epi32(COUNT.cast_signed()))
}

pub fn _mm512_rol_epi32<const COUNT: i32>(a: __m512i) -> __m512i {
    let lanes = u32::lanes(a);
    u32::vector(|index| lanes[index].rotate_left(COUNT.cast_unsigned()))
}

pub fn _mm512_shuffle_epi32<const PICKS: i32>(a: __m512i) -> __m512i {
    shuffle(a, PICKS as usize)
}

/// In each group of four lanes, lane `i` takes the lane that bits `2 i` and `2 i + 1` of `picks` name.
#[inline(never)]
fn shuffle(a: __m512i, picks: usize) -> __m512i {
    let a = u32::lanes(a);
    u32::vector(|index| a[index / 4 * 4 + (picks >> (2 * (index % 4)) & 3)])
}

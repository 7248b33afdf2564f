//! Holds every intrinsic of the model to the processor's, where the processor has it.
//! `.ci/avx512` checks that none is missing here.

use avx512_model::intrinsics as model;
use std::arch::x86_64::{self as processor, __m512i};
use std::mem::transmute;

const CASES: usize = 4000;

/// A seeded source of arguments, by SplitMix64.
struct Random(u64);

impl Random {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    }

    /// Lanes of one width: random ones, small ones as shifts take them, and the neighbours of powers of two.
    fn lanes(&mut self, bits: u32) -> u64 {
        (0..64 / bits).fold(0, |word: u64, _| {
            let (x, y) = (self.word(), self.word());
            let power = 1u64.unbounded_shl([bits - 1, bits, y as u32 % bits][x as usize % 3]);
            let lane = [y, y % 70, power, power.wrapping_sub(1)][(x >> 62) as usize];
            word.unbounded_shl(bits) | lane & u64::MAX >> (64 - bits)
        })
    }
}

/// An argument or a result.
trait Value: Copy {
    fn draw(random: &mut Random) -> Self;
    fn words(self) -> [u64; 8];
}

impl Value for __m512i {
    fn draw(random: &mut Random) -> Self {
        let bits = 16 << (random.word() % 3);
        // SAFETY: both types are 64 bytes, and every bit pattern is a value of each.
        unsafe { transmute([(); 8].map(|()| random.lanes(bits))) }
    }

    fn words(self) -> [u64; 8] {
        // SAFETY: as in `draw`.
        unsafe { transmute(self) }
    }
}

impl Value for () {
    fn draw(_: &mut Random) {}

    fn words(self) -> [u64; 8] {
        [0; 8]
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Value for $number {
            fn draw(random: &mut Random) -> Self {
                random.word() as Self
            }

            fn words(self) -> [u64; 8] {
                [self as u64; 8]
            }
        }
    )*};
}

numbers!(u8, u16, u32, i16, i32, i64);

/// Compares the intrinsics of each group on the arguments in its brackets. An `address` leads to a
/// random vector, which is compared after the call; any other name is a random value.
macro_rules! compare {
    ($($arguments:tt $($name:ident $(::<$constant:literal>)?),*;)*) => {
        $($(compare!(@one $arguments $name $($constant)?);)*)*
    };
    (@one [$($argument:tt),*] $name:ident $($constant:literal)?) => {
        for case in 0..CASES {
            let results = [
                compare!(@call case, model::$name$(::<$constant>)?, $($argument)*),
                compare!(@call case, processor::$name$(::<$constant>)?, $($argument)*),
            ];
            assert_eq!(results[0], results[1], "{}, case {case}", stringify!($name));
        }
    };
    (@call $case:ident, $function:expr, $($argument:tt)*) => {{
        let random = &mut Random($case as u64);
        let mut memory = __m512i::draw(random);
        let address = &raw mut memory;
        // SAFETY: the processor has the instructions, and the address is that of a whole vector.
        let result = unsafe { $function($(compare!(@argument random, address, $argument)),*) };
        (result.words(), memory.words())
    }};
    (@argument $random:ident, $address:ident, address) => { $address.cast() };
    (@argument $random:ident, $address:ident, $value:ident) => { Value::draw($random) };
}

#[allow(unused_unsafe, unused_variables, reason = "only some intrinsics take an address")]
fn main() {
    assert!(is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512bw"));
    compare! {
        [] _mm512_setzero_si512;
        [value] _mm512_set1_epi16, _mm512_set1_epi32, _mm512_set1_epi64;
        [a] _mm512_slli_epi32::<16>, _mm512_slli_epi32::<32>, _mm512_srli_epi32::<16>,
            _mm512_srli_epi32::<32>, _mm512_rol_epi32::<16>,
            _mm512_shuffle_epi32::<0b1111_0101>, _mm512_shuffle_epi32::<0b0010_0111>;
        [a, b] _mm512_and_si512, _mm512_add_epi16, _mm512_add_epi32, _mm512_add_epi64,
            _mm512_sub_epi16, _mm512_sub_epi32, _mm512_sub_epi64,
            _mm512_min_epu16, _mm512_min_epu32, _mm512_min_epu64,
            _mm512_mullo_epi16, _mm512_mullo_epi32, _mm512_mullo_epi64, _mm512_mul_epu32,
            _mm512_mulhi_epu16, _mm512_mulhi_epi16, _mm512_mulhrs_epi16, _mm512_madd_epi16,
            _mm512_srlv_epi16, _mm512_srlv_epi32, _mm512_srlv_epi64, _mm512_sllv_epi32, _mm512_sllv_epi64,
            _mm512_cmplt_epu16_mask, _mm512_cmplt_epu32_mask, _mm512_cmplt_epu64_mask,
            _mm512_permutexvar_epi16, _mm512_permutexvar_epi32, _mm512_permutexvar_epi64;
        [a, indices, b] _mm512_permutex2var_epi16, _mm512_permutex2var_epi32, _mm512_permutex2var_epi64;
        [mask, a, b] _mm512_mask_blend_epi16, _mm512_mask_blend_epi32, _mm512_mask_blend_epi64;
        [otherwise, mask, a, b] _mm512_mask_add_epi16, _mm512_mask_add_epi32, _mm512_mask_add_epi64;
        [mask, address] _mm512_maskz_loadu_epi16, _mm512_maskz_loadu_epi32, _mm512_maskz_loadu_epi64;
        [address, mask, a] _mm512_mask_storeu_epi16, _mm512_mask_storeu_epi32, _mm512_mask_storeu_epi64;
    }
    if is_x86_feature_detected!("avx512ifma") {
        compare! {
            [sum, a, b] _mm512_madd52lo_epu64, _mm512_madd52hi_epu64;
        }
    }
}

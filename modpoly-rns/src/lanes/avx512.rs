//! AVX-512: eight words.

use core::arch::x86_64::*;

common!(avx512: add, fold_down, fold_up, load_within, shift_left, shift_right, store_within, sub);

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl")] $function)* };
}

primitives! {
    pub fn and(a: Vector, b: Vector) -> Vector { _mm512_and_si512(a, b) }
    pub fn xor(a: Vector, b: Vector) -> Vector { _mm512_xor_si512(a, b) }
    fn or(a: Vector, b: Vector) -> Vector { _mm512_or_si512(a, b) }
    pub fn mul_lower_halves(a: Vector, b: Vector) -> Vector { _mm512_mul_epu32(a, b) }
    pub fn add_halves(a: Vector, b: Vector) -> Vector { _mm512_add_epi32(a, b) }
    pub fn mul_halves(a: Vector, b: Vector) -> Vector { _mm512_mullo_epi32(a, b) }
    fn float(x: Vector) -> __m512d { _mm512_castsi512_pd(x) }
    fn bits(x: __m512d) -> Vector { _mm512_castpd_si512(x) }
    fn add_doubles(a: Vector, b: Vector) -> Vector { bits(_mm512_add_pd(float(a), float(b))) }
    fn sub_doubles(a: Vector, b: Vector) -> Vector { bits(_mm512_sub_pd(float(a), float(b))) }
    pub fn mul_add(a: Vector, b: Vector, c: Vector) -> Vector { bits(_mm512_fmadd_pd(float(a), float(b), float(c))) }
}

estimates_as_doubles!();

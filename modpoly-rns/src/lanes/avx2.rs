//! AVX2 with FMA: four words.

use core::arch::x86_64::*;

common!(avx2: add, fold_down, fold_up, load_within, shift_left, shift_right, store_within, sub);

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "avx2,fma")] $function)* };
}

primitives! {
    pub fn and(a: Vector, b: Vector) -> Vector { _mm256_and_si256(a, b) }
    pub fn xor(a: Vector, b: Vector) -> Vector { _mm256_xor_si256(a, b) }
    fn or(a: Vector, b: Vector) -> Vector { _mm256_or_si256(a, b) }
    pub fn mul_lower_halves(a: Vector, b: Vector) -> Vector { _mm256_mul_epu32(a, b) }
    pub fn add_halves(a: Vector, b: Vector) -> Vector { _mm256_add_epi32(a, b) }
    pub fn mul_halves(a: Vector, b: Vector) -> Vector { _mm256_mullo_epi32(a, b) }
    fn float(x: Vector) -> __m256d { _mm256_castsi256_pd(x) }
    fn bits(x: __m256d) -> Vector { _mm256_castpd_si256(x) }
    fn add_doubles(a: Vector, b: Vector) -> Vector { bits(_mm256_add_pd(float(a), float(b))) }
    fn sub_doubles(a: Vector, b: Vector) -> Vector { bits(_mm256_sub_pd(float(a), float(b))) }
    pub fn mul_add(a: Vector, b: Vector, c: Vector) -> Vector { bits(_mm256_fmadd_pd(float(a), float(b), float(c))) }
}

estimates_as_doubles!();

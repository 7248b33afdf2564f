//! NEON: two words.

use core::arch::aarch64::*;

common!(neon: load_within, store_within);

macro_rules! primitives {
    ($($function:item)*) => { $(#[inline] #[target_feature(enable = "neon")] $function)* };
}

primitives! {
    pub fn add(a: Vector, b: Vector) -> Vector { vaddq_u64(a, b) }
    pub fn sub(a: Vector, b: Vector) -> Vector { vsubq_u64(a, b) }
    pub fn and(a: Vector, b: Vector) -> Vector { vandq_u64(a, b) }
    pub fn xor(a: Vector, b: Vector) -> Vector { veorq_u64(a, b) }
    fn or(a: Vector, b: Vector) -> Vector { vorrq_u64(a, b) }
    pub fn shift_left(x: Vector, bits: u32) -> Vector { vshlq_u64(x, vdupq_n_s64(bits.into())) }
    pub fn shift_right(x: Vector, bits: u32) -> Vector { vshlq_u64(x, vdupq_n_s64(-i64::from(bits))) }
    pub fn fold_up(x: Vector, m: Vector) -> Vector { add(x, and(vcltzq_s64(vreinterpretq_s64_u64(x)), m)) }
    pub fn fold_down(x: Vector, m: Vector) -> Vector { fold_up(sub(x, m), m) }
    pub fn mul_lower_halves(a: Vector, b: Vector) -> Vector { vmull_u32(vmovn_u64(a), vmovn_u64(b)) }
    fn halves(x: Vector) -> uint32x4_t { vreinterpretq_u32_u64(x) }
    pub fn add_halves(a: Vector, b: Vector) -> Vector { vreinterpretq_u64_u32(vaddq_u32(halves(a), halves(b))) }
    pub fn mul_halves(a: Vector, b: Vector) -> Vector { vreinterpretq_u64_u32(vmulq_u32(halves(a), halves(b))) }
    fn float(x: Vector) -> float64x2_t { vreinterpretq_f64_u64(x) }
    fn bits(x: float64x2_t) -> Vector { vreinterpretq_u64_f64(x) }
    fn add_doubles(a: Vector, b: Vector) -> Vector { bits(vaddq_f64(float(a), float(b))) }
    fn sub_doubles(a: Vector, b: Vector) -> Vector { bits(vsubq_f64(float(a), float(b))) }
    pub fn mul_add(a: Vector, b: Vector, c: Vector) -> Vector { bits(vfmaq_f64(float(c), float(a), float(b))) }
}

estimates_as_doubles!();

//! One word at a time. An estimate has `FIXED` fractional bits, and a fraction has 64: doubles would not take
//! constant time where software provides them.

common!(scalar: add, fold_down, fold_up, mul_low, shift_left, shift_right, sub);

#[inline]
pub fn and(a: Vector, b: Vector) -> Vector {
    a & b
}

#[inline]
pub fn xor(a: Vector, b: Vector) -> Vector {
    a ^ b
}

/// The whole product of the lower halves.
#[inline]
pub fn mul_lower_halves(a: Vector, b: Vector) -> Vector {
    mul_low(a & 0xffff_ffff, b & 0xffff_ffff)
}

/// A small word as an estimate.
#[inline]
pub fn estimate<const FIXED: u32>(x: Vector) -> Vector {
    x << FIXED
}

/// A fraction as an estimate.
#[inline]
pub fn fraction<const FIXED: u32>(x: Vector) -> Vector {
    x >> (64 - FIXED)
}

/// The estimate `a * fraction + b`.
#[inline]
pub fn mul_add(a: Vector, fraction: Vector, b: Vector) -> Vector {
    add(modpoly_programs::lanes::scalar::words64::quotient(a, fraction), b)
}

/// The multiple of `2^log` that is nearest to an estimate, as a word.
#[inline]
pub fn nearest<const FIXED: u32>(x: Vector, log: u32) -> Vector {
    add(x, 1 << (FIXED + log - 1)) >> (FIXED + log) << log
}

//! The reduction on doubles, for an instruction set with a fused multiply-add.

/// Integers held as doubles, for `p < 2^50`: every sum within `[-8p, 8p]` is exact. A factor is `w` in
/// `[-p/2, p/2]` with `w / p`.
///
/// Needs, on the bits of doubles: `add_doubles`, `sub_doubles`, `mul_doubles` and `where_negative`; and
/// with one rounding `mul_add` (`a b + c`), `mul_sub` (`a b - c`) and `sub_mul` (`c - a b`). On words it
/// needs `xor`, `shift_right` and `low_32`.
#[allow(unused_macros, reason = "some targets have no such instruction")]
macro_rules! doubles {
    () => {
        pub mod fma {
            pub use super::*;

            pub struct Modulus {
                p: Vector,
                reciprocal: Vector,
            }

            /// With this exponent, the low 52 bits of a double are an integer.
            const TWO_TO_52: f64 = (1u64 << 52) as f64;

            primitives! {
                fn double(x: f64) -> Vector { splat(x.to_bits()) }
                pub fn multiple(p: Word, k: Word) -> Vector { double((p * k) as i64 as f64) }
                pub fn add(a: Vector, b: Vector) -> Vector { add_doubles(a, b) }
                pub fn sub(a: Vector, b: Vector) -> Vector { sub_doubles(a, b) }
                pub fn fold_down(x: Vector, m: Vector) -> Vector { fold_up(sub(x, m), m) }
                pub fn fold_up(x: Vector, m: Vector) -> Vector { add(x, where_negative(x, m)) }

                pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                    Modulus { p: multiple(p, 1), reciprocal: splat(field.reducer) }
                }

                /// The integer nearest to `a b`, for `|a b| <= 2^51`.
                fn nearest(a: Vector, b: Vector) -> Vector {
                    let rounder = double(1.5 * TWO_TO_52);
                    sub(mul_add(a, b, rounder), rounder)
                }

                /// `a b - quotient * p`, exactly: `high` is the rounded product, and FMA finds its error.
                fn remainder(a: Vector, b: Vector, high: Vector, quotient: Vector, m: &Modulus) -> Vector {
                    let low = mul_sub(a, b, high);
                    add(sub_mul(quotient, m.p, high), low)
                }

                /// `|x| <= 2^52` to `(-p, p)`: the quotient is off by at most 1/2 + 1/8.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    remainder(x, w.value, mul_doubles(x, w.value), nearest(x, w.companion), m)
                }

                /// `a b`; all in `[-p, p)`. The quotient is off by at most 1/2 + 1/4.
                pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    let high = mul_doubles(a, b);
                    remainder(a, b, high, nearest(high, m.reciprocal), m)
                }

                /// `|x| <= 2^64` to a hair beyond `[-p/2, p/2]`, for `p > 2^34`.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                    sub_mul(nearest(x, m.reciprocal), m.p, x)
                }

                /// A word below 2^52 as a double.
                pub fn lift(word: Vector) -> Vector {
                    sub(xor(word, double(TWO_TO_52)), double(TWO_TO_52))
                }

                /// Any word to `(-p, p)`, for `p > 2^34`.
                pub fn import(word: Vector, m: &Modulus) -> Vector {
                    let exponent = double(TWO_TO_52 * 4_294_967_296.0);
                    add(reduce(sub(xor(shift_right(word, 32), exponent), exponent), m), lift(low_32(word)))
                }

                /// A double in `[0, 2^52)` as a word.
                pub fn export(x: Vector) -> Vector {
                    xor(add(x, double(TWO_TO_52)), double(TWO_TO_52))
                }

                pub fn negate(w: Twiddle, _: &Modulus) -> Twiddle {
                    Twiddle { value: sub(zero(), w.value), companion: sub(zero(), w.companion) }
                }
            }
        }
    };
}

//! The reductions that every instruction set shares.
//!
//! `p` is the modulus and `B` is 2 to the width of a word. The generator's range analysis places
//! the reductions from the intervals stated here.

/// What every reduction on integers keeps in registers.
macro_rules! integer_modulus {
    () => {
        pub struct Modulus {
            pub p: Vector,
            pub inverse: Vector,
            pub one: Twiddle,
            /// `p` itself, and what the field has to reduce any word.
            pub scalars: [u64; 2],
        }

        primitives! {
            pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                Modulus { p: splat(p), inverse: splat(field.inverse as Word), one: factor(field.one), scalars: [p.into(), field.reducer] }
            }

            /// `k p`, modulo `B`.
            pub fn multiple(p: Word, k: Word) -> Vector {
                splat(p.wrapping_mul(k))
            }
        }
    };
}

/// What `shoup!` needs, for a table whose multiplier takes whole words.
macro_rules! plain_products {
    () => {
        primitives! {
            /// `a b - c d`, modulo `B`.
            fn difference_of_products([a, b]: [Vector; 2], [c, d]: [Vector; 2]) -> Vector { sub(mul_low(a, b), mul_low(c, d)) }

            /// Any word to `[0, 2p)`, where that is faster than a product with 1.
            fn quick_remainder(_: Vector, _: Vector, _: [u64; 2]) -> Option<Vector> { None }
        }
    };
}

/// Shoup's reduction. A factor is `w` with `floor(w B / p)`. Sums are not reduced.
///
/// Needs `difference_of_products` and `quick_remainder`.
macro_rules! shoup {
    () => {
        pub mod shoup {
            pub use super::*;

            integer_modulus!();

            primitives! {
                /// Any word to `[0, 2p)`. The quotient is short by less than 2, or by less than 4
                /// where it is rough, and that takes `4p <= B`.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    let rest = difference_of_products([x, w.value], [quotient(x, w.companion), m.p]);
                    if ROUGH_QUOTIENT { fold_down(rest, add(m.p, m.p)) } else { rest }
                }

                /// Any word to `[0, 2p)`.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                    match quick_remainder(x, m.p, m.scalars) {
                        Some(rest) => rest,
                        None => scale(x, Twiddle { value: splat(1), companion: m.one.companion }, m),
                    }
                }

                /// Any word to `[0, 2p)`, for a prime so close below `2^bits` that this holds.
                pub fn trim(x: Vector, bits: u32, m: &Modulus) -> Vector {
                    sub(x, mul_low(shift_right(x, bits), m.p))
                }

                /// `-w` for `w` in `(0, p)`: `floor((p - w) B / p) = B - 1 - floor(w B / p)`.
                pub fn negate(w: Twiddle, m: &Modulus) -> Twiddle {
                    Twiddle { value: sub(m.p, w.value), companion: sub(splat(Word::MAX), w.companion) }
                }

                pub fn mul_add_wide(sum: Wide, a: Vector, b: Vector) -> Wide {
                    add_wide(sum, mul_wide(a, b))
                }

                /// `sum / B` modulo `p`, in `[0, sum / B + p)`, for `sum + p B <= B^2`.
                pub fn redc(sum: Wide, m: &Modulus) -> Vector {
                    high_half(add_wide(sum, matching_multiple(sum, sub(zero(), m.inverse), m.p)))
                }
            }
        }
    };
}

/// Sums for a prime that leaves no room in the word: `[0, p)` in, `[0, p)` out.
macro_rules! reduced_sums {
    () => {
        primitives! {
            /// Also takes `b = p`.
            pub fn sub_mod(a: Vector, b: Vector, m: &Modulus) -> Vector {
                add_if_below(sub(a, b), m.p, a, b)
            }

            pub fn add_mod(a: Vector, b: Vector, m: &Modulus) -> Vector {
                sub_mod(a, sub(m.p, b), m)
            }
        }
    };
}

/// Montgomery's reduction. A factor is `w B mod p`, with its product by `1 / p` modulo `B`.
macro_rules! montgomery {
    () => {
        pub mod montgomery {
            pub use super::*;

            integer_modulus!();
            reduced_sums!();

            primitives! {
                /// Any word to `[0, p)`. Both products are below `p B` and have equal low halves.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    let multiple = mul_wide(mul_low(x, w.companion), m.p);
                    sub_mod(high_half(mul_wide(x, w.value)), high_half(multiple), m)
                }

                /// Any word to `[0, p)`.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                    scale(x, m.one, m)
                }

                /// `-w` for `w` in `(0, p)`.
                pub fn negate(w: Twiddle, m: &Modulus) -> Twiddle {
                    Twiddle { value: sub(m.p, w.value), companion: sub(splat(1), w.companion) }
                }

                /// `a b / B`; all in `[0, p)`.
                pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    let wide = mul_wide(a, b);
                    sub_mod(high_half(wide), high_half(matching_multiple(wide, m.inverse, m.p)), m)
                }
            }
        }
    };
}

/// Montgomery's reduction on signed 16-bit lanes, for `p < 2^15`. A factor is `w B mod p` from
/// `[-p/2, p/2]`, with its product by `1 / p` modulo `B`. Sums are not reduced.
///
/// Needs `mul_high`, `mul_high_signed`, and `mul_rounded`: the signed product over 2^15, rounded.
macro_rules! signed {
    () => {
        pub mod signed {
            pub use super::*;

            pub struct Modulus {
                p: Vector,
                inverse: Vector,
                /// `floor(2^16 / p)`.
                reciprocal: Vector,
                /// `2^15 / p`, rounded.
                rounded_reciprocal: Vector,
            }

            primitives! {
                pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                    let reciprocal = Word::MAX / p;
                    Modulus {
                        p: splat(p),
                        inverse: splat(field.inverse as Word),
                        reciprocal: splat(reciprocal),
                        rounded_reciprocal: splat(reciprocal.div_ceil(2)),
                    }
                }

                /// `k p`, modulo `B`.
                pub fn multiple(p: Word, k: Word) -> Vector { splat(p.wrapping_mul(k)) }

                /// Any signed word to `(-p, p)`. The two products have equal low halves, and over `B`
                /// they are within `p/4` and `p/2` of zero.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    sub(mul_high_signed(x, w.value), mul_high_signed(mul_low(x, w.companion), m.p))
                }

                /// Any unsigned word to `(-p, p)`: with the factor in `[0, p)`, both products are below `p B`.
                pub fn scale_word(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    let value = fold_up(w.value, m.p);
                    sub(mul_high(x, value), mul_high(mul_low(x, mul_low(value, m.inverse)), m.p))
                }

                /// `a b / B` in `(-p, p)`, for `|a b| < p B / 2`.
                pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    scale(a, Twiddle { value: b, companion: mul_low(b, m.inverse) }, m)
                }

                /// Any signed word to `(-p, p)`: the quotient is off by less than 1/2 + 1/2.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                    sub(x, mul_low(mul_rounded(x, m.rounded_reciprocal), m.p))
                }

                /// Any unsigned word to `[0, 2p)`: the quotient is short by less than 2.
                pub fn import(word: Vector, m: &Modulus) -> Vector {
                    sub(word, mul_low(mul_high(word, m.reciprocal), m.p))
                }

                pub fn negate(w: Twiddle, _: &Modulus) -> Twiddle {
                    Twiddle { value: sub(zero(), w.value), companion: sub(zero(), w.companion) }
                }
            }

            toeplitz!();
        }
    };
}

/// All that a vector table of 16-bit words has beside its own operations.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! reductions_of_16_bit_words {
    () => {
        /// The low and the high halves.
        #[derive(Clone, Copy)]
        pub struct Wide(Vector, Vector);

        primitives! {
            pub fn mul_wide(a: Vector, b: Vector) -> Wide { Wide(mul_low(a, b), mul_high(a, b)) }
            pub fn high_half(x: Wide) -> Vector { x.1 }

            pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
                mul_wide(mul_low(x.0, inverse), p)
            }
        }

        memory_access!();
        wide_access!();
        folds_by_minimum!();
        montgomery!();
        signed!();
        sums_of_products!();
        pair_runs!();
    };
}

/// The reduction for `p = 2^64 - 2^32 + 1`. A factor is `-w 2^32` with `-w 2^64`, both modulo `p`.
/// The instruction set supplies the reduced sums, and `scale`, which takes any word to `[0, p)`.
macro_rules! goldilocks {
    () => {
        integer_modulus!();

        primitives! {
            /// The high half of the multiple of `p` whose low half is `low`; below `p`.
            /// As `1 / p = 1 + 2^32` modulo `B`, shifts do the work of both multiplications.
            fn matching_high_half(low: Vector) -> Vector {
                let quotient = add(low, shift_left(low, 32));
                let high = sub(quotient, shift_right(quotient, 32));
                add_if_below(high, splat(Word::MAX), quotient, low)
            }

            /// Any word to `[0, p)`, as `B < 2p`.
            pub fn reduce(x: Vector, m: &Modulus) -> Vector {
                sub_mod(x, m.p, m)
            }

            /// `-w` for `w` in `(0, p)`.
            pub fn negate(w: Twiddle, m: &Modulus) -> Twiddle {
                Twiddle { value: sub(m.p, w.value), companion: sub(m.p, w.companion) }
            }

            /// `a b / B`; all in `[0, p)`.
            pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                let wide = mul_wide(a, b);
                sub_mod(high_half(wide), matching_high_half(low_half(wide)), m)
            }
        }
    };
}

/// The conditional steps for an instruction set with an unsigned minimum. Of a value and its
/// neighbour at distance `m <= B / 2`, the one in `[0, m)` is the smaller word.
macro_rules! folds_by_minimum {
    () => {
        primitives! {
            /// `[0, 2m)` to `[0, m)`.
            pub fn fold_down(x: Vector, m: Vector) -> Vector {
                min(x, sub(x, m))
            }

            /// `[-m, m)` to `[0, m)`.
            pub fn fold_up(x: Vector, m: Vector) -> Vector {
                min(x, add(x, m))
            }
        }
    };
}

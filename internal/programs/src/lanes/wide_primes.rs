//! Forms for wide primes on AVX2, which multiplies only halves of 64-bit words, and compares only
//! signed ones. `H` is 2^32, and `B` is `H^2`.

/// Montgomery's reduction by one half word at a time, on signed lanes, for `2^50 <= p <= 2^62 - H`.
/// Sums are not reduced, and an operand lies within `(B - 4H) / 2` of zero.
///
/// A factor is `w H` with `w B`, both from `[-p/2, p/2]` modulo `p`: one for each half of an operand.
/// So a product has 96 bits, and one step reduces it. That takes 7 multiplications where Shoup's reduction
/// takes 9, and only 5 if the prime is 1 modulo `H`. Needs `mul_even_signed`.
macro_rules! signed_halves {
    () => {
        pub mod signed {
            pub use super::*;

            pub struct Modulus {
                /// The halves of `p`. Like the other multipliers they are opaque: LLVM would multiply whole words.
                low: Vector,
                high: Vector,
                inverse: Vector,
                /// Whether `p` is 1 modulo `H`. The compiler knows this of a kernel's own prime.
                ends_in_one: bool,
                /// `(p + 1) / 2 - H / 2`.
                centre: Vector,
                /// `floor(2^80 / p)`, at most 2^30.
                reciprocal: Vector,
                one: Twiddle,
            }

            primitives! {
                pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                    Modulus {
                        low: opaque(splat(p)),
                        high: opaque(splat(p >> 32)),
                        inverse: opaque(splat(field.inverse)),
                        ends_in_one: p as u32 == 1,
                        centre: splat(p.div_ceil(2) - (1 << 31)),
                        reciprocal: opaque(splat(field.reducer)),
                        one: factor(field.one),
                    }
                }

                /// `k p`, modulo `B`.
                pub fn multiple(p: Word, k: Word) -> Vector { splat(p.wrapping_mul(k)) }

                /// The half that goes with a signed lower half, in the lower one's place. For
                /// `x < (B - H) / 2`.
                fn upper(x: Vector) -> Vector { odd_to_even(add(x, splat(1 << 31))) }

                /// `x / H` modulo `p`, within `p/2` of that fraction, for `x` from `(H - B) / 2` to `B/2`.
                ///
                /// It is `(x + p H/2 - k p) / H`, for the `k` in `[0, H)` that makes this whole. The
                /// part `(B - H) / 2` of `p H/2` makes `x` unsigned, and `centre` is the rest over `H`.
                fn over_half_word(x: Vector, m: &Modulus) -> Vector {
                    let raised = add(x, splat((1 << 63) - (1 << 31)));
                    let multiple = if m.ends_in_one {
                        mul_even(raised, m.high)
                    } else {
                        let k = opaque(mul_even(raised, m.inverse));
                        add(mul_even(k, m.high), shift_right(mul_even(k, m.low), 32))
                    };
                    sub(add(shift_right(raised, 32), m.centre), multiple)
                }

                /// An operand to `(-p, p)`: two halves times two factors sum to less than `p H/2`.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    let x_upper = upper(x);
                    let low = add(mul_even_signed(x, w.value), mul_even_signed(x_upper, w.companion));
                    let high = add(mul_even_signed(x, upper(w.value)), mul_even_signed(x_upper, upper(w.companion)));
                    add(high, over_half_word(low, m))
                }

                /// `a b / B` in `(-p, p)`. With `C` the capacity, the factors lie within `j p` and
                /// `k p` of zero, and `j k <= C/2`. Then `|a b| / B` is at most `(1 - 2^-30) p/2`, and
                /// the middle sum stays within `(|a| + |b| + p) / 2 + H <= B/2 - H`.
                pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    let (a_upper, b_upper) = (upper(a), upper(b));
                    let crossed = add(mul_even_signed(a_upper, b), mul_even_signed(a, b_upper));
                    let middle = add(crossed, over_half_word(mul_even_signed(a, b), m));
                    add(mul_even_signed(a_upper, b_upper), over_half_word(middle, m))
                }

                /// An operand to `(-p, p)`.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector { scale(x, m.one, m) }

                /// Any unsigned word to `[0, 2p)`: the quotient is short by less than 1 + 2^-15.
                pub fn import(word: Vector, m: &Modulus) -> Vector {
                    let quotient = shift_right(mul_even(odd_to_even(word), m.reciprocal), 48);
                    let low = if m.ends_in_one { quotient } else { mul_even(quotient, m.low) };
                    sub(word, add(low, shift_left(mul_even(quotient, m.high), 32)))
                }

                pub fn negate(w: Twiddle, _: &Modulus) -> Twiddle {
                    Twiddle { value: sub(zero(), w.value), companion: sub(zero(), w.companion) }
                }
            }
        }
    };
}

/// The sums and `scale` of `goldilocks!`. Words compare as they should once their top bits are flipped.
/// Each step here flips its operands and its result, and the compiler drops two flips in a row.
/// Needs `add_if_less`, which compares signed words.
macro_rules! flipped_goldilocks {
    () => {
        pub mod goldilocks {
            pub use super::*;

            goldilocks!();

            primitives! {
                /// LLVM would turn a flip that it can see back into one for each comparison.
                fn flip(x: Vector) -> Vector { xor(x, opaque(splat(1 << 63))) }

                /// Also takes `b = p`.
                pub fn sub_mod(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    add_if_less(sub(flip(a), flip(b)), m.p, flip(a), flip(b))
                }

                /// The difference `a - b`, for a `b` that has not been flipped and a result that will be. A
                /// difference that borrowed is greater than `a`.
                fn take_away(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    let difference = sub(flip(a), b);
                    flip(add_if_less(difference, m.p, flip(a), difference))
                }

                pub fn add_mod(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    take_away(a, sub(flip(m.p), flip(b)), m)
                }

                /// The halves of `x` times the two words of the factor sum to `-x w H`, a number
                /// `l + H (h0 + h1)` with `l < H`. As `1/H = 1 - H` modulo `p`, the result is
                /// `l (H - 1) - h0 - h1`. Each `h` is the top of a half times a factor, plus less
                /// than `H`, and so below `p`.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    let x_high = odd_to_even(x);
                    let first = mul_even(x, w.value);
                    let low = add(low_32(first), mul_even(x_high, w.companion));
                    let h0 = add(mul_even(x, odd_to_even(w.value)), shift_right(first, 32));
                    let h1 = add(mul_even(x_high, odd_to_even(w.companion)), shift_right(low, 32));
                    take_away(take_away(mul_even(low, opaque(splat(0xffff_ffff))), h0, m), h1, m)
                }
            }
        }
    };
}

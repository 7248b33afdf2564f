//! Forms for wide primes on AVX2, which multiplies only halves of 64-bit words, and compares only
//! signed ones. `H` is 2^32, and `B` is `H^2`.

/// Shoup's reduction by half words, on signed lanes, for `p <= 2^62`. Sums are not reduced, and an operand lies
/// within `(B - 4H) / 2` of zero.
///
/// Write `p = m H + e` and `x = x0 + x1 H`, where `e` and `x0` are signed halves. A factor has a word for `w` and one for
/// `w H`, to multiply `x0` and `x1`. Each word holds its residue as `l + c m`, with `c` the nearest integer to `H / p` times
/// it. Then `h = x0 c0 + x1 c1` gives both the quotient, as its upper half `h1`, and most of the product:
///
/// `x w = x0 l0 + x1 l1 + h m = x0 l0 + x1 l1 + h0 m - h1 e` modulo `p`
///
/// That takes 6 multiplications, where whole words take 9. Needs `mul_even_signed`, `quick_remainder` and `by_sign`.
macro_rules! signed_halves {
    () => {
        pub mod signed {
            pub use super::*;

            pub struct Modulus {
                /// `p`, whose lower half is `e`. Like the other multipliers it is opaque: LLVM would multiply whole words.
                p: Vector,
                /// `m`.
                high: Vector,
                /// `-1 / p` modulo `H`.
                minus_inverse: Vector,
                /// The multiples of `p` just below `B/4` and `3B/4`.
                quartiles: [Vector; 2],
                one: Twiddle,
                /// What `quick_remainder` takes.
                scalars: [u64; 2],
            }

            primitives! {
                pub fn modulus(p: Word, field: &abi::Field) -> Modulus {
                    let below = |x: Word| splat(x - x.checked_rem(p).unwrap_or(0));
                    Modulus {
                        p: opaque(splat(p)),
                        high: opaque(splat((p + (1 << 31)) >> 32)),
                        minus_inverse: opaque(splat(field.inverse.wrapping_neg())),
                        quartiles: [below(1 << 62), below(3 << 62)],
                        one: factor(field.one),
                        scalars: [p, field.reducer],
                    }
                }

                /// `k p`, modulo `B`.
                pub fn multiple(p: Word, k: Word) -> Vector { splat(p.wrapping_mul(k)) }

                /// `[-2m, 2m)` to `[-m, m)`, for a value that the lane holds as a signed number.
                pub fn fold_in(x: Vector, m: Vector) -> Vector { sub(x, by_sign(x, [m, sub(zero(), m)])) }

                /// The half that goes with a signed lower half, in the lower one's place. For
                /// `x < (B - H) / 2`.
                fn upper(x: Vector) -> Vector { odd_to_even(add(x, splat(1 << 31))) }

                /// The product of an operand with a factor, from the `[l, c]` of its two words, each in a lower half.
                /// With `r = l H - c e`, it is `(x0 r0 + x1 r1 + h0 p) / H`.
                fn by_halves(x: Vector, [[l0, c0], [l1, c1]]: [[Vector; 2]; 2], m: &Modulus) -> Vector {
                    let x1 = upper(x);
                    let h = add(mul_even_signed(x, c0), mul_even_signed(x1, c1));
                    let low = add(mul_even_signed(x, l0), mul_even_signed(x1, l1));
                    sub(add(low, mul_even_signed(h, m.high)), mul_even_signed(upper(h), m.p))
                }

                /// An operand to within `(3/4 + |x1| / 2H) p` of zero, and so to `(-p, p)`: a factor has both `r` in `[-p/2, p/2]`.
                pub fn scale(x: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    by_halves(x, [[w.value, odd_to_even(w.value)], [w.companion, odd_to_even(w.companion)]], m)
                }

                /// [`scale`] of any unsigned word, which a multiple of `p` first takes to within `B/4 + (3B/4 mod p)` of zero.
                pub fn scale_word(word: Vector, w: Twiddle, m: &Modulus) -> Vector {
                    scale(sub(word, by_sign(word, m.quartiles)), w, m)
                }

                /// `a b / B` modulo an odd `p`, within `3p/4 + |a b| / B + |b| / H` of zero, for an operand `a` and `|b| < B/4`.
                ///
                /// It makes a factor with `r1 = b` and `r0 = l1 + c1 m`, which is `(b + c1 p) / H`. The compiler does that
                /// once for all products with the same `b`.
                pub fn product(a: Vector, b: Vector, m: &Modulus) -> Vector {
                    let c1 = opaque(mul_even(b, m.minus_inverse));
                    let (l1, most) = (odd_to_even(add(b, mul_even_signed(c1, m.p))), mul_even_signed(c1, m.high));
                    let c0 = opaque(mul_even(add(most, l1), m.minus_inverse));
                    // `l0 H` is `r0 + c0 e`, and `l1` is too small to count in the rounded upper half of that.
                    by_halves(a, [[upper(add(most, mul_even_signed(c0, m.p))), c0], [l1, c1]], m)
                }

                /// An operand to `(-p, p)`.
                pub fn reduce(x: Vector, m: &Modulus) -> Vector { scale(x, m.one, m) }

                /// Any unsigned word to `[0, 2p)`.
                pub fn import(word: Vector, m: &Modulus) -> Vector {
                    match quick_remainder(word, m.p, m.scalars) {
                        Some(rest) => rest,
                        None => add(scale_word(word, m.one, m), m.p),
                    }
                }

                pub fn negate(w: Twiddle, m: &Modulus) -> Twiddle {
                    // Both halves change their sign. A `c` of `-H/2` cannot, and stays: that takes `p` off, so `l` loses `e`.
                    let negative = |word| {
                        let stays = shift_right(_mm256_cmpeq_epi32(word, splat(1 << 63)), 32);
                        words32::sub(words32::sub(zero(), word), _mm256_and_si256(stays, m.p))
                    };
                    Twiddle { value: negative(w.value), companion: negative(w.companion) }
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

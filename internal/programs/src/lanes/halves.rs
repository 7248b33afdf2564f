//! Wide products on x86, whose vector multiplier takes the low halves of 64-bit lanes: `mul_even`.
//!
//! `opaque` hides a value from LLVM, which would turn some of these products into slower instructions.

/// The high product of 16-bit lanes, as the given instruction. The intrinsic is a widening, a product
/// and a narrowing. LLVM moves the widening of a factor out of a loop, and must then narrow it again.
macro_rules! high_product {
    ($intrinsic:ident, $instruction:literal, $class:ident, $a:ident, $b:ident) => {
        core::cfg_select! {
            any(miri, modpoly_avx512_model) => { $intrinsic($a, $b) }
            _ => {{
                let product;
                // SAFETY: the caller has the instruction, which touches only these registers.
                unsafe {
                    core::arch::asm!($instruction, lateout($class) product, in($class) $a, in($class) $b, options(pure, nomem, nostack, preserves_flags));
                }
                product
            }}
        }
    };
}

/// For 32-bit words. Needs `odd_to_even`, `add64` and `join_high_halves`.
macro_rules! products_of_32_bit_words {
    () => {
        pub const ROUGH_QUOTIENT: bool = false;

        /// The 64-bit values of the even lanes, and those of the odd ones.
        #[derive(Clone, Copy)]
        pub struct Wide(Vector, Vector);

        primitives! {
            pub fn mul_wide(a: Vector, b: Vector) -> Wide {
                Wide(mul_even(a, b), mul_even(odd_to_even(a), odd_to_even(b)))
            }

            pub fn add_wide(a: Wide, b: Wide) -> Wide {
                Wide(add64(a.0, b.0), add64(a.1, b.1))
            }

            pub fn high_half(x: Wide) -> Vector {
                join_high_halves(x.0, x.1)
            }

            pub fn fold_wide(x: Wide, m: Vector) -> Wide {
                let half = mul_even(m, splat(1 << 31));
                let high_only = add64(half, half);
                Wide(fold_down(x.0, high_only), fold_down(x.1, high_only))
            }

            pub fn quotient(x: Vector, companion: Vector) -> Vector {
                high_half(mul_wide(x, companion))
            }

            pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
                Wide(mul_even(opaque(mul_even(x.0, inverse)), p), mul_even(opaque(mul_even(x.1, inverse)), p))
            }

            /// Lane `i` of `out` gets the sum of `a[i - j] b[j]` for `j < terms`, in `[0, m)`. All words lie
            /// in `[0, m)`, for any `m <= 2^31`. `GROUP` divides `terms`, and `GROUP (m - 1)^2 <= 2^32 h`.
            ///
            /// The constants are `m`; `h`, its greatest multiple up to 2^31; Shoup's companion of 1; and
            /// `2^32 mod m` with its companion.
            pub unsafe fn sum_products<const GROUP: usize>(
                a: *const Word,
                b: *const Word,
                terms: usize,
                &[m, h, one, radix, companion]: &[Word; 5],
                out: *mut Word,
            ) {
                let (m, mut sums, mut j) = (splat(m), Wide(zero(), zero()), 0);
                // SAFETY: the caller vouches for the words, and for `a[LANES]`, which no product uses.
                unsafe {
                    while j < terms {
                        let mut group = Wide(zero(), zero());
                        for j in j..j + GROUP {
                            // The odd lanes of one term are the even lanes of the term before it.
                            let (factor, even, odd) = (splat(*b.add(j)), load(a.sub(j)), load(a.sub(j).add(1)));
                            group = add_wide(group, Wide(mul_even(even, factor), mul_even(odd, factor)));
                        }
                        // Each sum returns to `[0, 2^32 h)`.
                        sums = fold_wide(add_wide(sums, Wide(opaque(group.0), opaque(group.1))), splat(h));
                        j += GROUP;
                    }
                    let (low, high) = exchange::<0>(sums.0, sums.1);
                    let low = sub(low, mul_low(quotient(low, splat(one)), m));
                    let high = sub(mul_low(high, splat(radix)), mul_low(quotient(high, splat(companion)), m));
                    store(out, fold_down(add(fold_down(low, m), fold_down(high, m)), m));
                }
            }
        }
    };
}

/// For 64-bit words, with the reductions that rest on them. Needs `low_32`, `join_low_halves`,
/// `difference_of_products` and `mul_low_by_half`.
macro_rules! products_of_64_bit_words {
    () => {
        pub const ROUGH_QUOTIENT: bool = true;

        /// The low and the high halves.
        #[derive(Clone, Copy)]
        pub struct Wide(Vector, Vector);

        primitives! {
            pub fn mul_wide(a: Vector, b: Vector) -> Wide {
                let (a_high, b_high) = (odd_to_even(a), odd_to_even(b));
                let low = mul_even(a, b);
                // A product of two halves leaves room for two more halves, so nothing overflows.
                let first = add(mul_even(a_high, b), shift_right(low, 32));
                let second = add(mul_even(a, b_high), low_32(first));
                let carries = add(shift_right(first, 32), shift_right(second, 32));
                Wide(join_low_halves(low, second), add(mul_even(a_high, b_high), carries))
            }

            pub fn add_wide(a: Wide, b: Wide) -> Wide {
                let low = add(a.0, b.0);
                Wide(low, add_if_below(add(a.1, b.1), splat(1), low, a.0))
            }

            pub fn low_half(x: Wide) -> Vector {
                x.0
            }

            pub fn high_half(x: Wide) -> Vector {
                x.1
            }

            /// The high half without the carries from below: short by at most 2.
            pub fn quotient(x: Vector, companion: Vector) -> Vector {
                let (x_high, companion_high) = (odd_to_even(x), odd_to_even(companion));
                let first = shift_right(mul_even(x_high, companion), 32);
                let second = shift_right(mul_even(x, companion_high), 32);
                add(add(mul_even(x_high, companion_high), first), second)
            }

            pub fn matching_multiple(x: Wide, inverse: Vector, p: Vector) -> Wide {
                mul_wide(mul_low(x.0, inverse), p)
            }
        }

        primitives! {
            /// Any word to `[0, 2p)`. With `t = floor(log p)`, the reciprocal is `floor(2^(32 + t) / p)`. From `t = 33`, the
            /// lower half and the rounding of that reciprocal each take less than 1/2 from the quotient, which has 31 bits.
            fn quick_remainder(x: Vector, p: Vector, [prime, reciprocal]: [u64; 2]) -> Option<Vector> {
                if prime >> 33 == 0 {
                    core::hint::cold_path();
                    return None;
                }
                let quotient = shift_right(mul_even(odd_to_even(x), opaque(splat(reciprocal))), prime.ilog2());
                Some(sub(x, mul_low_by_half(p, quotient)))
            }
        }

        shoup!();
        montgomery!();
    };
}

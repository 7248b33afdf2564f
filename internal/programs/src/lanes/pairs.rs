//! Sums of products of signed 16-bit words, kept in 32 bits and reduced once.
//!
//! Most instruction sets multiply neighbouring words and add the two products in one step.

/// Needs `Sums`, `opaque_sums`, `add_terms` and `TERMS_AT_ONCE`.
macro_rules! sums_of_products {
    () => {
        primitives! {
            /// Adds `factors[i] * words[k - i]` to sum `k`, for `i` below `VECTORS * LANES`.
            unsafe fn add_products<const VECTORS: usize, const COUNT: usize>(
                mut sums: [Sums; COUNT],
                factors: *const Word,
                words: *const Word,
            ) -> [Sums; COUNT] {
                let mut lane = 0;
                while lane < LANES {
                    // Terms that are a vector apart read the same words for neighbouring sums, so they stand together.
                    let mut read = 0;
                    while read + 1 < COUNT + VECTORS {
                        let shifted = words.wrapping_add(read * LANES).wrapping_sub((VECTORS - 1) * LANES + lane);
                        let mut vector = 0;
                        while vector < VECTORS {
                            let k = (read + vector).wrapping_sub(VECTORS - 1);
                            if k < COUNT {
                                // SAFETY: the caller vouches for the words.
                                sums[k] = unsafe { add_terms(sums[k], factors.wrapping_add(vector * LANES + lane), shifted) };
                            }
                            vector += 1;
                        }
                        read += 1;
                    }
                    // The compiler would regroup many sums, and then spill their parts.
                    let mut k = if COUNT * VECTORS > 2 { 0 } else { COUNT };
                    while k < COUNT {
                        (sums[k], k) = (opaque_sums(sums[k]), k + 1);
                    }
                    lane += TERMS_AT_ONCE;
                }
                sums
            }
        }
    };
}

/// For the reduction `signed`. Needs `sums_of_products!`, `no_sums` and `halves_of_sums`.
macro_rules! toeplitz {
    () => {
        primitives! {
            /// Word `k` of the result is the sum of `factors[i] * words[k - i]` over `B`, for `i` below
            /// `VECTORS * LANES`. So it also reads one word less than that before `words`.
            ///
            /// The factors were stored through `in_pair_order`. A sum of at most `s` in magnitude, where
            /// `s + p B / 2 < B^2 / 2`, comes out within `s / B + p / 2` of zero.
            pub unsafe fn toeplitz<const VECTORS: usize, const COUNT: usize>(
                factors: *const Word,
                words: *const Word,
                m: &Modulus,
            ) -> [Vector; COUNT] {
                // SAFETY: the caller vouches for the words.
                let sums = unsafe { add_products::<VECTORS, COUNT>([no_sums(); COUNT], factors, words) };
                let (mut results, mut k) = ([zero(); COUNT], 0);
                while k < COUNT {
                    let (low, high) = halves_of_sums(sums[k]);
                    results[k] = sub(high, mul_high_signed(mul_low(low, m.inverse), m.p));
                    k += 1;
                }
                results
            }
        }
    };
}

/// For a table whose vector is also that of `words32`: the shuffles of pairs, and what `toeplitz` needs. It needs
/// `opaque`, and `mul_pairs`, which gives each 32-bit lane the sum of its two signed products.
#[allow(unused_macros, reason = "some targets have no such instruction")]
macro_rules! sums_by_pairs {
    () => {
        /// The sums of the even lanes, and those of the odd ones.
        #[derive(Clone, Copy)]
        struct Sums(Vector, Vector);

        const TERMS_AT_ONCE: usize = 2;

        primitives! {
            pub fn zip_pairs(a: Vector, b: Vector) -> (Vector, Vector) { words32::zip(a, b) }
            pub fn unzip_pairs(a: Vector, b: Vector) -> (Vector, Vector) { words32::unzip(a, b) }
            fn no_sums() -> Sums { Sums(zero(), zero()) }
            fn opaque_sums(sums: Sums) -> Sums { Sums(opaque(sums.0), opaque(sums.1)) }
            fn halves_of_sums(sums: Sums) -> (Vector, Vector) { exchange::<0>(sums.0, sums.1) }

            /// The second factor comes first in memory, and so meets the earlier word.
            unsafe fn add_terms(sums: Sums, factors: *const Word, words: *const Word) -> Sums {
                #[repr(C, packed)]
                struct Pair(u32);
                // SAFETY: the caller vouches for two factors, and for a vector and the word before it.
                let (pair, even, odd) = unsafe {
                    (words32::splat((*factors.cast::<Pair>()).0), load(words.wrapping_sub(1)), load(words))
                };
                Sums(words32::add(sums.0, mul_pairs(pair, even)), words32::add(sums.1, mul_pairs(pair, odd)))
            }
        }
    };
}

//! The steps of a schoolbook product on 16-bit lanes that needs no field: its modulus `m` may be any number from
//! 2 to 2^14, or a power of two up to 2^16. None branches on a coefficient, unless it says so.
//!
//! A vector comes as its address and its length. `B` is 2^16.

/// Needs what `toeplitz!` does, and `load_halves`.
macro_rules! pair_runs {
    () => {
        pub mod pair_runs {
            use super::*;
            use crate::lanes::abi::Unsigned;

            /// `m` modulo `B`, with Shoup's companion of 1, and `B mod m` as a factor.
            struct Modulus {
                m: Vector,
                one: Vector,
                radix: Twiddle,
                divides_radix: bool,
            }

            primitives! {
                fn modulus(m: usize) -> Modulus {
                    // The halves of `B^2 / m` are the two companions.
                    let (m, divides_radix) = (m as u32, m & (m - 1) == 0);
                    let reciprocal = m.wrapping_neg() / m + 1;
                    let one = reciprocal >> 16;
                    let radix = Twiddle { value: splat((one * m).wrapping_neg() as Word), companion: splat(reciprocal as Word) };
                    Modulus { m: splat(m as Word), one: splat(one as Word), radix, divides_radix }
                }

                /// Any word to `[0, 2m)`, and to `[0, m)` if `m` divides `B`.
                fn reduce_half(x: Vector, m: &Modulus) -> Vector {
                    sub(x, mul_low(mul_high(x, m.one), m.m))
                }

                /// `low + B high` to `[0, m)`. Each of the two parts lies in `[0, 2m)`.
                fn reduce((low, high): (Vector, Vector), m: &Modulus) -> Vector {
                    if m.divides_radix {
                        return reduce_half(low, m);
                    }
                    let high = sub(mul_low(high, m.radix.value), mul_low(mul_high(high, m.radix.companion), m.m));
                    fold_down(fold_down(add(reduce_half(low, m), high), add(m.m, m.m)), m.m)
                }

                /// The words from `index < len` on, as two halves that are congruent to them. Unless the modulus is a
                /// power of two, it branches on whether a word is past 32 bits.
                unsafe fn halves<W: Unsigned>(from: *const W, index: usize, len: usize, modulus: usize) -> (Vector, Vector) {
                    // SAFETY: the caller vouches for `len` words.
                    unsafe {
                        match W::WIDTH {
                            16 => (load_within(from.cast(), index, len), zero()),
                            32 => load_halves(from.cast(), index, len),
                            _ => {
                                let (words, mut shorter) = (core::slice::from_raw_parts(from.add(index), LANES.min(len - index)), [0; LANES]);
                                let mut all = 0;
                                shorter.iter_mut().zip(words).for_each(|(to, &x)| (*to, all) = (x.into() as u32, all | x.into()));
                                if !modulus.is_power_of_two() && all >> 32 != 0 {
                                    shorter.iter_mut().zip(words).for_each(|(to, &x)| *to = (x.into() % modulus as u64) as u32);
                                }
                                load_halves(shorter.as_ptr().cast(), 0, LANES)
                            }
                        }
                    }
                }

                /// Writes `out_len >= len` words: the residues, and then zeros. Only a power of two can have them
                /// `NEGATED`. If they are `PAIRED`, as factors of a run must be, `out_len` is a multiple of the lanes.
                pub unsafe fn narrow<W: Unsigned, const NEGATED: bool, const PAIRED: bool>(
                    from: *mut W,
                    len: usize,
                    out: *mut Word,
                    out_len: usize,
                    m: usize,
                ) {
                    let (constants, mut index) = (&modulus(m), 0);
                    // SAFETY: the caller vouches for the words.
                    unsafe {
                        while index < out_len {
                            let x = if index < len { reduce(halves(from, index, len, m), constants) } else { zero() };
                            let x = if NEGATED { sub(zero(), x) } else { x };
                            store_within(out, index, out_len, if PAIRED { in_pair_order(x) } else { x });
                            index += LANES;
                        }
                    }
                }

                /// `a + b` or `a - b`, modulo `B`. All three have the same whole vectors, and `out` may be `b`.
                pub unsafe fn combine<const SUBTRACTS: bool>(a: *mut Word, _: usize, b: *mut Word, _: usize, out: *mut Word, len: usize) {
                    let mut index = 0;
                    while index < len {
                        // SAFETY: the caller vouches for the words.
                        unsafe {
                            let (a, b) = (load_at(a, 0, index), load_at(b, 0, index));
                            store_at(out, 0, index, if SUBTRACTS { sub(a, b) } else { add(a, b) });
                        }
                        index += LANES;
                    }
                }

                /// Writes `COUNT` vectors of residues, but none from `out_len` on. Number `i` is the sum of
                /// `a[k + i - j] b[j]`, for `j` from `first` to below `end`, which are multiples of the lanes.
                ///
                /// The sums must stay below `B^2`, unless `m` is a power of two. It also reads one word of `a` before those.
                #[expect(clippy::too_many_arguments, reason = "three vectors, as generated code has them")]
                pub unsafe fn run<W: Unsigned, const COUNT: usize>(
                    a: *mut Word,
                    _: usize,
                    b: *mut Word,
                    _: usize,
                    out: *mut W,
                    out_len: usize,
                    k: usize,
                    first: usize,
                    end: usize,
                    m: usize,
                ) {
                    let (constants, mut sums, mut j) = (&modulus(m), [no_sums(); COUNT], first);
                    // SAFETY: the caller vouches for the words.
                    unsafe {
                        // Two vectors of factors share most of their loads.
                        while j + LANES < end {
                            sums = add_products::<2, COUNT>(sums, b.add(j), a.add(k - j));
                            j += 2 * LANES;
                        }
                        if j < end {
                            sums = add_products::<1, COUNT>(sums, b.add(j), a.add(k - j));
                        }
                        let mut vector = 0;
                        while vector < COUNT {
                            let (x, index) = (reduce(halves_of_sums(sums[vector]), constants), vector * LANES);
                            match W::WIDTH {
                                16 => store_within(out.cast(), index, out_len, x),
                                32 if cfg!(target_endian = "little") => {
                                    let (first, second) = zip(x, zero());
                                    store_within(out.cast(), 2 * index, 2 * out_len, first);
                                    store_within(out.cast(), 2 * index + LANES, 2 * out_len, second);
                                }
                                _ => store_as::<W>(out.cast(), index, out_len, x),
                            }
                            vector += 1;
                        }
                    }
                }
            }
        }
    };
}

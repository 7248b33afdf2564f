//! Every back end behind one signature, so that the claims are written and compiled once.

use super::contract::Contract;
use modpoly::__private::{Reduction, Simd};
use modpoly_workspace::inputs::Coefficient;

/// One step of a codelet: the primitives that generated code calls for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Add,
    Sub,
    /// Adds this multiple of the prime, which may be negative.
    Offset(i128),
    /// By this multiple of the prime.
    FoldDown(i128),
    FoldUp(i128),
    FoldIn(i128),
    /// By a factor, or by what `negate` makes of it.
    Scale {
        w: u64,
        is_negated: bool,
    },
    /// An unsigned word by a factor, on signed lanes.
    ScaleWord {
        w: u64,
        is_negated: bool,
    },
    Reduce,
    Trim {
        bits: u32,
    },
    Import,
    Lift,
    Export,
    Product,
    /// A sum of products under one `redc`.
    Dot,
    /// A sum of products with `fold_wide` after every second term from the fourth on, and at the end.
    FoldedDot,
}

/// The most lanes in a vector.
pub const MAX_LANES: usize = 32;

/// Runs a step modulo a prime, on one list of lanes for each operand.
///
/// # Safety
/// The processor must have the back end's instructions.
pub type Run = unsafe fn(Contract, u64, Step, &[Vec<u64>]) -> Vec<u64>;

pub struct BackEnd {
    pub simd: Simd,
    pub contract: Contract,
    /// Absent where the instruction set belongs to another architecture.
    pub run: Option<Run>,
}

/// A step on the vectors `$x`. Each arm has the steps of its own, and passes on the shared ones.
macro_rules! call {
    (shoup words32, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::FoldedDot => {
                let mut sum = mul_wide($x[0], $x[1]);
                for (count, pair) in (1..).zip($x.chunks(2)).skip(1) {
                    sum = mul_add_wide(sum, pair[0], pair[1]);
                    if count > 2 && (count % 2 == 0 || count == $x.len() / 2) {
                        sum = fold_wide(sum, multiple($p, 1));
                    }
                }
                redc(sum, $m)
            }
            _ => call!(shoup words64, $step, $x, $p, $m),
        }
    };
    (shoup words64, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Trim { bits } => trim($x[0], bits, $m),
            _ => call!(@wide_sums, $step, $x, $p, $m),
        }
    };
    (ifma words64, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Import => import($x[0], $m),
            _ => call!(@wide_sums, $step, $x, $p, $m),
        }
    };
    (signed $words:ident, $step:ident, $x:ident, $p:ident, $m:ident, $reduction:ident) => {
        match $step {
            Step::ScaleWord { w, is_negated } => {
                let w = factor($reduction.factor(w, $p.into()));
                scale_word($x[0], if is_negated { negate(w, $m) } else { w }, $m)
            }
            _ => call!(signed $words, $step, $x, $p, $m),
        }
    };
    ($name:ident $words:ident, $step:ident, $x:ident, $p:ident, $m:ident, $reduction:ident) => {
        call!($name $words, $step, $x, $p, $m)
    };
    (signed words64, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::FoldIn(k) => fold_in($x[0], multiple($p, k as Word)),
            _ => call!(signed words16, $step, $x, $p, $m),
        }
    };
    (signed words16, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Import => import($x[0], $m),
            Step::Product => product($x[0], $x[1], $m),
            _ => call!(@unreduced, $step, $x, $p, $m),
        }
    };
    (fma words64, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Import => import($x[0], $m),
            Step::Lift => lift($x[0]),
            Step::Export => export($x[0]),
            Step::Product => product($x[0], $x[1], $m),
            _ => call!(@unreduced, $step, $x, $p, $m),
        }
    };
    (@wide_sums, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Dot => {
                let add_term = |sum, pair: &[Vector]| mul_add_wide(sum, pair[0], pair[1]);
                redc($x[2..].chunks(2).fold(mul_wide($x[0], $x[1]), add_term), $m)
            }
            _ => call!(@unreduced, $step, $x, $p, $m),
        }
    };
    (@unreduced, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Add => add($x[0], $x[1]),
            Step::Sub => sub($x[0], $x[1]),
            Step::Offset(k @ 0..) => add($x[0], multiple($p, k as Word)),
            Step::Offset(k) => sub($x[0], multiple($p, -k as Word)),
            Step::FoldDown(k) => fold_down($x[0], multiple($p, k as Word)),
            Step::FoldUp(k) => fold_up($x[0], multiple($p, k as Word)),
            other => panic!("this reduction has no {other:?}"),
        }
    };
    ($reduced:ident $words:ident, $step:ident, $x:ident, $p:ident, $m:ident) => {
        match $step {
            Step::Add => add_mod($x[0], $x[1], $m),
            Step::Sub => sub_mod($x[0], $x[1], $m),
            Step::Product => product($x[0], $x[1], $m),
            other => panic!("this reduction has no {other:?}"),
        }
    };
}

macro_rules! run {
    ($simd:ident $words:ident $reduction:ident) => {{
        use modpoly::__private::lanes::$simd::$words::$reduction::*;

        unsafe fn run(contract: Contract, prime: u64, step: Step, operands: &[Vec<u64>]) -> Vec<u64> {
            let (p, mut results) = (Word::wrapping_from(prime), Vec::new());
            let (mut x, mut words, mut encoded) = (Vec::new(), [0; LANES], None);
            // SAFETY: the caller vouches for the instructions, and `words` is a whole vector.
            unsafe {
                let m = &modulus(p, &contract.field(prime));
                for at in (0..operands[0].len()).step_by(LANES) {
                    x.clear();
                    for lanes in operands {
                        words = std::array::from_fn(|lane| Word::wrapping_from(lanes[at + lane]));
                        x.push(load(words.as_ptr()));
                    }
                    let result = match step {
                        Step::Scale { w, is_negated } => {
                            let w = factor(*encoded.get_or_insert_with(|| contract.factor(w, prime)));
                            scale(x[0], if is_negated { negate(w, m) } else { w }, m)
                        }
                        Step::Reduce => reduce(x[0], m),
                        _ => call!($reduction $words, step, x, p, m, contract),
                    };
                    store(words.as_mut_ptr(), result);
                    results.extend(words.map(u64::from));
                }
            }
            results
        }
        Some(run as Run)
    }};
}

/// The reductions of one instruction set in one width, which are built only where `$target` holds.
/// `all()` holds everywhere.
macro_rules! back_ends {
    ($target:meta, $simd:ident $words:ident: $($reduction:ident)*) => {
        [$(BackEnd {
            simd: Simd::named(stringify!($simd)).expect("an instruction set"),
            contract: Contract {
                reduction: Reduction::named(stringify!($reduction)).expect("a reduction"),
                word_bits: stringify!($words)["words".len()..].parse().expect("a width"),
            },
            #[cfg($target)]
            run: run!($simd $words $reduction),
            #[cfg(not($target))]
            run: None,
        }),*]
    };
}

pub fn all() -> Vec<BackEnd> {
    let mut all = Vec::new();
    all.extend(back_ends!(all(), scalar words16: signed montgomery));
    all.extend(back_ends!(target_arch = "x86_64", sse42 words16: signed montgomery));
    all.extend(back_ends!(target_arch = "x86_64", avx2 words16: signed montgomery));
    all.extend(back_ends!(target_arch = "x86_64", avx512 words16: signed montgomery));
    all.extend(back_ends!(target_arch = "aarch64", neon words16: signed montgomery));
    all.extend(back_ends!(all(), scalar words32: shoup montgomery));
    all.extend(back_ends!(all(), scalar words64: shoup montgomery goldilocks));
    all.extend(back_ends!(target_arch = "x86_64", sse42 words32: shoup montgomery));
    all.extend(back_ends!(target_arch = "x86_64", avx2 words32: shoup montgomery));
    all.extend(
        back_ends!(target_arch = "x86_64", avx2 words64: shoup montgomery goldilocks fma signed),
    );
    all.extend(back_ends!(target_arch = "x86_64", avx512 words32: shoup montgomery));
    all.extend(
        back_ends!(target_arch = "x86_64", avx512 words64: shoup montgomery goldilocks ifma),
    );
    all.extend(back_ends!(target_arch = "aarch64", neon words32: shoup montgomery));
    all.extend(back_ends!(target_arch = "aarch64", neon words64: fma));
    all.extend(back_ends!(target_feature = "simd128", simd128 words16: signed montgomery));
    all.extend(back_ends!(target_feature = "simd128", simd128 words32: shoup montgomery));
    all
}

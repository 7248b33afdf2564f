//! What the documentation of `lanes` says about each reduction: how much a lane holds,
//! and how a factor and a modulus are encoded.

use modpoly::__private::Reduction;
use modpoly::__private::lanes::abi::{self, Factor};
use modpoly::__private::lanes::divisor::Divisor;
use std::ops::Range;

/// The generator never counts on more room than this many multiples of the prime.
pub const MAX_CAPACITY: i128 = 64;

/// A reduction in words of one width.
#[derive(Clone, Copy)]
pub struct Contract {
    pub reduction: Reduction,
    pub word_bits: u32,
}

impl Contract {
    /// Whether every value stays in `[0, p)`.
    pub fn is_reduced(self) -> bool {
        matches!(self.reduction, Reduction::Montgomery | Reduction::Goldilocks)
    }

    pub fn is_float(self) -> bool {
        self.reduction == Reduction::Fma
    }

    /// Whether it cuts signed words into halves.
    pub fn has_signed_halves(self) -> bool {
        self.reduction == Reduction::Signed && self.word_bits == 64
    }

    /// The logarithm of the number of values that a multiplication takes.
    pub fn operand_bits(self) -> u32 {
        match self.reduction {
            Reduction::Ifma => 52,
            Reduction::Fma => 53,
            _ => self.word_bits,
        }
    }

    /// How many values that is.
    pub fn count(self) -> i128 {
        (1 << self.operand_bits()) - if self.has_signed_halves() { 1 << 34 } else { 0 }
    }

    /// What `scale` and `reduce` take.
    pub fn operands(self) -> Range<i128> {
        let count = self.count();
        match self.reduction {
            Reduction::Fma => -count / 2..count / 2 + 1,
            Reduction::Signed => -count / 2..count / 2,
            _ => 0..count,
        }
    }

    /// What they give.
    pub fn products(self, p: i128) -> Range<i128> {
        match self.reduction {
            Reduction::Shoup | Reduction::Ifma => 0..2 * p,
            Reduction::Montgomery | Reduction::Goldilocks => 0..p,
            Reduction::Fma | Reduction::Signed => -p..p,
        }
    }

    /// How many multiples of the prime a value may span, in a reduction with unreduced sums.
    pub fn capacity(self, p: i128) -> i128 {
        let capacity = (self.count() / p).min(MAX_CAPACITY) & !1;
        // Near 2^62, four multiples still fit a lane, and operands keep away from its ends.
        if self.has_signed_halves() { capacity.max(4) } else { capacity }
    }

    /// The factor `w`, from `[0, p)`.
    pub fn factor(self, w: u64, p: u64) -> Factor {
        let shifted = |bits: u32| u128::from(w) << bits;
        let residue = |bits: u32| (shifted(bits) % u128::from(p)) as u64;
        let centred = |value: u64| value.wrapping_sub(if value > p / 2 { p } else { 0 });
        let [value, companion] = match self.reduction {
            Reduction::Shoup | Reduction::Ifma => {
                [w, (shifted(self.operand_bits()) / u128::from(p)) as u64]
            }
            Reduction::Montgomery => {
                let value = residue(self.word_bits);
                [value, value.wrapping_mul(inverse_modulo_word(p))]
            }
            Reduction::Signed if self.has_signed_halves() => [0, 32].map(|bits| {
                // The residue is `l + c m` modulo `p`, with `c` a signed half, and nearest to `2^32 / p` times it.
                let (w, p) = (i128::from(residue(bits)), i128::from(p));
                let c = ((w << 32) + (p - 1) / 2) / p;
                let (w, c) = if c < 1 << 31 { (w, c) } else { (w - p, c - (1 << 32)) };
                let l =
                    i32::try_from(w - c * ((p + (1 << 31)) >> 32)).expect("it is a signed half");
                (c as u64) << 32 | u64::from(l as u32)
            }),
            Reduction::Signed => {
                let value = centred(residue(self.word_bits));
                [value, value.wrapping_mul(inverse_modulo_word(p))]
            }
            Reduction::Goldilocks => [32, 64].map(|bits| (p - residue(bits)) % p),
            Reduction::Fma => {
                let centred = if w > p / 2 { -((p - w) as f64) } else { w as f64 };
                [centred, centred / p as f64].map(f64::to_bits)
            }
        };
        Factor { value, companion }
    }

    /// The argument of the primitive `modulus`. No primitive under test reads the roots.
    pub fn field(self, p: u64) -> abi::Field {
        let reducer = match self.reduction {
            Reduction::Ifma => ((1 << 84) / u128::from(p)) as u64,
            Reduction::Shoup | Reduction::Signed if self.word_bits == 64 => {
                ((1 << (32 + p.ilog2())) / u128::from(p)) as u64
            }
            Reduction::Fma => (1.0 / p as f64).to_bits(),
            _ => 0,
        };
        let (one, no_table) = (self.factor(1, p), [std::ptr::null(); 2]);
        abi::Field {
            modulus: p,
            inverse: inverse_modulo_word(p),
            reducer,
            one,
            roots: no_table,
            inverse_roots: no_table,
            odd_roots: no_table,
            odd_inverse_roots: no_table,
            block_roots: no_table,
            divisor: Divisor::new(p),
            constants: std::ptr::null(),
        }
    }
}

/// Newton's iteration: an odd number is its own inverse to 3 bits, and each step doubles them.
fn inverse_modulo_word(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

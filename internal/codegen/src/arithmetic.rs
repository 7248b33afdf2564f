//! What the generator knows about a reduction: the intervals that its
//! primitives take and give, and how many vector instructions they are.

use modpoly_core::modular::{inverse_mod, mul_mod};
use modpoly_core::{Encoder, Reduction, Simd};

/// The prime, as a number or as a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prime {
    /// This prime.
    Known(u64),
    /// Any prime from the first number to the second, to be given at run time.
    Between(u64, u64),
}

impl Prime {
    /// The least and the greatest value that it can have.
    pub fn bounds(self) -> (u64, u64) {
        match self {
            Self::Known(prime) => (prime, prime),
            Self::Between(least, greatest) => (least, greatest),
        }
    }

    /// A fraction as a residue, if the prime is known and does not divide the denominator.
    pub fn residue(self, numerator: u64, denominator: u64) -> Option<u64> {
        let Self::Known(prime) = self else { return None };
        let inverse = || inverse_mod(denominator % prime, prime);
        (!denominator.is_multiple_of(prime)).then(|| mul_mod(numerator % prime, inverse(), prime))
    }
}

/// The integers in `[low * p, high * p)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The inclusive lower end, in multiples of the prime.
    pub low: i32,
    /// The exclusive upper end.
    pub high: i32,
}

impl Interval {
    /// `[0, p)`.
    pub const REDUCED: Self = Self::new(0, 1);

    /// `[low * p, high * p)`.
    pub const fn new(low: i32, high: i32) -> Self {
        Self { low, high }
    }

    /// How many multiples of the prime it spans.
    pub const fn width(self) -> i32 {
        self.high - self.low
    }

    /// Whether `other` lies within it.
    pub const fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }
}

/// More room than this saves no further reductions.
const MAX_CAPACITY: u128 = 64;

/// An operand that is cut into halves stays 2 to this power from the ends of its lane.
pub const LEAST_MARGIN: u32 = 33;

/// A reduction for a prime in words of some width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arithmetic {
    /// The reduction.
    pub reduction: Reduction,
    /// 16, 32 or 64.
    pub word_bits: u32,
    /// The prime.
    pub prime: Prime,
    /// The instruction set, which bears only on the costs and on the number of lanes.
    pub simd: Simd,
}

/// Instruction counts: those of AVX-512, except where AVX2 has reductions or costs of its own.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    /// A sum or a difference.
    pub add: u32,
    /// One conditional step.
    pub fold: u32,
    /// A product with a twiddle.
    pub scale: u32,
    /// A reduction from any width.
    pub reduce: u32,
    /// One term of a sum of products.
    pub term: u32,
    /// The reduction that ends a sum of products.
    pub redc: u32,
    /// A fold of such a sum; 0 in a reduction that has none.
    pub fold_wide: u32,
    /// The terms that one vector of factors adds to a Toeplitz product.
    pub vector_of_terms: u32,
}

impl Weights {
    /// One result of a Toeplitz product with so many vectors of factors, and its reduction.
    pub fn toeplitz(&self, vectors: usize) -> u32 {
        vectors as u32 * self.vector_of_terms + 5
    }

    /// A sum of so many products, under one reduction.
    pub fn dot(&self, terms: usize) -> u32 {
        let folds = (1..=terms).filter(|&count| is_folded_after(count, terms)).count();
        terms as u32 * self.term + folds as u32 * self.fold_wide + self.redc
    }
}

/// Where [`Arithmetic::folds_wide_sums`] holds, whether a sum of `terms` products of reduced values
/// is folded after `count` of them. With `B` the word's range, two products stay below `p B`. So
/// does a folded sum, and a fold takes twice that.
pub fn is_folded_after(count: usize, terms: usize) -> bool {
    count > 2 && (count.is_multiple_of(2) || count == terms)
}

impl Arithmetic {
    /// The words in a vector.
    pub fn lanes(self) -> usize {
        self.simd.lanes(self.word_bits)
    }

    /// Whether every value is kept in `[0, p)`.
    pub fn is_reduced(self) -> bool {
        matches!(self.reduction, Reduction::Montgomery | Reduction::Goldilocks)
    }

    /// Whether values are doubles.
    pub fn is_float(self) -> bool {
        self.reduction == Reduction::Fma
    }

    /// Whether values lie on both sides of zero.
    pub fn is_signed(self) -> bool {
        matches!(self.reduction, Reduction::Fma | Reduction::Signed)
    }

    /// Whether products can be summed before they are reduced.
    pub fn has_wide_sums(self) -> bool {
        matches!(self.reduction, Reduction::Shoup | Reduction::Ifma)
    }

    /// Whether such a sum is folded on its way, where only two terms would fit a reduction.
    pub fn folds_wide_sums(self) -> bool {
        self.has_wide_sums() && self.capacity() == 2
    }

    /// Whether a twiddle multiplies any word, unreduced.
    pub fn scales_words(self) -> bool {
        !matches!(self.reduction, Reduction::Ifma | Reduction::Fma | Reduction::Signed)
    }

    /// Whether it has a product of its own for the caller's words, which [`Self::scales_words`] denies it.
    pub fn has_word_product(self) -> bool {
        self.reduction == Reduction::Signed
    }

    /// Whether it has signed lanes of 16 bits, where a whole reduction costs little more than a fold.
    pub fn is_narrow_signed(self) -> bool {
        (self.reduction, self.word_bits) == (Reduction::Signed, 16)
    }

    /// Whether it cuts signed words into halves.
    pub fn has_signed_halves(self) -> bool {
        (self.reduction, self.word_bits) == (Reduction::Signed, 64)
    }

    /// Whether the prime may be so close to 2^62 that `[-2p, 2p)` fits a lane but has no room for the carry between its
    /// halves. An operand must then keep a margin from the ends of that interval.
    pub fn needs_margin(self) -> bool {
        self.has_signed_halves() && self.operands() < 4 * u128::from(self.prime.bounds().1)
    }

    /// The logarithm of the number of values that a multiplication takes.
    pub fn operand_bits(self) -> u32 {
        match self.reduction {
            Reduction::Ifma => 52,
            Reduction::Fma => 53,
            _ => self.word_bits,
        }
    }

    /// How many values a multiplication takes. A wide signed operand is cut into halves, which takes room for a carry.
    pub fn operands(self) -> u128 {
        (1 << self.operand_bits()) - if self.has_signed_halves() { 2 << LEAST_MARGIN } else { 0 }
    }

    /// The width of the widest interval that a value may have; even, so that it can be folded.
    pub fn capacity(self) -> i32 {
        if self.is_reduced() {
            return 1;
        }
        if self.needs_margin() {
            return 4;
        }
        let multiples = self.operands() / u128::from(self.prime.bounds().1);
        multiples.min(MAX_CAPACITY) as i32 & !1
    }

    /// The interval of this width where values rest: from zero, or around it in a signed reduction.
    pub fn resting(self, width: i32) -> Interval {
        let low = if self.is_signed() { -width / 2 } else { 0 };
        Interval::new(low, low + width)
    }

    /// What a multiplication or a reduction takes; see also [`Self::needs_margin`].
    pub fn operand(self) -> Interval {
        self.resting(self.capacity())
    }

    /// What a multiplication by a twiddle or a reduction gives.
    pub fn product(self) -> Interval {
        self.resting(self.capacity().min(2))
    }

    /// What an arbitrary word is first reduced to. Signed lanes read it as unsigned for that.
    pub fn imported(self) -> Interval {
        if self.reduction == Reduction::Signed { Interval::new(0, 2) } else { self.product() }
    }

    /// The narrowest interval that values rest in.
    pub fn tight(self) -> Interval {
        if self.is_signed() { self.product() } else { Interval::REDUCED }
    }

    /// Whether a lane tells apart all values of this interval. Integers may wrap; doubles may not.
    pub fn holds(self, interval: Interval) -> bool {
        let capacity = self.capacity();
        interval.width() <= capacity
            && (!self.is_float() || Interval::new(-capacity, capacity).contains(interval))
    }

    /// What a Toeplitz product gives for so many vectors of factors and inputs in these intervals, if
    /// the reduction has it and the sums fit. A sum of at most `s p^2` reduces to within `(s p / B + 1/2) p`.
    pub fn toeplitz(self, vectors: usize, inputs: [Interval; 2]) -> Option<Interval> {
        if !self.is_narrow_signed() {
            return None;
        }
        let [a, b] = inputs.map(|x| x.high.max(-x.low) as u64);
        let sum = (vectors * self.lanes()) as u64 * a * b;
        let reach = ((sum * self.prime.bounds().1 + (1 << 15)) >> 16) as i32 + 1;
        let intervals = [inputs[0], inputs[1], self.resting(2 * reach)];
        intervals.iter().all(|&x| self.operand().contains(x)).then_some(intervals[2])
    }

    /// The shift that estimates a quotient well enough to take any word below `2p`, if one does.
    pub fn trim_bits(self) -> Option<u32> {
        let (Reduction::Shoup, Prime::Known(prime)) = (self.reduction, self.prime) else {
            return None;
        };
        let (prime, bits) = (u128::from(prime), prime.ilog2() + 1);
        // x - (x >> bits) p = (x mod 2^bits) + (x >> bits) (2^bits - p)
        let greatest =
            (1 << bits) - 1 + ((1 << (self.word_bits - bits)) - 1) * ((1 << bits) - prime);
        (greatest < 2 * prime).then_some(bits)
    }

    /// The value and the companion of a fraction, or of its negative, as a factor.
    ///
    /// # Panics
    /// If it has no [`Prime::residue`]. No plan that has passed its check has such a fraction.
    pub fn fraction(self, numerator: u64, denominator: u64, negated: bool) -> [u64; 2] {
        let Some(residue) = self.prime.residue(numerator, denominator) else {
            panic!("{numerator}/{denominator} has no value modulo {:?}", self.prime)
        };
        let prime = self.prime.bounds().0;
        let residue = if negated { (prime - residue) % prime } else { residue };
        Encoder::new(self.reduction, self.word_bits, prime).factor(residue)
    }

    /// What its primitives cost.
    pub fn weights(self) -> Weights {
        let [add, fold, scale, reduce, term, redc] = match (self.reduction, self.word_bits) {
            // Two of the 16 part a factor into its halves.
            (Reduction::Signed, 64) => [1, 2, 16, 16, 25, 0],
            (Reduction::Shoup, 64) if self.simd == Simd::Avx2 => [1, 2, 20, 8, 22, 22],
            (Reduction::Shoup, 64) if self.simd == Simd::Avx512 => [1, 2, 13, 5, 16, 17],
            (Reduction::Shoup, 32) => [1, 2, 7, 6, 4, 7],
            (Reduction::Shoup, _) => [1, 2, 13, 12, 16, 17],
            (Reduction::Signed, _) => [1, 2, 4, 3, 4, 0],
            (Reduction::Montgomery, 16) => [3, 0, 7, 7, 8, 0],
            (Reduction::Montgomery, 32) => [3, 0, 12, 12, 15, 0],
            (Reduction::Montgomery, _) if self.simd == Simd::Avx2 => [6, 0, 40, 40, 44, 0],
            (Reduction::Montgomery, _) => [3, 0, 28, 28, 30, 0],
            (Reduction::Goldilocks, _) => [3, 0, 17, 3, 22, 0],
            (Reduction::Ifma, _) => [1, 2, 4, 3, 2, 5],
            (Reduction::Fma, _) => [1, 3, 6, 3, 6, 0],
        };
        let reduce = if self.trim_bits().is_some() { 3 } else { reduce };
        let fold_wide = if self.folds_wide_sums() { 2 * fold } else { 0 };
        let vector_of_terms = 2 * self.lanes() as u32;
        Weights { add, fold, scale, reduce, term, redc, fold_wide, vector_of_terms }
    }
}

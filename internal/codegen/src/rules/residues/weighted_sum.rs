//! A weighted sum of rows modulo any `m` up to 2^62, under one reduction: Shoup's method, for a whole sum.
//!
//! `S mod m = S - q m`, for `q = floor(S / m)`. That is below 2^64, so it takes only the lowest word of
//! `S = Σ c x`, and an estimate of `q = Σ (c / m) x`. A word is cut in halves, each with its own weight. Then the
//! quotient has few bits, and doubles get it right to within 1/2. A narrow digit stays whole: its estimate is
//! rough, but its modulus leaves room for that, and a second, small quotient mends it. Where the weights
//! are mere signs, that small quotient is all that it takes.

use crate::expr::Symbol::{self, HasSigns, IsNarrow, Records, Right, Stride};
use crate::expr::{Expr, Index};
use crate::formula::{Formula, Primitive, Problem, Tags};
use crate::row_pass::Binary::{self, *};
use crate::row_pass::{Instruction, Recorder, Row, RowPass, RowStep, Rows, Value};
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::Simd;
use modpoly_core::records::{
    FACTOR_LEN, Header, MAX_DIGITS, MAX_OPERAND_TERMS, NARROW, RECIPROCAL_BITS, Weight,
};

pub const RULE: Rule = Rule::new("weighted sum", break_down);

/// The sum that the record at `Records` describes. The first operand has rows that are `Stride` apart, and the
/// second is one row of digits.
pub const PROBLEM: Problem = Problem::Private("weighted_sum");

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    always(single_sum(Stride.expr(), Right.expr()))
}

/// The sum at `Records`, in the pass that suits `HasSigns`, with one row of digits.
pub(crate) fn single_sum(stride: Expr, digits: Expr) -> Formula {
    let sum = |step| pass(step, Records, &stride, &digits, 0);
    Formula::choose(HasSigns.is(1), sum(RowStep::SignedSum), sum(RowStep::WeightedSum))
}

/// A row pass, with its record, the words between the rows of its operand, its digits, and the words between theirs.
pub(crate) fn pass(
    step: RowStep,
    record: impl Index,
    stride: impl Index,
    digits: impl Index,
    width: impl Index,
) -> Formula {
    let numbers = vec![record.expr(), stride.expr(), digits.expr(), width.expr()];
    Formula::Primitive(Primitive::Row(step), numbers)
}

/// The weighted sum that suits `IsNarrow`, for a tile of digits with rows of this width.
pub(crate) fn either_sum(record: &Expr, digits: Symbol, width: &Expr) -> Formula {
    let sum = |step| pass(step, record, Stride, digits, width);
    Formula::choose(IsNarrow.is(1), sum(RowStep::NarrowSum), sum(RowStep::WeightedSum))
}

/// [`RowStep::WeightedSum`], or [`RowStep::NarrowSum`].
pub fn row_pass(simd: Simd, is_narrow: bool) -> RowPass {
    let mut recorder = Recorder::new(simd);
    let sum = Sum::start(&mut recorder);
    // A narrow sum is a step of Garner's rule or of what follows it, which takes at most one residue.
    let (step, operands, max_digit) = match is_narrow {
        true => (RowStep::NarrowSum, 1, NARROW.end - 1),
        false => (RowStep::WeightedSum, MAX_OPERAND_TERMS, u64::MAX),
    };
    let sum = sum.add_rows(&mut recorder, (Rows::Operands, operands), u64::MAX);
    sum.add_rows(&mut recorder, (Rows::Digits, MAX_DIGITS), max_digit)
        .store(&mut recorder, is_narrow);
    recorder.finish(step)
}

/// A sum on its way.
#[derive(Clone, Copy)]
pub(crate) struct Sum {
    /// The sum modulo 2^64, but for `crossed`.
    low: Value,
    /// Two halves, which are both still to be added to the upper half of `low`.
    crossed: Value,
    /// An estimate of the sum over the modulus.
    quotient: Value,
}

fn word(recorder: &mut Recorder, weight: Weight) -> Value {
    recorder.push(Instruction::Factor(weight as usize, u64::MAX))
}

/// The present weight over the modulus, for the lower half of a word and for the upper one.
fn fractions(recorder: &Recorder) -> [Instruction; 2] {
    let doubles = [Weight::LowerDouble, Weight::UpperDouble];
    let weights =
        if recorder.is_vector { doubles } else { [Weight::LowerFixed, Weight::UpperFixed] };
    weights.map(|weight| Instruction::Fraction(weight as usize))
}

/// `sum + a b`, in these two operations.
pub(crate) fn mul_add(
    recorder: &mut Recorder,
    [mul, add]: [Binary; 2],
    [a, b, sum]: [Value; 3],
) -> Value {
    let product = recorder.binary(mul, a, b);
    recorder.binary(add, sum, product)
}

impl Sum {
    /// The record's addend.
    pub fn start(recorder: &mut Recorder) -> Self {
        let (low, crossed) = (word(recorder, Weight::Lower), recorder.push(Instruction::Number(0)));
        let fraction = recorder.push(fractions(recorder)[0]);
        let quotient = recorder.push(Instruction::FractionAsEstimate(fraction));
        recorder.push(Instruction::NextFactor(FACTOR_LEN));
        Self { low, crossed, quotient }
    }

    /// Adds some rows, whose words are at most `max`.
    pub fn add_rows(self, recorder: &mut Recorder, rows: (Rows, usize), max: u64) -> Self {
        let first = [self.low, self.crossed, self.quotient];
        let [low, crossed, quotient] =
            recorder.repeat(rows, first, |recorder, [low, crossed, quotient]| {
                let x = recorder.push(Instruction::Load(Row::Term, max));
                let sum = Self { low, crossed, quotient }.add(recorder, x);
                [sum.low, sum.crossed, sum.quotient]
            });
        Self { low, crossed, quotient }
    }

    /// Adds `x` times the record's next weight.
    pub fn add(mut self, recorder: &mut Recorder, x: Value) -> Self {
        // Fixed-point estimates have no room for a narrow digit.
        let is_whole =
            recorder.range(x).word() < if recorder.is_vector { NARROW.end } else { 1 << 40 };
        let parts = if is_whole { vec![x] } else { recorder.split(x, 32).to_vec() };
        let weights = [Weight::Lower, Weight::Upper].into_iter().zip(fractions(recorder));
        for (part, (weight, fraction)) in parts.into_iter().zip(weights) {
            let (weight, fraction) = (word(recorder, weight), recorder.push(fraction));
            let estimate = recorder.push(Instruction::Estimate(part));
            self.quotient = recorder.push(Instruction::MulAdd(estimate, fraction, self.quotient));
            self = self.add_low(recorder, part, weight);
        }
        if recorder.is_vector {
            let tops = word(recorder, if is_whole { Weight::Swapped } else { Weight::Tops });
            self.crossed = mul_add(recorder, [MulHalves, AddHalves], [x, tops, self.crossed]);
        }
        recorder.push(Instruction::NextFactor(FACTOR_LEN));
        self
    }

    /// Adds `a b` to the lowest word; on vectors, only the product of their lower halves.
    fn add_low(self, recorder: &mut Recorder, a: Value, b: Value) -> Self {
        let mul = if recorder.is_vector { MulLowerHalves } else { WrappingMul };
        Self { low: mul_add(recorder, [mul, WrappingAdd], [a, b, self.low]), ..self }
    }

    /// The sum less `q m`, modulo 2^64.
    fn less_multiple(self, recorder: &mut Recorder, q: Value) -> Value {
        let negated = recorder.push(Instruction::Header(Header::Negated));
        let low = self.add_low(recorder, q, negated).low;
        if !recorder.is_vector {
            return low;
        }
        let swapped = recorder.push(Instruction::Header(Header::NegatedSwapped));
        let crossed = mul_add(recorder, [MulHalves, AddHalves], [q, swapped, self.crossed]);
        let halves = [
            recorder.push(Instruction::ShiftLeft(crossed, 32)),
            recorder.masked(crossed, !0 << 32),
        ];
        halves.into_iter().fold(low, |low, half| recorder.binary(WrappingAdd, low, half))
    }

    /// Writes the sum to the result, in `[0, m)`.
    pub fn store(self, recorder: &mut Recorder, is_narrow: bool) {
        let [max, error] = recorder.range(self.quotient).real();
        let log = (max as u64 + 1).ilog2().saturating_sub(50);
        // `q` is less than this from `S / m`.
        let distance = (error + f64::from(1 << log) / 2.0) as u64 + 1;
        let q = recorder.push(Instruction::Nearest(self.quotient, log));
        let m = recorder.push(Instruction::Header(Header::Modulus));
        let reduced = if distance == 1 {
            let rest = self.less_multiple(recorder, q);
            recorder.binary(FoldUp, rest, m)
        } else {
            assert!(
                is_narrow && distance.checked_mul(2 * NARROW.end).is_some(),
                "an estimate is too rough"
            );
            let distance = recorder.push(Instruction::Number(distance));
            let q = recorder.binary(WrappingSub, q, distance);
            let rest = self.less_multiple(recorder, q);
            let upper = recorder.push(Instruction::ShiftRight(rest, 32));
            let rest = barrett(recorder, rest, (upper, 32));
            recorder.binary(FoldDown, rest, m)
        };
        recorder.push(Instruction::Store(Row::Out, reduced));
    }
}

/// [`RowStep::SignedSum`].
pub fn signed_row_pass(simd: Simd) -> RowPass {
    // Without so many bits, two words sum to less than 2^32.
    const DROPPED: u32 = 33;
    let mut recorder = Recorder::new(simd);
    let zero = recorder.push(Instruction::Number(0));
    let mut sums = [word(&mut recorder, Weight::Lower), zero];
    recorder.push(Instruction::NextFactor(FACTOR_LEN));
    for rows in [Rows::Operands, Rows::Digits] {
        sums = recorder.repeat((rows, 1), sums, |recorder, [low, top]| {
            // A weight of -1 is more than half the modulus, and takes the word's complement.
            let fraction = word(recorder, Weight::LowerFixed);
            let is_negative = recorder.push(Instruction::ShiftRight(fraction, 63));
            let mask = recorder.binary(WrappingSub, zero, is_negative);
            recorder.push(Instruction::NextFactor(FACTOR_LEN));
            let x = recorder.push(Instruction::Load(Row::Term, u64::MAX));
            let x = recorder.binary(Xor, x, mask);
            let upper = recorder.push(Instruction::ShiftRight(x, DROPPED));
            [recorder.binary(WrappingAdd, low, x), recorder.binary(Add, top, upper)]
        });
    }
    // The addend has no part in the quotient, so the rest is below `3m`.
    let rest = barrett(&mut recorder, sums[0], (sums[1], DROPPED));
    let m = recorder.push(Instruction::Header(Header::Modulus));
    let twice = recorder.binary(WrappingAdd, m, m);
    let reduced = [twice, m].into_iter().fold(rest, |x, m| recorder.binary(FoldDown, x, m));
    recorder.push(Instruction::Store(Row::Out, reduced));
    recorder.finish(RowStep::SignedSum)
}

/// A number to `[0, 2m)`, for an `m` that is narrow or larger. `x` is its lowest word, and `top` is the number over
/// `2^dropped`, short by less than 2. That costs the quotient less than 1/2, and the reciprocal's error 1/4.
fn barrett(recorder: &mut Recorder, x: Value, (top, dropped): (Value, u32)) -> Value {
    assert!(recorder.range(top).word() < 1 << 32 && dropped + 34 <= RECIPROCAL_BITS);
    let reciprocal = recorder.push(Instruction::Header(Header::Reciprocal));
    let product = recorder.binary(MulLowerHalves, top, reciprocal);
    let q = recorder.push(Instruction::ShiftRight(product, RECIPROCAL_BITS - dropped));
    // `q` has no upper half, so only one crossed product is not zero.
    let [negated, swapped] =
        [Header::Negated, Header::NegatedSwapped].map(|x| recorder.push(Instruction::Header(x)));
    let crossed = recorder.binary(MulLowerHalves, q, swapped);
    let crossed = recorder.push(Instruction::ShiftLeft(crossed, 32));
    let low = mul_add(recorder, [MulLowerHalves, WrappingAdd], [q, negated, x]);
    recorder.binary(WrappingAdd, low, crossed)
}

//! Passes whose number of rows is known only at run time: a loop over columns, around loops over terms.
//!
//! A codelet has one prime, and knows its values as multiples of it. A row pass changes the modulus, and so works
//! on plain words, with constants from a [record](modpoly_core::records). [`Recorder`] writes one down, and gives
//! each value its [`Range`] on the way, so that no pass that could overflow is ever emitted.
//!
//! Every pass takes an operand and its length, a result and its columns, the record, the words between the rows of
//! the operand, the digits, and the words between their rows.

mod ranges;
mod recorder;

pub use ranges::Range;
pub use recorder::Recorder;

use modpoly_core::records::Header;

/// The place of an instruction in its pass, which also names its result.
pub type Value = usize;

/// The fractional bits of an estimate in scalar code, which has no doubles.
pub const FIXED_POINT_BITS: u32 = 16;

/// A step of the rules for wide coefficients: a row pass, or scalar code in `modpoly-rns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowStep {
    /// The pass for a weighted sum of rows, modulo `m`.
    WeightedSum,
    /// The pass for a weighted sum that is [narrow](modpoly_core::records::NARROW).
    NarrowSum,
    /// The pass for a weighted sum [with signs](modpoly_core::records::WeightedSum::with_signs) for weights.
    SignedSum,
    /// The pass for a sum of products of rows, plus a weighted sum of digits. The operand lists the rows' addresses.
    SumOfProducts,
    /// The pass for one limb of a weighted sum of narrow digits. The operand is a row of carries, which it replaces.
    Limb,
    /// Turns numbers into a row for each limb. It takes the columns, the pitch of the numbers, their limbs, the words
    /// between rows, and whether it flips their top bits.
    SplitLimbs,
    /// Turns rows of limbs into signed numbers. It takes the columns, the rows, the words between them, and the
    /// pitch of the numbers; then how many limbs each has already, to which it is added, and how many it gets.
    JoinLimbs,
    /// Takes numbers in rows of limbs from `[0, 2M)` to `[0, M)`. The operand is `M`. It takes the columns, the
    /// rows, and the words between them.
    FoldLimbs,
    /// Some coefficients of `a(x^e)`: a row of those that keep their sign, then a row of the others. It takes the
    /// first degree, the number of coefficients, and `1 / e` modulo `2 L`.
    GatherCoefficients,
    /// Some values of the transform of `a(x^e)`, from that of `a`. It takes the first place, their number, and `e`.
    GatherValues,
    /// Sets a signed number to `Σ a[i] b[count - 1 - i]`. A factor is its magnitude and then its sign. The operand
    /// is `a`; it takes the limbs of its magnitudes, then `b` and its limbs, the count, and working memory.
    SumOfLongProducts,
}

impl RowStep {
    /// The path of its function, from the module of the rules.
    pub fn path(self) -> &'static str {
        match self {
            Self::WeightedSum => "super::passes::weighted_sum",
            Self::NarrowSum => "super::passes::narrow_sum",
            Self::SignedSum => "super::passes::signed_sum",
            Self::SumOfProducts => "super::passes::sum_of_products",
            Self::Limb => "super::passes::limb",
            Self::SplitLimbs => "crate::steps::split_limbs",
            Self::JoinLimbs => "crate::steps::join_limbs",
            Self::FoldLimbs => "crate::steps::fold_limbs",
            Self::GatherCoefficients => "crate::steps::gather_coefficients",
            Self::GatherValues => "crate::steps::gather_values",
            Self::SumOfLongProducts => "crate::steps::sum_of_long_products",
        }
    }
}

/// What a loop over terms runs through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    /// The rows of the operand that the record names.
    Operands,
    /// The rows of digits that the record names.
    Digits,
    /// The pairs of rows whose addresses the operand lists.
    Pairs,
}

/// A row in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    /// The row of the present term; in a pair, the first.
    Term,
    /// The second row of the present pair.
    Partner,
    /// The first row of the operand.
    Operand,
    /// The result.
    Out,
}

/// An operation on two words in each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// A sum that must fit the word.
    Add,
    /// A sum modulo 2^64.
    WrappingAdd,
    /// A difference modulo 2^64.
    WrappingSub,
    /// A product modulo 2^64. Only scalar code has it.
    WrappingMul,
    /// The whole product of the lower halves.
    MulLowerHalves,
    /// The sum of the lower halves and that of the upper ones, each modulo 2^32.
    AddHalves,
    /// The product of the lower halves and that of the upper ones, each modulo 2^32.
    MulHalves,
    /// The bits that both have.
    And,
    /// The bits that just one has.
    Xor,
    /// `[-m, m)` to `[0, m)`.
    FoldUp,
    /// `[0, 2m)` to `[0, m)`.
    FoldDown,
}

/// One instruction. An *estimate* is a real number that is only nearly right: a double in a vector, and a
/// fixed-point number in scalar code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// A word in every lane.
    Number(u64),
    /// A word of the record's header.
    Header(Header),
    /// This word of the present factor, which is at most the second number.
    Factor(usize, u64),
    /// This word of the present factor, which is a fraction below 1.
    Fraction(usize),
    /// Moves on to the next factor, so many words further.
    NextFactor(usize),
    /// Reads a row, whose words are at most this.
    Load(Row, u64),
    /// Writes a row.
    Store(Row, Value),
    /// An operation on words.
    Binary(Binary, Value, Value),
    /// A shift up, modulo 2^64.
    ShiftLeft(Value, u32),
    /// A shift down.
    ShiftRight(Value, u32),
    /// A word as an estimate.
    Estimate(Value),
    /// A fraction as an estimate.
    FractionAsEstimate(Value),
    /// The estimate `a * fraction + b`.
    MulAdd(Value, Value, Value),
    /// The multiple of two to this power that is nearest to an estimate, as a word.
    Nearest(Value, u32),
    /// A variable of the loop that follows, with its first value.
    Variable(Value),
    /// Gives a variable its next value.
    Assign(Value, Value),
    /// Starts a loop of at most so many terms.
    Loop(Rows, usize),
    /// Ends that loop.
    End,
}

impl Instruction {
    /// The values that it reads.
    pub fn operands(self) -> Vec<Value> {
        match self {
            Self::Store(_, x) | Self::ShiftLeft(x, _) | Self::ShiftRight(x, _) => vec![x],
            Self::Estimate(x) | Self::FractionAsEstimate(x) | Self::Nearest(x, _) => vec![x],
            Self::Variable(x) | Self::Assign(_, x) => vec![x],
            Self::Binary(_, a, b) => vec![a, b],
            Self::MulAdd(a, b, c) => vec![a, b, c],
            _ => Vec::new(),
        }
    }
}

/// What is done to one vector of columns.
#[derive(Clone, Debug)]
pub struct RowPass {
    /// The step that it is.
    pub step: RowStep,
    /// Every operand comes before its use.
    pub instructions: Vec<Instruction>,
}

impl RowPass {
    /// The arithmetic instructions for one term of its last loop, and those outside all loops.
    pub fn counts(&self) -> [usize; 2] {
        let (mut counts, mut part) = ([0; 2], 1);
        for instruction in &self.instructions {
            match instruction {
                Instruction::Loop(..) => (counts[0], part) = (0, 0),
                Instruction::End => part = 1,
                Instruction::Estimate(_) | Instruction::Nearest(..) => counts[part] += 2,
                Instruction::Variable(_) | Instruction::Assign(..) => {}
                _ => counts[part] += usize::from(!instruction.operands().is_empty()),
            }
        }
        counts
    }
}

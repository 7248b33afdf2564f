//! The operator language, with sizes that may be symbols.
//!
//! An operator takes one or two vectors to one or two vectors. A vector starts as an *operand*:
//! plain words that are only read. A [`Gather::Pad`] gives it a *working vector*, on which linear
//! operators act in place, and in the end something is written to the *result*.
//!
//! Index maps ([`Gather`], [`Formula::At`], [`Formula::Onto`], [`Formula::Store`]) move no data.
//! Lowering composes them into the passes beside them.

mod problem;
mod rewrite;
mod show;

pub use problem::{NodeModulus, Problem, Ring, Tags, Work};

use crate::expr::{Expr, Index, Symbol};
use crate::pass::{Argument, Pass};
use modpoly_core::Coefficients;
use std::rc::Rc;

/// An operator.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// `I`.
    Identity,
    /// The last operator is applied first.
    Compose(Vec<Formula>),
    /// One operator for each of two vectors.
    Cross(Box<[Formula; 2]>),
    /// `(A, B, ...)`: operators on the same input, each of which gives one vector of the output.
    Fan(Vec<Formula>),
    /// `A ⊕ B`: operators on the same input, each of which writes a part of its own.
    DirectSum(Vec<Formula>),
    /// A direct sum with a term for each index of a range.
    DirectSumOver(Range, Box<Formula>),
    /// `A + B`: operators on the same input, each of which adds to what the earlier ones wrote.
    Accumulate(Vec<Formula>),
    /// An accumulation with a term for each index of a range, which cannot be parallel.
    AccumulateOver(Range, Box<Formula>),
    /// The first operator if the condition holds, else the second.
    If(Expr, Box<[Formula; 2]>),
    /// The operator that is listed with the expression's value.
    Case(Expr, Vec<(usize, Formula)>),
    /// An index map on the way in.
    Gather(Gather),
    /// An operator on the working vectors from these words on.
    At([Expr; 2], Box<Formula>),
    /// An operator whose result is so many words, from this one on, of the whole result.
    Onto([Expr; 2], Box<Formula>),
    /// An operator whose output is multiplied by a factor, reduced, and cut to fit the result.
    Store(Expr, Box<Formula>),
    /// An operator whose result is a new working vector of this length.
    Into(Memory, Expr, Box<Formula>),
    /// An operator whose result has words of so many bits, which need not be those of the lanes.
    Typed(u32, Box<Formula>),
    /// An operator on coefficients of this sort, with other values for some symbols of the call. Among those is
    /// the field that it works in.
    Over(Coefficients, Vec<(Symbol, Expr)>, Box<Formula>),
    /// `I`, which takes so many words of memory from those that follow.
    Reserve(Memory, Expr),
    /// The product with a prepared operand in another ring, by the program that is this one's child.
    Child,
    /// `I`, with the notice that transforms of this size follow and need their roots.
    Roots(Expr),
    /// `I ⊗ A ⊗ I`, for an `A` of fixed size.
    Tensor(Tensor),
    /// A scalar step, with its numbers.
    Primitive(Primitive, Vec<Expr>),
    /// A problem that a rule has yet to break down.
    Call(Subproblem),
    /// An operator with the name of the rule that gave it.
    Rule(&'static str, Rc<Formula>),
}

/// The indices `from, from + step, ...` below `to`.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    /// The symbol that takes them.
    pub index: Symbol,
    /// The first.
    pub from: Expr,
    /// The bound.
    pub to: Expr,
    /// At least 1.
    pub step: Expr,
}

impl Range {
    /// Whether the terms run on several threads. Such a range starts at 0, in steps of 1.
    pub fn is_parallel(&self) -> bool {
        self.index == Symbol::Task
    }
}

/// Where a working vector lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Memory {
    /// In the scratch, after the vectors that are there.
    Scratch,
    /// At [`Symbol::Spare`].
    Spare,
    /// On the stack, under this name. Its length must be a number.
    Stack(Symbol),
    /// Where the result goes.
    Result,
    /// Where the present working vector is.
    InPlace,
    /// At this address.
    At(Expr),
}

/// An index map that is applied before the data are read.
#[derive(Clone, Debug, PartialEq)]
pub enum Gather {
    /// At most so many words of an operand, from this one on.
    Slice([Expr; 2]),
    /// Zeros after an operand, up to a working vector of this length.
    Pad(Memory, Expr),
    /// The vector that is ready at this address, in place of an operand.
    Ready(Expr),
    /// The first words of a working vector, as an operand.
    Words(Expr),
    /// The first words of a working vector, as an operand that has no working vector.
    Operand(Expr),
    /// The words of the result from this one on, as the only operand.
    Result(Expr),
    /// The operand's words have so many bits, which need not be those of the lanes.
    Typed(u32),
    /// The first of two vectors.
    First,
    /// The only vector, as both the first and the second.
    Twice,
    /// The two operands, swapped if the condition holds.
    Swap(Expr),
}

/// A pass with the values of its loops.
#[derive(Clone, Debug, PartialEq)]
pub struct Tensor {
    /// The code, as it is before any index map is merged into it.
    pub pass: Rc<Pass>,
    /// The numbers and factors that it takes.
    pub arguments: Vec<(Argument, Expr)>,
    /// Whether its working values go to the result, and not back where they came from.
    pub is_out_of_place: bool,
}

/// A step that is not worth vectors, or that only moves words. The runtime has its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Copies the operand to the result. The two may overlap, or else differ in their words.
    Copy,
    /// Sets the words of the result to zero.
    Clear,
    /// The coefficients of the product of two operands, from the given degree on.
    Coefficients,
    /// Adds the operand to the result, times the constant of the given index.
    AddMultiple,
    /// Announces that the given number of working words will soon be read.
    Prefetch,
    /// A part of the bit reversal of the working vector, in place. It takes the vector's length,
    /// the first of the tiles that it swaps, and their number.
    ReverseTiles,
    /// Copies word `i` of the operand to the word of the result whose index is `i` bit-reversed,
    /// times the given stride.
    ScatterReversed,
    /// The transpose of that.
    GatherReversed,
    /// A part of the bit reversal of the working vector's rows, in place. It takes the number of
    /// rows, their width, the first row of this part, and their number.
    ReverseRows,
    /// Fills the working vector with some rows of a bit-reversed matrix. It takes that matrix's
    /// address and height, the first row, their number, and the width.
    GatherRows,
    /// Copies rows from the operand to the result. It takes their number, their length, and the
    /// words from one to the next on either side.
    CopyRows,
    /// Copies rows as [`Self::CopyRows`] does, with zeros after each row up to the next.
    PadRows,
    /// Swaps word `k` of the working vector with word `-k`, modulo the given length.
    Mirror,
    /// Sets the words of the result to the plain constant of the given index.
    Fill,
    /// Sets the first word of the result to the sum of the operand's, reduced.
    Total,
    /// Word `q` of the result is word `g^q` of the operand, for the `g` of Rader's rule.
    GatherPowers,
    /// Word `m` of the operand goes to word `g^-m` of the result.
    ScatterPowers,
    /// Reduces the operand's words, of any width, modulo the present modulus.
    Remainders,
    /// Takes the operand's signed words to unsigned ones of the same residue.
    LiftSigned,
    /// The numbers whose digits are in the given rows, as coefficients of this sort. It takes four rows, how many
    /// of them are in use, and 1 if the numbers are signed.
    Evaluate(Coefficients),
    /// Adds the operand to the result. What reaches past its end is dropped.
    Add(Digit),
    /// The first operand less the second, which is no longer.
    Difference(Digit),
    /// The result, which is a product of differences, becomes the operand less that.
    SubtractFrom(Digit),
    /// The sign of a product, from those of its factors.
    Signs,
    /// The product of two operands whose bits are coefficients modulo 2, word by word.
    Carryless,
    /// The product of a number and one of at most [`modpoly_core::STRIP_LIMBS`].
    Strip,
    /// The product of a number and one of exactly [`modpoly_core::STRIP_LIMBS`], plus the limbs of the result that lie under the first number.
    AddStrip,
    /// Brings the operand's coefficients into the words of the result, by the given packing.
    Pack,
    /// Takes them out again, from the given degree on.
    Unpack,
    /// The coefficient of the given degree, from the terms in the given range, by the given summation.
    Dot,
    /// A [`Self::Dot`] for two neighbouring degrees. They share the range; the first may have one term before it, and the second
    /// one after it, as two conditions say.
    DotPair,
    /// A run of packed coefficients from the given degree on, from the terms in the given range.
    DotRun,
    /// Writes the residues of the operand modulo the given number as 16-bit words, and then zeros.
    Narrow(Narrowing),
    /// So many vectors of neighbouring coefficients, from two operands that are narrowed. It takes the first degree,
    /// the range of the terms, and the modulus.
    PairRun(usize),
    /// The sum or the difference of two operands of whole vectors, modulo 2^16. The result may be the second.
    Combine {
        /// Whether it is the difference.
        subtracts: bool,
    },
    /// The coefficient of the given degree in a square, from the pairs of equal terms in the given range.
    SquareDot,
    /// A step of the rules for wide coefficients.
    Row(crate::row_pass::RowStep),
}

/// What a word is, in a product without a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digit {
    /// A digit of a natural number.
    Limb,
    /// 64 coefficients modulo 2.
    Bits,
}

/// A problem with its tags and sizes.
#[derive(Clone, Debug, PartialEq)]
pub struct Subproblem {
    /// What is to be computed.
    pub problem: Problem,
    /// What it must be fitted to.
    pub tags: Tags,
    /// Its sizes. The vectors, the threads, the memory and `Second` are handed on unless named here.
    pub arguments: Vec<(Symbol, Expr)>,
}

impl Formula {
    /// A problem, with its sizes.
    pub fn call(problem: Problem, tags: Tags, arguments: &[(Symbol, &dyn AnyIndex)]) -> Self {
        let arguments = arguments.iter().map(|(symbol, value)| (*symbol, value.any())).collect();
        Self::Call(Subproblem { problem, tags, arguments })
    }

    /// This call with one more argument, or another value for one.
    pub fn with(mut self, symbol: Symbol, value: impl Index) -> Self {
        if let Self::Call(call) = &mut self {
            call.arguments.retain(|argument| argument.0 != symbol);
            call.arguments.push((symbol, value.expr()));
        }
        self
    }

    /// The operators applied from the last to the first.
    pub fn compose(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for factor in factors {
            match factor {
                Self::Identity => {}
                Self::Compose(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Self::Compose(flat) } else { flat.pop().unwrap_or(Self::Identity) }
    }

    /// `first × second`.
    pub fn cross(first: Self, second: Self) -> Self {
        if first == Self::Identity && second == Self::Identity {
            return first;
        }
        Self::Cross(Box::new([first, second]))
    }

    /// One of two operators. A condition that is known leaves no branch.
    pub fn choose(condition: Expr, yes: Self, no: Self) -> Self {
        match condition.number() {
            Some(0) => no,
            Some(_) => yes,
            None if yes == no => yes,
            None => Self::If(condition, Box::new([yes, no])),
        }
    }

    /// This operator if the condition holds, else `I`.
    pub fn when(self, condition: Expr) -> Self {
        Self::choose(condition, self, Self::Identity)
    }

    /// The direct sum of this operator over `index = from, from + step, ...` below `to`.
    pub fn over(self, index: Symbol, from: impl Index, to: impl Index, step: impl Index) -> Self {
        let range = Range { index, from: from.expr(), to: to.expr(), step: step.expr() };
        Self::DirectSumOver(range, self.into())
    }

    /// The accumulation of this operator over `index = from, from + step, ...` below `to`.
    pub fn accumulated_over(
        self,
        index: Symbol,
        from: impl Index,
        to: impl Index,
        step: impl Index,
    ) -> Self {
        let range = Range { index, from: from.expr(), to: to.expr(), step: step.expr() };
        assert!(!range.is_parallel(), "threads would add to the same words");
        Self::AccumulateOver(range, self.into())
    }

    /// This operator on every working vector from the given word on.
    pub fn at(self, start: impl Index) -> Self {
        Self::At([start.expr(), start.expr()], self.into())
    }

    /// This operator, writing a part of the result.
    pub fn onto(self, start: impl Index, len: impl Index) -> Self {
        Self::Onto([start.expr(), len.expr()], self.into())
    }

    /// This operator, ending in the result, times the constant of the given index.
    pub fn stored(self, constant: impl Index) -> Self {
        Self::Store(constant.factor(), self.into())
    }

    /// This operator, with a new working vector as its result.
    pub fn into_new(self, memory: Memory, len: impl Index) -> Self {
        Self::Into(memory, len.expr(), self.into())
    }

    /// This operator, with words of so many bits in its result.
    pub fn typed(self, bits: u32) -> Self {
        Self::Typed(bits, self.into())
    }

    /// See [`Gather::Slice`].
    pub fn slice(start: impl Index, len: impl Index) -> Self {
        Self::Gather(Gather::Slice([start.expr(), len.expr()]))
    }

    /// See [`Gather::Pad`].
    pub fn pad(memory: Memory, len: impl Index) -> Self {
        Self::Gather(Gather::Pad(memory, len.expr()))
    }

    /// See [`Gather::Words`].
    pub fn words(len: impl Index) -> Self {
        Self::Gather(Gather::Words(len.expr()))
    }

    /// See [`Primitive::Clear`].
    pub fn clear() -> Self {
        Self::Primitive(Primitive::Clear, Vec::new())
    }

    /// A pass in place.
    pub fn tensor(pass: Pass, arguments: &[(Argument, &dyn AnyIndex)]) -> Self {
        let arguments = arguments.iter().map(|(name, value)| (*name, value.any())).collect();
        Self::Tensor(Tensor { pass: pass.into(), arguments, is_out_of_place: false })
    }

    /// This pass, with a factor as its first factor.
    pub fn times(mut self, factor: Expr) -> Self {
        if let Self::Tensor(tensor) = &mut self {
            tensor.arguments.push((Argument::Factor(0), factor));
        }
        self
    }

    /// This pass, with its output in the result.
    pub fn out_of_place(mut self) -> Self {
        if let Self::Tensor(tensor) = &mut self {
            tensor.is_out_of_place = true;
        }
        self
    }

    /// Copies at most `len` words of the working vector, from `start` on, to the result.
    pub fn copy(start: impl Index, len: impl Index) -> Self {
        Self::compose([
            Self::Primitive(Primitive::Copy, Vec::new()),
            Self::slice(start.expr(), len.expr()),
            Self::words(start.expr() + len),
        ])
    }
}

/// An [`Index`] in a list whose members differ in type.
pub trait AnyIndex {
    /// It as an expression.
    fn any(&self) -> Expr;
}

impl<T: Index> AnyIndex for T {
    fn any(&self) -> Expr {
        self.expr()
    }
}

/// What [`Primitive::Narrow`] makes of the residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Narrowing {
    /// It leaves them as they are.
    Plain,
    /// Their negatives, for a modulus that is a power of two.
    Negated,
    /// It puts them in the order of the factors of a multiply-add of pairs.
    Paired,
}

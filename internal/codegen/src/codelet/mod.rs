//! Straight-line code on vectors.
//!
//! A codelet is a list of operations, each naming its operands by their place in the list.
//! [`Builder`] records one with unbounded integers in mind; [`ranges`] then fits it into words.

mod builder;
pub mod contracts;
pub mod cut;
pub mod order;
pub mod ranges;
mod steps;

pub use builder::Builder;

use crate::arithmetic::{Arithmetic, Weights};
use crate::spl::{Shuffle, Twiddle};

/// The place of an operation in its codelet, which also names its result.
pub type Value = usize;

/// One of the buffers of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Buffer {
    /// The working values.
    Data,
    /// The first input.
    Left,
    /// The second input.
    Right,
    /// The caller's output.
    Out,
    /// One of the rows of a base change. It is as long as the output.
    Row(usize),
}

impl Buffer {
    /// The buffer whose length is its own.
    pub fn bound(self) -> Self {
        if let Self::Row(_) = self { Self::Out } else { self }
    }
}

/// What a buffer holds. Passes meet in any order, so each sort has one interval for a whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    /// The caller's words: any at all.
    Word,
    /// Words that every reduction multiplies as they are: below 2^50.
    Digit,
    /// Words in `[0, p)`.
    Reduced,
    /// Values as narrow as the reduction has them.
    Tight,
    /// The first factors of an [`Op::Toeplitz`], in the order in which the instruction set pairs them.
    Paired,
    /// Values between forward passes.
    Forward,
    /// Values at the leaves.
    Spectrum,
    /// Values between inverse passes.
    Inverse,
}

/// How a row is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    /// Whole vectors.
    Whole,
    /// Whole vectors, in a buffer that has so many times as many for each node as the others have. With 0,
    /// all nodes and columns share them.
    Spread(usize),
    /// Up to the buffer's length.
    Bounded,
    /// Up to the last column, which may lie inside a vector.
    Ragged,
    /// One word for all lanes and columns.
    Broadcast,
    /// Up to the length of a buffer whose words have so many bits, and values that fit a lane too.
    Resized(u32),
    /// Up to the length of a buffer whose words are twice as wide: their lower halves for 0, and the upper
    /// ones for 1.
    Half(usize),
}

impl Access {
    /// Whether it takes no branch.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole | Self::Spread(_))
    }

    /// Whether it heeds the length of its buffer.
    pub fn is_bounded(self) -> bool {
        matches!(self, Self::Bounded | Self::Resized(_) | Self::Half(_))
    }
}

/// One row of a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The buffer.
    pub buffer: Buffer,
    /// What it holds.
    pub holding: Holding,
    /// How it is reached.
    pub access: Access,
    /// The row.
    pub row: usize,
}

/// A step that changes how a value is held, and not its residue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Adjust {
    /// Adds `k p`.
    Offset(i32),
    /// `[0, 2k p)` to `[0, k p)`.
    FoldDown(i32),
    /// `[-k p, k p)` to `[0, k p)`.
    FoldUp(i32),
    /// `[-k p, k p)` to half of that, rounded up, by the sign. Only [`Arithmetic::has_signed_halves`] has it.
    FoldIn(i32),
    /// An operand to the interval of a product.
    Reduce,
    /// Any word to [`Arithmetic::imported`], in a reduction that does not multiply any word.
    Import,
    /// A small word to a double.
    Lift,
    /// A double to a word.
    Export,
}

/// One operation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Op {
    /// Zero.
    Zero,
    /// The reduced word that the caller of a pass gives.
    Addend,
    /// Reads a row.
    Load(Place),
    /// `a + b`.
    Add(Value, Value),
    /// `a - b`.
    Sub(Value, Value),
    /// The product with a twiddle, negated if the flag is set.
    Scale(Value, Twiddle, bool),
    /// [`Op::Scale`] of a caller's word, where [`Arithmetic::has_word_product`]. Placed by range analysis.
    ScaleWord(Value, Twiddle, bool),
    /// The sum of the products of the pairs, over the reduction's Montgomery factor.
    Dot(Vec<[Value; 2]>),
    /// One result of [`crate::spl::Spl::Toeplitz`], over the reduction's Montgomery factor. Its operands are
    /// loads of rows that follow each other.
    Toeplitz {
        /// The first input.
        factors: Vec<Value>,
        /// The second input.
        words: Vec<Value>,
        /// Which result.
        index: usize,
    },
    /// Result `half` (0 or 1) of shuffling two values.
    Shuffle {
        /// The two values.
        pair: [Value; 2],
        /// How.
        shuffle: Shuffle,
        /// Which result.
        half: usize,
    },
    /// Placed by range analysis.
    Adjust(Value, Adjust),
    /// Writes a row.
    Store(Value, Place),
}

impl Op {
    /// The operands, in order.
    pub fn operands(&self) -> Vec<Value> {
        let mut operands = Vec::new();
        self.renamed(|value| {
            operands.push(value);
            value
        });
        operands
    }

    /// An estimate of its arithmetic instructions.
    pub fn cost(&self, weights: &Weights) -> u32 {
        match self {
            Self::Zero | Self::Addend | Self::Load(_) | Self::Store(..) => 0,
            Self::Add(..) | Self::Sub(..) => weights.add,
            Self::Scale(..) | Self::ScaleWord(..) => weights.scale,
            Self::Dot(terms) => weights.dot(terms.len()),
            Self::Toeplitz { factors, .. } => weights.toeplitz(factors.len()),
            Self::Shuffle { .. } => 1,
            Self::Adjust(_, step) => step.cost(weights),
        }
    }

    /// This operation on other operands.
    pub fn renamed(&self, mut rename: impl FnMut(Value) -> Value) -> Self {
        match *self {
            Self::Zero | Self::Addend | Self::Load(_) => self.clone(),
            Self::Add(a, b) => Self::Add(rename(a), rename(b)),
            Self::Sub(a, b) => Self::Sub(rename(a), rename(b)),
            Self::Scale(x, twiddle, negated) => Self::Scale(rename(x), twiddle, negated),
            Self::ScaleWord(x, twiddle, negated) => Self::ScaleWord(rename(x), twiddle, negated),
            Self::Dot(ref pairs) => {
                Self::Dot(pairs.iter().map(|pair| pair.map(&mut rename)).collect())
            }
            Self::Toeplitz { ref factors, ref words, index } => {
                let [factors, words] =
                    [factors, words].map(|values| values.iter().map(|&x| rename(x)).collect());
                Self::Toeplitz { factors, words, index }
            }
            Self::Shuffle { pair, shuffle, half } => {
                Self::Shuffle { pair: pair.map(rename), shuffle, half }
            }
            Self::Adjust(x, step) => Self::Adjust(rename(x), step),
            Self::Store(x, place) => Self::Store(rename(x), place),
        }
    }
}

/// Straight-line code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codelet {
    /// Every operand comes before its use.
    pub ops: Vec<Op>,
}

/// How much work a codelet does, in operations on whole vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Pairs of values that are added, subtracted or both.
    pub butterflies: usize,
    /// Products with a twiddle, and terms of sums of products.
    pub multiplications: usize,
    /// Conditional steps and reductions that stand by themselves.
    pub reductions: usize,
}

impl Counts {
    /// Adds other work, so many times.
    pub fn add(&mut self, other: Self, times: usize) {
        self.butterflies += times * other.butterflies;
        self.multiplications += times * other.multiplications;
        self.reductions += times * other.reductions;
    }
}

impl Codelet {
    /// Appends an operation and names its result.
    pub fn push(&mut self, op: Op) -> Value {
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// The operations at the given places, in that order. All their operands must be among them.
    pub fn select(&self, order: impl IntoIterator<Item = Value>) -> Self {
        let mut names = vec![Value::MAX; self.ops.len()];
        let mut selected = Self::default();
        for old in order {
            names[old] = selected.push(self.ops[old].renamed(|value| names[value]));
        }
        selected
    }

    /// The work that it does on vectors of so many lanes.
    pub fn counts(&self, lanes: usize) -> Counts {
        let mut counts = Counts::default();
        let mut pairs = std::collections::BTreeSet::new();
        for op in &self.ops {
            match op {
                // Doubling only keeps the scale of a truncated inverse.
                Op::Add(a, b) | Op::Sub(a, b) if a != b => drop(pairs.insert((a.min(b), a.max(b)))),
                Op::Scale(..) | Op::ScaleWord(..) => counts.multiplications += 1,
                Op::Dot(terms) => counts.multiplications += terms.len(),
                Op::Toeplitz { factors, .. } => counts.multiplications += factors.len() * lanes,
                Op::Adjust(_, Adjust::Offset(_) | Adjust::Lift | Adjust::Export) => {}
                Op::Adjust(..) => counts.reductions += 1,
                _ => {}
            }
        }
        Counts { butterflies: pairs.len(), ..counts }
    }

    /// An estimate of its arithmetic instructions.
    pub fn cost(&self, arithmetic: Arithmetic) -> u32 {
        let weights = arithmetic.weights();
        self.ops.iter().map(|op| op.cost(&weights)).sum()
    }
}

impl std::fmt::Display for Codelet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.ops.iter().enumerate().try_for_each(|(value, op)| writeln!(f, "{value}: {op:?}"))
    }
}

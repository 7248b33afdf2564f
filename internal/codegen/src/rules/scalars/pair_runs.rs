//! The schoolbook product by multiply-add of pairs, for a small modulus that need not be prime:
//! `Window -> (⊕ Run) ∘ (Pad ∘ Narrow × Narrow)`.
//!
//! A *run* is a few vectors of neighbouring coefficients, `c[k + i] = Σ a[k + i - j] b[j]`, whose sums stay in 32
//! bits until their one reduction. Both operands are first *narrowed* to 16-bit words, one after the other.

use crate::expr::Symbol::{
    self, From, Left, LeftLen, OutLen, Right, RightLen, Scratch, Start, Used,
};
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Formula, Gather, Memory, Narrowing, Primitive, Problem, Tags};
use crate::rules::rowwise::{in_lines, operand_at};
use crate::rules::{Breakdown, Context, Rule, always};

pub const RULE: Rule = Rule::new("pair runs", break_down);

/// The coefficients of a linear product from degree `From` on, on words of each width.
pub const PROBLEMS: [(u32, Problem); 3] = [
    (16, Problem::Private("window_by_pairs16")),
    (32, Problem::Private("window_by_pairs32")),
    (64, Problem::Private("window_by_pairs64")),
];

/// The most vectors in a run. Their sums take half of 16 registers.
pub(crate) const MAX_VECTORS: usize = 4;
/// The coefficients in a run of those windows. They are short, and would leave much of a longer run idle.
const WINDOW_RUN: usize = 32;

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    let &(bits, _) = PROBLEMS.iter().find(|known| known.1 == problem)?;
    let lanes = context.job.simd.lanes(16);
    let runs = Runs {
        modulus: Symbol::Modulus.expr(),
        bits,
        lanes,
        vectors: (WINDOW_RUN / lanes).min(MAX_VECTORS),
    };
    let room = runs.linear_room(LeftLen + RightLen);
    always(in_room(runs.linear(From.expr()), room))
}

/// A formula that has so many 16-bit words at the start of the scratch.
pub(crate) fn in_room(formula: Formula, words: impl Index) -> Formula {
    Formula::compose([formula, Formula::Reserve(Memory::Scratch, in_lines(words))])
}

/// Some of those words, as an operand.
pub(crate) fn read(start: impl Index, len: impl Index) -> Formula {
    let whole = operand_at(Scratch.offset(Used), UNBOUNDED);
    Formula::compose([Formula::slice(start, len), Formula::Gather(Gather::Typed(16)), whole])
}

/// A formula whose result is some of those words.
pub(crate) fn write(formula: Formula, start: impl Index, len: impl Index) -> Formula {
    let end = start.expr() + len.expr();
    formula.onto(start, len).typed(16).into_new(Memory::At(Scratch.offset(Used)), end)
}

/// What all runs of a product share.
pub(crate) struct Runs {
    pub modulus: Expr,
    /// The width of the caller's words.
    pub bits: u32,
    /// The 16-bit words in a vector. The terms of a run come in multiples of it.
    pub lanes: usize,
    /// The vectors in a run.
    pub vectors: usize,
}

impl Runs {
    /// The zeros on each side of the first operand. The terms of a run reach no further past its ends.
    fn margin(&self) -> usize {
        (self.vectors + 1) * self.lanes
    }

    /// The room for a linear product of operands that together have so many coefficients.
    pub fn linear_room(&self, both: impl Index) -> Expr {
        both.expr() + 2 * (self.margin() + self.lanes)
    }

    /// The coefficients of the linear product from this degree on.
    pub fn linear(&self, from: Expr) -> Formula {
        let (margin, whole) =
            (self.margin(), |len: Expr, name| len.rounded_up(self.lanes).named(name));
        let (left, right) =
            (whole(LeftLen + margin, "left_words"), whole(RightLen.expr(), "right_words"));
        let degree = &(from + Start).named("degree");
        let first = (degree + 1 - LeftLen) / self.lanes * self.lanes;
        let end = min(degree + self.vectors * self.lanes, RightLen);
        Formula::Accumulate(vec![
            write(Formula::clear(), 0, margin),
            write(self.narrow(Narrowing::Plain, [Left.expr(), LeftLen.expr()]), margin, &left),
            write(
                self.narrow(Narrowing::Paired, [Right.expr(), RightLen.expr()]),
                &left + margin,
                &right,
            ),
            self.all([0.expr(), left + margin], [degree + margin, first, end], OutLen)
                .typed(self.bits),
        ])
    }

    /// The operand with this address and length, in the caller's words, to 16-bit ones.
    pub fn narrow(&self, narrowing: Narrowing, [start, len]: [Expr; 2]) -> Formula {
        let step = Formula::Primitive(Primitive::Narrow(narrowing), vec![self.modulus.clone()]);
        Formula::compose([step, Formula::Gather(Gather::Typed(self.bits)), operand_at(start, len)])
    }

    /// The runs for `len` coefficients, from narrowed operands that start at these words. The run at `Start` begins at
    /// word `k` of the first, and has the terms from `first` to below `end`.
    pub fn all(&self, starts: [Expr; 2], [k, first, end]: [Expr; 3], len: impl Index) -> Formula {
        let numbers = vec![k, first, end.rounded_up(self.lanes), self.modulus.clone()];
        let run =
            Formula::Primitive(Primitive::PairRun(self.vectors), numbers).onto(Start, UNBOUNDED);
        let operands = Formula::Fan(starts.map(|start| read(start, UNBOUNDED)).into());
        Formula::compose([run.over(Start, 0, len, self.vectors * self.lanes), operands])
    }
}

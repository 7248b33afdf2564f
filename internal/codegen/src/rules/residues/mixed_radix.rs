//! A change of basis, for any number of primes: `Convert -> Evaluate ∘ Digits`, on one tile of columns at a time.
//!
//! Both are matrices of constants, with a record for each row. `Digits` is triangular: a digit is a weighted sum
//! of one residue and of earlier digits, modulo a prime. `Evaluate` sums digits modulo each new modulus.

use crate::expr::Symbol::{Columns, Digits, RecordLen, Records, Rows, Start, Stride, Term, Tile};
use crate::expr::{Expr, Index, UNBOUNDED, min};
use crate::formula::{Formula, Memory, Problem, Tags};
use crate::rules::rowwise::with_second;
use crate::rules::weighted_sum::either_sum;
use crate::rules::{Breakdown, Context, Rule, always};
use modpoly_core::records::MAX_DIGITS;

pub const RULE: Rule = Rule::new("mixed radix", break_down);

/// `Columns` columns of `Rows` rows, through so many `Digits`. The rows of operand and result are `Stride` apart.
/// The records of the digits come first.
pub const PROBLEM: Problem = Problem::Private("convert");

/// The most columns that a row pass takes at once.
const GROUP: usize = 32;
/// A tile has about so many such groups, which keeps it in the first cache.
const GROUPS: usize = 64;

fn break_down(_: &Context, problem: Problem, _: Tags) -> Breakdown {
    if problem != PROBLEM {
        return None;
    }
    let tile = Tiling::new(Digits.expr());
    let evaluate = either_sum(&record(Digits + Term), Tile, &tile.width);
    let evaluate = evaluate.onto(Term * Stride + Start, &tile.columns).over(Term, 0, Rows, 1);
    always(tile.each(Formula::compose([
        with_second(evaluate, tile.holding(tile.digits())),
        Formula::slice(Start, UNBOUNDED),
    ])))
}

/// The address of a record.
pub(crate) fn record(index: impl Index) -> Expr {
    Records.offset(index.expr() * RecordLen)
}

/// The columns from `Start` on, with rows for them on the stack at `Tile`.
pub(crate) struct Tiling {
    /// The words from one row of the tile to the next.
    pub width: Expr,
    /// How many of them are in use.
    pub columns: Expr,
}

impl Tiling {
    /// For at most [`MAX_DIGITS`] rows.
    pub fn new(rows: Expr) -> Self {
        let width = (GROUPS.divided_up(rows + 1) * GROUP).named("width");
        Self { columns: min(Columns - Start, &width).named("filled"), width }
    }

    /// An operator for every tile.
    pub fn each(&self, formula: Formula) -> Formula {
        formula.over(Start, 0, Columns, &self.width)
    }

    /// An operator whose result is the tile.
    pub fn holding(&self, formula: Formula) -> Formula {
        formula.into_new(Memory::Stack(Tile), GROUP * MAX_DIGITS.max(2 * GROUPS))
    }

    /// An operator whose result is one row of the tile.
    pub fn onto_row(&self, formula: Formula, row: impl Index) -> Formula {
        formula.onto(row.expr() * &self.width, &self.columns)
    }

    /// From residues, the first `Digits` rows of the tile.
    pub fn digits(&self) -> Formula {
        let digit = either_sum(&record(Term), Tile, &self.width);
        self.onto_row(digit, Term).accumulated_over(Term, 0, Digits, 1)
    }
}

//! The tiles in which the rules for wide coefficients change their basis.

use crate::expr::Symbol::{Columns, Digits, Left, LeftLen, RecordLen, Records, Start, Tile};
use crate::expr::{Expr, Index, min};
use crate::formula::{Formula, Memory};
use crate::rules::base_change;
use crate::rules::rowwise::operand_at;
use crate::rules::weighted_sum::either_sum;
use modpoly_core::records::MAX_DIGITS;

/// The most columns that a row pass takes at once.
const GROUP: usize = 32;
/// A tile has about so many such groups, which keeps it in the first cache.
const GROUPS: usize = 64;

/// The address of a record.
pub(crate) fn record(index: impl Index) -> Expr {
    Records.offset(index.expr() * RecordLen)
}

/// The caller's operand from this word on.
pub(crate) fn operand_from(start: Expr) -> Formula {
    operand_at(Left.offset(&start), LeftLen - start)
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

    /// An operator for every tile. It finds its operands by their addresses.
    pub fn each(&self, formula: Formula) -> Formula {
        let tile =
            Formula::Identity.into_new(Memory::Stack(Tile), GROUP * MAX_DIGITS.max(2 * GROUPS));
        Formula::compose([formula, tile]).over(Start, 0, Columns, &self.width)
    }

    /// So many rows of the tile, as an operand.
    pub fn rows(&self, first: impl Index, count: impl Index) -> Formula {
        operand_at(Tile.offset(first.expr() * &self.width), count.expr() * &self.width)
    }

    /// An operator whose result starts at a row of the tile, and has the columns that are in use.
    pub fn onto_row(&self, formula: Formula, row: impl Index) -> Formula {
        formula.into_new(Memory::At(Tile.offset(row.expr() * &self.width)), &self.columns)
    }

    /// The sum that a record describes, of the operand's residues and the tile's digits.
    pub fn sum(&self, index: Expr) -> Formula {
        Formula::compose([
            either_sum(&record(index), Tile, &self.width),
            operand_from(Start.expr()),
        ])
    }

    /// The base change whose digits have the first records, and the first rows of the tile.
    pub fn base_change(&self, evaluation: Formula) -> Formula {
        base_change::formula(evaluation, Digits.expr(), |k| self.onto_row(self.sum(k.clone()), k))
    }
}

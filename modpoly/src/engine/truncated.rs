//! The walk along the edge of a truncated tree: the one path of nodes that are needed in part.
//! Everything beside that path is a complete subtree. The steps are those of the generator's rules.

use super::walk::{Walker, Work};
use crate::Word;
use crate::lanes::abi::Span;
use crate::threads::Threads;
use modpoly_core::Slot;

impl<W: Word> Walker<'_, W> {
    /// Does the work on the first `kept` values of neighbouring nodes of size `row`, but leaves the
    /// inverse along the edge to [`Self::ascend`].
    pub unsafe fn rows(
        &self,
        work: Work<W>,
        row: usize,
        first: usize,
        kept: usize,
        threads: Threads,
    ) {
        let (full_rows, rest) = (kept >> row.trailing_zeros(), kept & (row - 1));
        if full_rows > 0 {
            // SAFETY: the walker's contract.
            unsafe { self.subtrees(work, row, first, full_rows, threads) };
        }
        if rest == 0 {
            return;
        }
        let (work, node, radix) =
            (work.skip(kept - rest), first + full_rows, self.schedule().truncated_radix(row));
        let row = row >> radix.trailing_zeros();
        // SAFETY: the walker's contract; the children tile the partial node.
        unsafe {
            for data in work.to_transform() {
                self.sweep(
                    Slot::Forward { radix, kept: rest.div_ceil(row) },
                    Span::new(data, row, node, 1),
                    threads,
                );
            }
            self.rows(work, row, node * radix, rest, threads);
        }
    }

    /// Recovers the first `known` coefficients of a node whose complete subtrees are inverted. At
    /// the root the other coefficients are zero, and the result goes to the span's output.
    pub unsafe fn ascend(
        &self,
        node: Span<W>,
        radix: usize,
        known: usize,
        is_root: bool,
        threads: Threads,
    ) {
        let row = node.stride;
        let (full_rows, rest) = (known >> row.trailing_zeros(), known & (row - 1));
        let slot = |known, next| {
            if is_root {
                Slot::Store { radix, known, next }
            } else {
                Slot::Inverse { radix, known, next }
            }
        };
        // SAFETY: the walker's contract; the partial row lies within the node.
        unsafe {
            self.sweep(slot(full_rows, rest > 0), node.columns(rest..row), threads);
            if rest > 0 {
                let inner = self.schedule().truncated_radix(row);
                let partial = Span::new(
                    node.data.add(known - rest),
                    row >> inner.trailing_zeros(),
                    node.node * radix + full_rows,
                    1,
                );
                self.ascend(partial, inner, rest, false, threads);
                self.sweep(slot(full_rows + 1, false), node.columns(0..rest), threads);
            }
        }
    }
}

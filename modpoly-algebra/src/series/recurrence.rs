//! Solves a triangular system without transforms: one coefficient at a time, each from a dot product.
//!
//! Where sums of products run on vectors, that is done only within short blocks. The share of all earlier
//! blocks in the next one is then a window of a product.

use crate::error::Error;
use crate::ring::PolyRing;
use crate::word::{Word, word};

impl<W: Word> PolyRing<W> {
    /// Whether this beats transforms, for `n` unknowns. On average each has half as many terms, unless
    /// the kernel is shorter.
    pub(super) fn prefers_recurrence(&self, kernel_len: usize, n: usize) -> bool {
        n.min(2 * kernel_len) <= self.thresholds.recurrence
    }

    /// Whether short blocks would gain nothing.
    pub(super) fn prefers_one_by_one(&self, kernel: &[W], n: usize) -> bool {
        n.min(2 * kernel.len()) <= 2 * self.thresholds.one_by_one
    }

    /// `divide(k, x)` is `x / pivot(k)`.
    #[inline]
    pub(super) fn solve_by_recurrence(
        &self,
        kernel: &[W],
        y: &mut [W],
        divide: impl Fn(usize, W) -> W,
    ) -> Result<(), Error> {
        let is_one_block = self.prefers_one_by_one(kernel, y.len());
        let len = if is_one_block { y.len().max(1) } else { self.thresholds.one_by_one };
        self.solve_by_windows(kernel, y, 0, len, |start, block| {
            self.solve_one_by_one(kernel, block, |k, x| divide(start + k, x));
            Ok(())
        })
    }

    /// For each block of `len` unknowns from degree `from` on, it subtracts the shares of all before
    /// it, and then calls `solve` with the block's first degree.
    #[inline]
    pub(super) fn solve_by_windows(
        &self,
        kernel: &[W],
        y: &mut [W],
        from: usize,
        len: usize,
        mut solve: impl FnMut(usize, &mut [W]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let n = y.len();
        for start in (from..n).step_by(len) {
            let (known, block) = y[..n.min(start + len)].split_at_mut(start);
            if start > 0 {
                self.sub_window([known, kernel], start, block)?;
            }
            solve(start, block)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn solve_one_by_one(
        &self,
        kernel: &[W],
        y: &mut [W],
        divide: impl Fn(usize, W) -> W,
    ) {
        let residues = self.residues;
        for k in 0..y.len() {
            // The latest unknown comes last in the sum, so the other terms need not wait for it.
            y[k] = divide(k, residues.sub(y[k], residues.coefficient(kernel, &y[..k], k)));
        }
    }

    /// Divides by a pivot that is the same for every `k`, and is often 1.
    #[inline(always)]
    pub(super) fn times(&self, inverse: W) -> impl Fn(usize, W) -> W + Copy {
        let residues = self.residues;
        move |_, x| if inverse == word(1) { x } else { residues.mul(x, inverse) }
    }
}

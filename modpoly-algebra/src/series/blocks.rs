//! Solves a triangular system one block of `m` coefficients at a time.
//!
//! The share of block `i` in the equations of block `i + d` is a middle product with *window* `d` of
//! the kernel, its coefficients from `(d - 1) m` to `(d + 1) m`. That is the upper half of their
//! product modulo `x^2m - 1`. Each block and each window is transformed once, and all the shares in
//! one block take one inverse transform. What is left is a system of `m` unknowns, for the caller.
//!
//! With two blocks, an inverse found this way is a step of Newton's iteration.

use super::block_len::Cost;
use crate::cyclic::{Cyclic, LEAST_SIZE};
use crate::error::Error;
use crate::memory::{reserved, truncated};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;
use modpoly::Prepared;

/// A last block of at most so many coefficients does not repay its transforms.
const SHORT_TAIL: usize = 8;

pub(super) struct Blocks<'a, W: Word> {
    ring: &'a PolyRing<W>,
    kernel: &'a [W],
    /// `m`, a power of two.
    pub len: usize,
    cyclic: Cyclic<'a, W>,
    /// The windows that are not zero, the last first.
    windows: Vec<Prepared<W>>,
    /// The latest solved blocks, in order. Older ones would meet only windows that are zero.
    solved: Vec<Prepared<W>>,
    /// Whether `solved` never has to drop the first block.
    keeps_first: bool,
}

/// A series of one block's length, by which many blocks are multiplied.
pub(super) struct Factor<'a, W: Word> {
    coefficients: &'a [W],
    /// None if it is that of the first solved block.
    transform: Option<Prepared<W>>,
}

impl<W: Word> PolyRing<W> {
    /// The length of a block, and the number of windows that are not zero.
    fn block_layout(&self, kernel_len: usize, n: usize, cost: Cost) -> [usize; 2] {
        // A block as long as the kernel meets only one window.
        let enough = (kernel_len - 1).next_power_of_two().max(LEAST_SIZE / 2);
        let len = cost.block_len(n - SHORT_TAIL, &self.thresholds).min(enough);
        [len, ((n - SHORT_TAIL - 1) / len).min((kernel_len - 1).div_ceil(len))]
    }

    /// The words that `n` unknowns take, with the transforms of their blocks and of the kernel.
    pub(super) fn system_room(
        &self,
        kernel_len: usize,
        n: usize,
        cost: Cost,
    ) -> Result<u64, Error> {
        if self.prefers_recurrence(kernel_len, n) {
            return Ok(n as u64);
        }
        let [len, count] = self.block_layout(kernel_len.min(n), n, cost);
        let work = self.cyclic_plan(2 * len)?.scratch_len() as u64 + 3 * len as u64;
        Ok(n as u64 + 2 * count as u64 * self.prepared_room(2 * len)? + work)
    }
}

impl<'a, W: Word> Blocks<'a, W> {
    /// For `n` unknowns, where the recurrence is not preferred. Then a block is shorter than `n`.
    pub fn new(
        ring: &'a PolyRing<W>,
        kernel: &'a [W],
        n: usize,
        cost: Cost,
    ) -> Result<Self, Error> {
        let [len, count] = ring.block_layout(kernel.len(), n, cost);
        let (cyclic, later_blocks) = (Cyclic::new(ring, 2 * len)?, (n - SHORT_TAIL - 1) / len);
        let (mut windows, solved) = (reserved(count)?, reserved(count)?);
        for start in (0..count).rev().map(|index| index * len) {
            windows.push(cyclic.plan.prepare(truncated(&kernel[start..], 2 * len))?);
        }
        Ok(Self { ring, kernel, len, cyclic, windows, solved, keeps_first: count == later_blocks })
    }

    /// Takes `y` with its first block solved. For each later block in turn, it subtracts the shares
    /// of those before, and then calls `solve` with the block's first degree.
    pub fn solve_rest(
        &mut self,
        y: &mut [W],
        mut solve: impl FnMut(&mut Self, usize, &mut [W]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (residues, n, len) = (self.ring.residues, y.len(), self.len);
        for start in (len..n).step_by(len) {
            let (known, block) = y[..n.min(start + len)].split_at_mut(start);
            if block.len() > SHORT_TAIL {
                residues.sub_from(block, self.shares_after(&known[start - len..])?);
            } else {
                self.ring.sub_window([known, self.kernel], start, block)?;
            }
            solve(self, start, block)?;
        }
        Ok(())
    }

    /// Takes the next solved block, and gives the shares of all so far in the block after it.
    fn shares_after(&mut self, block: &[W]) -> Result<&[W], Error> {
        let Self { cyclic, windows, solved, .. } = self;
        if solved.len() < windows.len() {
            solved.push(cyclic.plan.prepare(block)?);
        } else {
            cyclic.plan.prepare_into(block, &mut solved[0])?;
            solved.rotate_left(1);
        }
        Ok(&cyclic.sum(solved, &windows[windows.len() - solved.len()..])?[block.len()..])
    }

    pub fn factor<'b>(&self, coefficients: &'b [W]) -> Result<Factor<'b, W>, Error> {
        Ok(Factor { coefficients, transform: Some(self.cyclic.plan.prepare(coefficients)?) })
    }

    /// The factor that equals the first block of the solution, for use in the later ones.
    pub fn first_as_factor<'b>(&self, coefficients: &'b [W]) -> Result<Factor<'b, W>, Error> {
        if self.keeps_first {
            Ok(Factor { coefficients, transform: None })
        } else {
            self.factor(coefficients)
        }
    }

    /// Multiplies a block by a factor, as series.
    pub fn multiply(&mut self, block: &mut [W], factor: &Factor<W>) -> Result<(), Error> {
        if block.len() <= self.ring.thresholds.short_product {
            self.ring.mul_series_by(block, factor.coefficients)?;
        } else {
            let transform = factor.transform.as_ref().unwrap_or_else(|| &self.solved[0]);
            block.copy_from_slice(&self.cyclic.mul(block, transform)?[..block.len()]);
        }
        Ok(())
    }
}

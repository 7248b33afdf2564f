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
use crate::memory::{reserved, resized, truncated, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;
use modpoly::Prepared;

/// The least and the greatest length of a block where there are no transforms.
const SHORT_BLOCKS: [usize; 2] = [32, 64];
/// A last block of at most so many coefficients does not repay the transforms for its shares.
const SHORT_TAIL: usize = 8;

pub(super) struct Blocks<'a, W: Word> {
    ring: &'a PolyRing<W>,
    kernel: &'a [W],
    /// `m`, a power of two.
    pub len: usize,
    transforms: Option<Transforms<'a, W>>,
    /// For the result of a short product.
    short: Vec<W>,
    /// The kernel and some zeros, once a short product has had to read past its end.
    padded: Vec<W>,
}

struct Transforms<'a, W: Word> {
    cyclic: Cyclic<'a, W>,
    /// Those that are not zero, the last first.
    windows: Vec<Prepared<W>>,
    /// The latest solved blocks, in order. Older ones would meet only windows that are zero.
    solved: Vec<Prepared<W>>,
    /// Whether `solved` never has to drop the first block.
    keeps_first: bool,
}

/// A series of one block's length, by which many blocks are multiplied.
pub(super) struct Factor<'a, W: Word> {
    coefficients: &'a [W],
    transform: Source<W>,
}

/// Where the transform of a factor is.
enum Source<W: Word> {
    Nowhere,
    FirstBlock,
    Own(Prepared<W>),
}

impl<'a, W: Word> Blocks<'a, W> {
    /// For `n` unknowns, where the recurrence is not preferred. Then a block is shorter than `n`.
    pub fn new(
        ring: &'a PolyRing<W>,
        kernel: &'a [W],
        n: usize,
        cost: Cost,
    ) -> Result<Self, Error> {
        let (len, transforms) = if n.min(2 * kernel.len()) <= ring.thresholds.untransformed {
            (n.div_ceil(4).next_power_of_two().clamp(SHORT_BLOCKS[0], SHORT_BLOCKS[1]), None)
        } else {
            // A block as long as the kernel meets only one window.
            let enough = (kernel.len() - 1).next_power_of_two().max(LEAST_SIZE / 2);
            let len = cost.block_len(n, &ring.thresholds).min(enough);
            (len, Some(Transforms::new(ring, kernel, n, len)?))
        };
        let short =
            zeros(if transforms.is_some() { len.min(ring.thresholds.short_product) } else { len })?;
        Ok(Self { ring, kernel, len, transforms, short, padded: Vec::new() })
    }

    /// Takes `y` with its first block solved. For each later block in turn, it subtracts the shares
    /// of those before, and then calls `solve` with the block's first degree.
    pub fn solve_rest(
        &mut self,
        y: &mut [W],
        mut solve: impl FnMut(&mut Self, usize, &mut [W]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (n, len) = (y.len(), self.len);
        for start in (len..n).step_by(len) {
            let (known, block) = y[..n.min(start + len)].split_at_mut(start);
            match &mut self.transforms {
                Some(transforms) if block.len() > SHORT_TAIL => {
                    let shares = transforms.shares_after(&known[start - len..])?;
                    self.ring.residues.sub_from(block, shares);
                }
                _ => self.subtract_middle_product(known, block)?,
            }
            solve(self, start, block)?;
        }
        Ok(())
    }

    /// Subtracts the shares of all known coefficients from a short block.
    fn subtract_middle_product(&mut self, known: &[W], block: &mut [W]) -> Result<(), Error> {
        let reach = known.len().min(self.kernel.len() - 1);
        let end = reach + block.len();
        if end > self.kernel.len() && self.padded.is_empty() {
            self.padded = resized(self.kernel, self.kernel.len() + self.short.len())?;
        }
        let kernel = self.kernel.get(1..end).unwrap_or_else(|| &self.padded[1..end]);
        let (known, shares) = (&known[known.len() - reach..], &mut self.short[..block.len()]);
        modpoly::mul_middle_into(kernel, known, self.ring.modulus(), shares)?;
        self.ring.residues.sub_from(block, shares);
        Ok(())
    }

    pub fn factor<'b>(&self, coefficients: &'b [W]) -> Result<Factor<'b, W>, Error> {
        let transform = match &self.transforms {
            Some(transforms) if self.len > self.short.len() => {
                Source::Own(transforms.cyclic.plan.prepare(coefficients)?)
            }
            _ => Source::Nowhere,
        };
        Ok(Factor { coefficients, transform })
    }

    /// The factor that equals the first block of the solution, for use in the later ones.
    pub fn first_as_factor<'b>(&self, coefficients: &'b [W]) -> Result<Factor<'b, W>, Error> {
        if self.transforms.as_ref().is_some_and(|transforms| transforms.keeps_first) {
            Ok(Factor { coefficients, transform: Source::FirstBlock })
        } else {
            self.factor(coefficients)
        }
    }

    /// Multiplies a block by a factor, as series.
    pub fn multiply(&mut self, block: &mut [W], factor: &Factor<W>) -> Result<(), Error> {
        let transforms = self.transforms.as_mut().filter(|_| block.len() > self.short.len());
        let product = match (transforms, &factor.transform) {
            (Some(Transforms { cyclic, .. }), Source::Own(own)) => cyclic.mul(block, own)?,
            (Some(Transforms { cyclic, solved, .. }), Source::FirstBlock) => {
                cyclic.mul(block, &solved[0])?
            }
            _ => {
                let product = &mut self.short[..block.len()];
                modpoly::mul_low_into(block, factor.coefficients, self.ring.modulus(), product)?;
                product
            }
        };
        block.copy_from_slice(&product[..block.len()]);
        Ok(())
    }
}

impl<'a, W: Word> Transforms<'a, W> {
    fn new(ring: &'a PolyRing<W>, kernel: &[W], n: usize, len: usize) -> Result<Self, Error> {
        let cyclic = Cyclic::new(ring, 2 * len)?;
        let later_blocks = (n - SHORT_TAIL - 1) / len;
        let count = later_blocks.min((kernel.len() - 1).div_ceil(len));
        let mut windows = reserved(count)?;
        for start in (0..count).rev().map(|index| index * len) {
            windows.push(cyclic.plan.prepare(truncated(&kernel[start..], 2 * len))?);
        }
        Ok(Self { cyclic, windows, solved: reserved(count)?, keeps_first: count == later_blocks })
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
}

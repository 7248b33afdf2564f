//! Solves a triangular system one coefficient at a time.

use crate::error::Error;
use crate::ring::PolyRing;
use crate::scalar::Sum;
use crate::short::{Padded, RUN};
use crate::word::{Word, word};

impl<W: Word> PolyRing<W> {
    /// Whether this beats blocks, for `n` unknowns. On average each has half as many terms, unless
    /// the kernel is shorter.
    pub(super) fn prefers_recurrence(&self, kernel: &[W], n: usize) -> bool {
        n.min(2 * kernel.len()) <= self.thresholds.recurrence
    }

    /// `divide(k, x)` is `x / pivot(k)`.
    #[inline]
    pub(super) fn solve_by_recurrence(
        &self,
        kernel: &[W],
        y: &mut [W],
        divide: impl Fn(usize, W) -> W,
    ) -> Result<(), Error> {
        let (residues, kernel) = (self.residues, &kernel[..kernel.len().min(y.len())]);
        if !residues.is_narrow() || kernel.len() <= 2 * RUN {
            for k in 0..y.len() {
                y[k] = divide(k, residues.sub(y[k], residues.coefficient(&y[..k], kernel, k)));
            }
            return Ok(());
        }
        let padded = Padded::new(kernel, kernel.len())?;
        for start in (0..y.len()).step_by(RUN) {
            let (known, rest) = y.split_at_mut(start);
            let sums = padded.run(&residues, known, start);
            self.solve_run(kernel, sums, rest, |index, x| divide(start + index, x));
        }
        Ok(())
    }

    /// Solves the first run of `y`, given the folded sums of its terms from earlier runs. The
    /// kernel has at least a run of coefficients.
    #[inline(always)]
    pub(super) fn solve_run(
        &self,
        kernel: &[W],
        sums: [u64; RUN],
        y: &mut [W],
        divide: impl Fn(usize, W) -> W,
    ) {
        if self.residues.terms_per_fold >= RUN {
            self.solve_run_in(kernel, sums, y, divide);
        } else {
            self.solve_run_in(kernel, sums.map(u128::from), y, divide);
        }
    }

    #[inline(always)]
    fn solve_run_in<S: Sum>(
        &self,
        kernel: &[W],
        mut sums: [S; RUN],
        y: &mut [W],
        divide: impl Fn(usize, W) -> W,
    ) {
        let (residues, kernel) = (&self.residues, &kernel[..RUN]);
        for index in 0..RUN {
            let Some(c) = y.get_mut(index) else { return };
            *c = divide(index, residues.sub(*c, sums[index].residue(residues)));
            for later in index + 1..RUN {
                sums[later] = sums[later].plus_product(*c, kernel[later - index]);
            }
        }
    }

    /// Divides by a pivot that is the same for every `k`, and is often 1.
    #[inline(always)]
    pub(super) fn times(&self, inverse: W) -> impl Fn(usize, W) -> W + Copy {
        let residues = self.residues;
        move |_, x| if inverse == word(1) { x } else { residues.mul(x, inverse) }
    }
}

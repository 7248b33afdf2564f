//! Solves a triangular system one coefficient at a time.

use crate::ring::PolyRing;
use crate::word::Word;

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
    ) {
        let (residues, kernel) = (self.residues, kernel.get(1..).unwrap_or_default());
        for k in 0..y.len() {
            // The newest coefficient comes last, so the other terms need not wait for it.
            let terms = k.min(kernel.len());
            let known = residues.convolve(&y[k - terms..k], &kernel[..terms]);
            y[k] = divide(k, residues.sub(y[k], known));
        }
    }
}

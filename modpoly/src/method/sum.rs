//! The calls for a sum of products of prepared operands.

use super::{Method, Pairs, Transformed, Workspace};
use crate::error::Error;
use crate::lanes::abi::{Closure, Pair, Unsigned};
use crate::lanes::divisor::add_mod;
use crate::pair::each;
use crate::threads::ThreadLimit;
use core::ops::Range;
use modpoly_core::Operation;

impl Method {
    /// The sum of the products. A long one could outgrow the primes, so it goes in batches that cannot.
    ///
    /// # Safety
    /// `W` must be the method's word. The operands must be of its making, and the output as long as their longest product.
    pub(crate) unsafe fn sum<W: Unsigned>(
        &self,
        pairs: Pairs<W>,
        space: Workspace<W>,
    ) -> Result<(), Error> {
        let Workspace { out, scratch, threads } = space;
        let batch = self
            .multimodular
            .as_ref()
            .map_or(pairs.count, |multimodular| multimodular.batch(pairs.count));
        // SAFETY: the caller's promise.
        unsafe { self.sum_batch(pairs, 0..batch, out, scratch, threads) }?;
        let Some(multimodular) = &self.multimodular else { return Ok(()) };
        for first in (batch..pairs.count).step_by(batch.max(1)) {
            let (partial_sum, scratch) = scratch.split_at_mut(out.len());
            // SAFETY: as above.
            unsafe {
                self.sum_batch(
                    pairs,
                    first..pairs.count.min(first + batch),
                    partial_sum,
                    scratch,
                    threads,
                )
            }?;
            add_to(out, partial_sum, multimodular.modulus());
        }
        Ok(())
    }

    unsafe fn sum_batch<W: Unsigned>(
        &self,
        pairs: Pairs<W>,
        batch: Range<usize>,
        out: &mut [W],
        scratch: &mut [W],
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let Some(first) = batch.clone().find(|&index| (pairs.get)(index).is_some()) else {
            out.fill(W::default());
            return Ok(());
        };
        let engine = &*self.engine;
        let linear_len = if self.degree > 0 { engine.len } else { out.len() };
        let mut call =
            self.call(Operation::SumOfProducts, out.len(), linear_len.next_power_of_two(), limit);
        (call.pairs, call.out) = (batch.end - first, out.as_mut_ptr().cast());
        let needs = engine.needs(&call);
        self.place(&mut call, needs, scratch);

        let least_size = linear_len.min(engine.max_size());
        let start = |operand: Transformed<W>, prime: usize| {
            assert!(operand.size >= least_size, "a spectrum must be as long as the sum");
            let (spectrum, len) = (operand.spectrum.as_ptr(), operand.coefficients.len());
            let start = match engine.tree {
                Some(_) => spectrum.wrapping_byte_add(
                    (self.copy_len(engine, len) + prime * engine.padded(operand.size))
                        * engine.lane_bytes(),
                ),
                None if self.changes_base(engine) => spectrum,
                None => operand.coefficients.as_ptr(),
            };
            start.cast_mut().cast()
        };
        let pair: &dyn Fn([usize; 2]) -> Pair = &|[index, prime]| match (pairs.get)(first + index) {
            Some(pair) => Pair {
                starts: each(pair, |operand| start(operand, prime)),
                lens: each(pair, |operand| operand.coefficients.len()),
            },
            None => Pair { starts: [core::ptr::null_mut(); 2], lens: [0; 2] },
        };
        // SAFETY: the closure outlives the call, and shares only what is `Sync`. The output and the memory are borrowed.
        unsafe {
            let pair = Closure::new(&pair);
            call.pair = &pair;
            self.run(&mut call, needs)
        }
    }
}

/// Adds residues to residues.
pub(crate) fn add_to<W: Unsigned>(sums: &mut [W], terms: &[W], modulus: u64) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = W::truncate(add_mod((*sum).into(), term.into(), modulus));
    }
}

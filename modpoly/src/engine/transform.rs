//! The calls for transforms.

use super::Engine;
use crate::error::Error;
use crate::lanes::abi::{Call, Unsigned};
use crate::memory::Storage;
use crate::threads::ThreadLimit;
use modpoly_core::Operation;

/// One transform, or its inverse.
pub struct Transform<'a, W> {
    /// [`Operation::Forward`] or [`Operation::Inverse`].
    pub(crate) operation: Operation,
    /// Absent where the output holds it.
    pub(crate) input: Option<&'a [W]>,
    pub(crate) out: &'a mut [W],
    /// Whether the values are in natural order, not bit-reversed.
    pub(crate) natural: bool,
    pub(crate) threads: ThreadLimit,
}

impl<W: Unsigned> Engine<W> {
    /// Runs it with `work` as its working memory, which grows if it must.
    ///
    /// # Safety
    /// The engine must be for transforms. Both vectors have its length; or, if it truncates, at most
    /// that, and the output is not empty. Only a truncated forward transform has a separate input.
    pub(crate) unsafe fn transform(
        &self,
        transform: Transform<W>,
        work: &mut Storage<W>,
    ) -> Result<(), Error> {
        let Transform { operation, input, out, natural, threads } = transform;
        let (start, len) = (out.as_mut_ptr(), out.len());
        let (left, left_len) =
            input.map_or((start, len), |input| (input.as_ptr().cast_mut(), input.len()));
        let coefficients =
            if self.kind.wraps() { len } else { len.max(left_len).next_power_of_two() };
        let mut call = self.call(operation, len, coefficients, threads);
        (call.left, call.left_len, call.out, call.natural) =
            (left, left_len, start, natural.into());
        // SAFETY: the vectors are borrowed, and a transform reads its input before it writes.
        unsafe { self.run_in(&mut call, work) }
    }

    /// Working memory that no transform of the greatest length will have to grow, and its tables.
    pub(crate) fn prepare_transforms(&self) -> Result<Storage<W>, Error> {
        let call = self.call(Operation::Forward, self.len, 0, 1);
        let needs = self.needs(&Call { left_len: self.len, ..call });
        self.field(needs.roots)?;
        Storage::reserved(super::call::with_slack(needs.scratch))
    }
}

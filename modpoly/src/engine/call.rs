//! Calls a generated program: asks what a call needs, finds it the memory, and runs it.

use super::Engine;
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Factor, Field, Needs, Unsigned};
use crate::memory::{PLACING_WORDS, Storage, place};
use crate::threads::{ThreadLimit, Threads};
use modpoly_core::Operation;

unsafe extern "C-unwind" fn scheduler(threads: usize, tasks: usize, task: Closure<()>) {
    // SAFETY: generated code keeps the task alive until this returns, and its parts disjoint.
    Threads::of(threads).for_each(tasks, &|index| unsafe { task.call(index) });
}

/// The words that hold a working vector, wherever it is placed.
#[inline]
pub(super) fn with_slack(len: usize) -> usize {
    if len == 0 { 0 } else { len.saturating_add(PLACING_WORDS) }
}

impl<W: Unsigned> Call<W> {
    /// Sets the operands, which the program only reads.
    #[inline]
    pub(super) fn set_operands(&mut self, [left, right]: [&[W]; 2]) {
        (self.left, self.left_len) = (left.as_ptr().cast_mut(), left.len());
        (self.right, self.right_len) = (right.as_ptr().cast_mut(), right.len());
    }

    /// Puts the scratch at or a little after `start`, clear of what its passes use beside it.
    #[inline]
    pub(super) fn place_scratch(&mut self, start: *mut W) {
        let spectrum = if self.spectrum.is_null() { self.left } else { self.spectrum };
        self.scratch = place(start, &[self.left, self.out, spectrum]);
    }

    /// The same for the spare memory, once the scratch has its place.
    #[inline]
    pub(super) fn place_spare(&mut self, start: *mut W) {
        self.spare = place(start, &[self.right, self.scratch]);
    }
}

impl<W: Unsigned> Engine<W> {
    /// A call with a result of this length, on as many threads as its work on so many coefficients
    /// deserves.
    #[inline(always)]
    pub(super) fn call(
        &self,
        operation: Operation,
        len: usize,
        coefficients: usize,
        limit: ThreadLimit,
    ) -> Call<W> {
        Call {
            threads: self.threads(limit, coefficients).count(),
            kind: self.kind as usize,
            max_len: self.len,
            out_len: len,
            ..Call::new(&self.program.code, operation as usize, scheduler)
        }
    }

    #[inline]
    pub(super) fn needs(&self, call: &Call<W>) -> Needs {
        let mut needs = Needs::default();
        (self.program.code.needs)(call, &mut needs);
        needs
    }

    /// # Safety
    /// The program must have the call's operation, and its lengths must suit that and the engine.
    /// Its vectors must be valid, and its memory as large as it needs. Nothing else may use what
    /// the call writes, and its vectors must not overlap, except where the operation allows it.
    #[inline(always)]
    pub(super) unsafe fn run(&self, call: &mut Call<W>, needs: Needs) -> Result<(), Error> {
        call.field = self.field(needs.roots)?;
        // SAFETY: the processor has the program's instructions, and the field the roots.
        unsafe { (self.program.code.run)(call) };
        Ok(())
    }

    /// Runs a call with `work` as its working memory, which grows if it must.
    ///
    /// # Safety
    /// As for [`Self::run`], apart from that memory.
    pub(super) unsafe fn run_in(
        &self,
        call: &mut Call<W>,
        work: &mut Storage<W>,
    ) -> Result<(), Error> {
        let needs = self.needs(call);
        if needs.scratch > 0 || needs.spare > 0 {
            work.reserve(with_slack(needs.scratch).saturating_add(with_slack(needs.spare)))?;
            let start = work.as_uninit_ptr();
            call.place_scratch(start);
            call.place_spare(start.wrapping_add(with_slack(needs.scratch)));
        }
        // SAFETY: `work` is borrowed, and holds both parts; the rest is the caller's promise.
        unsafe { self.run(call, needs) }
    }

    /// `out` becomes `factors[0] * out + factors[1] * other + addend` in any field that the program's
    /// form can serve. Without `other`, `out` stands for it. The words must be below 2^50.
    ///
    /// # Panics
    /// If the program does not multiply.
    pub fn combine(
        &self,
        field: &Field<W>,
        out: &mut [W],
        other: Option<&[W]>,
        factors: [Factor<W>; 2],
        addend: W,
    ) {
        assert!(self.multiplies);
        let (start, len) = (out.as_mut_ptr(), out.len());
        let (right, right_len) =
            other.map_or((start, len), |other| (other.as_ptr().cast_mut(), other.len()));
        let call = Call {
            field,
            left: start,
            left_len: len,
            right,
            right_len,
            out: start,
            out_len: len,
            left_factor: factors[0],
            right_factor: factors[1],
            addend,
            ..Call::new(&self.program.code, Operation::Combination as usize, scheduler)
        };
        // SAFETY: the vectors are borrowed. A combination heeds their lengths, reads each word before
        // it writes its place, and needs neither roots nor memory.
        unsafe { (self.program.code.run)(&call) }
    }
}

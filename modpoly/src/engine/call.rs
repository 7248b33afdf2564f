//! Calls a generated program: asks what a call needs, finds it the memory, and runs it.

use super::Engine;
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Factor, Field, Needs, Unsigned};
use crate::memory::{Storage, place};
use crate::pair::each;
use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use modpoly_core::Operation;
use modpoly_core::scratch::slack;

pub(super) unsafe extern "C-unwind" fn scheduler(threads: usize, tasks: usize, task: Closure<()>) {
    // SAFETY: generated code keeps the task alive until this returns, and its parts disjoint.
    Threads::of(threads).for_each(tasks, &|index| unsafe { task.call(index) });
}

/// The words that hold a working vector, wherever it is placed.
#[inline]
pub(super) fn with_slack<W>(len: usize) -> usize {
    if len == 0 { 0 } else { len.saturating_add(slack(len, size_of::<W>())) }
}

/// Puts the scratch at or a little after `start`, clear of what its passes use beside it.
#[inline]
pub(super) fn place_scratch<W>(call: &mut Call<W>, start: *mut W, needs: Needs) {
    let spectrum = if call.spectrum.is_null() { call.left } else { call.spectrum };
    call.scratch = place(start, needs.scratch, &[call.left, call.out, spectrum]);
}

/// The same for the spare memory, once the scratch has its place.
#[inline]
pub(super) fn place_spare<W>(call: &mut Call<W>, start: *mut W, needs: Needs) {
    call.spare = place(start, needs.spare, &[call.right, call.scratch]);
}

impl<W: Unsigned> Engine<W> {
    /// A call with a result of this length, on as many threads as its work on so many coefficients
    /// deserves.
    #[inline(always)]
    pub(crate) fn call(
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
        // A small ring always gets the most, and a small transform works on the stack.
        if let Some((_, most)) =
            self.fixed.filter(|(_, most)| self.kind.wraps() || most.scratch == 0)
        {
            return most;
        }
        let mut needs = Needs::default();
        // SAFETY: an engine is only asked about the calls that it made, which have its program's `own`.
        unsafe { (self.program.code.needs)(call, &mut needs) };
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

    /// Gives a call its tables, and its working memory in `work`, which grows if it must. Returns
    /// the address of so many more words there.
    #[inline(always)]
    pub(crate) fn provide(
        &self,
        call: &mut Call<W>,
        work: &mut Storage<u64>,
        more: usize,
    ) -> Result<*mut W, Error> {
        let needs = self.needs(call);
        let [scratch, spare] = each([needs.scratch, needs.spare], with_slack::<W>);
        let words = scratch.saturating_add(spare).saturating_add(more);
        let mut start = core::ptr::dangling_mut();
        if words > 0 {
            work.reserve(words.div_ceil(size_of::<u64>() / size_of::<W>()))?;
            start = work.as_uninit_ptr().cast::<W>();
            place_scratch(call, start, needs);
            place_spare(call, start.wrapping_add(scratch), needs);
        }
        call.field = self.field(needs.roots)?;
        Ok(start.wrapping_add(scratch + spare))
    }

    /// Reduces words of twice the program's width, into as many lanes.
    ///
    /// # Safety
    /// The program must have that operation.
    pub(crate) unsafe fn narrow<V: Unsigned>(
        &self,
        words: &[V],
        out: &mut [W],
    ) -> Result<(), Error> {
        assert!(V::WIDTH == 2 * W::WIDTH && words.len() == out.len());
        let mut call = self.call(Operation::Narrowing, out.len(), 0, 1);
        (call.left, call.left_len, call.out) =
            (words.as_ptr().cast_mut().cast(), words.len(), out.as_mut_ptr());
        // SAFETY: the vectors are borrowed, and this needs neither roots nor memory.
        unsafe { self.run(&mut call, Needs::default()) }
    }

    /// See [`combine`].
    ///
    /// # Panics
    /// If the program does not multiply.
    pub(crate) fn combine(
        &self,
        field: &Field,
        out: &mut [W],
        other: Option<&[W]>,
        factors: [Factor; 2],
        addend: W,
    ) {
        assert!(self.domain.is_none());
        combine(self.program, field, out, other, factors, addend);
    }
}

/// `out` becomes `factors[0] * out + factors[1] * other + addend` in any field that the form of this
/// program of products can serve. Without `other`, that term is left out. The words must be below 2^50.
pub(super) fn combine<W: Unsigned>(
    program: &Program<W>,
    field: &Field,
    out: &mut [W],
    other: Option<&[W]>,
    factors: [Factor; 2],
    addend: W,
) {
    let (start, len) = (out.as_mut_ptr(), out.len());
    let (right, right_len) =
        other.map_or((start, 0), |other| (other.as_ptr().cast_mut(), other.len()));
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
        addend: addend.into(),
        ..Call::new(&program.code, Operation::Combination as usize, scheduler)
    };
    // SAFETY: the vectors are borrowed. A combination heeds their lengths, reads each word before
    // it writes its place, and needs neither roots nor memory.
    unsafe { (program.code.run)(&call) }
}

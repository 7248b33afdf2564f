//! Calls a generated program: asks what a call needs, and finds it the memory.

use super::Engine;
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Needs};
use crate::memory::{Storage, place};
use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use modpoly_core::Operation;
use modpoly_core::scratch::slack;

pub(super) unsafe extern "C-unwind" fn scheduler(threads: usize, tasks: usize, task: Closure<()>) {
    // SAFETY: generated code keeps the task alive until this returns, and its parts disjoint.
    Threads::of(threads).for_each(tasks, &|index| unsafe { task.call(index) });
}

/// The bytes that hold a working vector of so many, wherever it is placed.
#[inline]
pub(crate) fn with_slack(bytes: usize) -> usize {
    if bytes == 0 { 0 } else { bytes.saturating_add(slack(bytes, 1)) }
}

/// The two working vectors of a call, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct WorkingVectors {
    pub scratch: usize,
    pub spare: usize,
}

impl WorkingVectors {
    #[inline]
    pub fn of(needs: Needs, program: &Program) -> Self {
        let bytes = program.outline.lane_bits as usize / 8;
        Self {
            scratch: needs.scratch.saturating_mul(bytes),
            spare: needs.spare.saturating_mul(bytes),
        }
    }

    /// Puts each at or a little after its start, clear of what its passes use beside it.
    #[inline]
    pub fn place(self, call: &mut Call, scratch: *mut (), spare: *mut ()) {
        let spectrum = if call.spectrum.is_null() { call.left } else { call.spectrum };
        call.scratch = place(scratch, self.scratch, &[call.left, call.out, spectrum]);
        call.spare = place(spare, self.spare, &[call.right, call.scratch]);
    }

    /// Puts both in `work`, which grows if it must. Returns the address of so many more bytes there.
    #[inline(always)]
    pub fn provide(
        self,
        call: &mut Call,
        work: &mut Storage<u64>,
        more: usize,
    ) -> Result<*mut (), Error> {
        let (scratch, spare) = (with_slack(self.scratch), with_slack(self.spare));
        let bytes = scratch.saturating_add(spare).saturating_add(more);
        let mut start = core::ptr::dangling_mut::<u64>().cast::<()>();
        if bytes > 0 {
            work.reserve(bytes.div_ceil(size_of::<u64>()))?;
            start = work.as_uninit_ptr().cast();
            self.place(call, start, start.wrapping_byte_add(scratch));
        }
        Ok(start.wrapping_byte_add(scratch + spare))
    }
}

impl Engine {
    /// A call with a result of this length, on as many threads as its work on so many coefficients
    /// deserves.
    #[inline(always)]
    pub(crate) fn call(
        &self,
        operation: Operation,
        len: usize,
        coefficients: usize,
        limit: ThreadLimit,
    ) -> Call {
        Call {
            threads: self.threads(limit, coefficients).count(),
            kind: self.kind as usize,
            max_len: self.len,
            has_roots: self.tree.is_some().into(),
            out_len: len,
            ..Call::new(&self.program.code, operation as usize, scheduler)
        }
    }

    /// What a call of its own making needs.
    #[inline]
    pub(crate) fn needs(&self, call: &Call) -> Needs {
        // A small ring always gets the most, and a small transform works on the stack.
        let is_ring = self.kind.wraps() || call.ring_degree > 0;
        if let Some((_, most)) =
            self.fixed.filter(|(_, most)| is_ring || most.scratch + most.spare == 0)
        {
            return most;
        }
        let mut needs = Needs::default();
        // SAFETY: an engine is only asked about the calls that it made, which have its program's `own`.
        unsafe { (self.program.code.needs)(call, &mut needs) };
        needs
    }
}

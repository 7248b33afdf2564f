//! One step of a call: independent tasks, each run by the thread that claims it first.
//!
//! The tasks are dealt into consecutive shares, one for each thread. A thread works through its own
//! share from the front, and then takes what is left of the others from the back. It has the same
//! share in every step, and so finds in its cache what it wrote in the last one.

use super::sync::{AtomicUsize, Mutex};
use alloc::boxed::Box;
use core::any::Any;
use core::panic::AssertUnwindSafe;
use core::sync::atomic::Ordering::Relaxed;
use std::panic::{catch_unwind, resume_unwind};
use std::sync::PoisonError;

/// A step lives on the caller's stack. With more threads than this, several begin on one share.
const MAX_SHARES: usize = 16;

/// The claims on a share, in a cache line of their own. They order no other access to memory:
/// the board does that.
#[derive(Default)]
#[repr(align(64))]
struct Claims {
    total: AtomicUsize,
    from_front: AtomicUsize,
    from_back: AtomicUsize,
}

pub struct Step<'a> {
    task: &'a (dyn Fn(usize) + Sync),
    tasks: usize,
    shares: usize,
    claims: [Claims; MAX_SHARES],
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl<'a> Step<'a> {
    /// A step for the caller and at least one helper.
    pub fn new(tasks: usize, helpers: usize, task: &'a (dyn Fn(usize) + Sync)) -> Self {
        let (claims, panic) = Default::default();
        Self { task, tasks, shares: MAX_SHARES.min(helpers + 1), claims, panic }
    }

    /// The caller's part: all tasks that no helper claims, each preceded by `before_task`.
    pub fn work_as_caller(&self, before_task: impl Fn()) {
        self.work(0, before_task);
    }

    /// The part of a helper, whose rank among the helpers picks its share.
    pub fn work_as_helper(&self, rank: usize) {
        self.work(1 + rank % (self.shares - 1), || ());
    }

    /// Passes on the first panic of a task, once all threads have left the step.
    pub fn finish(self) {
        if let Some(panic) = self.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            resume_unwind(panic);
        }
    }

    /// Runs tasks until all are claimed, or until one of its own panics.
    fn work(&self, own: usize, before_task: impl Fn()) {
        let tasks = || {
            for share in (own..self.shares).chain(0..own) {
                while let Some(index) = self.claim(share, share == own) {
                    before_task();
                    (self.task)(index);
                }
            }
        };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(tasks)) {
            self.panic.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic);
        }
    }

    fn claim(&self, share: usize, is_own: bool) -> Option<usize> {
        let (least, extra) = (self.tasks / self.shares, self.tasks % self.shares);
        let (start, len) = (share * least + share.min(extra), least + usize::from(share < extra));
        let claims = &self.claims[share];
        // Only `len` claims succeed, so the two ends never cross.
        (claims.total.fetch_add(1, Relaxed) < len).then(|| {
            if is_own {
                start + claims.from_front.fetch_add(1, Relaxed)
            } else {
                start + len - 1 - claims.from_back.fetch_add(1, Relaxed)
            }
        })
    }
}

//! Shares work among threads: a call goes in steps, and each step in tasks.
//!
//! The rule is that **the caller can finish alone**. It claims the tasks of a step one by one and
//! runs them. Threads of its rayon pool may come as helpers, and claim some too. The caller waits
//! only for helpers that are at work on the step, and never runs a job that is not its own. So a
//! pool that is busy, dead after a `fork` or impossible to start costs only speed, and no code of
//! the user's is entered while they hold a lock or a borrow.
//!
//! `pool` tells whether there is a pool to ask, `helpers` asks it, `board` lends the step to those
//! who come, and `step` deals out the tasks.

#[cfg(feature = "threads")]
mod board;
#[cfg(feature = "threads")]
mod helpers;
#[cfg(feature = "threads")]
mod pool;
#[cfg(feature = "threads")]
mod step;
#[cfg(feature = "threads")]
mod sync;

use core::ops::Range;

/// The most threads that a call may use; 0 for as many as the pool has.
pub(crate) type ThreadLimit = usize;

/// The coefficients in a batch from which waking other threads pays.
pub(crate) const PARALLEL_BATCH: usize = 1 << 16;

/// Spare tasks let the threads even out late starts and unequal shares.
const TASKS_PER_THREAD: usize = 8;

/// The threads that may work on one call.
#[derive(Clone, Copy)]
pub struct Threads {
    count: usize,
}

impl Threads {
    /// The caller alone.
    pub const ONE: Self = Self { count: 1 };

    /// The caller, with help from its pool if that pays and is allowed. Otherwise this does not
    /// touch the pool.
    #[inline]
    pub fn new(limit: ThreadLimit, pays: bool) -> Self {
        if pays && limit != 1 { Self::within(limit) } else { Self::ONE }
    }

    /// The threads whose [`Self::count`] this is.
    #[inline]
    pub fn of(count: usize) -> Self {
        Self { count }
    }

    #[cfg(feature = "threads")]
    fn within(limit: ThreadLimit) -> Self {
        let size = pool::size();
        Self { count: if limit == 0 { size } else { size.min(limit) } }
    }

    #[cfg(not(feature = "threads"))]
    fn within(_: ThreadLimit) -> Self {
        Self::ONE
    }

    /// The most threads that work on a step at once, the caller included.
    #[inline]
    pub fn count(self) -> usize {
        self.count
    }

    /// How many tasks a step should have, and the most pieces that [`Self::share`] makes.
    #[inline]
    pub fn tasks(self) -> usize {
        if self.count == 1 { 1 } else { TASKS_PER_THREAD * self.count }
    }

    /// One step: calls `task` once for each index below `tasks`, and returns when all are done. If
    /// a task panics, so does this, and some tasks may be left out. A task may have steps of its
    /// own, but their threads come on top of this count.
    pub fn for_each(self, tasks: usize, task: &(dyn Fn(usize) + Sync)) {
        match self.count.min(tasks) {
            #[cfg(feature = "threads")]
            threads @ 2.. => helpers::for_each(tasks, threads - 1, task),
            _ => (0..tasks).for_each(task),
        }
    }

    /// Calls `task` on pieces of `0..len` that start at multiples of `grain`.
    #[inline]
    pub fn share(self, len: usize, grain: usize, task: impl Fn(Range<usize>) + Sync) {
        if self.count == 1 || len <= grain {
            return task(0..len);
        }
        let piece = len.div_ceil(self.tasks()).next_multiple_of(grain);
        self.for_each(len.div_ceil(piece), &|index| {
            task(index * piece..len.min((index + 1) * piece))
        });
    }

    /// Calls `task` on disjoint pieces of a batch, each with its offset and with the limit for the
    /// work inside it.
    pub fn for_batch<T: Send>(
        limit: ThreadLimit,
        pays: bool,
        items: &mut [T],
        task: impl Fn(usize, &mut [T], ThreadLimit) + Sync,
    ) {
        let (start, len) = (Shared(items.as_mut_ptr()), items.len());
        let threads = Self::new(limit, pays && len > 1);
        // Threads that get no item of their own help with the work inside the items.
        let inner = match threads.count() {
            1 => limit,
            count if count <= len => 1,
            _ if limit == 0 => 0,
            _ => limit / len,
        };
        threads.share(len, 1, |range| {
            // SAFETY: the ranges lie within the slice, which is borrowed, and do not overlap.
            let piece =
                unsafe { core::slice::from_raw_parts_mut(start.at(range.start), range.len()) };
            task(range.start, piece, inner);
        });
    }
}

/// A pointer that tasks share, each using its own part of the memory.
#[derive(Clone, Copy)]
pub(crate) struct Shared<T>(pub *mut T);

// SAFETY: a pointer by itself gives no access; whoever uses it vouches that the parts are disjoint.
unsafe impl<T: Send> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub fn at(&self, offset: usize) -> *mut T {
        self.0.wrapping_add(offset)
    }
}

#[cfg(all(test, feature = "threads"))]
mod tests;

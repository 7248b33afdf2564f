//! Shares work among threads: a call goes in steps, and each step in tasks.
//!
//! A call waits for nothing but its own tasks, so it nests safely in the caller's parallel loops.

#[cfg(feature = "threads")]
mod crew;
#[cfg(feature = "threads")]
mod pool;

use core::ops::Range;

/// The most threads that a call may use; 0 for as many as the pool has.
pub(crate) type ThreadLimit = usize;

/// The coefficients in a batch from which waking other threads pays.
pub(crate) const PARALLEL_BATCH: usize = 1 << 16;

/// The threads at work on one call. It goes in steps, and each step's tasks run on one thread each.
#[derive(Clone, Copy)]
pub(crate) struct Threads {
    count: usize,
    /// The most tasks in a step. Under a limit this is the count, which is what enforces it.
    tasks: usize,
    sharing: pool::Sharing,
}

impl Threads {
    pub const ONE: Self = Self { count: 1, tasks: 1, sharing: pool::Sharing::ALONE };

    /// Does the work: with the pool if that pays and is allowed, and else without touching it.
    /// Its tasks must not use the pool themselves.
    #[inline]
    pub fn run(limit: ThreadLimit, pays: bool, work: impl Fn(Self) + Sync) {
        if pays && limit != 1 { pool::enter(limit, &work) } else { work(Self::ONE) }
    }

    #[inline]
    pub fn tasks(self) -> usize {
        self.tasks
    }

    /// Whether so many equal tasks spread evenly enough.
    #[inline]
    pub fn balance(self, tasks: usize) -> bool {
        self.count == 1 || tasks >= 8 * self.count || tasks.is_multiple_of(self.count)
    }

    /// Calls `task` on pieces of `0..len` that start at multiples of `grain`.
    #[inline]
    pub fn share(self, len: usize, grain: usize, task: impl Fn(Range<usize>) + Sync) {
        if self.tasks == 1 || len <= grain {
            return task(0..len);
        }
        let piece = len.div_ceil(self.tasks).next_multiple_of(grain);
        self.sharing.for_each(len.div_ceil(piece), &|index| {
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
        let share = |threads: Self, inner: ThreadLimit| {
            threads.share(len, 1, |range| {
                // SAFETY: the ranges lie within the slice, which is borrowed, and do not overlap.
                let piece =
                    unsafe { core::slice::from_raw_parts_mut(start.at(range.start), range.len()) };
                task(range.start, piece, inner);
            });
        };
        let pays = pays && len > 1;
        if pays && limit == 0 && len < pool::size() {
            // There are threads to spare for the work inside each item.
            return pool::hand_over(limit, &|threads| share(threads, limit));
        }
        Self::run(limit, pays, |threads| {
            share(threads, if threads.count == 1 { limit } else { 1 })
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

#[cfg(not(feature = "threads"))]
mod pool {
    use super::{ThreadLimit, Threads};

    #[derive(Clone, Copy)]
    pub struct Sharing;

    impl Sharing {
        pub const ALONE: Self = Self;

        pub fn for_each(self, tasks: usize, task: &dyn Fn(usize)) {
            (0..tasks).for_each(task);
        }
    }

    pub fn size() -> usize {
        1
    }

    pub fn enter(_: ThreadLimit, work: &dyn Fn(Threads)) {
        work(Threads::ONE);
    }

    pub use enter as hand_over;
}

#[cfg(all(test, feature = "threads"))]
mod tests;

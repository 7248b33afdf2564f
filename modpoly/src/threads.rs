//! Shares work among the threads of the caller's rayon pool.
//!
//! Nothing here holds a lock or waits for anything but its own tasks, so it nests safely in the
//! caller's parallel loops. Tasks are joined, not spawned, because a spawn allocates.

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
}

impl Threads {
    pub const ONE: Self = Self { count: 1, tasks: 1 };

    /// Does the work: on the pool if that pays and is allowed, and else without touching it.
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
        pool::for_each(0..len.div_ceil(piece), &|index| {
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
        Self::run(limit, pays && len > 1, |threads| {
            let inner =
                if threads.count == 1 || (limit == 0 && len < threads.count) { limit } else { 1 };
            threads.share(len, 1, |range| {
                // SAFETY: the ranges lie within the slice, which is borrowed, and do not overlap.
                let piece =
                    unsafe { core::slice::from_raw_parts_mut(start.at(range.start), range.len()) };
                task(range.start, piece, inner);
            });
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

#[cfg(feature = "threads")]
mod pool {
    use super::{Range, ThreadLimit, Threads};

    /// Spare tasks let the threads even out late starts and unequal shares.
    const TASKS_PER_THREAD: usize = 8;

    pub fn enter(limit: ThreadLimit, work: &(dyn Fn(Threads) + Sync)) {
        let threads = match rayon_core::current_num_threads() {
            1 => return work(Threads::ONE),
            count if limit == 0 || limit >= count => {
                Threads { count, tasks: TASKS_PER_THREAD * count }
            }
            _ => Threads { count: limit, tasks: limit },
        };
        // One hand-over for the whole call, instead of one for each of its steps.
        rayon_core::scope(|_| work(threads));
    }

    pub fn for_each(indices: Range<usize>, task: &(dyn Fn(usize) + Sync)) {
        if indices.len() == 1 {
            return task(indices.start);
        }
        let middle = indices.start.midpoint(indices.end);
        rayon_core::join(
            || for_each(indices.start..middle, task),
            || for_each(middle..indices.end, task),
        );
    }
}

#[cfg(not(feature = "threads"))]
mod pool {
    use super::{Range, ThreadLimit, Threads};

    pub fn enter(_: ThreadLimit, work: &dyn Fn(Threads)) {
        work(Threads::ONE);
    }

    pub fn for_each(indices: Range<usize>, task: &dyn Fn(usize)) {
        indices.for_each(task);
    }
}

//! Shares work among the threads of the caller's rayon pool.
//!
//! Nothing here holds a lock or waits for anything but its own tasks, so it nests safely in the
//! caller's parallel loops.

use core::ops::Range;

/// The most threads that a call may use; 0 for as many as the pool has.
pub(crate) type ThreadLimit = usize;

/// The coefficients in a batch from which waking other threads pays.
pub(crate) const PARALLEL_BATCH: usize = 1 << 16;

/// How many tasks a piece of work may become.
#[derive(Clone, Copy)]
pub(crate) struct Threads(usize);

type RangeTask<'a> = dyn Fn(Range<usize>, Threads) + Sync + 'a;

impl Threads {
    pub const ONE: Self = Self(1);

    /// Does the work: on the pool if that pays and is allowed, and else without touching it.
    #[inline]
    pub fn run(limit: ThreadLimit, pays: bool, work: impl Fn(Self) + Sync) {
        if pays && limit != 1 { pool::enter(limit, &work) } else { work(Self::ONE) }
    }

    pub fn count(self) -> usize {
        self.0
    }

    /// Calls `task` on pieces of `0..len` that start at multiples of `grain`, each with its share
    /// of the threads.
    #[inline]
    pub fn share(self, len: usize, grain: usize, task: impl Fn(Range<usize>, Self) + Sync) {
        if self.0 == 1 { task(0..len, self) } else { self.halve(0..len, grain, &task) }
    }

    fn halve(self, range: Range<usize>, grain: usize, task: &RangeTask) {
        let grains = range.len().div_ceil(grain);
        if self.0 == 1 || grains < 2 {
            return task(range, self);
        }
        let first = self.0 / 2;
        let middle = range.start + ((grains as u64 * first as u64 / self.0 as u64) as usize).max(1) * grain;
        let (left, right) = (range.start..middle, middle..range.end);
        pool::join(&|| Self(first).halve(left.clone(), grain, task), &|| Self(self.0 - first).halve(right.clone(), grain, task));
    }

    /// Calls `task` on disjoint pieces of a batch, each with its offset and with the limit for the
    /// work inside it.
    pub fn for_batch<T: Send>(limit: ThreadLimit, pays: bool, items: &mut [T], grain: usize, task: impl Fn(usize, &mut [T], ThreadLimit) + Sync) {
        let (start, len) = (Shared(items.as_mut_ptr()), items.len());
        Self::run(limit, pays, |threads| {
            threads.share(len, grain, |range, share| {
                // SAFETY: the ranges lie within the slice, which is borrowed, and do not overlap.
                let piece = unsafe { core::slice::from_raw_parts_mut(start.at(range.start), range.len()) };
                task(range.start, piece, if limit == 0 { 0 } else { share.0 });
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
    use super::{ThreadLimit, Threads};

    /// Spare tasks let idle threads even out unequal shares.
    const TASKS_PER_THREAD: usize = 8;

    pub fn enter(limit: ThreadLimit, work: &(dyn Fn(Threads) + Sync)) {
        match rayon_core::current_num_threads() {
            1 => work(Threads::ONE),
            available => {
                let tasks = if limit == 0 || limit >= available { TASKS_PER_THREAD * available } else { limit };
                // One hand-over for the whole product, instead of one for each of its steps.
                rayon_core::scope(|_| work(Threads(tasks)));
            }
        }
    }

    pub fn join(left: &(dyn Fn() + Sync), right: &(dyn Fn() + Sync)) {
        rayon_core::join(left, right);
    }
}

#[cfg(not(feature = "threads"))]
mod pool {
    use super::{ThreadLimit, Threads};

    pub fn enter(_: ThreadLimit, work: &dyn Fn(Threads)) {
        work(Threads::ONE);
    }

    pub fn join(left: &dyn Fn(), right: &dyn Fn()) {
        left();
        right();
    }
}

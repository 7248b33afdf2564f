//! The rayon pool of the caller, or the global one. Tasks are joined, because a spawn allocates.

use super::crew::{self, Lead};
use super::{ThreadLimit, Threads};
use core::ops::Range;

/// Spare tasks let the threads even out late starts and unequal shares.
const TASKS_PER_THREAD: usize = 8;

/// How the tasks of a step reach the threads.
#[derive(Clone, Copy)]
pub enum Sharing {
    /// The call runs on a thread of the pool.
    Joins,
    /// The call runs outside the pool, and leads the crew.
    Crew,
}

impl Sharing {
    /// A single task never reaches another thread.
    pub const ALONE: Self = Self::Joins;

    pub fn for_each(self, tasks: usize, task: &(dyn Fn(usize) + Sync)) {
        match self {
            Self::Joins => join_all(0..tasks, task),
            Self::Crew => crew::for_each(tasks, task),
        }
    }
}

pub fn size() -> usize {
    rayon_core::current_num_threads()
}

fn threads(limit: ThreadLimit, sharing: Sharing) -> Threads {
    match size() {
        1 => Threads::ONE,
        count if limit == 0 || limit >= count => {
            Threads { count, tasks: TASKS_PER_THREAD * count, sharing }
        }
        _ => Threads { count: limit, tasks: limit, sharing },
    }
}

/// Does the work on the calling thread with help from the pool, unless another call has the crew.
pub fn enter(limit: ThreadLimit, work: &(dyn Fn(Threads) + Sync)) {
    let threads = threads(limit, Sharing::Crew);
    let is_outside = threads.count > 1 && rayon_core::current_thread_index().is_none();
    match is_outside.then(|| Lead::take(threads.count - 1)).flatten() {
        Some(_lead) => work(threads),
        None => hand_over(limit, work),
    }
}

/// Does the work on a thread of the pool, so that its tasks may use the pool too.
pub fn hand_over(limit: ThreadLimit, work: &(dyn Fn(Threads) + Sync)) {
    let threads = threads(limit, Sharing::Joins);
    if threads.count == 1 {
        return work(threads);
    }
    // Once for the whole call, instead of once for each of its steps.
    rayon_core::scope(|_| work(threads));
}

/// Calls `task` for each of at least one index.
pub fn join_all(indices: Range<usize>, task: &(dyn Fn(usize) + Sync)) {
    if indices.len() == 1 {
        return task(indices.start);
    }
    let middle = indices.start.midpoint(indices.end);
    rayon_core::join(
        || join_all(indices.start..middle, task),
        || join_all(middle..indices.end, task),
    );
}

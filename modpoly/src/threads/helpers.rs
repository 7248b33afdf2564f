//! Brings threads of the caller's rayon pool to its board.
//!
//! A request for a helper is a spawned job, for which nobody waits. (`join` and `scope` do wait,
//! and meanwhile run the user's other jobs on the caller's stack.) A helper stays from step to
//! step and from call to call, as long as they follow closely and its time slice lasts.

use super::board::Board;
use super::sync::poll;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use core::time::Duration;
use std::time::Instant;

/// After this long a helper leaves at the end of a step, so that the pool's other jobs get a turn.
const TIME_SLICE: Duration = Duration::from_millis(10);
/// How many helpers a thread wakes at a time. Those wake the next, while it gets on with its tasks.
const FAN_OUT: usize = 2;
/// Bounds what short-lived callers can leave in the queue of a busy global pool.
const MAX_QUEUED_FROM_OUTSIDE: usize = 256;

static QUEUED_FROM_OUTSIDE: AtomicUsize = AtomicUsize::new(0);

std::thread_local! {
    /// This thread's teams that are not in a step. A step inside a task takes a second one.
    static IDLE_TEAMS: RefCell<Vec<Arc<Team>>> = const { RefCell::new(Vec::new()) };
}

/// A caller's board and its helpers.
#[derive(Default)]
struct Team {
    board: Board,
    /// The caller's index in its pool, if it is in one.
    caller: Option<usize>,
    /// How many helpers the latest step has seats for.
    wanted: AtomicUsize,
    /// The helpers that are here or have been asked for. A request that the pool has not yet taken
    /// counts, so a busy pool is not asked again and again.
    helpers: AtomicUsize,
}

/// Calls `task` for each index below `tasks`, here and on at most `helpers` threads of the pool.
/// `helpers` is at least 1, and less than [`super::pool::size`].
pub fn for_each(tasks: usize, helpers: usize, task: &(dyn Fn(usize) + Sync)) {
    // The list is gone if the call comes from the destructor of another thread-local value.
    let team = IDLE_TEAMS.try_with(|teams| teams.borrow_mut().pop()).ok().flatten();
    let team = team.unwrap_or_else(|| {
        Arc::new(Team { caller: rayon_core::current_thread_index(), ..Team::default() })
    });
    team.wanted.store(helpers, Relaxed);
    // SAFETY: the team is new or off the list, so nobody else runs a step on its board. The count
    // of helpers is within the size of a pool.
    unsafe { team.board.run(tasks, helpers, task, || team.ask(None)) };
    _ = IDLE_TEAMS.try_with(|teams| teams.borrow_mut().push(team));
}

impl Team {
    /// Asks for helpers, if any are missing. A helper that asks hands on the end of its time slice:
    /// it may get its own requests to run, and must not prolong its stay by that.
    fn ask(self: &Arc<Self>, deadline: Option<Instant>) {
        let is_outside = deadline.is_none() && self.caller.is_none();
        let one_more = |helpers| (helpers < self.wanted.load(Relaxed)).then_some(helpers + 1);
        for _ in 0..FAN_OUT {
            if (is_outside && QUEUED_FROM_OUTSIDE.load(Relaxed) >= MAX_QUEUED_FROM_OUTSIDE)
                || self.helpers.fetch_update(Relaxed, Relaxed, one_more).is_err()
            {
                return;
            }
            QUEUED_FROM_OUTSIDE.fetch_add(is_outside.into(), Relaxed);
            let team = Arc::clone(self);
            rayon_core::spawn(move || {
                QUEUED_FROM_OUTSIDE.fetch_sub(is_outside.into(), Relaxed);
                team.serve(deadline.unwrap_or_else(|| Instant::now() + TIME_SLICE));
                team.helpers.fetch_sub(1, Relaxed);
            });
        }
    }

    /// The whole stay of one helper.
    fn serve(self: &Arc<Self>, deadline: Instant) {
        let has_time = || Instant::now() < deadline;
        // A request that comes too late must cost the pool nothing.
        if !self.board.has_free_seat() || !has_time() {
            return;
        }
        self.ask(Some(deadline));
        let index = rayon_core::current_thread_index().unwrap_or_default();
        let rank = index - usize::from(self.caller.is_some_and(|caller| caller < index));
        while poll(|| self.board.help(rank)) && has_time() {}
    }
}

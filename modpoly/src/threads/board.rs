//! Where a caller posts a step, and helpers find it.
//!
//! The step borrows from the caller's stack, while a helper may turn up at any time, even after the
//! call. So helpers hold on to the board, and reach the step only by taking one of its seats. When
//! the tasks run out, the free seats are withdrawn, and the caller waits for those that are taken.
//!
//! The workspace's `tests/protocol.rs` checks this file and `step.rs` with loom.

use super::step::Step;
use super::sync::{AtomicPtr, AtomicUsize, Condvar, Mutex, poll};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::PoisonError;

/// One free seat, in the upper half of [`Board::seats`].
const FREE: usize = 1 << (usize::BITS / 2);
/// The lower half, which counts the seats that are taken. No rayon pool has more threads.
const TAKEN: usize = FREE - 1;

#[derive(Default)]
pub struct Board {
    /// Both counts are in one word, so that no seat can be taken once the caller has seen zero.
    seats: AtomicUsize,
    /// Dangles unless a seat is free or taken.
    step: AtomicPtr<Step<'static>>,
    is_caller_asleep: Mutex<bool>,
    all_left: Condvar,
}

impl Board {
    /// Calls `task` for each index below `tasks`, here and on at most `helpers` other threads, of
    /// which none need come. Before each task that it runs itself, it calls `ask_for_help`.
    ///
    /// # Safety
    /// No other `run` is in progress on this board, and `helpers` is from 1 to [`TAKEN`].
    pub unsafe fn run(
        &self,
        tasks: usize,
        helpers: usize,
        task: &(dyn Fn(usize) + Sync),
        ask_for_help: impl Fn(),
    ) {
        let step = Step::new(tasks, helpers, task);
        self.step.store((&raw const step).cast_mut().cast(), Relaxed);
        self.seats.store(helpers * FREE, Release);
        // This catches any panic, so the step outlives the wait below.
        step.work_as_caller(ask_for_help);
        self.withdraw_free_seats();
        self.wait_for_helpers();
        step.finish();
    }

    pub fn has_free_seat(&self) -> bool {
        self.seats.load(Relaxed) >= FREE
    }

    /// Works on the posted step, if there is one with a free seat. Tells whether there was.
    pub fn help(&self, rank: usize) -> bool {
        let take_seat = |seats: usize| Some(seats.checked_sub(FREE)? + 1);
        if self.seats.fetch_update(Acquire, Relaxed, take_seat).is_err() {
            return false;
        }
        // SAFETY: the step was posted before its seats, and `run` keeps it while one is taken.
        unsafe { &*self.step.load(Relaxed) }.work_as_helper(rank);
        self.withdraw_free_seats();
        let is_last = self.seats.fetch_sub(1, Release) == 1;
        if is_last && *self.is_caller_asleep.lock().unwrap_or_else(PoisonError::into_inner) {
            self.all_left.notify_one();
        }
        true
    }

    fn withdraw_free_seats(&self) {
        self.seats.fetch_and(TAKEN, Relaxed);
    }

    fn wait_for_helpers(&self) {
        let have_left = || self.seats.load(Acquire) == 0;
        if poll(have_left) {
            return;
        }
        let mut is_asleep = self.is_caller_asleep.lock().unwrap_or_else(PoisonError::into_inner);
        *is_asleep = true;
        while !have_left() {
            is_asleep = self.all_left.wait(is_asleep).unwrap_or_else(PoisonError::into_inner);
        }
        *is_asleep = false;
    }
}

//! The scheduler's board and step under loom, which tries the interleavings of their threads and
//! the values that the memory model lets each load see.

extern crate alloc;

#[expect(dead_code, reason = "`has_free_seat` is a hint, on which the protocol does not rest")]
#[path = "../modpoly/src/threads/board.rs"]
mod board;
#[path = "../modpoly/src/threads/step.rs"]
mod step;

mod sync {
    pub use loom::sync::atomic::{AtomicPtr, AtomicUsize};
    pub use loom::sync::{Condvar, Mutex};

    /// One look, so that both the quick way and the sleep are explored.
    pub fn poll(is_ready: impl Fn() -> bool) -> bool {
        is_ready()
    }
}

use board::Board;
use loom::cell::UnsafeCell;
use loom::thread;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// How often a task has run. Loom fails the test at any two accesses that are not ordered.
#[derive(Default)]
struct Count(UnsafeCell<usize>);

// SAFETY: loom runs one thread at a time, and reports a race before the access is made.
unsafe impl Sync for Count {}

impl Count {
    /// Adds to the count, and returns it. Adding 0 is a write too, and so races with any task.
    fn add(&self, amount: usize) -> usize {
        self.0.with_mut(|count| {
            // SAFETY: loom has checked that this access is the only one.
            let count = unsafe { &mut *count };
            *count += amount;
            *count
        })
    }
}

/// Explores `caller` beside helpers that each look at the board so many times, at any moments.
fn explore(preemptions: usize, looks: &'static [usize], caller: fn(&Board)) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(preemptions);
    model.check(move || {
        let board = Arc::new(Board::default());
        let helpers = Vec::from_iter(looks.iter().enumerate().map(|(rank, &looks)| {
            let board = Arc::clone(&board);
            thread::spawn(move || (0..looks).for_each(|_| _ = board.help(rank)))
        }));
        caller(&board);
        helpers.into_iter().for_each(|helper| helper.join().unwrap());
    });
}

fn run(board: &Board, tasks: usize, seats: usize, task: impl Fn(usize) + Sync) {
    // SAFETY: each model has one caller, and one or two seats.
    unsafe { board.run(tasks, seats, &task, || ()) }
}

/// Runs steps, each of which must be complete and visible when it returns.
fn assert_steps_complete(board: &Board, steps: usize, tasks: usize, seats: usize) {
    let counts = Vec::from_iter((0..tasks).map(|_| Count::default()));
    for step in 1..=steps {
        run(board, tasks, seats, |index| assert_eq!(counts[index].add(1), step));
        assert!(counts.iter().all(|count| count.add(0) == step));
    }
}

#[test]
fn the_caller_finishes_alone() {
    explore(0, &[], |board| assert_steps_complete(board, 2, 5, 2));
}

#[test]
fn a_helper_may_come_at_any_moment_of_two_steps() {
    explore(3, &[2], |board| assert_steps_complete(board, 2, 3, 1));
}

#[test]
fn two_helpers_share_a_step() {
    explore(2, &[1, 1], |board| assert_steps_complete(board, 1, 3, 2));
}

#[test]
fn one_seat_admits_one_helper() {
    explore(2, &[1, 1], |board| {
        let (caller, by_helpers) = (thread::current().id(), Count::default());
        // Two helpers in the step would race on the count.
        run(board, 3, 1, |_| _ = (thread::current().id() != caller).then(|| by_helpers.add(1)));
        assert!(by_helpers.add(0) <= 3);
    });
}

#[test]
fn a_panic_reaches_the_caller_after_the_helper_has_left() {
    static HAS_PANICKED: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];

    explore(3, &[2], |board| {
        let (caller, counts) = (thread::current().id(), <[Count; 3]>::default());
        let task = |index: usize| {
            counts[index].add(1);
            if index > 0 {
                HAS_PANICKED[usize::from(thread::current().id() == caller)].store(true, Relaxed);
                // Unlike `panic!`, this prints nothing.
                resume_unwind(Box::new("fault"));
            }
        };
        let panic = catch_unwind(AssertUnwindSafe(|| run(board, 3, 1, task))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"fault"));
        assert!(counts.iter().all(|count| count.add(0) <= 1));
        assert_steps_complete(board, 1, 2, 1);
    });
    assert!(HAS_PANICKED.iter().all(|side| side.load(Relaxed)), "a side never panicked");
}

//! The scheduler on real pools. The tests take turns, because there is one global pool.

use super::pool::{self, SIZE_TO_START as POOL_SIZE};
use super::{ThreadLimit, Threads};
use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use core::time::Duration;
use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

fn with_threads(limit: usize, work: impl Fn(Threads)) {
    work(Threads::new(limit, true));
}

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    // On a busy machine, the first callers go on before the pool has started.
    let has_started = |_| {
        thread::sleep(Duration::from_millis(1));
        pool::size() == POOL_SIZE
    };
    assert!((0..60_000).any(has_started), "the global pool never started");

    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each step must find the last one complete.
fn assert_steps_run_in_order(limit: ThreadLimit, len: usize) {
    let counts: Vec<_> = (0..len).map(|_| AtomicUsize::new(0)).collect();
    with_threads(limit, |threads| {
        for step in 0..4 {
            threads.share(len, 1, |part| {
                part.for_each(|index| assert_eq!(counts[index].fetch_add(1, SeqCst), step))
            });
            assert!(counts.iter().all(|count| count.load(SeqCst) == step + 1));
        }
    });
}

/// Holds each thread until so many have come.
struct Meeting {
    missing: Mutex<usize>,
    arrival: Condvar,
}

impl Meeting {
    fn of(count: usize) -> Self {
        Self { missing: Mutex::new(count), arrival: Condvar::new() }
    }

    /// Tells whether all came. A helper may leave just as a step begins, and is replaced only when
    /// the caller starts its next task. So a meeting can fail, and the call is then made again.
    fn attend(&self) -> bool {
        let mut missing = self.missing.lock().unwrap();
        *missing -= 1;
        self.arrival.notify_all();
        let patience = Duration::from_millis(200);
        let (mut missing, wait) =
            self.arrival.wait_timeout_while(missing, patience, |missing| *missing > 0).unwrap();
        *missing += usize::from(wait.timed_out());
        !wait.timed_out()
    }

    /// Repeats `call` until `count` threads are at its meeting at once.
    fn hold(count: usize, call: impl Fn(&Self)) {
        let all_met = |_| {
            let meeting = Self::of(count);
            call(&meeting);
            meeting.missing.into_inner().unwrap() == 0
        };
        assert!((0..50).any(all_met), "{count} threads never met");
    }

    /// A step of `count` tasks that all attend, and that call `task` if the meeting takes place.
    fn step(&self, limit: ThreadLimit, count: usize, task: impl Fn(usize) + Sync) {
        with_threads(limit, |threads| {
            threads.for_each(count, &|index| _ = self.attend().then(|| task(index)))
        });
    }
}

fn with_all_at_work(count: usize, task: impl Fn() + Sync) {
    Meeting::hold(count, |meeting| meeting.step(count, count, |_| task()));
}

fn own_pool(size: usize) -> rayon_core::ThreadPool {
    let builder = rayon_core::ThreadPoolBuilder::new().num_threads(size);
    builder.thread_name(|_| "own".into()).build().unwrap()
}

#[test]
fn every_task_runs_once_while_callers_compete() {
    let _turn = turn();
    thread::scope(|scope| {
        for limit in [0, 2, 3] {
            scope.spawn(move || (1..200).for_each(|len| assert_steps_run_in_order(limit, len)));
        }
    });
}

#[test]
fn the_caller_works_beside_as_many_threads_of_the_pool_as_it_asks_for() {
    let _turn = turn();
    for count in [POOL_SIZE, 2, 4, 4, POOL_SIZE] {
        let helpers = AtomicUsize::new(0);
        with_all_at_work(count, || {
            helpers.fetch_add(rayon_core::current_thread_index().is_some().into(), SeqCst);
        });
        assert_eq!(helpers.into_inner(), count - 1);
    }
}

#[test]
fn a_busy_pool_does_not_stall_a_call() {
    let _turn = turn();
    let meeting = Arc::new(Barrier::new(POOL_SIZE + 1));
    let in_pool = Arc::clone(&meeting);
    rayon_core::spawn_broadcast(move |_| {
        in_pool.wait();
        in_pool.wait();
    });
    meeting.wait();
    assert_steps_run_in_order(0, 100);
    meeting.wait();
}

#[test]
fn calls_without_a_pause_let_every_thread_of_the_pool_do_other_jobs() {
    let _turn = turn();
    let is_done = AtomicBool::new(false);
    with_all_at_work(POOL_SIZE, || ());
    thread::scope(|scope| {
        scope.spawn(|| is_done.store(rayon_core::broadcast(|_| ()).len() == POOL_SIZE, SeqCst));
        while !is_done.load(SeqCst) {
            assert_steps_run_in_order(0, 100);
        }
    });
}

#[test]
fn a_panic_on_either_side_reaches_the_caller_and_leaves_the_pool_whole() {
    let _turn = turn();
    for is_in_pool in [true, false, true] {
        let task = || assert!(rayon_core::current_thread_index().is_some() != is_in_pool, "fault");
        let panic = std::panic::catch_unwind(|| with_all_at_work(3, task)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"fault"));
    }
}

#[test]
fn the_items_of_a_short_batch_may_use_the_pool() {
    let _turn = turn();
    for len in 1..2 * POOL_SIZE {
        let mut limits = vec![None; len];
        Threads::for_batch(0, true, &mut limits, |_, piece, limit| {
            assert_steps_run_in_order(limit, 100);
            piece.fill(Some(limit));
        });
        assert_eq!(limits, vec![Some(usize::from(len >= POOL_SIZE)); len]);
    }
}

#[test]
fn each_item_of_a_short_batch_gets_help() {
    let _turn = turn();
    for limit in [0, 4] {
        Meeting::hold(4, |meeting| {
            Threads::for_batch(limit, true, &mut [(); 2], |_, _, limit| {
                meeting.step(limit, 2, |_| ())
            })
        });
    }
}

#[test]
fn several_callers_each_get_help() {
    let _turn = turn();
    Meeting::hold(6, |meeting| {
        thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(|| meeting.step(2, 2, |_| ()))))
    });
}

#[test]
fn helpers_come_from_the_pool_that_the_caller_is_in() {
    own_pool(3)
        .install(|| with_all_at_work(3, || assert_eq!(thread::current().name(), Some("own"))));
}

#[test]
fn calls_inside_a_pool_let_in_jobs_from_outside() {
    let (pool, is_done) = (own_pool(2), AtomicBool::new(false));
    pool.in_place_scope(|scope| {
        let (has_begun, beginning) = std::sync::mpsc::channel();
        let is_done = &is_done;
        scope.spawn(move |_| {
            with_all_at_work(2, || ());
            has_begun.send(()).unwrap();
            while !is_done.load(SeqCst) {
                assert_steps_run_in_order(0, 100);
            }
        });
        beginning.recv().unwrap();
        pool.install(|| is_done.store(true, SeqCst));
    });
}

#[test]
fn a_limit_holds_while_more_helpers_are_about() {
    let _turn = turn();
    let (at_work, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let step = |limit| {
        with_threads(limit, |threads| {
            threads.for_each(20, &|_| {
                most.fetch_max(at_work.fetch_add(1, SeqCst) + 1, SeqCst);
                thread::sleep(Duration::from_micros(100));
                at_work.fetch_sub(1, SeqCst);
            })
        })
    };
    for limit in [2, 3, 4].repeat(5) {
        with_all_at_work(POOL_SIZE, || ());
        step(limit);
        assert!(most.swap(0, SeqCst) <= limit);
        Threads::for_batch(limit, true, &mut [(); 2], |_, _, limit| step(limit));
        assert!(most.swap(0, SeqCst) <= limit);
    }
}

#[test]
fn each_thread_of_a_pool_begins_every_step_with_the_same_task() {
    own_pool(4).install(|| {
        let owners = [const { OnceLock::new() }; 4];
        let check = |index: usize| {
            let this = thread::current().id();
            assert_eq!(*owners[index].get_or_init(|| this), this);
        };
        (0..10).for_each(|_| Meeting::hold(4, |meeting| meeting.step(0, 4, check)));
    });
}

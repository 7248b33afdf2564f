//! Calls from outside the pool. The tests take turns, because there is one global pool and one crew.

use super::{ThreadLimit, Threads};
use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use core::time::Duration;
use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread;

const POOL_SIZE: usize = 5;

fn turn() -> MutexGuard<'static, ()> {
    static POOL: Once = Once::new();
    static TURN: Mutex<()> = Mutex::new(());
    POOL.call_once(|| {
        rayon_core::ThreadPoolBuilder::new().num_threads(POOL_SIZE).build_global().unwrap()
    });
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each step must find the last one complete.
fn assert_steps_run_in_order(limit: ThreadLimit, len: usize) {
    let counts: Vec<_> = (0..len).map(|_| AtomicUsize::new(0)).collect();
    Threads::run(limit, true, |threads| {
        for step in 0..4 {
            threads.share(len, 1, |part| {
                part.for_each(|index| assert_eq!(counts[index].fetch_add(1, SeqCst), step))
            });
            assert!(counts.iter().all(|count| count.load(SeqCst) == step + 1));
        }
    });
}

/// A step in which so many threads are at work at once. A shift may end at any time, so tasks
/// cannot wait for each other without end: they give up, and the call is made again.
fn with_all_at_work(count: usize, task: impl Fn() + Sync) {
    let all_met = |_| {
        let (arrived, gave_up) = (Mutex::new(0), AtomicBool::new(false));
        let arrival = Condvar::new();
        let meet = |_| {
            *arrived.lock().unwrap() += 1;
            arrival.notify_all();
            let patience = Duration::from_millis(200);
            let (mut arrived, wait) = arrival
                .wait_timeout_while(arrived.lock().unwrap(), patience, |n| *n < count)
                .unwrap();
            if wait.timed_out() {
                *arrived -= 1;
                return gave_up.store(true, SeqCst);
            }
            drop(arrived);
            task()
        };
        Threads::run(count, true, |threads| threads.share(count, 1, meet));
        !gave_up.into_inner()
    };
    assert!((0..50).any(all_met), "{count} threads never met");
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
fn a_panic_on_either_side_reaches_the_caller_and_leaves_the_crew_whole() {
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

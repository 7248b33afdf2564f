//! Products in the child of a `fork`, which has a copy of each pool but none of its threads.

use crate::TIME_LIMIT;
use crate::product::Product;
use rayon::ThreadPoolBuilder;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

cases! {
    batches_after_a_fork,
    two_callers_after_a_fork,
    a_new_pool_after_a_fork,
    a_first_product_after_a_fork_of_the_users_pool,
    a_fork_while_the_global_pool_starts,
    forks_while_another_thread_multiplies,
    forks_from_a_thread_of_a_pool,
}

fn in_child(work: impl FnOnce()) {
    // SAFETY: the child does the work and exits, and `status` is valid for a write.
    unsafe {
        let child = libc::fork();
        assert!(child >= 0, "cannot fork");
        if child == 0 {
            // A child that hangs must not outlive its case.
            libc::alarm(TIME_LIMIT.as_secs() as u32 / 2);
            libc::_exit(catch_unwind(AssertUnwindSafe(work)).is_err().into());
        }
        let mut status = 0;
        assert_eq!(libc::waitpid(child, &mut status, 0), child);
        assert!(!libc::WIFSIGNALED(status), "the child hung or crashed");
        assert_eq!(libc::WEXITSTATUS(status), 0);
    }
}

fn batches_after_a_fork() {
    let product = Product::large();
    product.check();
    in_child(|| [2, 5].into_iter().for_each(|len| product.check_batch(len)));
}

fn two_callers_after_a_fork() {
    let (product, start) = (Product::large(), Barrier::new(2));
    product.check();
    let caller = || {
        start.wait();
        (0..3).for_each(|_| product.check());
    };
    in_child(|| thread::scope(|scope| (0..2).for_each(|_| _ = scope.spawn(caller))));
}

/// The remedy that the manual gives.
fn a_new_pool_after_a_fork() {
    let product = Product::medium();
    product.check();
    in_child(|| ThreadPoolBuilder::new().build().unwrap().install(|| product.check_batch(2)));
}

fn a_first_product_after_a_fork_of_the_users_pool() {
    let product = Product::medium();
    rayon::broadcast(|_| ());
    in_child(|| product.check_batch(2));
}

/// The child inherits rayon's `Once` in the midst of its run, where it stays for ever.
fn a_fork_while_the_global_pool_starts() {
    let (product, meeting) = (Product::medium(), Barrier::new(2));
    let start_slowly = |worker: rayon::ThreadBuilder| {
        meeting.wait();
        meeting.wait();
        thread::Builder::new().spawn(|| worker.run()).map(drop)
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            ThreadPoolBuilder::new().num_threads(1).spawn_handler(start_slowly).build_global()
        });
        meeting.wait();
        let outcome = catch_unwind(AssertUnwindSafe(|| in_child(|| product.check_batch(2))));
        meeting.wait();
        assert!(outcome.is_ok());
    });
}

/// Forks again and again, while `disturb` runs in a loop on another thread.
fn fork_beside(disturb: impl Fn() + Sync, in_each_child: impl Fn()) {
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                disturb();
            }
        });
        let forks = || (0..20).for_each(|_| in_child(&in_each_child));
        let outcome = catch_unwind(AssertUnwindSafe(forks));
        is_done.store(true, Relaxed);
        assert!(outcome.is_ok());
    });
}

fn forks_while_another_thread_multiplies() {
    let product = Product::medium();
    fork_beside(|| product.check(), || product.check());
}

fn forks_from_a_thread_of_a_pool() {
    let (product, pool) = (Product::medium(), ThreadPoolBuilder::new().build().unwrap());
    // Threads that keep waking and falling asleep often hold the pool's locks.
    let forks = || fork_beside(|| pool.install(|| ()), || product.check());
    pool.install(|| {
        forks();
        product.check();
        forks();
    });
}

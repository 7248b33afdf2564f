//! What the scheduler allocates, counted over all threads.

use crate::product::Product;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

cases! {
    mul_into_allocates_only_small_requests,
    requests_do_not_pile_up_in_a_busy_pool,
    short_lived_callers_do_not_fill_a_busy_pool,
}

static CALLS: AtomicUsize = AtomicUsize::new(0);
static LARGEST: AtomicUsize = AtomicUsize::new(0);
static LIVE_BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it only counts, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.fetch_add(1, Relaxed);
        LARGEST.fetch_max(layout.size(), Relaxed);
        LIVE_BYTES.fetch_add(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

/// Does the work while every thread of the global pool is held in a job.
fn with_busy_pool(product: &Product, work: impl FnOnce()) {
    static MEETING: Barrier = Barrier::new(5);
    product.check();
    rayon::spawn_broadcast(|_| (0..2).for_each(|_| _ = MEETING.wait()));
    MEETING.wait();
    work();
    MEETING.wait();
}

fn mul_into_allocates_only_small_requests() {
    let product = Product::medium();
    let mut buffers = product.buffers();
    product.check_into(&mut buffers);
    // Each thread of the pool allocates as it starts.
    rayon::broadcast(|_| ());
    LARGEST.store(0, Relaxed);
    (0..20).for_each(|_| product.check_into(&mut buffers));
    // The largest is a block of rayon's queue. That there is any shows that help was asked for.
    assert!((1..=4096).contains(&LARGEST.load(Relaxed)), "{LARGEST:?} bytes");
}

fn requests_do_not_pile_up_in_a_busy_pool() {
    let product = Product::medium();
    let mut buffers = product.buffers();
    with_busy_pool(&product, || {
        product.check_into(&mut buffers);
        CALLS.store(0, Relaxed);
        (0..20).for_each(|_| product.check_into(&mut buffers));
        assert_eq!(CALLS.load(Relaxed), 0);
    });
}

fn short_lived_callers_do_not_fill_a_busy_pool() {
    let product = Product::medium();
    let live_after = |callers| {
        for _ in 0..callers {
            thread::scope(|scope| scope.spawn(|| product.check()).join().unwrap());
        }
        LIVE_BYTES.load(Relaxed)
    };
    // Each asks for three helpers, so a hundred are past the bound on requests.
    with_busy_pool(&product, || assert_eq!(live_after(100), live_after(20)));
}

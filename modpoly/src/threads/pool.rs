//! Finds out whether the caller has a rayon pool that is safe to ask for help.
//!
//! Rayon panics if its global pool cannot start. And `fork` copies a pool without its threads, but
//! with any lock that they held, so that in the child even a `spawn` can block for ever. Hence a
//! caller touches a pool only when it knows that the pool's threads live in this process.

use core::cell::Cell;
use core::error::Error;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use core::time::Duration;
use std::thread;
use std::time::Instant;

/// How long the first callers give the global pool to start, before they go on alone.
const TIME_TO_START: Duration = Duration::from_millis(100);
/// How long they give one that was there already to show that it lives. It may just be busy.
const TIME_TO_ANSWER: Duration = Duration::from_millis(2);

/// The size that we ask for; 0 leaves it to rayon. Unit tests need a known one, whichever runs first.
pub const SIZE_TO_START: usize = if cfg!(test) { 5 } else { 0 };

const NO_PROCESS: u32 = 0;

/// The process that set out to start the global pool. To its descendants the pool is lost.
static GLOBAL_OWNER: AtomicU32 = AtomicU32::new(NO_PROCESS);
/// The size of the global pool, from the moment that it is known to live in that process.
static GLOBAL_SIZE: AtomicUsize = AtomicUsize::new(1);
static IS_WAIT_OVER: AtomicBool = AtomicBool::new(false);

/// The size of the pool that the caller is in, or else of the global one; 1 if it is of no use.
pub fn size() -> usize {
    // Bare WebAssembly has no clock for the time slices.
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return 1;
    }
    let process = if cfg!(unix) { std::process::id() } else { 1 };
    match rayon_core::current_thread_index() {
        None => global_size(process),
        Some(_) if has_lost_its_pool(process) => 1,
        Some(_) => rayon_core::current_num_threads(),
    }
}

fn global_size(process: u32) -> usize {
    let is_owner = || GLOBAL_OWNER.load(Relaxed) == process;
    // The risky part is left to a short-lived thread, which may block or fail at no cost.
    if GLOBAL_OWNER.compare_exchange(NO_PROCESS, process, Relaxed, Relaxed).is_ok()
        && thread::Builder::new().name("modpoly".into()).spawn(start_global).is_err()
    {
        // Rayon is untouched, so a later call can try again.
        GLOBAL_OWNER.store(NO_PROCESS, Relaxed);
    }
    let is_settled = || IS_WAIT_OVER.load(Acquire) || !is_owner();
    if !is_settled() && !sleep_until(is_settled, TIME_TO_START) {
        IS_WAIT_OVER.store(true, Release);
    }
    if is_owner() { GLOBAL_SIZE.load(Relaxed) } else { 1 }
}

fn start_global() {
    let publish_size = || GLOBAL_SIZE.store(rayon_core::current_num_threads(), Relaxed);
    match rayon_core::ThreadPoolBuilder::new().num_threads(SIZE_TO_START).build_global() {
        Ok(()) => publish_size(),
        // The system refused a thread.
        Err(error) if error.source().is_some() => {}
        // Someone else came first, perhaps before a `fork`. A job that runs is the proof of life.
        Err(_) => {
            rayon_core::spawn(publish_size);
            sleep_until(|| GLOBAL_SIZE.load(Relaxed) > 1, TIME_TO_ANSWER);
        }
    }
    IS_WAIT_OVER.store(true, Release);
}

/// Tells whether `is_ready` came true in time.
fn sleep_until(is_ready: impl Fn() -> bool, limit: Duration) -> bool {
    let start = Instant::now();
    while !is_ready() && start.elapsed() < limit {
        thread::sleep(Duration::from_micros(20));
    }
    is_ready()
}

/// Whether this thread of a pool called `fork`, and is now all that the child has of that pool.
fn has_lost_its_pool(process: u32) -> bool {
    std::thread_local! {
        /// The process in which this thread began, once that has been looked up.
        static HOME: Cell<Option<u32>> = const { Cell::new(None) };
    }
    let home = HOME.get().unwrap_or_else(|| if began_by_fork() { NO_PROCESS } else { process });
    HOME.set(Some(home));
    home != process
}

/// Linux gives the first thread of a process the id of the process. If that thread is in a pool
/// and is not `main`, it came from a `fork`. Other systems do not tell.
fn began_by_fork() -> bool {
    cfg!(any(target_os = "linux", target_os = "android"))
        && thread::current().name() != Some("main")
        // The link reads `<process>/task/<thread>`.
        && std::fs::read_link("/proc/thread-self")
            .is_ok_and(|ids| ids.iter().next() == ids.file_name())
}

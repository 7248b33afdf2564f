//! Lets a caller outside the pool do its own work, with threads of the global pool as helpers.
//!
//! Rayon puts such a caller to sleep, or allocates. Waking the pool and being woken can cost more
//! than threads save, and a busy pool stalls the call. So the caller, the *lead*, posts each step
//! and starts on it at once; it waits only for tasks that a helper has begun. One resident thread,
//! the *recruiter*, sleeps in rayon in its place while the helpers serve a *shift*.

use super::pool::join_all;
use alloc::boxed::Box;
use core::any::Any;
use core::mem::replace;
use core::panic::AssertUnwindSafe;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicUsize};
use core::time::Duration;
use std::sync::{Mutex, OnceLock, PoisonError, RwLock};
use std::thread::{self, Thread};
use std::time::Instant;

/// How long helpers stay after a call, for the next one. About what it takes to wake them.
const LINGER: Duration = Duration::from_micros(200);
/// After this long, a shift ends with the call, so that the pool's other jobs get their turn.
const SHIFT: Duration = Duration::from_millis(20);
/// How long the lead polls for the last tasks of a step before it gives up its core.
const PATIENCE: Duration = Duration::from_micros(500);

// These three only say when to look. The lock on `STEP` orders all accesses to the data.
/// How many helpers the call in progress wants; 0 between calls.
static WANTED: AtomicUsize = AtomicUsize::new(0);
static CALLS_ENDED: AtomicUsize = AtomicUsize::new(0);
static STEPS_POSTED: AtomicUsize = AtomicUsize::new(0);
/// Helpers hold a read lock for as long as they use the step.
static STEP: RwLock<Option<&'static Step<'static>>> = RwLock::new(None);

/// The right to call [`for_each`]. One thread has it at a time.
pub struct Lead(());

impl Lead {
    /// Calls for at least one helper. Fails if another call leads, or no recruiter could start.
    pub fn take(helpers: usize) -> Option<Self> {
        static RECRUITER: OnceLock<Option<Thread>> = OnceLock::new();
        let recruiter = RECRUITER.get_or_init(|| {
            let builder = thread::Builder::new().name("modpoly".into());
            builder.spawn(recruit).ok().map(|handle| handle.thread().clone())
        });
        let recruiter = recruiter.as_ref()?;
        WANTED.compare_exchange(0, helpers, Acquire, Relaxed).ok()?;
        recruiter.unpark();
        Some(Self(()))
    }
}

impl Drop for Lead {
    fn drop(&mut self) {
        CALLS_ENDED.fetch_add(1, Relaxed);
        WANTED.store(0, Release);
    }
}

struct Step<'a> {
    task: &'a (dyn Fn(usize) + Sync),
    tasks: usize,
    begun: AtomicUsize,
    begun_by_helpers: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Step<'_> {
    /// Runs the tasks that `next` names until all are begun. The lead goes up from the first and
    /// the helpers down from the last, so that from step to step each finds its data in its cache.
    fn work(&self, mut next: impl FnMut() -> usize) {
        let tasks = || {
            while self.begun.fetch_add(1, Relaxed) < self.tasks {
                (self.task)(next());
            }
        };
        if let Err(panic) = std::panic::catch_unwind(AssertUnwindSafe(tasks)) {
            *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
        }
    }
}

/// Calls `task` for each index below `tasks`. The caller has the [`Lead`], and `task` does not use
/// the pool: there it could come to run a helper, which waits for the end of the call.
pub fn for_each(tasks: usize, task: &(dyn Fn(usize) + Sync)) {
    let (begun, begun_by_helpers, panic) = Default::default();
    let step = Step { task, tasks, begun, begun_by_helpers, panic };
    {
        let _withdrawal = Withdrawal;
        // SAFETY: helpers reach the step only under a read lock, and at any exit from this block
        // it is withdrawn under the write lock.
        post(Some(unsafe { core::mem::transmute::<&Step<'_>, &'static Step<'static>>(&step) }));
        STEPS_POSTED.fetch_add(1, Release);
        let mut own = 0..;
        step.work(|| own.next().expect("the range has no end"));
    }
    if let Some(panic) = step.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
        std::panic::resume_unwind(panic);
    }
}

struct Withdrawal;

impl Drop for Withdrawal {
    fn drop(&mut self) {
        post(None);
    }
}

/// Replaces the step, once no helper uses it.
fn post(step: Option<&'static Step<'static>>) {
    let start = Instant::now();
    let mut slot = loop {
        match STEP.try_write() {
            Ok(slot) => break slot,
            Err(_) if start.elapsed() < PATIENCE => thread::yield_now(),
            Err(_) => break STEP.write().unwrap_or_else(PoisonError::into_inner),
        }
    };
    *slot = step;
}

fn recruit() {
    loop {
        thread::park();
        let helpers = WANTED.load(Relaxed);
        if helpers > 0 {
            // Helpers leave together, since none is replaced before the last has left.
            let (start, is_over) = (Instant::now(), AtomicBool::new(false));
            rayon_core::scope(|_| join_all(0..helpers, &|_| help(helpers, start, &is_over)));
        }
    }
}

/// Serves a shift of so many helpers.
fn help(helpers: usize, start: Instant, is_over: &AtomicBool) {
    let (mut calls_ended, mut last_busy, mut last_step) =
        (CALLS_ENDED.load(Relaxed), Instant::now(), None);
    while !is_over.load(Relaxed) {
        let (wanted, now) = (WANTED.load(Relaxed), Instant::now());
        let has_call_ended = replace(&mut calls_ended, CALLS_ENDED.load(Relaxed)) != calls_ended;
        let is_needed = if wanted == 0 { now - last_busy < LINGER } else { wanted == helpers };
        if !is_needed || (has_call_ended && now - start > SHIFT) {
            return is_over.store(true, Relaxed);
        }
        let posted = Some(STEPS_POSTED.load(Acquire));
        if replace(&mut last_step, posted) == posted {
            thread::yield_now();
        } else if let Ok(slot) = STEP.try_read()
            && let Some(step) = *slot
        {
            step.work(|| step.tasks - 1 - step.begun_by_helpers.fetch_add(1, Relaxed));
        }
        if wanted > 0 {
            last_busy = Instant::now();
        }
    }
}

//! What the board and the step synchronise with. The workspace's `tests/protocol.rs` puts loom's in their place.

use core::time::Duration;
use std::time::Instant;

pub use core::sync::atomic::{AtomicPtr, AtomicUsize};
pub use std::sync::{Condvar, Mutex};

/// A few times what it costs to put a thread to sleep and wake it again.
const POLLING: Duration = Duration::from_micros(200);

/// Waits a short while for `is_ready`, without sleeping. Tells whether it came true.
pub fn poll(is_ready: impl Fn() -> bool) -> bool {
    let mut start = None;
    while !is_ready() {
        if start.get_or_insert_with(Instant::now).elapsed() > POLLING {
            return false;
        }
        // The thread that is awaited may need this very core.
        std::thread::yield_now();
    }
    true
}

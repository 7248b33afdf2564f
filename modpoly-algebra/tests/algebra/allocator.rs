//! An allocator that counts what this thread holds, and can refuse.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a call may take, and what it took. All are bytes.
#[derive(Clone, Copy, Debug)]
pub struct Account {
    /// The largest request that succeeds.
    pub largest: usize,
    /// The most that may be held.
    pub budget: isize,
    /// The most that was held, apart from probes. A *probe* is a large block that is given back unused,
    /// before any other is taken.
    pub peak: isize,
    /// The most that was held with a probe.
    pub probed: isize,
    /// All large blocks that were used.
    pub used: usize,
    held: isize,
    /// The address of the latest block, and the peak before it.
    latest: (usize, isize),
}

pub const UNLIMITED: Account = Account {
    largest: usize::MAX,
    budget: isize::MAX,
    peak: 0,
    probed: 0,
    used: 0,
    held: 0,
    latest: (0, 0),
};

impl Account {
    pub fn with_largest(largest: usize) -> Self {
        Self { largest, ..UNLIMITED }
    }

    pub fn with_budget(budget: isize) -> Self {
        Self { budget, ..UNLIMITED }
    }

    /// The result of the call, and the account after it.
    pub fn run<T>(self, call: impl FnOnce() -> T) -> (T, Self) {
        ACCOUNT.set(self);
        (call(), ACCOUNT.replace(UNLIMITED))
    }
}

thread_local! {
    static ACCOUNT: Cell<Account> = const { Cell::new(UNLIMITED) };
}

/// A block of so many bytes gets the mark a quarter of the way in, which shows later whether it was used.
const LARGE: usize = 1 << 18;
const MARK: [u8; 8] = *b"unused..";

struct Counting;

// SAFETY: each request goes to the system's allocator, or fails.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (mut account, size) = (ACCOUNT.get(), layout.size());
        account.held = account.held.saturating_add(size as isize);
        if size > account.largest || account.held > account.budget {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise.
        let pointer = unsafe { System.alloc(layout) };
        if size >= LARGE && !pointer.is_null() {
            // SAFETY: the mark lies within the block.
            unsafe { pointer.add(size / 4).cast::<[u8; 8]>().write(MARK) };
        }
        account.latest = (pointer.addr(), account.peak);
        ACCOUNT.set(Account { peak: account.peak.max(account.held), ..account });
        pointer
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (mut account, size) = (ACCOUNT.get(), layout.size());
        if size >= LARGE {
            // SAFETY: that place of a large block holds the mark, or what was written over it.
            if unsafe { pointer.add(size / 4).cast::<[u8; 8]>().read() } != MARK {
                account.used = account.used.saturating_add(size);
            } else if account.latest.0 == pointer.addr() {
                (account.probed, account.peak) =
                    (account.probed.max(account.held), account.latest.1);
            }
        }
        ACCOUNT.set(Account { held: account.held - size as isize, latest: (0, 0), ..account });
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

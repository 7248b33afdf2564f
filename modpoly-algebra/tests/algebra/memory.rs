//! Memory grows as the length, or as `n log n` for the trees, and a lack of it is an error.

use modpoly_algebra::{Error, PolyRing};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// The bytes that this thread has taken and not given back, and the most so far.
    static HELD: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
    /// The largest request that succeeds.
    static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Counting;

fn count(bytes: isize) {
    let [held, peak] = HELD.get();
    HELD.set([held + bytes, peak.max(held + bytes)]);
}

// SAFETY: each request goes to the system's allocator, or fails.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LIMIT.get() {
            return std::ptr::null_mut();
        }
        count(layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A call on a ring, with a series that starts with 1 and has no two coefficients alike.
type Call = fn(&PolyRing<u32>, &[u32]) -> Result<Vec<u32>, Error>;

const LINEAR: [Call; 10] = [
    |r, f| r.inv_series(f, f.len()),
    |r, f| r.log_series(f, f.len()),
    |r, f| r.exp_series(&[0, 1, 2], f.len()),
    |r, f| r.pow_series(f, u64::MAX, f.len()),
    |r, f| r.sqrt_series(f, f.len()).map(Option::unwrap),
    |r, f| r.div_rem(f, &f[..f.len() / 2]).map(|(quotient, _)| quotient),
    |r, f| r.modulo(f)?.mul(f, &f[1..]),
    |r, f| r.taylor_shift(f, 3),
    |r, f| r.from_roots(f),
    |r, f| r.product(&[f, &f[1..], &f[..9]]),
];

const TREES: [Call; 2] = [|r, f| r.evaluate(f, f), |r, f| r.interpolate(f, f)];

/// With the tables of a new ring, in words for each coefficient.
fn peak(call: Call, n: u32) -> f64 {
    let (r, f) = (PolyRing::new(998_244_353).unwrap(), Vec::from_iter(1..=n));
    HELD.set([0; 2]);
    call(&r, &f).unwrap();
    HELD.get()[1] as f64 / f64::from(4 * n)
}

#[test]
fn memory_follows_the_length() {
    for log in [11, 15] {
        for (index, call) in LINEAR.into_iter().enumerate() {
            let words = peak(call, 1 << log);
            assert!((1.0..32.0).contains(&words), "call {index} takes {words} n words at 2^{log}");
        }
        for call in TREES {
            let words = peak(call, 1 << log);
            assert!(words < 6.0 * f64::from(log), "a tree takes {words} n words at 2^{log}");
        }
    }
}

#[test]
fn a_failed_allocation_is_an_error() {
    let f = Vec::from_iter(1..=1 << 13);
    for modulus in [998_244_353, 1_000_000_007] {
        for call in LINEAR.into_iter().chain(TREES) {
            let (r, mut limit) = (PolyRing::new(modulus).unwrap(), 1 << 13);
            let result = loop {
                LIMIT.set(limit);
                let result = call(&r, &f);
                LIMIT.set(usize::MAX);
                match result {
                    Err(Error::OutOfMemory { bytes }) if bytes > 1 << 12 => limit *= 2,
                    result => break result,
                }
            };
            assert!(limit > 1 << 13 && result.is_ok() && result == call(&r, &f));
        }
    }
}

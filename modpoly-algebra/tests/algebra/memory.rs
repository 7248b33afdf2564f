//! Memory grows as the length, or as `n log n` for the trees, and a lack of it is an error.

use modpoly_algebra::{Error, PolyRing};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// The bytes that this thread has taken and not given back, and the most so far.
    static HELD: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
    /// The largest request that succeeds.
    static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
    /// The most that may be held.
    static BUDGET: Cell<isize> = const { Cell::new(isize::MAX) };
    /// The bytes of the large blocks that were written to, and then given back.
    static USED: Cell<usize> = const { Cell::new(0) };
}

/// A block of so many bytes gets the mark, which shows later whether it was used.
const LARGE: usize = 1 << 20;
const MARK: [u8; 8] = *b"unused..";

struct Counting;

fn count(bytes: isize) {
    let [held, peak] = HELD.get();
    HELD.set([held + bytes, peak.max(held + bytes)]);
}

// SAFETY: each request goes to the system's allocator, or fails.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LIMIT.get()
            || HELD.get()[0].saturating_add(layout.size() as isize) > BUDGET.get()
        {
            return std::ptr::null_mut();
        }
        count(layout.size() as isize);
        // SAFETY: the caller's promise, and the mark lies within the block.
        unsafe {
            let pointer = System.alloc(layout);
            if layout.size() >= LARGE && !pointer.is_null() {
                pointer.cast::<[u8; 8]>().write(MARK);
            }
            pointer
        }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise, and a large block starts with the mark or with words.
        unsafe {
            if layout.size() >= LARGE && pointer.cast::<[u8; 8]>().read() != MARK {
                USED.set(USED.get().saturating_add(layout.size()));
            }
            System.dealloc(pointer, layout);
        }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A call on a ring, with an [`operand`].
type Call = fn(&PolyRing<u32>, &[u32]) -> Result<Vec<u32>, Error>;

const LINEAR: [Call; 16] = [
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
    |r, f| r.gcd(f, &f[..f.len() - 1]),
    |r, f| r.xgcd(f, &f[..f.len() - 1]).map(|(_, s, _)| s),
    |r, f| r.resultant(f, &f[..f.len() - 1]).map(|value| vec![value]),
    |r, f| r.find_recurrence(f),
    |r, f| r.recurrence_term(f, f, 1 << 18).map(|term| vec![term]),
    |r, f| r.roots(f),
];

const TREES: [Call; 4] = [
    |r, f| r.evaluate(f, f),
    |r, f| r.interpolate(f, f),
    |r, f| r.compose_series(f, &f[1..], f.len()),
    |r, f| r.revert_series(&f[1..], f.len()),
];

/// It starts with 1 and 0, has no two coefficients alike, and follows no short recurrence.
fn operand(n: u32) -> Vec<u32> {
    let scrambled = |k: u32| k.wrapping_mul(0x9e37_79b9).swap_bytes() >> 19 << 16 | k;
    [1, 0].into_iter().chain((2..n).map(scrambled)).collect()
}

/// With the tables of a new ring, in words for each coefficient.
fn peak(call: Call, n: u32) -> f64 {
    let (r, f) = (PolyRing::new(998_244_353).unwrap(), operand(n));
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
    let f = operand(1 << 13);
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

/// The result of a call that may hold so many bytes, and the bytes that it used on the way.
fn within<T>(budget: isize, call: impl FnOnce() -> T) -> (T, usize) {
    HELD.set([0; 2]);
    USED.set(0);
    BUDGET.set(budget);
    let result = call();
    BUDGET.set(isize::MAX);
    (result, USED.get())
}

/// A call on short operands, for so many coefficients.
type Series = fn(&PolyRing<u32>, usize) -> Result<Vec<u32>, Error>;

const SERIES: [Series; 10] = [
    |r, n| r.inv_series(&[1, 1], n),
    |r, n| r.div_series(&[1], &[1; 3000], n),
    |r, n| r.log_series(&[1, 1], n),
    |r, n| r.exp_series(&[0, 1], n),
    |r, n| r.pow_series(&[1, 1], u64::MAX, n),
    |r, n| r.pow_series(&[1, 1], n as u64, n),
    |r, n| r.pow_series(&[0, 1, 1], n as u64 / 2, n),
    |r, n| r.sqrt_series(&[1, 1], n).map(Option::unwrap),
    |r, n| r.compose_series(&[1; 1 << 15], &[&[0], &[1; 1 << 15][..]].concat(), n),
    |r, n| r.revert_series(&[0, 1, 1], n),
];

#[test]
fn a_series_that_cannot_fit_fails_before_the_work() {
    // The result has 1 GiB. Only a quotient by a short series needs little more than that.
    for modulus in [998_244_353, 1_000_000_007, 7, 15] {
        for (index, call) in SERIES.into_iter().enumerate() {
            let (r, budget) =
                (PolyRing::new(modulus).unwrap(), if index < 2 { 1 << 29 } else { 3 << 29 });
            let (result, used) = within(budget, || call(&r, 1 << 28).map(drop));
            let is_refused =
                matches!(result, Err(Error::OutOfMemory { .. } | Error::PastCharacteristic { .. }));
            assert!(is_refused && used == 0, "call {index} modulo {modulus}: {result:?}, {used}");
        }
    }
}

#[test]
fn a_repeated_point_is_found_before_the_work() {
    let n = 1_000_000;
    for (modulus, partner, difference) in
        [(998_244_353, 0, 0), (1_000_003 * 1_000_033, 1_000_003, 1_000_003)]
    {
        let (r, mut points) = (PolyRing::<u64>::new(modulus).unwrap(), Vec::from_iter(0..n as u64));
        (points[n - 2], points[n - 1]) = (points[900], points[5] + partner);
        let (result, used) = within(isize::MAX, || r.interpolate(&points, &points));
        assert_eq!(
            result,
            Err(Error::DifferenceNotUnit { indices: [5, n - 1], difference, modulus })
        );
        assert!(used < 16 * n, "it took {used} bytes");
    }
}

//! With the `zeroize` feature, no freed memory holds anything computed from a coefficient.

use modpoly::{Error, Kind, Plan, moddft};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use zeroize::{Zeroize, ZeroizeOnDrop};

/// Smaller blocks hold lengths and pointers. Every buffer of these tests is larger.
const LEAST_INSPECTED: usize = 512;
const PRIME: u32 = 998244353;

#[derive(Clone, Copy)]
struct Watch {
    wiped: usize,
    dirty: usize,
    /// How many more large requests succeed.
    allowed: usize,
    /// The start and the size of the last two large blocks.
    latest: [(*const u8, usize); 2],
}

const FRESH: Watch =
    Watch { wiped: 0, dirty: 0, allowed: usize::MAX, latest: [(std::ptr::null(), 0); 2] };

thread_local!(static WATCH: Cell<Watch> = const { Cell::new(FRESH) });

struct Inspecting;

/// # Safety
/// The bytes must lie in a live block of [`Inspecting`], which starts every block as zeros.
unsafe fn non_zero_bytes(start: *const u8, len: usize) -> usize {
    // SAFETY: the caller's promise.
    (0..len).filter(|&index| unsafe { start.add(index).read_volatile() } != 0).count()
}

// SAFETY: it only looks, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Inspecting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (watch, is_large) = (WATCH.get(), layout.size() >= LEAST_INSPECTED);
        if is_large && watch.allowed == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise.
        let start = unsafe { System.alloc_zeroed(layout) };
        if is_large {
            let latest = [watch.latest[1], (start.cast_const(), layout.size())];
            WATCH.set(Watch { allowed: watch.allowed - 1, latest, ..watch });
        }
        start
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if layout.size() >= LEAST_INSPECTED {
            let mut watch = WATCH.get();
            // SAFETY: the block is still live.
            match unsafe { non_zero_bytes(start, layout.size()) } {
                0 => watch.wiped += 1,
                _ => watch.dirty += 1,
            }
            WATCH.set(watch);
        }
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Inspecting = Inspecting;

fn watched<T>(allowed: usize, work: impl FnOnce() -> T) -> (T, Watch) {
    WATCH.set(Watch { allowed, ..FRESH });
    (work(), WATCH.replace(FRESH))
}

/// Runs a call with each of its allocations failing in turn, and then to its end. A first run
/// builds the tables and starts the threads.
#[track_caller]
fn assert_wipes<T>(mut call: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    drop(call());
    for allowed in 0.. {
        let (result, watch) = watched(allowed, &mut call);
        assert_eq!(watch.dirty, 0, "with {allowed} allocations");
        if !matches!(result, Err(Error::OutOfMemory { .. })) {
            assert!(watch.wiped > 0, "the call has no temporary");
            return result;
        }
    }
    unreachable!()
}

/// Checks the wiping of a call whose result may have taken over a working buffer.
#[track_caller]
fn assert_product_wipes<T>(call: impl FnMut() -> Result<Vec<T>, Error>) {
    let mut product = assert_wipes(call).unwrap();
    let spare = product.spare_capacity_mut();
    // SAFETY: the capacity lies in the vector's block.
    assert_eq!(unsafe { non_zero_bytes(spare.as_ptr().cast(), size_of_val(spare)) }, 0);
}

fn secret(len: usize) -> Vec<u32> {
    (1..=len as u32).map(|index| index.wrapping_mul(0x9e37_79b9) | 1).collect()
}

#[test]
fn the_allocator_sees_what_is_not_wiped() {
    let ((), watch) = watched(usize::MAX, || drop(std::hint::black_box(secret(1000))));
    assert_eq!((watch.dirty, watch.wiped), (1, 0));
}

#[test]
fn plans_wipe_their_temporaries() {
    let plans = [
        Plan::new(PRIME, 1 << 18),
        Plan::new(1_000_000_007, 1 << 17),
        Plan::with_kind(Kind::Negacyclic, PRIME, 4096),
        Plan::with_kind(Kind::Cyclic, 1000, 3000),
    ];
    // One thread frees everything, so that this thread's allocator sees it.
    for plan in plans.map(|plan| plan.unwrap().with_threads(1)) {
        for [z1, z2] in [[1500, 1100], [3000, 600], [plan.max_len() / 2, 1000]] {
            let (a, b) = (secret(z1), secret(z2));
            assert_product_wipes(|| plan.mul(&a, &b));
            assert_product_wipes(|| plan.square(&a));
            assert_product_wipes(|| plan.mul_prepared(&a, &plan.prepare(&b)?));
            assert_product_wipes(|| {
                plan.sum_of_products(&[plan.prepare(&a)?], &[plan.prepare(&b)?])
            });
            assert_wipes(|| plan.mul_batch(&[(&a, &b); 3])).unwrap();
        }
    }
}

#[test]
fn free_functions_wipe_their_temporaries() {
    let (a, b) = (secret(1500), secret(1100));
    for modulus in [PRIME, 1_000_000_007] {
        assert_product_wipes(|| modpoly::mul(&a, &b, modulus));
        assert_product_wipes(|| modpoly::mul_low(&a, &b, 1200, modulus));
        assert_product_wipes(|| modpoly::mul_middle(&a, &b, modulus));
        assert_wipes(|| modpoly::mul_multivariate(&a, &[30, 50], &b, &[11, 100], modulus)).unwrap();
    }
    let wide: Vec<u64> = a.iter().map(|&x| u64::from(x) << 31).collect();
    assert_product_wipes(|| modpoly::mul(&wide, &wide, u64::MAX - 58));
    assert_product_wipes(|| modpoly::mul_wrapping(&wide, &wide));
    assert_product_wipes(|| modpoly::mul_limbs(&wide, &wide));
    let [small, large] =
        [20, 0].map(|bits| wide.iter().map(|&x| x as i64 >> bits).collect::<Vec<_>>());
    assert_product_wipes(|| modpoly::mul_exact(&small, &small));
    let overflow = assert_wipes(|| modpoly::mul_exact(&large, &large));
    assert!(matches!(overflow, Err(Error::CoefficientOverflow { .. })));
}

#[test]
fn transforms_wipe_their_temporaries() {
    let (mut x, mut y) = (secret(2 * 7 * 256), vec![0; 1000]);
    let complete = moddft!(L = 7 * 256, prime = 998244353, simd = scalar);
    assert_wipes(|| complete.forward(&mut x[..7 * 256])).unwrap();
    assert_wipes(|| complete.inverse_batch(&mut x)).unwrap();
    let truncated = moddft!(tft, L = 4096, prime = 998244353, simd = scalar);
    assert_wipes(|| truncated.forward(&x, &mut y)).unwrap();
    assert_wipes(|| truncated.inverse(&mut y)).unwrap();
}

#[test]
fn a_prepared_operand_keeps_nothing_of_the_one_before() {
    fn wiped_on_drop<T: ZeroizeOnDrop>(value: T) -> T {
        value
    }
    for modulus in [PRIME, 1_000_000_007] {
        let plan = Plan::new(modulus, 1 << 18).unwrap().with_threads(1);
        let (a, original) = (secret(100_000), plan.prepare(&secret(100_000)).unwrap());
        let (mut clone, watch) = watched(usize::MAX, || wiped_on_drop(original.clone()));
        // SAFETY: these are the two blocks of the clone, which outlives every call.
        let used = || watch.latest.map(|(start, len)| unsafe { non_zero_bytes(start, len) });
        assert!(used().iter().all(|&bytes| bytes > 100_000));
        plan.prepare_into(&[], &mut clone).unwrap();
        // In a spectrum a multiple of the prime may stand for zero, so compare with a fresh one.
        let (fresh, blocks) = watched(usize::MAX, || plan.prepare(&[]).unwrap());
        // SAFETY: these are the two blocks of `fresh`.
        assert_eq!(used(), blocks.latest.map(|(start, len)| unsafe { non_zero_bytes(start, len) }));
        drop(fresh);

        plan.prepare_into(&a, &mut clone).unwrap();
        clone.zeroize();
        assert_eq!(used(), [0, 0]);
        assert_eq!(plan.mul_prepared(&a, &clone).unwrap(), []);
        plan.prepare_into(&[2], &mut clone).unwrap();
        assert_eq!(plan.mul_prepared(&[3, 4], &clone).unwrap(), [6, 8]);
        let ((), watch) = watched(usize::MAX, || drop((original, clone)));
        assert_eq!((watch.dirty, watch.wiped), (0, 4));
    }
}

//! What calls allocate, counted for each thread, and what they do when memory runs out.

use crate::Tft4096;
use modpoly::{Error, Kind, Multiplier, Plan, conv};
use modpoly_workspace::inputs::{Fill, Random};
use modpoly_workspace::oracle::Ring;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy)]
struct Usage {
    calls: usize,
    live: isize,
    peak: isize,
    /// Larger requests fail.
    limit: usize,
}

const UNUSED: Usage = Usage { calls: 0, live: 0, peak: 0, limit: usize::MAX };

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(UNUSED) });

struct Counting;

// SAFETY: it only counts, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let usage = USAGE.get();
        if layout.size() > usage.limit {
            return std::ptr::null_mut();
        }
        let live = usage.live + layout.size() as isize;
        USAGE.set(Usage { calls: usage.calls + 1, live, peak: usage.peak.max(live), ..usage });
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        USAGE.set(Usage { live: USAGE.get().live - layout.size() as isize, ..USAGE.get() });
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn watched<T>(limit: usize, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage { limit, ..UNUSED });
    (work(), USAGE.replace(UNUSED))
}

fn assert_allocates_nothing(k: &Multiplier<u32>) {
    let (mut scratch, mut prepared) = (k.scratch(), [k.prepare(&[]).unwrap()]);
    for [z1, z2] in [[3, 3], [40, 900], [257, 257], [300, 400], [500, 500]] {
        let (a, b, mut out) = (vec![5; z1], vec![7; z2], vec![0; k.product_len(z1, z2).unwrap()]);
        let mut square = vec![0; k.product_len(z1, z1).unwrap()];
        let ((), usage) = watched(usize::MAX, || {
            k.mul_into(&a, &b, &mut out, &mut scratch).unwrap();
            k.square_into(&a, &mut square, &mut scratch).unwrap();
            k.prepare_into(&a, &mut prepared[0]).unwrap();
            k.mul_prepared_into(&b, &prepared[0], &mut out, &mut scratch).unwrap();
            k.sum_of_products_into(&prepared, &prepared, &mut square, &mut scratch).unwrap();
        });
        assert_eq!(usage.calls, 0, "{k:?} at {z1} and {z2}");
    }
}

#[test]
fn the_forms_with_scratch_allocate_nothing() {
    assert_allocates_nothing(&Tft4096::new());
    assert_allocates_nothing(&Plan::new(1_000_000_007, 8000).unwrap());
    assert_allocates_nothing(&Plan::with_kind(Kind::Negacyclic, 1000, 1000).unwrap());
}

#[test]
fn scratch_is_two_transforms_and_a_constant() {
    assert!(Tft4096::new().scratch().len() <= 2 * 4096 + 1200);
    assert!(conv!(linear, L = 2049, prime = 12289, simd = avx2).scratch().len() <= 2 * 2049 + 1200);
    for len in [513, 1025, 5000, 65537] {
        assert!(Plan::new(998244353u32, len).unwrap().scratch().len() <= 2 * len + 1200, "{len}");
    }
    assert!(Plan::new(998244353u32, 1 << 20).unwrap().scratch().len() <= (2 << 20) + 1200);
}

#[test]
fn a_lack_of_memory_is_an_error() {
    let (a, plan) = (vec![1; 1 << 20], Plan::new(10u32, 1 << 27).unwrap());
    let limbs = vec![1; 1 << 20];
    let (results, _) = watched(1 << 20, || {
        let direct = modpoly::mul(&a, &a, 998244353).map(drop);
        [
            plan.try_scratch().map(drop),
            plan.prepare(&[1]).map(drop),
            plan.mul(&a, &a).map(drop),
            direct,
            modpoly::mul_limbs(&limbs, &limbs).map(drop),
        ]
    });
    assert!(
        results.iter().all(|result| matches!(result, Err(Error::OutOfMemory { .. }))),
        "{results:?}"
    );
}

#[test]
fn the_cache_of_moduli_is_bounded() {
    let a = [1; 2000];
    let moduli =
        (1u32..).map(|k| k * 4096 + 1).filter(|&n| modpoly_core::modular::is_prime(u64::from(n)));
    let ((), usage) = watched(usize::MAX, || {
        moduli.take(200).for_each(|p| assert_eq!(modpoly::mul(&a, &a, p).unwrap()[9], 10))
    });
    assert!(usage.peak < 1 << 20, "{} bytes", usage.peak);
}

#[test]
fn two_to_the_24_squared_is_right_in_twice_the_memory_of_its_inputs_and_output() {
    const P: u32 = 998244353;
    let [a, b] = [1, 2].map(|seed| Random(seed).operand(1 << 24, P, Fill::Reduced));
    let inputs = size_of_val(&a[..]) + size_of_val(&b[..]);
    let (product, usage) = watched(usize::MAX, || modpoly::mul(&a, &b, P).unwrap());
    Ring::linear(P.into()).verify(&a, &b, &product).unwrap();
    assert!(
        inputs + usage.peak as usize <= 2 * (inputs + size_of_val(&product[..])),
        "{} bytes",
        usage.peak
    );
    assert!(
        conv!(tft, L = 1 << 25, prime = 998244353, simd = avx2).mul(&a, &b).unwrap() == product
    );
}

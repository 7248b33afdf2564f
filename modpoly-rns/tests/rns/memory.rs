//! What calls allocate on the calling thread.

use crate::inputs::Random;
use modpoly_rns::{Conversion, Ring, mul_integers, mul_mod};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// The bytes that this thread holds, and the most so far.
    static BYTES: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
}

struct Counting;

// SAFETY: it hands every request on to the system.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size() as isize;
        BYTES.with(|bytes| bytes.update(|[held, peak]| [held + size, peak.max(held + size)]));
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        BYTES.with(|bytes| bytes.update(|[held, peak]| [held - layout.size() as isize, peak]));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most bytes that a call holds, and what it gives.
fn peak<T>(call: impl FnOnce() -> T) -> (usize, T) {
    BYTES.set([0; 2]);
    let outcome = call();
    (BYTES.get()[1] as usize, outcome)
}

#[test]
fn rings_and_conversions_allocate_nothing() {
    for degree in [4, 1024, 16384] {
        let primes = Random(1).primes(4, &[30, 49, 62], degree);
        let r = Ring::new(&primes, degree).unwrap().with_threads(1);
        let scaling =
            Conversion::scaling(&primes, &primes, 7, &primes[..2]).unwrap().with_threads(1);
        let (a, out) = (Random(2).words(r.poly_len()), &mut vec![0; r.poly_len()]);
        let (bytes, outcomes) = peak(|| {
            [
                r.mul(&a, &a, out),
                r.forward(out),
                r.inverse(out),
                r.mul_pointwise(&a, &a, out),
                r.mul_add_pointwise(&a, &a, out),
                r.dot_pointwise(&[&a; 70], &[&a; 70], out),
                r.add(&a, &a, out),
                r.neg(&a, out),
                r.automorphism(&a, 5, out),
                r.automorphism_transformed(&a, 5, out),
                scaling.apply(&a, out),
            ]
        });
        assert!(outcomes.iter().all(Result::is_ok));
        assert_eq!(bytes, 0, "at degree {degree}");
    }
}

#[test]
fn wide_products_take_at_most_four_times_their_operands_and_result() {
    const ALLOWANCE: usize = 1 << 20;
    let mut random = Random(3);
    let balanced = [
        (1, 131_100),
        (2, 66_000),
        (3, 33_000),
        (4, 16_400),
        (8, 8200),
        (20, 4100),
        (100, 700),
        (3000, 20),
    ];
    let others = [(4, [100_000, 1]), (4, [60_000, 200]), (3000, [50, 1]), (50, [4000, 30])];
    for (limbs, lens) in balanced.map(|(limbs, len)| (limbs, [len; 2])).into_iter().chain(others) {
        let ([a, b], modulus) =
            (lens.map(|len| random.words(len * limbs)), vec![u64::MAX - 2; limbs]);
        for (bytes, c) in
            [peak(|| mul_integers(&a, limbs, &b, limbs)), peak(|| mul_mod(&a, &b, &modulus))]
        {
            let data = 8 * (a.len() + b.len() + c.unwrap().len());
            assert!(
                bytes <= 4 * data + ALLOWANCE,
                "{lens:?} of {limbs} limbs take {bytes} bytes for {data}"
            );
        }
    }
}

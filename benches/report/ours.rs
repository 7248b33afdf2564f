//! Our kinds, front ends and instruction sets against each other.

use crate::table::Target::{self, AtLeast, AtMost};
use crate::table::{SIZES, Table};
use crate::timing::{CAREFUL, Product, on_one_thread, paired};
use modpoly::{Conv, Multiplier, Plan, conv};

/// A kernel as the reference that it dereferences to.
macro_rules! kernel {
    ($($options:tt)*) => {{
        conv!(struct Named, $($options)*, prime = 0x7e00001);
        static KERNEL: Named = Named::new();
        let multiplier: &'static Multiplier<u32> = &KERNEL;
        multiplier
    }};
}

/// A product runs the same passes in all kernels from L = 4096 up, as long as the prime has the roots.
pub fn tft() -> &'static Multiplier<u32> {
    kernel!(tft, L = 1 << 22, threads = 1)
}

/// The kernel for this length. The longest has too few roots, and stops a layer earlier.
pub fn tft_for(len: usize) -> &'static Multiplier<u32> {
    if len <= tft().max_len() { tft() } else { kernel!(tft, L = 1 << 24, threads = 1) }
}

pub fn linear() -> &'static Multiplier<u32> {
    kernel!(linear, L = 1 << 20, threads = 1)
}

pub fn threaded_tft() -> &'static Multiplier<u32> {
    kernel!(tft, L = 1 << 22)
}

fn speedup(k: &Multiplier<u32>, other: &Multiplier<u32>, len: usize) -> f64 {
    Product::new(k, len).against(CAREFUL, other).speedup
}

/// The time of `square` or `mul_prepared` over that of `mul`.
fn shortcut(k: &Multiplier<u32>, size: usize, squares: bool) -> f64 {
    let (mut full, Product { operands: [a, _], mut out, mut scratch, .. }) =
        (Product::of(k, [size / 2; 2]), Product::of(k, [size / 2; 2]));
    let prepared = k.prepare(&a).expect("the operand fits");
    let mut run = || {
        if squares {
            k.square_into(&a, &mut out, &mut scratch)
        } else {
            k.mul_prepared_into(&a, &prepared, &mut out, &mut scratch)
        }
    };
    1.0 / paired(CAREFUL, || run().expect("the product fits"), || full.run()).speedup
}

pub fn front_ends() -> String {
    let mut speeds = Table::default();
    let sse42 = kernel!(tft, L = 1 << 20, simd = sse42, threads = 1);
    speeds.measure("`tft` over `linear` at L/2 + 1", AtLeast(1.6), &SIZES, |size| {
        speedup(tft(), linear(), size / 2 + 1)
    });
    speeds.measure("`tft` over `linear` at 9L/16", Target::None, &SIZES, |size| {
        speedup(tft(), linear(), size / 16 * 9)
    });
    let scalar = kernel!(tft, L = 1 << 20, simd = scalar, threads = 1);
    speeds.measure("sse42 over scalar", AtLeast(2.0), &SIZES, |size| speedup(sse42, scalar, size));

    let (mut times, sizes) = (Table::default(), &SIZES[1..]);
    times.measure("`Conv<N, P>` over `conv!`", AtMost(1.1), sizes, |size| {
        on_one_thread(|| speedup(tft(), &Conv::<{ 1 << 20 }, 0x7e00001>::new(), size))
    });
    let plan = |size| Plan::new(0x7e00001, size).expect("the plan is valid").with_threads(1);
    times.measure("`Plan` over `conv!`", AtMost(1.2), sizes, |size| {
        speedup(tft(), &plan(size), size)
    });
    times.measure("`square` over `mul`", AtMost(0.75), sizes, |size| shortcut(tft(), size, true));
    times.measure("`mul_prepared` over `mul`", AtMost(0.68), sizes, |size| {
        shortcut(tft(), size, false)
    });
    format!("{}\n{}", speeds.text("Speed, 0x7e00001"), times.text("Time, `tft`, 0x7e00001"))
}

//! The distance to the limit: a product's time over that of its butterflies alone, in registers.

use crate::ours::{tft, tft_for};
use crate::plot::{self, Series};
use crate::table::{Table, Target};
use crate::timing::{CAREFUL, Product, paired};

/// Runs about `count` butterflies of single words, with no reduction, load or store.
#[cfg(target_arch = "x86_64")]
fn butterflies(count: usize) {
    use std::hint::black_box;

    macro_rules! in_registers {
        ($simd:ident, $features:literal, $pairs:literal) => {
            #[target_feature(enable = $features)]
            fn $simd(count: usize) {
                use modpoly::__private::lanes::$simd::words32::shoup::*;
                let word = |word: u32| splat(black_box(word));
                let w = factor(black_box(abi::Factor { value: 3, companion: 97 }));
                let m = Modulus { p: word(0x7e00001), inverse: w.value, one: w, scalars: [0; 2] };
                let mut pairs = [0; $pairs].map(|_| [word(1), word(2)]);
                for _ in 0..count / LANES / $pairs {
                    for [a, b] in &mut pairs {
                        let product = scale(*b, w, &m);
                        (*a, *b) = (add(*a, product), sub(*a, product));
                    }
                }
                black_box(pairs);
            }
        };
    }
    in_registers!(avx512, "avx512f,avx512dq,avx512bw,avx512vl", 8);
    in_registers!(avx2, "avx2,fma", 5);
    // SAFETY: the kernel has chosen this instruction set, so the processor has it.
    unsafe {
        if tft().simd() == "avx512" {
            avx512(count)
        } else if tft().simd() == "avx2" {
            avx2(count)
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn butterflies(_: usize) {}

pub fn report(publishes: bool) -> String {
    if !["avx512", "avx2"].contains(&tft().simd()) {
        return "Skipped: the limit is measured on AVX2 and AVX-512 only.\n".into();
    }
    let measure = |log: u32| {
        let mut product = Product::new(tft_for(1 << log), 1 << log);
        (
            log,
            paired(CAREFUL, || butterflies(3 * log as usize * (1 << log) / 2), || product.run())
                .speedup,
        )
    };
    let mut distances: Vec<_> = (8..=24).map(measure).collect();
    if publishes {
        let points = distances.iter().map(|&(log, distance)| (log.into(), distance)).collect();
        let series = [
            Series { name: "modpoly tft", points },
            Series { name: "butterflies alone", points: vec![(8.0, 1.0), (24.0, 1.0)] },
        ];
        let axes = plot::Axes {
            x: "coefficients in the product",
            y: "time over that of the butterflies",
            x_step: 2.0,
            x_label: |x| format!("2^{x}"),
        };
        plot::draw("limit", "Distance to the limit (lower is better)", &axes, &series);
    }
    distances.retain(|(log, _)| log % 2 == 0);
    let mut table = Table::default();
    table.row("`tft`, 0x7e00001", Target::AtMost(1.3), distances);
    table.text("Time over that of the butterflies")
}

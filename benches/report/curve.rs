//! Time against length: how smooth it is, and how it scales.

use crate::against_peers::{FLINT, TFHE};
use crate::ours::{linear, tft, tft_for};
use crate::plot::{self, Series};
use crate::table::Target::AtMost;
use crate::timing::{BRISK, CAREFUL, Effort, Product, paired};

const FINE: Effort = Effort { rounds: 101, round: std::time::Duration::from_micros(300) };

/// Every length up to 4,200; then, up to 2^17, those next to each truncation step and to tails of
/// each power of two, which is where the method can change.
fn lengths() -> Vec<usize> {
    let steps = |log: u32| {
        (32..64)
            .map(move |k| k << (log - 6))
            .chain((1..=16).map(move |k| (1 << (log - 1)) + (8 << k).min(1 << (log - 3))))
    };
    let lengths: std::collections::BTreeSet<_> =
        (512..4200).chain((13..=17).flat_map(steps).flat_map(|edge| [edge - 1, edge])).collect();
    lengths.into_iter().collect()
}

/// The greatest ratio, with its length: each scan leaves fewer suspects, and times them for longer.
fn worst(ratio: impl Fn(Effort, usize) -> f64) -> (f64, usize) {
    let mut suspects: Vec<_> = lengths().into_iter().map(|len| (0.0, len)).collect();
    for (effort, kept) in [(BRISK, 400), (Effort { rounds: 21, ..BRISK }, 48), (FINE, 1)] {
        suspects.iter_mut().for_each(|(value, len)| *value = ratio(effort, *len));
        suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        suspects.truncate(kept);
    }
    suspects[0]
}

/// The time of the second product over the first's. Both use the same memory, because where
/// buffers happen to lie moves a time by more than the steps in question.
fn ratio(effort: Effort, sides: [(&modpoly::Multiplier<u32>, usize); 2]) -> f64 {
    let product = std::cell::RefCell::new(Product::new(tft(), sides[0].1.max(sides[1].1)));
    let [first, second] = sides.map(|(k, len)| {
        let product = &product;
        move || {
            let Product { operands: [a, b], out, scratch, .. } = &mut *product.borrow_mut();
            k.mul_into(&a[..len / 2 + 1], &b[..len.div_ceil(2)], &mut out[..len], scratch)
                .expect("the product fits");
        }
    });
    paired(effort, first, second).speedup
}

pub fn report(publishes: bool) -> String {
    let (step, step_at) = worst(|effort, len| ratio(effort, [(tft(), len), (tft(), len + 1)]));
    let (loss, loss_at) = worst(|effort, len| ratio(effort, [(linear(), len), (tft(), len)]));
    let (mut small, mut large) =
        (Product::new(tft(), 1 << 16), Product::new(tft_for(1 << 24), 1 << 24));
    let effort = Effort { rounds: 7, round: 20 * CAREFUL.round };
    let scaling = paired(effort, || small.run(), || large.run()).speedup / (256.0 * 24.0 / 16.0);
    if publishes {
        staircase();
    }
    let row = |what: &str, value: f64, place: String, most: f64| {
        AtMost(most).check(what, &[value]);
        format!("| {what} | {value:.2} | {place} |\n")
    };
    [
        "| Time, `tft`, 0x7e00001 | Ratio | At length |\n|---|--:|--:|\n".into(),
        row("one more coefficient, at worst", step, step_at.to_string(), 1.12),
        row("over `linear`, at worst", loss, loss_at.to_string(), 1.03),
        row("for each n log n, over that at 2^16", scaling, "2^24".into(), 1.5),
    ]
    .concat()
}

/// Every time is paired with one reference product, so that the machine's drift cancels.
fn staircase() {
    let effort = Effort { rounds: 15, round: FINE.round };
    let reference = std::cell::RefCell::new(Product::new(tft(), 4096));
    let unit = paired(FINE, || reference.borrow_mut().run(), || ()).times[0] * 1e6;
    let mut series = ["modpoly tft", "modpoly linear", "tfhe-ntt, zero-padded", "FLINT fft_small"]
        .map(|name| Series { name, points: Vec::new() });
    for len in (512..=16384)
        .step_by(128)
        .flat_map(|len: usize| [Some(len), len.is_power_of_two().then_some(len + 1)])
        .flatten()
        .filter(|&len| len <= 16384)
    {
        let mut product = Product::new(tft(), len);
        let time = unit * paired(effort, || reference.borrow_mut().run(), || product.run()).speedup;
        let others = [
            Product::new(tft(), len).against(effort, linear()),
            Product::new(tft(), len).against_peer(effort, TFHE),
            Product::new(tft(), len).against_peer(effort, FLINT),
        ];
        for (series, ratio) in
            series.iter_mut().zip([1.0].into_iter().chain(others.map(|other| other.speedup)))
        {
            series.points.push((len as f64, time * ratio));
        }
    }
    let axes = plot::Axes {
        x: "coefficients in the product",
        y: "microseconds",
        x_step: 2048.0,
        x_label: |x| format!("{x}"),
    };
    plot::draw(
        "length",
        "Time for one product modulo 0x7e00001, one thread (lower is better)",
        &axes,
        &series,
    );
}

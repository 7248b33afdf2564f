//! `mul_limbs` against GMP and FLINT. Both sides allocate.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::{AtLeast, WithFloor};
use crate::timing::{Effort, MODEST, on_one_thread, paired};
use modpoly_workspace::inputs::{Fill, Random};
use std::hint::black_box;

fn speedup(name: &str, lens: [usize; 2]) -> f64 {
    let [x, y] =
        [0, 1].map(|side| Random(side as u64).operand(lens[side], u64::MAX, Fill::Unreduced));
    let product = || modpoly::mul_limbs(black_box(&x), &y).expect("the product fits");
    let mut peer = Peer::new((Build::Flint, name), 0, 0, [&x, &y], &product());
    let effort = Effort { rounds: if lens[1] > 1 << 16 { 3 } else { 15 }, ..MODEST };
    paired(effort, || drop(black_box(product())), || peer.run()).speedup
}

pub fn report() -> String {
    on_one_thread(|| {
        let lens = [4, 16, 40, 70, 100, 140, 200, 300, 1500, 12_000];
        let mut gmp = Table::with_heads(lens.map(|len| len.to_string()));
        for (name, other) in [("balanced", 0), ("times 20,000 limbs", 20_000)] {
            gmp.list(
                name,
                WithFloor(1.0, 0.7),
                lens.map(|len| speedup("gmp", [len.max(other), len])),
            );
        }
        let lens = [5000, 1 << 15, 200_000, 1 << 21];
        let mut flint = Table::with_heads(lens.map(|len| len.to_string()));
        flint.list("balanced", AtLeast(1.5), lens.map(|len| speedup("flint limbs", [len; 2])));
        let heading =
            |peer| format!("`mul_limbs` on {} over {peer}, by limbs", crate::library_simd());
        [gmp.text(&heading("GMP")), flint.text(&heading("FLINT"))].join("\n")
    })
}

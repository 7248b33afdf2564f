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
        let (short, long) = ([4, 8, 16, 32, 64], [96, 128, 256, 1024, 16384]);
        let mut gmp = Table::with_heads(short.iter().chain(&long).map(usize::to_string));
        for (name, other) in [("balanced", 0), ("times 20,000 limbs", 20_000)] {
            let cells = |first: u32, lens: [usize; 5]| {
                Vec::from_iter((first..).zip(lens.map(|len| speedup("gmp", [len.max(other), len]))))
            };
            gmp.row(&format!("{name}, short"), WithFloor(0.7, 0.7), cells(0, short));
            gmp.row(&format!("{name}, long"), AtLeast(1.0), cells(5, long));
        }
        let mut flint = Table::default();
        flint.measure("balanced", AtLeast(1.5), &[12, 14, 16, 18, 19, 20, 21], |len| {
            speedup("flint limbs", [len; 2])
        });
        [gmp.text("`mul_limbs` over GMP, by limbs"), flint.text("`mul_limbs` over FLINT")]
            .join("\n")
    })
}

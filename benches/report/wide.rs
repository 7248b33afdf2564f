//! Products with wide coefficients, against arkworks and FLINT, whose results must be ours.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::{self, WithFloor};
use crate::timing::{Effort, MODEST, on_one_thread, paired};
use modpoly_rns::{IntegerMultiplier, ModMultiplier, mul_integers, mul_mod};
use modpoly_workspace::inputs::Random;
use std::hint::black_box;

/// The scalar prime of BN254.
const BN254: [u64; 4] =
    [0x43e1_f593_f000_0001, 0x2833_e848_79b9_7091, 0xb850_45b6_8181_585d, 0x3064_4e72_e131_a029];

fn effort(words: usize) -> Effort {
    Effort { rounds: if words > 1 << 16 { 3 } else { 9 }, ..MODEST }
}

/// With a kept multiplier and its output, and with a single call.
fn modular(len: usize) -> [f64; 2] {
    let mut random = Random(7);
    let mut limb =
        |place: usize| if place % 4 == 3 { random.word() % BN254[3] } else { random.word() };
    let [a, b] = [(); 2].map(|()| Vec::from_iter((0..4 * len).map(&mut limb)));
    let mut kept = ModMultiplier::new(&BN254).expect("it is a modulus");
    let mut out = kept.mul(&a, &b).expect("the product fits");
    let mut peer = Peer::new((Build::Wide, "arkworks"), 0, 0, [&a, &b], &out);
    let with_kept = || kept.mul_into(black_box(&a), &b, &mut out).expect("the product fits");
    let with_kept = paired(effort(a.len()), with_kept, || peer.run());
    let single =
        paired(effort(a.len()), || drop(black_box(mul_mod(&a, &b, &BN254))), || peer.run());
    [with_kept.speedup, single.speedup]
}

fn integers(len: usize, limbs: usize, is_kept: bool) -> f64 {
    let mut random = Random(7);
    let [a, b] = [(); 2].map(|()| Vec::from_iter((0..limbs * len).map(|_| random.word())));
    let mut kept = IntegerMultiplier::new();
    let mut out = kept.mul(&a, limbs, &b, limbs).expect("the product fits");
    let mut peer = Peer::new((Build::Flint, "flint integers"), 0, limbs, [&a, &b], &out);
    let ours = || match is_kept {
        true => kept.mul_into(black_box(&a), limbs, &b, limbs, &mut out).expect("the product fits"),
        false => drop(black_box(mul_integers(&a, limbs, &b, limbs))),
    };
    paired(effort(a.len()), ours, || peer.run()).speedup
}

/// A row for each number of limbs with its target, and one for single calls at the middle one.
fn integer_table(lens: &[usize], rows: &[(usize, f64)]) -> String {
    let mut table = Table::with_heads(lens.iter().map(usize::to_string));
    let ratios = |limbs, is_kept| lens.iter().map(move |&len| integers(len, limbs, is_kept));
    for &(limbs, target) in rows {
        table.list(&format!("{limbs} limbs"), WithFloor(target, 0.9), ratios(limbs, true));
    }
    let limbs = rows[rows.len() / 2].0;
    table.list(&format!("{limbs} limbs, by `mul_integers`"), Target::None, ratios(limbs, false));
    table.text("`IntegerMultiplier` over FLINT, by coefficients")
}

pub fn report() -> String {
    on_one_thread(|| {
        let lens = [512, 1500, 4096, 12_000, 32_768, 100_000, 1 << 18];
        let (mut table, ratios) =
            (Table::with_heads(lens.map(|len| len.to_string())), lens.map(modular));
        table.list("`ModMultiplier`", WithFloor(4.0, 0.9), ratios.map(|ratio| ratio[0]));
        table.list("`mul_mod`", Target::None, ratios.map(|ratio| ratio[1]));
        let long = [(2, 2.5), (3, 2.5), (4, 2.5), (6, 2.5), (16, 1.4), (40, 1.4), (100, 1.4)];
        [
            table.text("Our speed over arkworks modulo BN254's prime, by coefficients"),
            integer_table(&[100, 300, 1024, 5000, 16_384], &long),
            integer_table(&[2, 4, 8, 16, 40], &[2, 4, 6, 16, 100].map(|limbs| (limbs, 1.4))),
        ]
        .join("\n")
    })
}

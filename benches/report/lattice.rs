//! The rings of lattice cryptography, on one thread, AVX2 against AVX2.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::AtLeast;
use crate::timing::{CAREFUL, Product, median, paired};
use modpoly::{Multiplier, Transformer, conv, moddft};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use std::hint::black_box;

const PLACES: usize = 9;

/// Where its vectors happen to lie moves so short a call by a tenth. So this is the median over several places.
fn anywhere(mut speedup: impl FnMut() -> f64) -> f64 {
    let mut gaps = Vec::new();
    median((0..PLACES).map(|place| {
        gaps.push(black_box(vec![0u8; 520 + 16 * place]));
        speedup()
    }))
}

fn product<W: Coefficient>(k: &Multiplier<W>, peer: &str) -> f64 {
    anywhere(|| Product::new(k, k.max_len()).against_peer(CAREFUL, (Build::Avx2, peer)).speedup)
}

/// Forward and inverse. Each peer has an order of its own, so the values are not compared.
fn transforms<W: Coefficient>(f: &Transformer<W>, peer: &str) -> [f64; 2] {
    ["forward", "inverse"].map(|way| {
        anywhere(|| {
            let mut x = Random(1).operand(f.max_len(), f.modulus(), Fill::Reduced);
            let mut peer = Peer::new(
                (Build::Avx2, &format!("{peer} {way}")),
                f.modulus().into(),
                x.len(),
                [&x, &x],
                &[],
            );
            let is_forward = way == "forward";
            let ours = || {
                if is_forward { f.forward(&mut x) } else { f.inverse(&mut x) }
                    .expect("the length is right")
            };
            paired(CAREFUL, ours, || peer.run()).speedup
        })
    })
}

/// Ours takes any two operands, and theirs needs a ternary one.
fn sntrup() -> f64 {
    const Q: u16 = 4591;
    let k =
        conv!(tft, ring = "x^761 - x - 1", modulus = 4591, word = u16, simd = avx2, threads = 1);
    let mut ours = Product::of(&k, [761; 2]);
    ours.operands[1].iter_mut().for_each(|x| *x = [0, 1, Q - 1][usize::from(*x % 3)]);
    ours.run();
    let [a, b] = &ours.operands;
    let mut peer = Peer::new((Build::Avx2, "sntrup761"), Q.into(), 761, [a, b], &ours.out);
    paired(CAREFUL, || ours.run(), || peer.run()).speedup
}

macro_rules! ring {
    ($peer:literal, $($options:tt)*) => {
        product(&conv!(negacyclic, $($options)*, simd = avx2, threads = 1), $peer)
    };
}

macro_rules! wrapping {
    ($peer:literal, $($options:tt)*) => {
        by_size!([9 10 12 14] conv!(negacyclic,) ($($options)*, simd = avx2, threads = 1), |k, _size| product(&k, $peer))
    };
}

macro_rules! negacyclic {
    ($prime:literal) => {
        by_size!([9 10 12 14] moddft!(negacyclic,) (prime = $prime, order = bitrev, simd = avx2, threads = 1), |f, _size| transforms(&f, "tfhe"))
    };
}

pub fn report() -> String {
    let ntt = moddft!(
        negacyclic,
        L = 256,
        prime = 3329,
        root = 17,
        order = bitrev,
        word = u16,
        simd = avx2
    );
    if ntt.simd() != "avx2" {
        return "Skipped: this processor has no AVX2.\n".into();
    }
    let [forward, inverse] = transforms(&ntt, "ml-kem");
    let rows = [
        (
            "ML-KEM ring product, over PQClean",
            1.1,
            ring!("ml-kem", L = 256, prime = 3329, word = u16),
        ),
        ("the same on `u32` words", 0.8, ring!("ml-kem", L = 256, prime = 3329)),
        ("ML-KEM forward transform", 1.0, forward),
        ("ML-KEM inverse transform", 1.0, inverse),
        ("ML-DSA ring product, over PQClean", 1.4, ring!("ml-dsa", L = 256, prime = 8380417)),
        (
            "Falcon-512 ring product, over `fn-dsa-comm`",
            3.0,
            ring!("falcon", L = 512, prime = 12289, word = u16),
        ),
        ("Falcon-1024 ring product", 3.0, ring!("falcon", L = 1024, prime = 12289, word = u16)),
        ("sntrup761 ring product, over PQClean", 1.5, sntrup()),
    ];
    let row = |(job, target, speed): (&str, f64, f64)| {
        AtLeast(target).check(job, &[speed]);
        format!("| {job} | **{speed:.2}** |\n")
    };
    let schemes = "| Our speed over the scheme's own code | Speed |\n|---|--:|\n".to_owned()
        + &rows.map(row).concat();

    let mut table = Table::default();
    table.row("ring modulo 2^64", AtLeast(1.5), wrapping!("tfhe native64", modulus = 1 << 64));
    table.row(
        "ring modulo 2^32",
        AtLeast(1.5),
        wrapping!("tfhe native32", modulus = 1 << 32, word = u32),
    );
    for (bits, both) in [(30, negacyclic!(998244353)), (50, negacyclic!(0x3_ffff_fc60_0001))] {
        for (index, way) in ["forward", "inverse"].into_iter().enumerate() {
            let cells = both.iter().map(|(log, ratios)| (*log, ratios[index])).collect();
            table.row(&format!("negacyclic {way}, {bits} bits"), AtLeast(1.3), cells);
        }
    }
    format!("{schemes}\n{}", table.text("Our speed over `tfhe-ntt`, AVX2"))
}

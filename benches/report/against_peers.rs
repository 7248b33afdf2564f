//! Our speed over that of other libraries, on one thread.

use crate::peers::{Build, Peer};
use crate::table::Target::{self, AtLeast};
use crate::table::{SIZES, Table, geometric_mean};
use crate::timing::{CAREFUL, Product, paired};
use modpoly::{Transformer, conv};
use modpoly_workspace::inputs::{Fill, Random};

pub const TFHE: (Build, &str) = (Build::Native, "tfhe");
pub const FLINT: (Build, &str) = (Build::Flint, "flint");

/// For each, a table against a peer with the same instructions, or a note that it was skipped.
macro_rules! on_each_instruction_set {
    ($table:ident) => {
        [$table!(avx2, "AVX2", Build::Avx2), $table!(avx512, "AVX-512", Build::Native)].join("\n")
    };
}

fn skipped(name: &str) -> String {
    format!("{name}: skipped, since this processor lacks it.\n")
}

macro_rules! negacyclic {
    ($simd:ident, $peer:ident, $prime:literal) => {
        by_size!([8 12 16 20] conv!(negacyclic,) (prime = $prime, simd = $simd, threads = 1), |k, size| {
            Product::new(&k, size).against_peer(CAREFUL, $peer).speedup
        })
    };
}

/// Theirs is negacyclic, so the values differ and are not compared.
fn forward(f: &Transformer<u32>, size: usize, build: Build) -> f64 {
    let mut x = Random(1).operand(size, f.modulus(), Fill::Reduced);
    let mut peer = Peer::new((build, "tfhe forward"), f.modulus().into(), size, [&x, &x], &[]);
    paired(CAREFUL, || f.forward(&mut x).expect("the length is right"), || peer.run()).speedup
}

macro_rules! over_tfhe {
    ($simd:ident, $name:literal, $build:expr) => {'table: {
        let k = conv!(tft, L = 1 << 20, prime = 0x7e00001, simd = $simd, threads = 1);
        if k.simd() != stringify!($simd) {
            break 'table skipped($name);
        }
        let (mut table, peer) = (Table::default(), ($build, "tfhe"));
        // On AVX2 the peer has no code in doubles, so more is asked.
        let fifty_bits = if k.simd() == "avx2" { 2.78 } else { 1.7 };
        for (prime, target, cells) in [
            ("0x7e00001", 1.8, negacyclic!($simd, peer, 0x7e00001)),
            ("998244353", 1.65, negacyclic!($simd, peer, 998244353)),
            ("2013265921", 1.65, negacyclic!($simd, peer, 2013265921)),
            // The largest primes of these widths that are 1 modulo 2^21.
            ("50 bits", fifty_bits, negacyclic!($simd, peer, 0x3_ffff_fc60_0001)),
            ("60 bits", 1.4, negacyclic!($simd, peer, 0xfff_ffff_fe40_0001)),
            ("62 bits", 1.35, negacyclic!($simd, peer, 0x3fff_ffff_fa00_0001)),
            ("2^64 - 2^32 + 1", 1.6, negacyclic!($simd, peer, 0xffff_ffff_0000_0001)),
        ] {
            table.row(&format!("negacyclic, {prime}"), AtLeast(target), cells);
        }
        let tft = |len| Product::new(&k, len).against_peer(CAREFUL, peer).speedup;
        table.measure("tft, 0x7e00001, length L", AtLeast(1.0), &SIZES[1..], tft);
        table.measure("tft, 0x7e00001, length L/2 + 1", AtLeast(3.8), &SIZES, |size| tft(size / 2 + 1));
        table.measure("tft, 0x7e00001, length 9L/16", AtLeast(1.5), &SIZES[1..], |size| tft(size / 16 * 9));
        let transforms = by_size!(
            [8 12 16 20] moddft!() (prime = 998244353, order = bitrev, simd = $simd, threads = 1),
            |f, size| forward(&f, size, $build)
        );
        table.row("forward transform, 998244353", AtLeast(1.5), transforms);
        table.text(concat!("Our speed over `tfhe-ntt`, ", $name))
    }};
}

pub fn tfhe() -> String {
    on_each_instruction_set!(over_tfhe)
}

macro_rules! over_plonky3 {
    ($simd:ident, $name:literal, $build:expr) => {'table: {
        let mut table = Table::default();
        let both = by_size!([8 12 16 20] conv!(cyclic,) (prime = 2013265921, simd = $simd, threads = 1), |k, size| {
            if k.simd() != stringify!($simd) {
                break 'table skipped($name);
            }
            let speedup = |name| Product::new(&k, size).against_peer(CAREFUL, ($build, name)).speedup;
            ["plonky3 kernels", "plonky3 dft"].map(speedup)
        });
        let column = |index: usize| both.iter().map(|(log, ratios)| (*log, ratios[index])).collect();
        table.row("cyclic, 2013265921; its bare kernels", AtLeast(1.9), column(0));
        table.row("cyclic, 2013265921; `RecursiveDft`", Target::None, column(1));
        table.text(concat!("Our speed over Plonky3, ", $name))
    }};
}

pub fn plonky3() -> String {
    on_each_instruction_set!(over_plonky3)
}

pub fn flint() -> String {
    let mut table = Table::default();
    let k = conv!(tft, L = 1 << 20, prime = 998244353, threads = 1);
    let spread = |size: usize| {
        [0.55, 0.67, 0.8, 0.93].map(|share| {
            Product::new(&k, (size as f64 * share) as usize).against_peer(CAREFUL, FLINT).speedup
        })
    };
    table.measure("tft, 998244353, lengths 0.55 to 0.93 L", AtLeast(2.5), &SIZES, |size| {
        geometric_mean(spread(size).into_iter())
    });
    table.text("Our speed over FLINT, by L")
}

//! Our speed over that of other libraries, on one thread.

use crate::peers::{Build, Peer};
use crate::table::Target::{self, AtLeast};
use crate::table::{SIZES, Table, geometric_mean};
use crate::timing::{CAREFUL, Product, paired};
use modpoly::{Plan, Transformer, conv};
use modpoly_workspace::inputs::{Fill, Random};

pub const TFHE: (Build, &str) = (Build::Native, "tfhe");
pub const FLINT: (Build, &str) = (Build::Flint, "flint");

macro_rules! negacyclic {
    ($peer:expr, $($options:tt)*) => {
        by_size!([8 10 12 14 16 18 20] conv!(negacyclic,) (threads = 1, $($options)*), |k, size| Product::new(&k, size).against_peer(CAREFUL, $peer).speedup)
    };
}

/// Theirs is negacyclic, so the values differ and are not compared.
fn forward(f: &Transformer<u32>, size: usize) -> f64 {
    let mut x = Random(1).operand(size, f.modulus(), Fill::Reduced);
    let mut peer =
        Peer::new((Build::Native, "tfhe forward"), f.modulus().into(), size, [&x, &x], &[]);
    paired(CAREFUL, || f.forward(&mut x).expect("the length is right"), || peer.run()).speedup
}

pub fn tfhe() -> String {
    let mut table = Table::default();
    table.row("negacyclic, 0x7e00001", AtLeast(1.9), negacyclic!(TFHE, prime = 0x7e00001));
    table.row("negacyclic, 998244353", AtLeast(1.7), negacyclic!(TFHE, prime = 998244353));
    table.row("negacyclic, 2013265921", AtLeast(1.6), negacyclic!(TFHE, prime = 2013265921));
    table.row("negacyclic, 50 bits", AtLeast(1.7), negacyclic!(TFHE, prime = 0x3_fff3_0000_0001));
    table.row(
        "negacyclic, 62 bits",
        AtLeast(1.4),
        negacyclic!(TFHE, prime = 0x3fff_ffee_0000_0001),
    );
    table.row(
        "negacyclic, 2^64 - 2^32 + 1",
        AtLeast(1.7),
        negacyclic!(TFHE, prime = 0xffff_ffff_0000_0001),
    );
    table.row(
        "negacyclic, 998244353, both on AVX2",
        AtLeast(1.7),
        negacyclic!((Build::Avx2, "tfhe"), prime = 998244353, simd = avx2),
    );
    let tft = |len| Product::new(crate::ours::tft(), len).against_peer(CAREFUL, TFHE).speedup;
    table.measure("tft, 0x7e00001, length L", AtLeast(1.0), &SIZES[1..], tft);
    table.measure("tft, 0x7e00001, length L/2 + 1", AtLeast(3.8), &SIZES, |size| tft(size / 2 + 1));
    table.measure("tft, 0x7e00001, length 9L/16", AtLeast(1.5), &SIZES[1..], |size| {
        tft(size / 16 * 9)
    });
    let transforms = by_size!([8 10 12 14 16 18 20] moddft!() (prime = 998244353, order = bitrev, threads = 1), |f, size| forward(&f, size));
    table.row("forward transform, 998244353", AtLeast(1.5), transforms);
    table.text("Our speed over `tfhe-ntt`")
}

pub fn plonky3() -> String {
    let both = by_size!([8 10 12 14 16 18 20] conv!(cyclic,) (prime = 2013265921, threads = 1), |k, size| {
        ["plonky3 kernels", "plonky3 dft"].map(|name| Product::new(&k, size).against_peer(CAREFUL, (Build::Native, name)).speedup)
    });
    let mut table = Table::default();
    let column = |index: usize| both.iter().map(|(log, ratios)| (*log, ratios[index])).collect();
    table.row("cyclic, 2013265921; its bare kernels", AtLeast(1.9), column(0));
    table.row("cyclic, 2013265921; `RecursiveDft`", Target::None, column(1));
    table.text("Our speed over Plonky3")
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
    let products = table.text("Our speed over FLINT, by L");

    let (mut table, logs) = (Table::default(), Vec::from_iter(10..20));
    table.measure("modulo 10^9 + 7", AtLeast(1.7), &logs, |len| {
        let plan =
            Plan::<u32>::new(1_000_000_007, 2 * len).expect("the plan is valid").with_threads(1);
        Product::of(&plan, [len; 2]).against_peer(CAREFUL, FLINT).speedup
    });
    table.measure("modulo 2^61 - 1", AtLeast(1.5), &logs, |len| {
        let plan =
            Plan::<u64>::new((1 << 61) - 1, 2 * len).expect("the plan is valid").with_threads(1);
        Product::of(&plan, [len; 2]).against_peer(CAREFUL, FLINT).speedup
    });
    format!("{products}\n{}", table.text("Our speed over FLINT, by operand length"))
}

//! The free functions against FLINT, over all lengths and classes of modulus. Both sides allocate.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::{AtLeast, AtMost, WithFloor};
use crate::timing::{MODEST, on_one_thread, paired};
use modpoly::Error;
use modpoly_core::modular::is_prime;
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use std::hint::black_box;

const MODULI: [(&str, u64); 15] = [
    ("2", 2),
    ("3", 3),
    ("17", 17),
    ("251", 251),
    ("65521", 65521),
    ("65537", 65537),
    ("998244353", 998244353),
    ("10^9 + 7", 1_000_000_007),
    ("2^32", 1 << 32),
    ("50 bits, with roots", 0x3_ffff_fc60_0001),
    ("2^50 - 27", (1 << 50) - 27),
    ("10^18", 1_000_000_000_000_000_000),
    ("2^61 - 1", (1 << 61) - 1),
    ("2^64 - 2^32 + 1", 0xffff_ffff_0000_0001),
    ("2^64 - 59", u64::MAX - 58),
];

const BALANCED: [usize; 12] = [1, 3, 8, 16, 32, 64, 150, 300, 1000, 10_000, 100_000, 1 << 20];
const LOPSIDED: [[usize; 2]; 5] =
    [[100, 4], [1000, 24], [100_000, 2], [100_000, 16], [100_000, 300]];

type Function<W> = fn(&[W], &[W], W) -> Result<Vec<W>, Error>;

/// The moduli take turns.
fn in_words<W: Coefficient>(peer: &str, moduli: &[u64], lens: [usize; 2]) -> f64 {
    let function: Function<W> = match peer {
        "flint low" => |a, b, modulus| modpoly::mul_low(a, b, a.len(), modulus),
        "flint middle" => modpoly::mul_middle,
        _ => modpoly::mul,
    };
    let job = |&modulus: &u64| {
        let (modulus, mut random) = (W::wrapping_from(modulus), Random(modulus));
        (modulus, lens.map(|len| random.operand(len, modulus, Fill::Reduced)))
    };
    let jobs = Vec::from_iter(moduli.iter().map(job));
    let ours =
        |(modulus, [a, b]): &(W, [Vec<W>; 2])| function(a, b, *modulus).expect("the product fits");
    let theirs = |job @ (modulus, [a, b]): &(W, [Vec<W>; 2])| {
        Peer::new((Build::Flint, peer), (*modulus).into(), 0, [a, b], &ours(job))
    };
    let mut peers = Vec::from_iter(jobs.iter().map(theirs));
    let effort = crate::timing::Effort {
        rounds: if lens[1] * moduli.len() > 50_000 { 3 } else { 9 },
        ..MODEST
    };
    paired(
        effort,
        || jobs.iter().for_each(|job| drop(black_box(ours(job)))),
        || peers.iter_mut().for_each(Peer::run),
    )
    .speedup
}

/// In the narrower of `u32` and `u64` that holds the moduli.
fn speedup(peer: &str, moduli: &[u64], lens: [usize; 2]) -> f64 {
    if moduli[0] >> 32 == 0 {
        in_words::<u32>(peer, moduli, lens)
    } else {
        in_words::<u64>(peer, moduli, lens)
    }
}

fn products(publishes: bool) -> String {
    let shapes = Vec::from_iter(BALANCED.map(|len| [len; 2]).into_iter().chain(LOPSIDED));
    let short = |len: usize| match len {
        0x10_0000 => "2^20".into(),
        1000.. => format!("{}k", len / 1000),
        _ => len.to_string(),
    };
    let mut table =
        Table::with_heads(shapes.iter().map(|&[a, b]| format!("{} × {}", short(a), short(b))));
    for (name, modulus) in MODULI {
        table.list(
            name,
            WithFloor(1.6, 0.9),
            shapes.iter().map(|&lens| speedup("flint mul", &[modulus], lens)),
        );
    }
    let simd = crate::library_simd();
    let heading = &format!("`mul` on {simd} over FLINT, modulo");
    if !publishes {
        return table.text(heading);
    }
    table.plotted(
        heading,
        &format!("moduli_{}", crate::ours::tft().simd()),
        &format!("Speed of mul on {simd} over FLINT's, by lengths and modulus (higher is better)"),
    )
}

/// The lengths and moduli of coding theory and of factoring.
fn small() -> String {
    let lens = [24, 32, 45, 64, 80, 100];
    let mut table = Table::with_heads(lens.map(|len| len.to_string()));
    for (modulus, target) in [(3, 2.5), (127, 2.5), (251, 3.0), (2039, 3.0)] {
        table.list(
            &modulus.to_string(),
            AtLeast(target),
            lens.map(|len| speedup("flint mul", &[modulus], [len; 2])),
        );
    }
    table.text(&format!("Short `mul` on {}, by modulus and length", crate::library_simd()))
}

/// A modular algorithm meets a new prime in every call, and takes the largest of a width.
fn turns() -> String {
    let lens = [16, 64, 256, 750, 1500, 3000, 7000, 20_000];
    let mut table = Table::with_heads(lens.map(|len| len.to_string()));
    for (class, count, bits, step) in [
        ("40 of 30 bits, with roots", 40, 30, 1 << 16),
        ("40 of 49 bits, with roots", 40, 49, 1 << 16),
        ("100 of 49 bits, more than the cache holds", 100, 49, 1 << 16),
        ("40 of 62 bits", 40, 62, 2),
    ] {
        let primes = (1..).map(|k| (1u64 << bits) + 1 - k * step).filter(|&n| is_prime(n));
        let moduli = Vec::from_iter(primes.take(count));
        table.list(class, AtLeast(1.0), lens.map(|len| speedup("flint mul", &moduli, [len; 2])));
    }
    table.text(&format!("`mul` on {} with primes in turn, by length", crate::library_simd()))
}

pub fn windows() -> String {
    on_one_thread(window_table)
}

fn window_table() -> String {
    let lens = [10, 50, 300, 3000, 50_000];
    let mut table = Table::with_heads(lens.map(|len| len.to_string()));
    for (name, modulus) in [MODULI[6], MODULI[7], MODULI[12]] {
        table.list(
            &format!("`mul_low` over FLINT, {name}"),
            AtLeast(1.2),
            lens.map(|len| speedup("flint low", &[modulus], [len; 2])),
        );
        table.list(
            "`mul_middle`, 2n by n",
            AtLeast(1.2),
            lens.map(|len| speedup("flint middle", &[modulus], [2 * len, len])),
        );
        let cost = |len: usize| {
            let [a, b] =
                [2 * len, len].map(|len| Random(len as u64).operand(len, modulus, Fill::Reduced));
            paired(
                MODEST,
                || drop(modpoly::mul(&a[..len], &b, modulus)),
                || drop(modpoly::mul_middle(&a, &b, modulus)),
            )
            .speedup
        };
        table.list("its time over that of `mul`, n by n", AtMost(1.15), lens.map(cost));
    }
    table.text("Parts of a product, by n")
}

pub fn report(publishes: bool) -> String {
    on_one_thread(|| [products(publishes), small(), turns()].join("\n"))
}

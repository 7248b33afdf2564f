//! The low-degree extension of a commitment, against the fastest of Plonky3's transforms.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::WithFloor;
use crate::timing::{median, timed};
use modpoly_plonky3::{Dft, Field};
use modpoly_workspace::inputs::{Fill, Random};
use p3_dft::TwoAdicSubgroupDft;
use p3_matrix::bitrev::BitReversibleMatrix;
use p3_matrix::dense::RowMajorMatrix;

const PEERS: [&str; 3] = ["Radix2DitParallel", "Radix2DFTSmallBatch", "RecursiveDft"];

/// The logarithm of the height, the width, and the added bits.
type Case = (usize, usize, usize);

/// From one short column to 2^26 elements.
const CASES: [Case; 10] = [
    (12, 1, 1),
    (12, 16, 2),
    (12, 100, 1),
    (12, 256, 2),
    (16, 1, 1),
    (16, 16, 1),
    (16, 100, 2),
    (16, 256, 2),
    (20, 1, 1),
    (20, 16, 2),
];

/// Each side gets a copy of the trace beforehand, and frees its result afterwards.
fn speedup<F: Field>(dft: &Dft<F>, build: Build, (log, width, bits): Case) -> f64 {
    let words = Random(1).operand(width << log, F::ORDER_U64, Fill::Reduced);
    let trace = RowMajorMatrix::new(words.iter().map(|&x| F::from_u64(x)).collect(), width);
    let extend = |trace| dft.coset_lde_batch(trace, bits, F::GENERATOR).bit_reverse_rows().values;
    let sample = |all: Vec<F>| {
        Vec::from_iter(all.iter().step_by((all.len() / 1000) | 1).map(F::as_canonical_u64))
    };
    let (expected, shape) = (sample(extend(trace.clone())), [width as u64, bits as u64]);
    let theirs = |peer: &mut Peer| {
        peer.reset();
        timed(|| peer.run())
    };
    let ours = || {
        let (trace, mut result) = (trace.clone(), None);
        timed(|| result = Some(extend(trace)))
    };
    let rounds = ((1 << 23) / (words.len() << bits)).clamp(3, 15) | 1;
    let peers = PEERS[..if F::ORDER_U64 >> 32 == 0 { 3 } else { 2 }].iter().map(|name| {
        let mut peer = Peer::new((build, name), F::ORDER_U64, 0, [&words, &shape], &expected);
        (median((0..rounds / 2).map(|_| theirs(&mut peer))), peer)
    });
    let (_, mut fastest) = peers.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are peers");
    median((0..rounds).map(|_| theirs(&mut fastest) / ours()))
}

fn measure<F: Field>(table: &mut Table, field: &str, on_one_thread: f64) {
    for (name, threads, build, target) in [
        ("one thread", 1, Build::Extension, on_one_thread),
        ("all threads", 0, Build::ThreadedExtension, 1.3),
    ] {
        let dft = Dft::<F>::with_threads(threads);
        table.list(
            &format!("{field}, {name}"),
            WithFloor(target, 1.0),
            CASES.map(|case| speedup(&dft, build, case)),
        );
    }
}

pub fn report() -> String {
    let mut table = Table::with_heads(
        CASES.map(|(log, width, bits)| format!("2^{log}, {width}, ×{}", 1 << bits)),
    );
    measure::<p3_baby_bear::BabyBear>(&mut table, "BabyBear", 1.55);
    measure::<p3_goldilocks::Goldilocks>(&mut table, "Goldilocks", 1.45);
    table.text("Our speed over Plonky3, by rows, width and blow-up")
}

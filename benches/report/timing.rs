//! Paired timing: both sides take turns in short rounds, so that they share the machine's moods.

use crate::peers::{Build, Peer};
use modpoly::Multiplier;
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// How carefully to measure.
#[derive(Clone, Copy)]
pub struct Effort {
    pub rounds: usize,
    pub round: Duration,
}

pub const CAREFUL: Effort = Effort { rounds: 15, round: Duration::from_millis(1) };
/// For a scan over thousands of lengths.
pub const BRISK: Effort = Effort { rounds: 5, round: Duration::from_micros(60) };

/// For the tables that have hundreds of cells.
pub const MODEST: Effort = Effort { rounds: 9, round: Duration::from_micros(400) };

/// Medians over the rounds.
#[derive(Clone, Copy)]
pub struct Paired {
    /// Their time over ours.
    pub speedup: f64,
    /// Seconds for one run of ours, and of theirs.
    pub times: [f64; 2],
}

pub fn paired(effort: Effort, mut ours: impl FnMut(), mut theirs: impl FnMut()) -> Paired {
    let time = |side: &mut dyn FnMut(), repeats: usize| {
        let start = Instant::now();
        (0..repeats).for_each(|_| side());
        start.elapsed().as_secs_f64() / repeats as f64
    };
    let mut sides: [&mut dyn FnMut(); 2] = [&mut ours, &mut theirs];
    let repeats = sides.each_mut().map(|side| {
        side();
        // A very short run needs many repeats even to be estimated.
        let first = (effort.round.as_secs_f64() / 16.0 / time(side, 1)) as usize;
        (effort.round.as_secs_f64() / time(side, first.max(1))).ceil() as usize
    });
    let mut rounds = vec![[0.0; 2]; effort.rounds];
    for (index, round) in rounds.iter_mut().enumerate() {
        for side in [index % 2, 1 - index % 2] {
            round[side] = time(sides[side], repeats[side]);
        }
    }
    Paired {
        speedup: median(rounds.iter().map(|round| round[1] / round[0])),
        times: [0, 1].map(|side| median(rounds.iter().map(|round| round[side]))),
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Seconds for one run.
pub fn timed(run: impl FnOnce()) -> f64 {
    let start = Instant::now();
    run();
    start.elapsed().as_secs_f64()
}

/// A product with its buffers: plain vectors, as a user has them.
pub struct Product<'a, W: Coefficient> {
    pub k: &'a Multiplier<W>,
    pub operands: [Vec<W>; 2],
    pub out: Vec<W>,
    pub scratch: Vec<W>,
}

impl<'a, W: Coefficient> Product<'a, W> {
    /// Balanced operands whose product has `len` coefficients.
    pub fn new(k: &'a Multiplier<W>, len: usize) -> Self {
        Self::of(k, if k.kind().wraps() { [len; 2] } else { [len / 2 + 1, len.div_ceil(2)] })
    }

    pub fn of(k: &'a Multiplier<W>, lens: [usize; 2]) -> Self {
        let mut random = Random(7);
        let operands = lens.map(|len| random.operand(len, k.modulus(), Fill::Reduced));
        let out = k.mul(&operands[0], &operands[1]).expect("the product fits");
        Self { k, operands, out, scratch: k.scratch() }
    }

    pub fn run(&mut self) {
        let [a, b] = black_box(&self.operands);
        self.k.mul_into(a, b, &mut self.out, &mut self.scratch).expect("the product fits");
    }

    pub fn against_peer(mut self, effort: Effort, peer: (Build, &str)) -> Paired {
        let ([a, b], size) = (&self.operands, self.out.len().next_power_of_two());
        let mut peer = Peer::new(peer, self.k.modulus().into(), size, [a, b], &self.out);
        paired(effort, || self.run(), || peer.run())
    }

    /// Against another kernel of ours, on the same operands.
    pub fn against(mut self, effort: Effort, other: &Multiplier<W>) -> Paired {
        let mut other = Product::of(other, self.operands.each_ref().map(Vec::len));
        assert!(other.out == self.out, "{:?} and {:?} disagree", self.k, other.k);
        paired(effort, || self.run(), || other.run())
    }
}

/// For the calls that have no option for threads.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts").install(work)
}

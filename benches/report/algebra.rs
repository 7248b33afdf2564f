//! `modpoly-algebra` against FLINT's `nmod_poly`, on one thread.

use crate::peers::{Build, Peer};
use crate::table::{Table, Target, side_by_side};
use crate::timing::{Effort, median, on_one_thread, paired};
use modpoly_algebra::{Error, PolyRing, Word};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use std::collections::HashSet;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Powers of two, and lengths that lie at several places between them.
const LENGTHS: [usize; 7] = [64, 150, 512, 1400, 1 << 12, 13_000, 100_000];

/// There are some hundreds of cases.
const EFFORT: Effort = Effort { rounds: 9, round: Duration::from_millis(1) };
/// A case that takes FLINT longer than this gets three rounds of one call.
const SLOW: Duration = Duration::from_millis(8);
/// Past this, it gets one.
const VERY_SLOW: Duration = Duration::from_millis(250);

const SMALL_EXPONENT: u64 = 5;
const LARGE_EXPONENT: u64 = 1_000_000_000_000_000_000;
const MODULAR_EXPONENT: u64 = 11;
const SHIFT: u64 = 123_456_789;

#[derive(Clone, Copy, Debug)]
enum Job {
    DivRem,
    Inverse,
    Quotient,
    Log,
    Exp,
    SmallPower,
    LargePower,
    Sqrt,
    Evaluate,
    Interpolate,
    TaylorShift,
    Product,
    Reduce,
    MulModulo,
    PowModulo,
}

const JOBS: [(Job, &str); 15] = [
    (Job::DivRem, "`div_rem`, 2n by n + 1"),
    (Job::Inverse, "`inv_series`"),
    (Job::Quotient, "`div_series`"),
    (Job::Log, "`log_series`"),
    (Job::Exp, "`exp_series`"),
    (Job::SmallPower, "`pow_series`, e = 5"),
    (Job::LargePower, "`pow_series`, e = 10^18"),
    (Job::Sqrt, "`sqrt_series`"),
    (Job::Evaluate, "`evaluate`"),
    (Job::Interpolate, "`interpolate`"),
    (Job::TaylorShift, "`taylor_shift`"),
    (Job::Product, "`product` of n factors x - a"),
    (Job::Reduce, "`Modulo::reduce`, 2n - 1"),
    (Job::MulModulo, "`Modulo::mul`"),
    (Job::PowModulo, "`Modulo::pow`, e = 11"),
];

/// FLINT's time over ours, once their results are seen to agree.
pub fn against_flint<W: Coefficient>(
    (name, argument): (&str, u64),
    modulus: W,
    operands: [&[W]; 2],
    ours: &dyn Fn() -> Result<Vec<W>, Error>,
) -> f64 {
    let ours = || black_box(ours().expect("the operands are valid"));
    let (name, expected) = (format!("flint {name}"), ours());
    let start = Instant::now();
    let mut peer =
        Peer::new((Build::Flint, &name), modulus.into(), argument as usize, operands, &expected);
    let rounds = match start.elapsed() {
        first if first < SLOW => return paired(EFFORT, || drop(ours()), || peer.run()).speedup,
        first if first < VERY_SLOW => 3,
        _ => 1,
    };
    let time = |side: &mut dyn FnMut()| {
        let start = Instant::now();
        side();
        start.elapsed().as_secs_f64()
    };
    median((0..rounds).map(|_| time(&mut || peer.run()) / time(&mut || drop(ours()))))
}

fn speedup<W: Coefficient + Word>(r: &PolyRing<W>, job: Job, n: usize) -> f64 {
    let (modulus, mut random, word) = (r.modulus(), Random(n as u64), W::wrapping_from);
    let mut operand = |len| random.operand(len, modulus, Fill::Reduced);
    let (mut f, long, mut g) = (operand(n), operand(2 * n), operand(n + 1));
    (f[0], g[0]) = (word(u64::from(!matches!(job, Job::Exp))), word(1));
    let mut seen = HashSet::new();
    let is_new = |&point: &W| seen.insert(point.into());
    let points = Vec::from_iter(long.iter().copied().filter(is_new).take(n));
    let with = |peer, operands, ours: &dyn Fn() -> _| against_flint(peer, modulus, operands, ours);
    let series = |peer, ours: &dyn Fn() -> _| with(peer, [&f, &[]], ours);
    let modulo = || r.modulo(&g).expect("the modulus is a prime");
    match job {
        Job::DivRem => with(("divrem", 0), [&long, &g], &|| {
            r.div_rem(&long, &g).map(|(quotient, remainder)| [quotient, remainder].concat())
        }),
        Job::Inverse => series(("inv", 0), &|| r.inv_series(&f, n)),
        Job::Quotient => with(("div", 0), [&f, &g], &|| r.div_series(&f, &g, n)),
        Job::Log => series(("log", 0), &|| r.log_series(&f, n)),
        Job::Exp => series(("exp", 0), &|| r.exp_series(&f, n)),
        Job::SmallPower => series(("pow", SMALL_EXPONENT), &|| r.pow_series(&f, SMALL_EXPONENT, n)),
        Job::LargePower => {
            series(("pow by log", LARGE_EXPONENT), &|| r.pow_series(&f, LARGE_EXPONENT, n))
        }
        Job::Sqrt => series(("sqrt", 0), &|| Ok(r.sqrt_series(&f, n)?.expect("it starts with 1"))),
        Job::Evaluate => with(("evaluate", 0), [&f, &points], &|| r.evaluate(&f, &points)),
        Job::Interpolate => with(("interpolate", 0), [&f, &points], &|| r.interpolate(&points, &f)),
        Job::TaylorShift => series(("shift", SHIFT), &|| r.taylor_shift(&f, word(SHIFT))),
        Job::Product => {
            let factor = |&root: &W| [word(modulus.into() - root.into()), word(1)];
            let factors = Vec::from_iter(f.iter().map(factor));
            series(("roots", 0), &|| r.product(&factors))
        }
        Job::Reduce => {
            let (m, dividend) = (modulo(), &long[1..]);
            with(("rem", 0), [dividend, &g], &|| m.reduce(dividend))
        }
        Job::MulModulo => {
            let m = modulo();
            with(("mulmod", 0), [&long, &g], &|| m.mul(&long[..n], &long[n..]))
        }
        Job::PowModulo => {
            let m = modulo();
            with(("powmod", MODULAR_EXPONENT), [&f, &g], &|| m.pow(&f, MODULAR_EXPONENT))
        }
    }
}

/// The head of the column for a length.
pub fn head(n: usize) -> String {
    if n.is_power_of_two() { format!("2^{}", n.ilog2()) } else { n.to_string() }
}

fn table<W: Coefficient + Word>(modulus: W, least_mean: f64) -> Table {
    let mut table = Table::with_heads(LENGTHS.map(head));
    let r = PolyRing::new(modulus).expect("the modulus is valid");
    for (job, row) in JOBS {
        let speedups = on_one_thread(|| LENGTHS.map(|n| speedup(&r, job, n)));
        table.list(row, Target::WithFloor(least_mean, 0.9), speedups);
    }
    table
}

pub fn report(is_for_page: bool) -> String {
    // Its first use builds it, which must not count as a slow case.
    Build::Flint.library();
    let tables = [
        ("998244353", table(998_244_353u32, 2.5)),
        ("10^9 + 7", table(1_000_000_007u32, 1.4)),
        ("2^61 - 1", table((1u64 << 61) - 1, 1.4)),
    ];
    side_by_side("Our speed over FLINT, modulo", &tables, is_for_page)
}

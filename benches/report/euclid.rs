//! The Euclidean functions of `modpoly-algebra`, its roots and its composition, against FLINT's
//! `nmod_poly` on one thread.

use crate::algebra::{against_flint, head};
use crate::peers::Build;
use crate::table::{Table, Target, side_by_side};
use crate::timing::on_one_thread;
use modpoly_algebra::{PolyRing, Word};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};

/// Powers of two, and lengths that lie at several places between them.
const LENGTHS: [usize; 6] = [64, 150, 512, 1400, 1 << 13, 1 << 17];
const MOST_ROOTS: usize = 1 << 13;
const FAR_TERM: u64 = 1_000_000_000_000_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Job {
    Gcd,
    Xgcd,
    PartialXgcd,
    Resultant,
    InvModulo,
    FindRecurrence,
    RecurrenceTerm,
    Roots,
    FewRoots,
    Compose,
    Revert,
}

const JOBS: [(Job, &str); 11] = [
    (Job::Gcd, "`gcd`"),
    (Job::Xgcd, "`xgcd`"),
    (Job::PartialXgcd, "`partial_xgcd`, to n / 2"),
    (Job::Resultant, "`resultant`"),
    (Job::InvModulo, "`Modulo::inv`"),
    (Job::FindRecurrence, "`find_recurrence`, n terms"),
    (Job::RecurrenceTerm, "`recurrence_term`, k = 10^18"),
    (Job::Roots, "`roots`, n of them"),
    (Job::FewRoots, "`roots`, random f"),
    (Job::Compose, "`compose_series`"),
    (Job::Revert, "`revert_series`"),
];

fn speedup<W: Coefficient + Word>(r: &PolyRing<W>, job: Job, n: usize) -> f64 {
    let (modulus, mut random, word) = (r.modulus(), Random(n as u64), W::wrapping_from);
    let mut operand = |len| random.operand(len, modulus, Fill::Reduced);
    let (mut f, mut g) = (operand(n + 1), operand(n));
    (f[n], g[0]) = (word(1), word(0));
    let with = |peer, operands, ours: &dyn Fn() -> _| against_flint(peer, modulus, operands, ours);
    let on_both = |peer, ours: &dyn Fn() -> _| with((peer, n as u64), [&f, &g], ours);
    match job {
        Job::Gcd => on_both("gcd", &|| r.gcd(&f, &g)),
        Job::Xgcd => on_both("xgcd", &|| r.xgcd(&f, &g).map(|(d, s, t)| [d, s, t].concat())),
        Job::PartialXgcd => on_both("hgcd", &|| Ok(r.partial_xgcd(&f, &g, n.div_ceil(2))?.0)),
        Job::Resultant => on_both("resultant", &|| Ok(vec![r.resultant(&f, &g)?])),
        Job::InvModulo => {
            on_both("invmod", &|| Ok(r.modulo(&f)?.inv(&g)?.expect("they are coprime")))
        }
        Job::FindRecurrence => with(("berlekamp massey", 0), [&g, &[]], &|| r.find_recurrence(&g)),
        Job::RecurrenceTerm => {
            let weights =
                Vec::from_iter(f[..n].iter().rev().map(|&c| word(modulus.into() - c.into())));
            with(("term", FAR_TERM), [&g, &f], &|| {
                Ok(vec![r.recurrence_term(&weights, &g, FAR_TERM)?])
            })
        }
        Job::Roots => {
            let split = r.from_roots(&f[..n]).expect("the length is valid");
            with(("find roots", 0), [&split, &[]], &|| r.roots(&split))
        }
        Job::FewRoots => on_both("find roots", &|| r.roots(&f)),
        Job::Compose => on_both("compose", &|| r.compose_series(&f, &g, n)),
        Job::Revert => on_both("revert", &|| r.revert_series(&g, n)),
    }
}

fn table<W: Coefficient + Word>(modulus: W, least_mean: f64) -> Table {
    let r = PolyRing::new(modulus).expect("the modulus is valid");
    let mut table = Table::with_heads(LENGTHS.map(head));
    for (job, row) in JOBS {
        let most = if matches!(job, Job::Roots | Job::FewRoots) { MOST_ROOTS } else { usize::MAX };
        let lengths = LENGTHS.into_iter().filter(|&n| n <= most);
        let speedups = on_one_thread(|| Vec::from_iter(lengths.map(|n| speedup(&r, job, n))));
        table.list(row, Target::WithFloor(least_mean, 0.9), speedups);
    }
    table
}

pub fn report(is_for_page: bool) -> String {
    // Its first use builds it, which must not count as a slow case.
    Build::Flint.library();
    let tables = [
        ("998244353", table(998_244_353u32, 2.5)),
        ("10^9 + 7", table(1_000_000_007u32, 1.6)),
        ("2^61 - 1", table((1u64 << 61) - 1, 1.3)),
    ];
    side_by_side("Our speed over FLINT, modulo", &tables, is_for_page)
}

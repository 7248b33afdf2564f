//! Transforms that are planned at run time, on the largest primes of a width, against `tfhe-ntt`.

use crate::peers::{Build, Peer};
use crate::table::Table;
use crate::table::Target::AtLeast;
use crate::timing::{CAREFUL, paired};
use modpoly::{Kind, Order, TransformPlan};
use modpoly_workspace::inputs::{Fill, Random};

/// The degrees of homomorphic schemes.
const LOGS: [u32; 4] = [10, 12, 14, 16];

/// Each side has a root of its own, so the values are not compared.
fn speedup(job: &str, bits: u32, len: usize) -> f64 {
    let prime = modpoly::primes(bits, Kind::Negacyclic, len).next().expect("there is such a prime");
    let builder = TransformPlan::builder(prime, len).kind(Kind::Negacyclic).order(Order::Bitrev);
    let build = || builder.threads(1).build().expect("the prime has the roots");
    let (plan, mut x) = (build(), Random(1).operand(len, prime, Fill::Reduced));
    let mut peer = Peer::new((Build::Native, &format!("tfhe {job}")), prime, len, [&x, &x], &[]);
    let mut ours = || match job {
        "forward" => plan.forward(&mut x),
        "inverse" => plan.inverse(&mut x),
        _ => {
            let plan = build();
            plan.forward(&mut x).and_then(|()| plan.inverse(&mut x))
        }
    };
    paired(CAREFUL, || ours().expect("the length is right"), || peer.run()).speedup
}

pub fn report() -> String {
    let mut table = Table::default();
    for (job, name) in
        [("forward", "forward"), ("inverse", "inverse"), ("plan", "a new plan, and both")]
    {
        for bits in [50, 55, 60, 62] {
            let target = if job == "plan" {
                1.5
            } else if bits == 62 {
                1.35
            } else {
                1.4
            };
            table.measure(&format!("{name}, {bits} bits"), AtLeast(target), &LOGS, |len| {
                speedup(job, bits, len)
            });
        }
    }
    table.text(&format!("`TransformPlan` over `tfhe-ntt`, {}", crate::library_simd()))
}

//! The general-size library, through `Plan` and `Conv`, on the best instruction set here.

use crate::suite::{conforms, conforms_at, trial};
use libtest_mimic::Trial;
use modpoly::{Conv, Conv16, Conv64, Cyclic, Kind, Linear, Negacyclic, Plan, conv};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};

fn is_prime(n: u64) -> bool {
    [2, 3, 5, 7, 11, 13].iter().all(|&base| modpoly_workspace::oracle::power(base, n - 1, n) == 1)
}

/// The primes with roots of order 2^13 that lie nearest to 2^bits, on either side.
fn primes_around(bits: u32) -> impl Iterator<Item = u64> {
    let middle = 1u128 << (bits - 13);
    let prime = |k: u128| u64::try_from((k << 13) + 1).ok().filter(|&n| is_prime(n));
    [(0..middle).rev().find_map(prime), (middle..middle + 1000).find_map(prime)]
        .into_iter()
        .flatten()
}

fn plans<W: Coefficient>(moduli: impl Iterator<Item = u64>, kinds: &[(Kind, usize)]) -> Vec<Trial> {
    let of = |modulus: u64| {
        kinds.iter().map(move |&(kind, len)| {
            let plan =
                Plan::with_kind(kind, W::wrapping_from(modulus), len).expect("the plan is valid");
            trial(
                &format!("Plan<{}>({kind}, {modulus}, {len})", std::any::type_name::<W>()),
                move || conforms(&plan),
            )
        })
    };
    moduli.flat_map(of).collect()
}

fn generic<const N: usize, const P: u32>() {
    conforms(&Conv::<N, P>::new());
    conforms(&Conv::<N, P, Linear>::new());
    conforms(&Conv::<N, P, Cyclic>::new());
    conforms(&Conv::<N, P, Negacyclic>::new());
}

fn all_agree() {
    const P: u32 = 998244353;
    let [a, b] = [1, 2].map(|seed| Random(seed).operand(700, P, Fill::Unreduced));
    let expected = conv!(linear, L = 2048, prime = 998244353, simd = scalar).mul(&a, &b);
    assert!(expected.is_ok());
    assert_eq!(Conv::<2048, P>::new().mul(&a, &b), expected);
    assert_eq!(Plan::new(P, 1399).and_then(|plan| plan.mul(&a, &b)), expected);
    assert_eq!(modpoly::mul(&a, &b, P), expected);
}

pub fn trials() -> Vec<Trial> {
    let main_kinds = [(Kind::Tft, 2048), (Kind::Negacyclic, 512)];
    let small_kinds = [
        (Kind::Tft, 1),
        (Kind::Linear, 700),
        (Kind::Cyclic, 64),
        (Kind::Negacyclic, 128),
        (Kind::Cyclic, 256),
        (Kind::Negacyclic, 1),
        (Kind::Negacyclic, 129),
    ];
    let mut trials = plans::<u32>(
        [27, 29, 30, 31].into_iter().flat_map(primes_around).chain(primes_around(32).take(1)),
        &main_kinds,
    );
    trials.extend(plans::<u64>(
        [32, 34, 47, 50, 60, 62, 63, 64].into_iter().flat_map(primes_around),
        &main_kinds,
    ));
    trials.extend(plans::<u32>(
        [2, 3, 65536, 65537, 1_000_001, u32::MAX.into()].into_iter(),
        &small_kinds,
    ));
    trials.extend(plans::<u64>(
        [2, 257, (1 << 49) + 2, 1 << 50, 1 << 63, 0xffff_ffff_0000_0001, u64::MAX].into_iter(),
        &small_kinds,
    ));
    trials.extend(plans::<u16>([2, 3329, 8192, 65535].into_iter(), &small_kinds));
    // The primes on both sides of the last that has 16-bit lanes, and the rings around their least.
    let rings = [64, 128, 256, 512, 1024].map(|len| (Kind::Negacyclic, len));
    let rings = [&rings[..], &[(Kind::Cyclic, 128), (Kind::Cyclic, 2048)]].concat();
    trials.extend(plans::<u16>([257, 3329, 12289, 15361, 18433].into_iter(), &rings));
    trials.extend(plans::<u32>([3329, 15361].into_iter(), &rings));
    let odd_kinds = [
        (Kind::Cyclic, 3 << 7),
        (Kind::Negacyclic, 5 << 7),
        (Kind::Negacyclic, 7 << 7),
        (Kind::Cyclic, 96),
    ];
    trials.extend(plans::<u32>([4293918721, 0x7e00001].into_iter(), &odd_kinds));
    trials.extend(plans::<u64>([0xffff_ffff_0000_0001].into_iter(), &odd_kinds));
    trials.extend(small_kinds.map(|(kind, len)| {
        trial(&format!("Plan::wrapping({kind}, {len})"), move || {
            conforms(&Plan::<u16>::wrapping(kind, len).expect("the plan is valid"));
            conforms(&Plan::<u32>::wrapping(kind, len).expect("the plan is valid"));
            conforms(&Plan::<u64>::wrapping(kind, len).expect("the plan is valid"));
        })
    }));
    trials.extend([
        trial(
            "Conv16<256, 3329, Negacyclic>",
            || conforms(&Conv16::<256, 3329, Negacyclic>::new()),
        ),
        trial("Conv<1024, 12289> of every kind", generic::<1024, 12289>),
        trial("Conv<2048, 3329> stops too late for the prime", || {
            conforms(&Conv::<2048, 3329, Negacyclic>::new())
        }),
        trial(
            "Conv<1008, 0x7e00001, Cyclic>",
            || conforms(&Conv::<1008, 0x7e00001, Cyclic>::new()),
        ),
        trial("Conv64<1024, 2^64 - 2^32 + 1>", || {
            conforms(&Conv64::<1024, 0xffff_ffff_0000_0001>::new())
        }),
        trial("Plan on several threads", || {
            let lens = [[70_000, 70_001], [3, 200_000], [150_000, 60]];
            conforms_at(
                &Plan::<u32>::new(1_000_000_007, 1 << 18).expect("the plan is valid"),
                &lens,
            );
        }),
        trial("all front ends agree", all_agree),
    ]);
    trials
}

//! Which way the dispatcher for AVX2 takes, for products that other tests check. It runs on any x86-64 processor.
#![cfg(target_arch = "x86_64")]

use modpoly_core::cost::{Host, LinearProduct, Way, is_tiny};
use modpoly_core::crt::Family;
use modpoly_programs::library::dispatcher::on_avx2;

/// A processor with AVX2 and no idle core.
struct Avx2 {
    modulus: u64,
    has_runs: bool,
}

impl Host for Avx2 {
    fn has_carryless(&self) -> bool {
        true
    }

    fn has_pairs(&self) -> bool {
        true
    }

    fn has_runs(&self) -> bool {
        self.has_runs
    }

    fn has_helpers(&self) -> bool {
        false
    }

    fn has_own_roots(&mut self) -> bool {
        self.modulus == 998_244_353
    }
}

#[test]
fn every_way_is_taken_by_a_product_that_is_tested() {
    for (modulus, [long, short], way) in [
        ((1 << 62) - 1, [131, 20], Way::Scalars),
        (2, [1100, 700], Way::Bits),
        (3, [41, 40], Way::Pairs),
        (8191, [200, 64], Way::Pairs),
        (8191, [200, 65], Way::Runs),
        (1 << 16, [300, 299], Way::Pairs),
        (3, [4500, 40], Way::Digits),
        (12289, [41, 40], Way::Runs),
        (1_000_000_006, [1000, 12], Way::Runs),
        (1_000_000_007, [1000, 12], Way::Sums),
        (998_244_353, [96, 96], Way::OwnRoots),
        (17, [20, 20], Way::Digits),
        (u64::from(u32::MAX), [131, 10], Way::Sums),
        (998_244_353, [2500, 2], Way::ScaledTerms),
        (998_244_353, [1100, 700], Way::OwnRoots),
        (251, [1100, 700], Way::Multimodular(Family::Bits27)),
        (65521, [1100, 700], Way::Multimodular(Family::Bits27)),
        (1021, [959, 959], Way::Multimodular(Family::Bits30)),
        (1021, [960, 960], Way::Multimodular(Family::Bits31)),
        (1_000_000_006, [1100, 700], Way::Multimodular(Family::Bits27)),
        (1 << 24, [1100, 700], Way::Multimodular(Family::Bits30)),
        (1_000_000_007, [1 << 22, 300], Way::Multimodular(Family::Bits47)),
        (u64::MAX, [1100, 700], Way::Multimodular(Family::Bits50)),
    ] {
        let shape = LinearProduct { modulus, long, short, from: 0, len: long + short - 1 };
        assert!(!is_tiny(&shape));
        assert_eq!(
            on_avx2(&shape, &mut Avx2 { modulus, has_runs: modulus <= 1 << 31 }),
            way,
            "{shape:?}"
        );
        crate::ways::check(
            modulus,
            [long.min(5000), short],
            modpoly_workspace::inputs::Fill::Greatest,
        );
    }
}

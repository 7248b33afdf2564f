//! The programs of `modpoly-rns`, which its own build script generates: one for each instruction set.

use crate::arithmetic::Prime;
use crate::emit::{free, row_pass};
use crate::formula::Problem;
use crate::generator::Generator;
use crate::job::Job;
use crate::plan::RuleTree;
use crate::row_pass::RowPass;
use crate::rules::{
    self, automorphism, conversion, positional, sum_of_products, weighted_sum, wide_schoolbook,
};
use modpoly_core::records::{MAX_PRODUCT_PRIMES, NARROW};
use modpoly_core::support::suitable_below;
use modpoly_core::{Reduction, Simd, Target, WidePrices};

/// The problems that every program solves. Each rule's file says what they take.
pub const PROBLEMS: [Problem; 7] = [
    weighted_sum::PROBLEM,
    sum_of_products::PROBLEM,
    conversion::PROBLEM,
    positional::TO_RESIDUES,
    positional::TO_LIMBS,
    automorphism::OF_COEFFICIENTS,
    automorphism::OF_VALUES,
];

/// The instruction sets that get a program, the best first: those that multiply 64-bit words.
pub fn instruction_sets(target: Target) -> impl Iterator<Item = Simd> {
    // The software model of AVX-512 has only the instructions of the library.
    let is_modelled = |simd: &Simd| cfg!(modpoly_avx512_model) && *simd == Simd::Avx512;
    target
        .instruction_sets()
        .filter(move |simd| !simd.facts().wide_reductions.is_empty() && !is_modelled(simd))
}

/// The row passes of one program.
pub fn row_passes(simd: Simd) -> [RowPass; 5] {
    let [wide, narrow] = [false, true].map(|is_narrow| weighted_sum::row_pass(simd, is_narrow));
    [
        wide,
        narrow,
        sum_of_products::row_pass(simd),
        positional::row_pass(simd),
        weighted_sum::signed_row_pass(simd),
    ]
}

/// The generator of the loops around them, which are the same for every instruction set.
pub fn generator() -> Generator {
    let job = Job::general(Prime::Between(3, u64::MAX), 64, Simd::Scalar);
    Generator::uncalibrated(
        rules::context(&job, &RuleTree::bare(Reduction::Montgomery, None)),
        rules::SET,
    )
}

/// The prices of the steps. They were measured on Zen 5; NEON has those of AVX2 for each vector.
fn prices(simd: Simd) -> WidePrices {
    let [weighted, narrow, _, limb, _] =
        row_passes(simd).map(|pass| pass.counts().map(|count| count as f32));
    let lanes = (simd.facts().bits as usize / 64).max(1);
    let level = match simd {
        Simd::Avx512 => 0.2,
        Simd::Scalar => 1.5,
        _ => 1.6 / lanes as f32,
    };
    WidePrices {
        instruction: 0.08 / lanes as f32,
        lanes,
        pass: 15.0,
        sums: [weighted, narrow, limb],
        level,
        plan: 80.0,
        limb_move: 0.5,
        limb_product: 0.5,
        pair: [1.5, 25.0],
    }
}

/// A module for each instruction set, with its `rules` and their `passes`; the module `short`, with the schoolbook
/// product; the `PRIMES` of wide products; and a call of the macro `programs!` on the instruction sets and their prices.
/// They expect a module `runtime`.
pub fn items(sets: &[Simd]) -> String {
    let generator = generator();
    let rules = free::module("rules", &generator, &PROBLEMS);
    let program = |&simd: &Simd| {
        let passes = row_passes(simd).map(|pass| row_pass::function(&pass, simd)).concat();
        format!(
            "pub mod {simd} {{\nuse super::runtime;\n{rules}mod passes {{\nuse crate::lanes::{simd}::*;\n{passes}}}\n}}\n"
        )
    };
    let list: String =
        sets.iter().map(|simd| format!("{simd} {simd:?} {:?}, ", prices(*simd))).collect();
    let primes = Vec::from_iter(suitable_below(NARROW.end, 1 << 32).take(MAX_PRODUCT_PRIMES));
    let primes = format!("pub const PRIMES: [u64; {MAX_PRODUCT_PRIMES}] = {primes:?};\n");
    let short = free::module("short", &generator, &[wide_schoolbook::PROBLEM]);
    format!(
        "{}{short}{primes}programs! {{ {list} }}\n",
        sets.iter().map(program).collect::<String>()
    )
}

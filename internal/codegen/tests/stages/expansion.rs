//! The emitted source as a whole.

use modpoly_codegen::planner::default_plan;
use modpoly_codegen::{emit, library};
use modpoly_spec::wisdom::Wisdom;
use modpoly_spec::{Spec, Target};
use proc_macro2::{TokenStream, TokenTree};

fn source(spec: &str, target: Target, wisdom: Option<&Wisdom>) -> String {
    let spec = Spec::from_text(spec).unwrap();
    modpoly_spec::kernel::items(&spec, target, &spec.select(target, wisdom).unwrap())
}

fn tokens(stream: TokenStream) -> usize {
    stream
        .into_iter()
        .map(|tree| if let TokenTree::Group(group) = tree { 2 + tokens(group.stream()) } else { 1 })
        .sum()
}

#[test]
fn a_default_expansion_stays_under_200_000_tokens() {
    let lengths = ["1", "100", "4096", "1 << 20", "1 << 25"];
    let mut specs: Vec<_> = [
        "0x7e00001",
        "998244353",
        "2013265921",
        "3221225473",
        "0x3fff300000001",
        "0xffffffff00000001",
    ]
    .iter()
    .flat_map(|prime| lengths.map(|len| format!("tft, L = {len}, prime = {prime}")))
    .collect();
    let others = [
        "tft, L = 1 << 30, modulus = 10",
        // Too few roots, so the greatest leaves.
        "tft, L = 1 << 27, prime = 998244353",
        "tft, L = 1_000_000_000, prime = 1811939329",
        "tft, L = 15_000_000, prime = 4293918721",
        "negacyclic, L = 105 << 23, prime = 4293918721",
        "tft, L = 1 << 24, prime = 0x3ffffffffeb00001",
        "cyclic, L = 63 << 21, prime = 0x7e00001",
        "moddft!(tft, L = 1 << 23, prime = 998244353)",
    ];
    specs.extend(others.map(String::from));
    for spec in specs {
        let count = tokens(source(&spec, Target::X86_64, None).parse().unwrap());
        assert!(count < 200_000, "{spec} expands to {count} tokens");
    }
}

#[test]
fn the_target_decides_the_instruction_sets() {
    let modules = |spec: &str, target| {
        let text = source(spec, target, None);
        ["avx512", "avx2", "sse42", "neon", "simd128", "scalar"]
            .into_iter()
            .filter(|name| text.contains(&format!("pub mod {name}")))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        modules("tft, L = 64, prime = 257", Target::X86_64),
        ["avx512", "avx2", "sse42", "scalar"]
    );
    assert_eq!(modules("tft, L = 64, prime = 257", Target::Aarch64), ["neon", "scalar"]);
    assert_eq!(
        modules("tft, L = 64, prime = 257, simd = avx2", Target::X86_64),
        ["avx2", "scalar"]
    );
    assert_eq!(modules("tft, L = 64, prime = 257, simd = avx2", Target::Portable), ["scalar"]);
    assert_eq!(modules("tft, L = 64, prime = 257", Target::Wasm32), ["simd128", "scalar"]);
    assert_eq!(modules("tft, L = 64, modulus = 10", Target::Aarch64), ["neon", "scalar"]);
    let on_integers = "tft, L = 64, prime = 0x3fff300000001, simd = neon, plan = shoup(definition)";
    assert_eq!(modules(on_integers, Target::Aarch64), ["neon", "scalar"]);
    assert_eq!(modules("tft, L = 64, modulus = 10", Target::Wasm32), ["simd128", "scalar"]);
    assert_eq!(modules("tft, L = 64, modulus = 10, word = u64", Target::Wasm32), ["scalar"]);
    let for_fallback =
        "tft, L = 64, modulus = 10, simd = sse42, plan = shoup(split(8, block(8, definition(4))))";
    assert_eq!(modules(for_fallback, Target::X86_64), ["scalar"]);
}

#[test]
fn the_plan_decides_the_transform_primes() {
    let families = |options: &str| {
        let spec = format!("tft, L = 64, modulus = 1000000007, {options}");
        let text = source(&spec, Target::X86_64, None);
        ["Bits30", "Bits47"].map(|family| text.matches(&format!("Family::{family}")).count())
    };
    // The scalar fallback always has the large ones.
    assert_eq!(families("simd = avx2"), [1, 1]);
    assert_eq!(families("simd = avx2, plan = shoup(block(64, definition(4)))"), [1, 1]);
    assert_eq!(families("simd = avx2, plan = fma(block(64, definition(4)))"), [0, 2]);
    assert_eq!(families("simd = avx2, unroll = full"), [0, 2]);
    assert_eq!(
        families("simd = avx2, unroll = full, plan = shoup(block(64, definition(4)))"),
        [1, 1]
    );
    // AVX-512 keeps its own default.
    let on_small = "tft, L = 64, modulus = 1000000007, plan = shoup(block(64, definition(4)))";
    assert!(source(on_small, Target::X86_64, None).contains("Reduction::Ifma"));
}

#[test]
fn a_named_instruction_set_has_vector_code_without_ifma() {
    let text = source("tft, L = 64, prime = 0x3fff300000001, simd = avx512", Target::X86_64, None);
    let places = ["avx512::words64::ifma", "avx512::words64::shoup", "scalar::words64"]
        .map(|path| text.find(path));
    assert!(places[0].is_some() && places.is_sorted(), "{places:?}");
}

/// The library prints the functions of its last job for all its programs.
#[test]
fn every_job_of_the_library_gives_the_same_shared_functions() {
    for word_bits in [32, 64] {
        let jobs = library::jobs(Target::X86_64, word_bits);
        let (products, transforms): (Vec<_>, Vec<_>) =
            jobs.iter().map(|job| library::members(job, &default_plan(job), "path")).unzip();
        let transforms: Vec<_> = transforms.into_iter().flatten().collect();
        let planned: Vec<_> = jobs.iter().map(|job| (*job, default_plan(job))).collect();
        let beside: Vec<_> = planned
            .iter()
            .filter_map(|(job, plan)| library::transforms_beside(job, plan))
            .collect();
        for (planned, members) in [(planned, products), (beside, transforms)] {
            let text = |(job, plan): &(_, _)| {
                emit::shared::module("family", &library::shared_program(job, plan, &members), &[])
            };
            let last = text(&planned[planned.len() - 1]);
            for other in planned.iter().step_by(2) {
                assert!(text(other) == last, "{:?}", other.0);
            }
        }
    }
}

#[test]
fn the_code_does_not_grow_with_the_length() {
    let functions = |len| {
        source(&format!("tft, L = {len}, prime = 2013265921"), Target::Portable, None)
            .matches("fn ")
            .count()
    };
    assert_eq!(functions("1 << 22"), functions("1 << 27"));
}

#[test]
fn wisdom_changes_the_code_of_its_kernel_alone() {
    let wisdom = Wisdom::parse("w.toml", include_bytes!("../released/wisdom-1.toml")).unwrap();
    let changes =
        |spec| source(spec, Target::X86_64, Some(&wisdom)) != source(spec, Target::X86_64, None);
    assert!(changes("tft, L = 1 << 12, prime = 0x7e00001, wisdom = \"w.toml\""));
    assert!(!changes("tft, L = 1 << 11, prime = 0x7e00001, wisdom = \"w.toml\""));
    assert!(!changes("tft, L = 1 << 12, prime = 0x7e00001, simd = avx2, wisdom = \"w.toml\""));
}

#[test]
fn fixed_lengths_leave_only_their_own_truncation() {
    let passes =
        |spec| source(spec, Target::Portable, None).matches("fn store_radix4_first").count();
    assert_eq!(passes("tft, L = 4096, prime = 0x7e00001"), 2);
    assert_eq!(passes("tft, L = 4096, prime = 0x7e00001, z1 = 1536, z2 = 1537"), 1);
}

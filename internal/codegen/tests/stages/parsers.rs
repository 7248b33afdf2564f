//! Plans, wisdom files and specifications: what is printed reads back, and damage is an error.

use crate::trees::{planned, products};
use modpoly_codegen::plan::RuleTree;
use modpoly_core::Simd;
use modpoly_spec::wisdom::{MAX_FILE_LEN, Wisdom};
use modpoly_spec::{Spec, Target};
use proptest::prelude::*;
use proptest::sample::Index;

/// Files as users have them. They must open in every later version, so they never change.
const VERSION_1: &str = include_str!("../released/wisdom-1.toml");

/// The text with one stretch replaced.
fn damaged(text: &str, at: Index, len: usize, junk: &str) -> String {
    let at = at.index(text.len());
    format!("{}{junk}{}", &text[..at], &text[(at + len).min(text.len())..])
}

fn entries(text: &str) -> Vec<(Spec, &str)> {
    let values = |key: &'static str| {
        text.lines()
            .filter_map(move |line| line.strip_prefix(key))
            .map(|rest| rest.trim_matches('"'))
    };
    values("spec = ").map(|spec| Spec::from_text(spec).unwrap()).zip(values("plan = ")).collect()
}

fn assert_holds(bytes: &[u8], entries: &[(Spec, &str)]) {
    let wisdom = Wisdom::parse("w.toml", bytes).unwrap();
    for (spec, plan) in entries {
        let found = wisdom.plan_for(spec, spec.simd.unwrap()).unwrap();
        assert_eq!(found.map(|plan| plan.to_string()).as_deref(), Some(*plan));
    }
}

/// The damaged text must still be a whole file of six entries. Each entry must give the plan that
/// is written in it, or be refused because that plan does not fit.
fn assert_gives_what_it_says(wisdom: &Wisdom, text: &str) {
    let root = toml::de::DeTable::parse(text).unwrap().into_inner();
    assert_eq!(root["version"].get_ref().as_integer().unwrap().as_str(), "1", "{text}");
    let kernels = root["kernel"].get_ref().as_array().unwrap();
    assert_eq!((root.len(), kernels.len()), (2, 6), "{text}");
    for kernel in kernels {
        let entry = kernel.get_ref().as_table().unwrap();
        let [spec, plan] = ["spec", "plan"].map(|key| entry[key].get_ref().as_str().unwrap());
        let (spec, plan) = (Spec::from_text(spec).unwrap(), plan.parse::<RuleTree>().unwrap());
        let job = spec.job_for(spec.simd.unwrap(), &plan);
        let expected = plan.check(&job).is_ok().then_some(Some(plan));
        assert_eq!(wisdom.plan_for(&spec, job.simd).ok(), expected, "{text}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn a_printed_plan_reads_back((_, plan) in planned(products())) {
        prop_assert_eq!(plan.to_string().parse(), Ok(plan.clone()));
        prop_assert_eq!(plan.to_string().replace('(', " (\n\t").replace(' ', "").parse(), Ok(plan));
    }

    #[test]
    fn a_damaged_plan_is_refused_or_is_a_plan((job, plan) in planned(products()), at: Index, len in 0..6usize, junk in "[0-9(), a-zé]{0,4}") {
        if let Ok(other) = damaged(&plan.to_string(), at, len, &junk).parse::<RuleTree>() {
            prop_assert_eq!(other.to_string().parse(), Ok(other.clone()));
            let size = other.tree.as_ref().map(|tree| tree.bottom * tree.radices.iter().product::<usize>());
            prop_assert!(other.check(&job).is_err() || size.is_none_or(|size| size == job.size()));
        }
    }

    #[test]
    fn damaged_wisdom_names_its_line_or_gives_what_it_says(
        at: Index,
        // Most damage is refused. A changed digit or space often is not.
        (len, junk) in prop_oneof![(0..30usize, "[ -~\né]{0,6}"), (0..2usize, "[1248 ]")],
    ) {
        let text = damaged(VERSION_1, at, len, &junk);
        match Wisdom::parse("w.toml", text.as_bytes()) {
            Ok(wisdom) => assert_gives_what_it_says(&wisdom, &text),
            Err(message) => {
                let line = message.strip_prefix("w.toml:").and_then(|rest| rest.split(':').next()?.parse::<usize>().ok());
                prop_assert!(line.is_some_and(|line| line <= text.lines().count() + 1), "{}", message);
            }
        }
    }

    #[test]
    fn adding_wisdom_keeps_every_entry((job, plan) in planned(products()), has_crlf: bool) {
        let spec = format!("{}, L = {}, prime = {}, word = u{}, simd = {}", job.role.kind(), job.len, job.prime.bounds().0, job.word_bits, job.simd);
        let (spec, old) = (Spec::from_text(&spec).unwrap(), VERSION_1.replace('\n', if has_crlf { "\r\n" } else { "\n" }));
        let text = Wisdom::parse("w.toml", old.as_bytes()).unwrap().text_with(&spec, &job, &plan);
        prop_assert!(text.starts_with(&old));
        let printed = plan.to_string();
        assert_holds(text.as_bytes(), &[entries(VERSION_1), vec![(spec.clone(), &printed)]].concat());
        prop_assert_eq!(Wisdom::parse("w.toml", text.as_bytes()).unwrap().text_with(&spec, &job, &plan), text);
    }

    #[test]
    fn a_damaged_specification_is_refused_or_is_planned(at: Index, len in 0..8usize, junk in "[ -~]{0,4}") {
        let text = damaged("cyclic, L = (1 << 5) * 3, prime = 0x7e00001, z1 = 5, threads = 2, unroll = 16, simd = avx2", at, len, &junk);
        match Spec::from_text(&text) {
            Ok(spec) => prop_assert!(spec.select(Target::X86_64, None).unwrap().iter().all(|(job, plan)| plan.check(job).is_ok())),
            Err(message) => prop_assert!(!message.is_empty()),
        }
    }
}

#[test]
fn released_wisdom_opens_whole_however_it_was_saved() {
    let entries = entries(VERSION_1);
    assert_eq!(entries.len(), 6);
    let windows = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [VERSION_1.as_bytes(), windows.as_bytes(), &utf16]
        .into_iter()
        .for_each(|bytes| assert_holds(bytes, &entries));
}

#[test]
fn faults_in_wisdom_are_named() {
    let fault = |old: &str, new: &str| {
        Wisdom::parse("w.toml", VERSION_1.replacen(old, new, 1).as_bytes()).err().unwrap()
    };
    assert!(fault("version = 1", "version = 2").starts_with("w.toml:2: version 2 is unknown"));
    assert!(
        fault("version = 1", "version = \"1\"").starts_with("w.toml:2: `version` must be a number")
    );
    assert!(
        fault("split(8", "split(9").starts_with("w.toml:6: malformed plan: `split` takes a radix")
    );
    assert!(fault("plan =", "plans =").starts_with("w.toml:6: unknown key `plans`"));
    assert!(fault("L = 4096", "L = 0").starts_with("w.toml:5: `L` cannot be 0"));

    let spec = &entries(VERSION_1)[0].0;
    let misfit =
        Wisdom::parse("w.toml", VERSION_1.replacen("split(8", "split(4", 1).as_bytes()).unwrap();
    assert!(
        misfit
            .plan_for(spec, Simd::Avx512)
            .unwrap_err()
            .starts_with("w.toml:6: the plan does not fit")
    );
    assert_eq!(misfit.plan_for(spec, Simd::Sse42), Ok(None));
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert_eq!(
        "split(2, ".repeat(100).parse::<RuleTree>(),
        Err("it nests more than 48 rules".into())
    );
    assert_eq!("(".repeat(1 << 20).parse::<RuleTree>(), Err("it is longer than 2048 bytes".into()));
    assert!(
        Wisdom::parse("w.toml", &vec![b' '; MAX_FILE_LEN + 1])
            .err()
            .unwrap()
            .contains("at most 1048576 bytes")
    );
    for opening in ["[", "{a=", "a."] {
        assert!(
            Wisdom::parse("w.toml", format!("version = 1\n{}", opening.repeat(200_000)).as_bytes())
                .is_err()
        );
        assert!(
            Wisdom::parse(
                "w.toml",
                format!("version = 1\nx = {}", opening.repeat(200_000)).as_bytes()
            )
            .is_err()
        );
    }
    assert!(
        Spec::from_text(&format!("tft, L = {}1{}, prime = 17", "(".repeat(1000), ")".repeat(1000)))
            .is_err()
    );
}

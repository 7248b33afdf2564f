//! The command, run as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

const WISDOM: &str = "version = 1\n\n# Mine.\n[[kernel]]\nspec = \"tft, L = 8, prime = 17, simd = scalar\"\nplan = \"shoup(definition)\"\n";

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modpoly"));
    command.current_dir(folder).args(arguments);
    command
}

/// What it prints, or its complaint.
fn run_in(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let output = command(folder, arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

fn run(arguments: &[&str]) -> Result<String, String> {
    run_in(Path::new("."), arguments)
}

#[test]
fn explain_counts_the_butterflies_of_the_tree() {
    let text = run(&["explain", "cyclic, L = 64, prime = 257, simd = scalar, plan = shoup(split(8, block(8, definition(1))))"]).unwrap();
    // Three transforms of 32 * 6 butterflies, and a product of two full operands.
    for line in [
        "butterflies      576",
        "└─ split 8",
        "-> Scale ∘ ILevel(radix 8, columns 8) ∘ Tree-product(size 8, count 8)",
        "scratch          1 KiB",
    ] {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
    let text = run(&["explain", "L = 1024, prime = 998244353, simd = neon"]).unwrap();
    assert!(text.contains("neon, 4 x 32 bits") && text.contains("butterflies      1280"), "{text}");
    // A root of radix 8 keeps 6 of its rows, each half a block.
    let plan = "truncate(8, shoup(split(4, block(128, definition(4)))))";
    let kernel = format!("tft, L = 384, prime = 998244353, simd = avx2, plan = {plan}");
    let text = run(&["explain", &kernel]).unwrap();
    // Each transform has 16 butterflies in a row. The root has 8 columns, of 8 forward and 12 back.
    assert!(
        text.contains(&format!("butterflies      {}", 3 * 6 * 16 + 8 * (2 * 8 + 12))),
        "{text}"
    );
}

#[test]
fn explain_and_emit_repeat_the_root_and_the_order() {
    for call in [
        "moddft!(negacyclic, L = 256, prime = 8380417, root = 1753, order = bitrev, simd = scalar)",
        "moddft!(L = 4, prime = 17, root = 4, simd = scalar)",
        "moddft!(tft, L = 4, prime = 17, root = 4, simd = scalar)",
    ] {
        for command in ["explain", "emit"] {
            let text = run(&[command, call]).unwrap();
            assert!(text.lines().next().unwrap().contains(call), "{text}");
        }
    }
}

#[test]
fn explain_shows_the_way_that_the_lengths_take() {
    let explain = |len: usize, lens: &[&str]| {
        let spec = format!("tft, L = {len}, prime = 0x7e00001, simd = avx2");
        run(&[&["explain", &spec], lens].concat())
    };
    let butterflies =
        |text: &str| text.lines().find(|line| line.contains("butterflies")).unwrap().to_owned();
    // One coefficient past a power of two is a tail beside the smaller transform.
    let text = explain(4097, &[]).unwrap();
    assert!(text.contains("by tail") && text.contains("Conv(size 4096, kept 4096)"), "{text}");
    let ring = run(&["explain", "cyclic, L = 4096, prime = 0x7e00001, simd = avx2"]).unwrap();
    assert_eq!(butterflies(&text), butterflies(&ring));
    for (lens, rule) in [
        (["4000", "3"], "by short"),
        (["30", "4000"], "by overlap-save"),
        (["1536", "1537"], "truncate"),
    ] {
        let text = explain(4097, &["--lengths", lens[0], lens[1]]).unwrap();
        assert!(text.contains(rule), "no `{rule}` in\n{text}");
    }
    let error = explain(4097, &["--lengths", "4000", "99"]).unwrap_err();
    assert!(error.contains("the product has 4098 coefficients, but at most 4097 fit"), "{error}");
}

#[test]
fn emit_prints_the_outer_stage_the_passes_and_their_intrinsics() {
    let text = run(&["emit", "tft, L = 1 << 20, prime = 0x7e00001, simd = avx2"]).unwrap();
    for part in [
        "//! This is for reading, and does not compile alone",
        "call.in_parallel(",
        "unsafe fn forward_block(",
        "pub mod scalar {",
        "// pub fn scale(",
        "_mm256_mullo_epi32",
    ] {
        assert!(text.contains(part), "no `{part}`");
    }
    assert!(syn::parse_file(&text).is_ok());
    for (spec, body) in [
        ("L = 64, prime = 0x3fff300000001, simd = avx2", "_mm256_fmsub_pd"),
        ("L = 64, prime = 0x3fff300000001, simd = avx512", "_mm512_madd52hi_epu64"),
        ("L = 64, prime = 257, simd = neon", "vmulq_u32"),
        ("L = 64, prime = 257, simd = scalar", "a.wrapping_mul(b)"),
    ] {
        assert!(run(&["emit", spec]).unwrap().contains(body), "no `{body}` for {spec}");
    }
}

#[test]
fn primes_suit_the_length() {
    let text = run(&["primes", "--bits", "30", "--length", "8388608", "--count", "1"]).unwrap();
    let row: Vec<_> = text.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(row[..4], ["998244353", "0x3b800001", "3", "15311432"]);
    assert!(
        run(&["primes", "--bits", "8", "--length", "1024"])
            .unwrap_err()
            .contains("no prime of 8 bits")
    );
}

#[test]
fn primes_take_a_kind_and_say_what_they_serve() {
    let rows = |more: &[&str]| {
        let text = run(&[&["primes", "--length", "256"], more].concat()).unwrap();
        Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")))
    };
    assert_eq!(
        rows(&["--bits", "12"])[1],
        "3329 0xd01 3 3061 2^8 * 13 tft, cyclic, negacyclic only in blocks of 2"
    );
    let rings = rows(&["--bits", "13", "--kind", "negacyclic"]);
    assert!(rings[0].contains("root of order 512"), "{rings:?}");
    assert_eq!(rings[1..], ["7681 0x1e01 17 7146 2^9 * 3 * 5 tft, cyclic, negacyclic"]);
}

#[test]
fn a_bad_specification_gives_the_macros_error() {
    assert!(
        run(&["explain", "tft, L = 4096, prime = 1000000007"])
            .unwrap_err()
            .contains("use `modulus = 1000000007`")
    );
    assert!(
        run(&["emit", "tft, L = 8, prime = 17, wisdom = \"absent.toml\""])
            .unwrap_err()
            .contains("absent.toml")
    );
}

/// The report of a tuning run that measured something. The tuner spends all of its budget, so the
/// budget starts small, and grows only where the machine is too slow or too busy for it.
fn tune_until_measured(folder: &Path, spec: &str) -> String {
    let before = fs::read(folder.join("w.toml")).unwrap();
    for budget in ["3", "9", "27", "81"] {
        let report =
            run_in(folder, &["tune", spec, "--budget", budget, "--out", "w.toml"]).unwrap();
        if !report.contains("ran out") {
            return report;
        }
        // That run wrote the default plan, which must not pass for the work of the next.
        fs::write(folder.join("w.toml"), &before).unwrap();
    }
    panic!("no budget was enough to measure {spec}");
}

#[test]
fn tune_adds_entries_that_the_macro_takes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("w.toml");
    fs::write(&path, WISDOM).unwrap();
    for spec in ["conv!(tft, L = 600, prime = 12289", "moddft!(L = 96, prime = 12289"] {
        let report = tune_until_measured(folder.path(), &format!("{spec})"));
        assert!(report.contains("Timed and checked"), "{report}");
        let (plan, text) =
            (report.lines().last().unwrap().trim(), fs::read_to_string(&path).unwrap());
        let before_plan = text.strip_suffix(&format!("plan = \"{plan}\"\n")).expect(&text);

        let explain =
            || run_in(folder.path(), &["explain", &format!("{spec}, wisdom = \"w.toml\")")]);
        let explained = explain().unwrap();
        assert!(explained.contains(plan), "{report}\n{explained}");
        // The tuned plan may be the default one. That a misfit in its place is refused shows that
        // the entry is read.
        fs::write(&path, format!("{before_plan}plan = \"shoup(block(2, definition(1)))\"\n"))
            .unwrap();
        assert!(explain().unwrap_err().contains("the plan does not fit"));
        fs::write(&path, &text).unwrap();
    }
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.starts_with(WISDOM) && text.matches("[[kernel]]").count() == 3, "{text}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn tune_leaves_the_file_alone_if_it_is_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let (path, arguments) =
        (folder.path().join("wisdom.toml"), ["tune", "tft, L = 64, prime = 257"]);
    let damaged = WISDOM.replace("shoup(", "shoup[");
    fs::write(&path, &damaged).unwrap();
    assert!(
        run_in(folder.path(), &arguments).unwrap_err().contains("wisdom.toml:6: malformed plan")
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), damaged);
}

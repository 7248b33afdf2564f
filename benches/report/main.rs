//! Paired ratios against other libraries, and between our own front ends.
//!
//! `cargo bench --bench report -- [SECTION...]` prints the sections named, or all that need no
//! FLINT. With `publish` it measures everything, and rewrites `docs/performance.md` and its plots.

#[macro_use]
mod table;

mod against_peers;
mod algebra;
mod curve;
mod euclid;
mod extension;
mod integers;
mod lattice;
mod limit;
mod moduli;
mod ours;
mod peers;
mod plans;
mod plot;
mod residues;
mod threads;
mod timing;
mod wide;

use std::process::{Command, Stdio};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A name, and what measures the section and gives its text. For the page, it draws plots and sums up large tables.
type Section = (&'static str, fn(bool) -> String);

const SECTIONS: &[Section] = &[
    ("tfhe", |_| against_peers::tfhe()),
    ("plans", |_| plans::report()),
    ("plonky3", |_| against_peers::plonky3()),
    ("lattice", |_| lattice::report()),
    ("extension", |_| extension::report()),
    ("flint", |_| against_peers::flint()),
    ("moduli", moduli::report),
    ("windows", |_| moduli::windows()),
    ("integers", |_| integers::report()),
    ("residues", residues::report),
    ("wide", |_| wide::report()),
    ("algebra", algebra::report),
    ("euclid", euclid::report),
    ("ours", |_| ours::front_ends()),
    ("threads", |_| threads::report()),
    ("curve", curve::report),
    ("limit", limit::report),
];

/// The sections that the page has for AVX2 too, whose calls have no option for the instruction set.
const ALSO_ON_AVX2: [&str; 3] = ["plans", "moduli", "integers"];

/// Whether the script `avx2` hides this processor's AVX-512 from the library.
fn is_held_to_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512dq") && ours::tft().simd() == "avx2";
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// The instruction set that the library takes, as a heading names it.
fn library_simd() -> &'static str {
    match ours::tft().simd() {
        "avx512" => "AVX-512",
        "avx2" => "AVX2",
        other => other,
    }
}

/// The text of a section for the page, from that script.
fn on_avx2(section: &str) -> String {
    let mut script = Command::new("bash");
    let output = script
        .args([&format!("{ROOT}/benches/report/avx2"), section, "--page"])
        .stderr(Stdio::inherit())
        .output();
    let output =
        output.ok().filter(|output| output.status.success()).expect("the run on AVX2 succeeds");
    String::from_utf8(output.stdout).expect("a section is text")
}

fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        info.lines()
            .find(|line| line.starts_with(name))
            .and_then(|line| line.split(": ").nth(1))
            .unwrap_or("unknown")
    };
    let rustc =
        Command::new("rustc").arg("-V").output().map(|output| output.stdout).unwrap_or_default();
    format!(
        "{} (family {}, model {}), {} cores, `{}`; {}",
        field("model name"),
        field("cpu family"),
        field("model\t"),
        rayon::current_num_threads(),
        ours::tft().simd(),
        String::from_utf8_lossy(&rustc).split(" (").next().unwrap_or_default(),
    )
}

fn main() {
    let asked: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let publishes = asked == ["publish"];
    let names = Vec::from_iter(SECTIONS.iter().map(|section| section.0));
    assert!(
        publishes || asked.iter().all(|name| names.contains(&name.as_str())),
        "name `publish` alone, or some of {names:?}"
    );
    let is_wanted = |name: &str| {
        publishes
            || if asked.is_empty() {
                !["flint", "moduli", "windows", "integers", "wide", "algebra", "euclid"]
                    .contains(&name)
            } else {
                asked.iter().any(|asked| asked == name)
            }
    };

    let page = std::fs::read_to_string(format!("{ROOT}/benches/report/page.md"))
        .expect("the page is there");
    let mut page = page.replace("{hardware}", &hardware());
    let is_part_of_page = std::env::args().any(|argument| argument == "--page");
    eprintln!("{}\n", hardware());
    for (name, measure) in SECTIONS.iter().filter(|section| is_wanted(section.0)) {
        let start = std::time::Instant::now();
        let mut text = measure(publishes || is_part_of_page);
        if publishes && ALSO_ON_AVX2.contains(name) && library_simd() == "AVX-512" {
            text = on_avx2(name) + &text;
        }
        println!("{text}");
        eprintln!("`{name}` took {:.0} s\n", start.elapsed().as_secs_f64());
        page = page.replace(&format!("{{{name}}}\n"), &text);
    }
    if publishes {
        std::fs::write(format!("{ROOT}/docs/performance.md"), page).expect("docs/ is writable");
    }
}

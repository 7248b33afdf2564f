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

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A name, and what measures the section and gives its text. It draws plots if asked to publish.
type Section = (&'static str, fn(bool) -> String);

const SECTIONS: &[Section] = &[
    ("tfhe", |_| against_peers::tfhe()),
    ("plans", |_| plans::report()),
    ("plonky3", |_| against_peers::plonky3()),
    ("lattice", |_| lattice::report()),
    ("extension", |_| extension::report()),
    ("flint", |_| against_peers::flint()),
    ("moduli", moduli::report),
    ("integers", |_| integers::report()),
    ("residues", |_| residues::report()),
    ("wide", |_| wide::report()),
    ("algebra", |_| algebra::report()),
    ("euclid", |_| euclid::report()),
    ("ours", |_| ours::front_ends()),
    ("threads", |_| threads::report()),
    ("curve", curve::report),
    ("limit", limit::report),
];

fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        info.lines()
            .find(|line| line.starts_with(name))
            .and_then(|line| line.split(": ").nth(1))
            .unwrap_or("unknown")
    };
    let rustc = std::process::Command::new("rustc")
        .arg("-V")
        .output()
        .map(|output| output.stdout)
        .unwrap_or_default();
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
                !["flint", "moduli", "integers", "wide", "algebra", "euclid"].contains(&name)
            } else {
                asked.iter().any(|asked| asked == name)
            }
    };

    let page = std::fs::read_to_string(format!("{ROOT}/benches/report/page.md"))
        .expect("the page is there");
    let mut page = page.replace("{hardware}", &hardware());
    println!("{}\n", hardware());
    for (name, measure) in SECTIONS.iter().filter(|section| is_wanted(section.0)) {
        let start = std::time::Instant::now();
        let text = measure(publishes);
        println!("{text}");
        eprintln!("`{name}` took {:.0} s\n", start.elapsed().as_secs_f64());
        page = page.replace(&format!("{{{name}}}\n"), &text);
    }
    if publishes {
        std::fs::write(format!("{ROOT}/docs/performance.md"), page).expect("docs/ is writable");
    }
}

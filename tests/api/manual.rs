//! What the doctests cannot check in the manual.

use std::fs;
use std::path::{Path, PathBuf};

fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        .replace('\r', "")
}

#[test]
fn the_rule_that_it_shows_is_the_one_that_is_compiled() {
    let (page, rule) =
        (read("docs/architecture.md"), read("internal/codegen/src/rules/scalars/square_dots.rs"));
    let parts: Vec<_> =
        rule.trim().split("\n\n").filter(|part| !part.starts_with("use ")).collect();
    assert!(page.contains(&parts.join("\n\n")));
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> = pages
        .filter(|path| path.extension().is_some_and(|x| x == "md"))
        .chain([root.join("README.md")])
        .collect();
    let anchor = |heading: &str| {
        heading
            .trim_start_matches(['#', ' '])
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "")
            .replace(' ', "-")
    };
    for page in &pages {
        for link in read(page)
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains(':'))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || read(&file).lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(
                file.exists() && (heading.is_empty() || has_heading()),
                "{link} in {}",
                page.display()
            );
        }
    }
}

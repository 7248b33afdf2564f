//! The modules import one way: each only from the groups that `lib.rs` declares before its own, and in the
//! generator also from its own group.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The code of a module's files, without comments and without its tests.
fn code_of(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code_of(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path.with_extension("rs")).unwrap();
    let lines = text.lines().map(str::trim).take_while(|&line| line != "#[cfg(test)]");
    let is_test = path.file_stem().is_some_and(|name| name == "tests");
    lines.filter(|line| !is_test && !line.starts_with("//")).collect::<Vec<_>>().join(" ")
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty())
}

#[test]
fn each_module_imports_only_from_those_below_it() {
    check("modpoly/src", usize::lt);
    check("internal/codegen/src", usize::le);
}

fn check(source: &str, is_below: fn(&usize, &usize) -> bool) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(source);
    let root = fs::read_to_string(source.join("lib.rs")).unwrap().replace('\r', "");
    let mut modules = BTreeMap::new();
    for (level, group) in root.split("\n\n").enumerate() {
        let declared = group.lines().filter_map(|line| {
            line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')
        });
        modules.extend(declared.map(|name| (name, level)));
    }
    let mut levels = modules.clone();
    for export in root.split("\npub use ").skip(1) {
        let mut path = names(export.split(';').next().unwrap());
        if let Some(&level) = modules.get(path.next().unwrap()) {
            levels.extend(path.map(|name| (name, level)));
        }
    }
    let mut imports = 0;
    for (module, level) in modules {
        for path in code_of(&source.join(module)).split("crate::").skip(1) {
            let count = if path.starts_with('{') { usize::MAX } else { 1 };
            for name in
                names(path.split('}').next().unwrap()).take(count).filter(|&name| name != module)
            {
                assert!(
                    levels.get(name).is_none_or(|other| is_below(other, &level)),
                    "`{module}` imports `{name}`"
                );
                imports += usize::from(levels.contains_key(name));
            }
        }
    }
    assert!(imports > 50, "only {imports} imports were found");
}

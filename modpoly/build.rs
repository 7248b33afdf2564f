//! Gives the condition for the general-size library one name, and lists the files of `lanes`.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let has = |feature: &str| env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    println!("cargo::rerun-if-changed=src/lanes");
    println!("cargo::rustc-check-cfg=cfg(library)");
    if has("LIBRARY") || !has("MACROS_ONLY") {
        println!("cargo::rustc-cfg=library");
    }
    let names = fs::read_dir("src/lanes")?.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| Path::new(name).extension().is_some_and(|extension| extension == "rs"));
    names.sort();
    let out = env::var_os("OUT_DIR").expect("cargo gives a folder");
    fs::write(Path::new(&out).join("lanes.rs"), format!("sources!{names:?}"))
}

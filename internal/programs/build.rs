//! Has the generator write the general-size library, and lists the files of `lanes`.

use modpoly_core::cargo::{Variable, has_library, target};
use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/lanes");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo gives a folder"));

    let variable: Variable = |name| env::var(name).ok();
    fs::write(out.join("target.rs"), format!("Target::{:?}", target(variable)))?;
    let library = has_library(variable).then(|| modpoly_codegen::library::items(target(variable)));
    fs::write(out.join("library.rs"), library.unwrap_or_default())?;

    let names = fs::read_dir("src/lanes")?.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| name.as_encoded_bytes().ends_with(b".rs"));
    names.sort();
    fs::write(out.join("lanes.rs"), format!("sources!{names:?}"))
}

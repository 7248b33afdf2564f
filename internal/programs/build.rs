//! Has the generator write the general-size library, and lists the files of `lanes`.

use modpoly_core::Target;
use std::{env, fs, io, path::PathBuf};

/// The target that cargo builds for.
fn target() -> Target {
    let cfg = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    Target::of_cfg(&cfg("ARCH"), &cfg("FEATURE"))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/lanes");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo gives a folder"));

    let has = |feature: &str| env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let has_library = has("LIBRARY") || !has("MACROS_ONLY");
    let library = has_library.then(|| modpoly_codegen::library::items(target()));
    fs::write(out.join("library.rs"), library.unwrap_or_default())?;

    let names = fs::read_dir("src/lanes")?.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| name.as_encoded_bytes().ends_with(b".rs"));
    names.sort();
    fs::write(out.join("lanes.rs"), format!("sources!{names:?}"))
}

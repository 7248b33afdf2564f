//! Has the generator write this crate's programs.

use modpoly_codegen::residues;
use modpoly_core::Target;
use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let cfg = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let target = Target::of_cfg(&cfg("ARCH"), &cfg("FEATURE"));
    let sets = Vec::from_iter(residues::instruction_sets(target));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo gives a folder"));
    fs::write(out.join("programs.rs"), residues::items(&sets))
}

//! Has the generator write this crate's programs.

use modpoly_codegen::residues;
use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let target = modpoly_core::cargo::target(|name| env::var(name).ok());
    let sets = Vec::from_iter(residues::instruction_sets(target));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo gives a folder"));
    fs::write(out.join("programs.rs"), residues::items(&sets))
}

//! Gives the target, and the presence of the general-size library, a name each in `cfg`.

use modpoly_core::cargo::{Variable, has_library, target};

fn main() {
    let variable: Variable = |name| std::env::var(name).ok();
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(library)");
    println!("cargo::rustc-check-cfg=cfg(vectors, values(any()))");
    println!("cargo::rustc-cfg=vectors=\"{}\"", target(variable));
    if has_library(variable) {
        println!("cargo::rustc-cfg=library");
    }
}

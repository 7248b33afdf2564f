//! Gives the condition for the general-size library one name.

fn main() {
    let has = |feature: &str| std::env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(library)");
    if has("LIBRARY") || !has("MACROS_ONLY") {
        println!("cargo::rustc-cfg=library");
    }
}

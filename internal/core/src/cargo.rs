//! What the build scripts learn from cargo, given a way to read its variables.

use crate::Target;
use alloc::string::String;

/// Reads a variable of the environment.
pub type Variable = fn(&str) -> Option<String>;

/// The target that is built for. A processor without the least vectors of its architecture counts as any other.
pub fn target(variable: Variable) -> Target {
    let [arch, features] = ["CARGO_CFG_TARGET_ARCH", "CARGO_CFG_TARGET_FEATURE"]
        .map(|name| variable(name).unwrap_or_default());
    let has = |feature: &str| features.split(',').any(|enabled| enabled == feature);
    match &*arch {
        "x86_64" if has("sse2") => Target::X86_64,
        "aarch64" if has("neon") => Target::Aarch64,
        "wasm32" if has("simd128") => Target::Wasm32,
        _ => Target::Portable,
    }
}

/// Whether the general-size library is built. It is there without its feature too, unless `macros-only` is on.
pub fn has_library(variable: Variable) -> bool {
    variable("CARGO_FEATURE_LIBRARY").is_some() || variable("CARGO_FEATURE_MACROS_ONLY").is_none()
}

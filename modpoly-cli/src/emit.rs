//! `modpoly emit`.

use crate::Kernel;
use anyhow::{Context, Result};
use modpoly_codegen::emit;
use modpoly_codegen::program::Program;

/// The module that the macro expands to, formatted. It compiles in a crate that depends on modpoly.
pub fn source(kernel: &Kernel) -> Result<String> {
    let programs: Vec<_> =
        kernel.programs.iter().map(|(job, plan)| Program::generate(job, plan)).collect();
    let text = format!(
        "//! Generated for `{}`.\nuse modpoly::__private as runtime;\n{}",
        kernel.spec,
        emit::kernel::items(&kernel.spec, &programs)
    );
    Ok(prettyplease::unparse(
        &syn::parse_file(&text).context("the generator printed invalid Rust")?,
    ))
}

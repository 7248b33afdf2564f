//! `modpoly emit`.

use crate::{Kernel, primitives};
use anyhow::{Context, Result};
use modpoly_codegen::emit;
use modpoly_codegen::program::LoopProgram;

/// The module that the macro expands to, formatted. The primitives of the main program follow it as a
/// comment.
pub fn source(kernel: &Kernel) -> Result<String> {
    let text = format!(
        "//! Generated for `{:#}`.
        //!
        //! This is for reading, and does not compile alone: it needs the hidden items of this very version
        //! of modpoly, which change with each release. To use the kernel, call the macro.
        use modpoly::__private as runtime;\n{}",
        kernel.spec,
        modpoly_spec::kernel::items(&kernel.spec, kernel.target, &kernel.programs)
    );
    let module = prettyplease::unparse(
        &syn::parse_file(&text).context("the generator printed invalid Rust")?,
    );
    let (job, plan) = kernel.main_program();
    let program = LoopProgram::generate(job, plan);
    let path = emit::primitives(&program.generator.context);
    let bodies = primitives::used_by(&emit::passes(&program), &path)?;
    let comment: String =
        bodies.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect();
    Ok(format!(
        "{module}\n// What the passes call, from the runtime's `lanes::{}`:\n//\n{comment}",
        path.join("::")
    ))
}

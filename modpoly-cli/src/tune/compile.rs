//! Compiles a candidate's passes with rustc alone, and loads them into this process.
//!
//! The runtime's primitives come from this binary, so tuning needs no project and no network. The
//! walk over the passes is this process's own, so one library serves every order of its passes.

use anyhow::{Context, Result, bail, ensure};
use modpoly::__private::lanes::abi::Pass;
use modpoly::__private::{LANES_SOURCE, Outline, Program as Loaded, is_available};
use modpoly_codegen::emit::{self, Linkage};
use modpoly_codegen::job::Job;
use modpoly_codegen::passes;
use modpoly_codegen::plan::Plan;
use modpoly_codegen::program::Program;
use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Compiled passes. They stay loaded until the process ends.
pub struct Library {
    code: &'static libloading::Library,
    program: Program,
}

impl Library {
    /// Gives nothing if `keeps_waiting` turns false first.
    pub fn compile(
        program: Program,
        keeps_waiting: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("lanes"))?;
        for (name, text) in LANES_SOURCE {
            fs::write(path("lanes").join(name), text)?;
        }
        fs::write(
            path("lib.rs"),
            format!("mod lanes;\n{}", emit::functions(&program, "crate::lanes", Linkage::Exported)),
        )?;
        let library = folder.path().join(libloading::library_filename("candidate"));
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
            .args([
                "--edition=2024",
                "--crate-type=cdylib",
                "--cap-lints=allow",
                "-Copt-level=3",
                "-Cpanic=abort",
                "-Cstrip=debuginfo",
                "-o",
            ])
            .args([&library, &path("lib.rs")])
            .stdin(Stdio::null())
            .stderr(fs::File::create(path("errors"))?)
            .spawn()
            .context(
                "cannot run rustc, which compiles the candidates; put it on PATH, or set RUSTC",
            )?;
        while rustc.try_wait()?.is_none() {
            if !keeps_waiting() {
                rustc.kill()?;
                rustc.wait()?;
                return Ok(None);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        if !rustc.wait()?.success() {
            bail!("rustc refused a candidate:\n{}", fs::read_to_string(path("errors"))?);
        }
        // SAFETY: the library is generated code with no initialisers.
        let code =
            unsafe { libloading::Library::new(&library) }.context("cannot load a candidate")?;
        Ok(Some(Self { code: Box::leak(Box::new(code)), program }))
    }

    /// These passes in the order of another plan, for a job that differs at most in its length.
    pub fn program<W: 'static>(&self, job: &Job, plan: &Plan) -> Result<&'static Loaded<W>> {
        let block = |plan: &Plan| {
            (plan.form, plan.tree.as_ref().map(|tree| (tree.span, tree.leaf.clone())))
        };
        let is_same_job = Job { len: job.len, lens: job.lens, ..self.program.job } == *job;
        ensure!(
            is_same_job
                && block(plan) == block(&self.program.plan)
                && size_of::<W>() * 8 == job.word_bits as usize,
            "the passes do not suit {plan}"
        );
        ensure!(plan.check(job).is_ok() && is_available(job.simd, plan.form), "{plan} cannot run");
        let (schedule, mut listed) = (plan.schedule(job), Vec::new());
        for slot in passes::slots(job, &schedule) {
            // SAFETY: every exported function is a pass for words of this width.
            listed.push((slot, *unsafe {
                self.code.get::<Pass<W>>(emit::function_name(slot).as_bytes())
            }?));
        }
        let outline = Outline {
            simd: job.simd,
            form: plan.form,
            primes: job.prime.bounds(),
            plan: "",
            unrolled_words: 0,
            schedule,
        };
        Ok(Box::leak(Box::new(Loaded::new(outline, &listed))))
    }
}

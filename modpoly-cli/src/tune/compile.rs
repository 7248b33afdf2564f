//! Compiles a candidate with rustc alone, and loads it into this process.
//!
//! The runtime's primitives come from this binary, so tuning needs no project and no network.

use anyhow::{Context, Result, bail, ensure};
use modpoly::__private::lanes::abi::Code;
use modpoly::__private::{LANES_SOURCE, Outline, Plans, Program, is_available};
use modpoly_codegen::emit;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::program::LoopProgram;
use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

/// A plan with its code, which stays loaded until the process ends.
#[derive(Clone)]
pub struct Candidate {
    pub plan: RuleTree,
    job: Job,
    outline: Outline,
    library: &'static libloading::Library,
}

impl Candidate {
    /// Gives nothing if `keeps_waiting` turns false first.
    pub fn compile(
        job: &Job,
        plan: &RuleTree,
        keeps_waiting: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>> {
        ensure!(
            plan.check(job).is_ok() && is_available(job.simd, plan.reduction),
            "{plan} cannot run"
        );
        // A plan only breaks down the transforms, so the candidate leaves out the changes of ring around them.
        let bare = Job { caller_bits: job.word_bits, multimodular: None, polynomial: None, ..*job };
        let program = LoopProgram::generate(&bare, plan);
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("lanes"))?;
        for (name, text) in LANES_SOURCE {
            fs::write(path("lanes").join(name), text)?;
        }
        fs::write(
            path("lib.rs"),
            format!(
                "mod lanes;\n{}#[unsafe(no_mangle)] pub static ENTRIES: Code = CODE;",
                emit::code(&program)
            ),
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
        let library =
            unsafe { libloading::Library::new(&library) }.context("cannot load a candidate")?;
        let context = &program.generator.context;
        let outline = Outline {
            simd: job.simd,
            reduction: plan.reduction,
            lane_bits: job.word_bits,
            primes: job.prime.bounds(),
            plans: Plans { whole: &[""], opening: "", subtrees: &[] },
            max_odd_radix: job.max_odd_radix,
            parallel_from: context.parallel_from(),
            geometry: context.geometry,
        };
        Ok(Some(Self {
            plan: plan.clone(),
            job: *job,
            outline,
            library: Box::leak(Box::new(library)),
        }))
    }

    /// The program, as the runtime takes it for this job.
    pub fn program(&self, job: &Job) -> Result<&'static Program> {
        ensure!(*job == self.job, "{} is for another job", self.plan);
        // SAFETY: the symbol is a static of this type, in a library that is never unloaded.
        let code = unsafe { **self.library.get::<*const Code>(b"ENTRIES")? };
        Ok(Box::leak(Box::new(Program { outline: self.outline, code })))
    }
}

//! The `modpoly` command.

mod emit;
mod explain;
mod primes;
mod primitives;
mod tune;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use modpoly::__private::is_available;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_core::{Kind, Simd};
use modpoly_spec::wisdom::Wisdom;
use modpoly_spec::{Spec, Target};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Tunes, explains and prints modpoly kernels.
///
/// A SPEC is what `conv!` takes, such as "tft, L = 4096, prime = 0x7e00001". For a transform, write
/// the whole call: "moddft!(L = 1024, prime = 998244353)".
#[derive(Parser)]
#[command(name = "modpoly", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Shows the rules that a call of a kernel takes, its operation counts and its sizes
    Explain {
        /// The arguments of `conv!`, or a whole `moddft!(...)` call
        spec: String,
        /// The lengths of the two operands; for a truncated transform, of its input and its output
        /// [default: the longest balanced ones]
        #[arg(long, num_args = 2, value_names = ["A", "B"])]
        lengths: Option<Vec<usize>>,
    },
    /// Prints a kernel's generated Rust, and the primitives that it calls, for reading
    Emit {
        /// The arguments of `conv!`, or a whole `moddft!(...)` call
        spec: String,
    },
    /// Finds the fastest plan on this machine, and adds it to a wisdom file
    Tune {
        /// The arguments of `conv!`, or a whole `moddft!(...)` call
        spec: String,
        /// Seconds to spend
        #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
        budget: u32,
        /// The wisdom file to make or add to
        #[arg(long, default_value = "wisdom.toml")]
        out: PathBuf,
        /// List the time of every candidate
        #[arg(long)]
        verbose: bool,
    },
    /// Lists the greatest primes of a width that suit a length, with their roots and the transforms that each serves
    Primes {
        /// The width of the primes
        #[arg(long, value_parser = clap::value_parser!(u32).range(2..=64))]
        bits: u32,
        /// The length of the product or transform
        #[arg(long, value_parser = clap::value_parser!(u64).range(1..=modpoly::MAX_LEN as u64))]
        length: u64,
        /// List only primes whose transform of this kind is complete [default: both tft and cyclic]
        #[arg(long, value_parser = kind_parser())]
        kind: Option<Kind>,
        /// The most primes to list
        #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
        count: u16,
    },
}

fn kind_parser() -> impl TypedValueParser<Value = Kind> {
    let names = PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name()));
    names.map(|name| Kind::named(&name).expect("clap passes only these names"))
}

/// A specification with the programs that the macro would generate for it.
struct Kernel {
    spec: Spec,
    target: Target,
    programs: Vec<(Job, RuleTree)>,
}

impl Kernel {
    fn of(spec: Spec) -> Result<Self> {
        let wisdom = spec
            .wisdom
            .as_ref()
            .map(|(path, _)| Wisdom::read(Path::new(path)))
            .transpose()
            .map_err(|cause| anyhow!(cause))?;
        // A named instruction set is shown even where it is not the host's.
        let target = spec
            .simd
            .filter(|&simd| simd != Simd::Scalar)
            .map_or(modpoly::__private::TARGET, |simd| simd.facts().target);
        let programs = spec.select(target, wisdom.as_ref()).map_err(|error| anyhow!("{error}"))?;
        Ok(Self { spec, target, programs })
    }

    /// The named instruction set's program, or the one that would run here.
    fn main_program(&self) -> &(Job, RuleTree) {
        let runs_here = |(job, plan): &&(Job, RuleTree)| {
            self.spec.simd.is_some() || is_available(job.simd, plan.reduction)
        };
        self.programs.iter().find(runs_here).expect("the last program is scalar")
    }
}

fn run(command: Command) -> Result<String> {
    let parse = |text: &str| Spec::from_text(text).map_err(|cause| anyhow!(cause));
    match command {
        Command::Explain { spec, lengths } => {
            explain::report(&Kernel::of(parse(&spec)?)?, lengths.map(|lens| [lens[0], lens[1]]))
        }
        Command::Emit { spec } => emit::source(&Kernel::of(parse(&spec)?)?),
        Command::Tune { spec, budget, out, verbose } => {
            tune::run(parse(&spec)?, std::time::Duration::from_secs(budget.into()), &out, verbose)
        }
        Command::Primes { bits, length, kind, count } => {
            primes::table(bits, length as usize, kind, count.into())
        }
    }
}

fn main() -> ExitCode {
    let printed = run(Arguments::parse().command).and_then(|text| {
        match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` may leave early.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    });
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", format!("{error:#}").replace('\n', "\n       "));
            ExitCode::FAILURE
        }
    }
}

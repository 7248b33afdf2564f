//! The library inside programs that fork, cannot start threads, or use rayon themselves.
//!
//! Such a case changes its process for good, and fails by hanging. So this program starts itself
//! again for each one, and gives it a time limit.

/// The [`Case`] of each named function.
macro_rules! cases {
    ($($body:ident $(with $variable:literal = $value:literal)?,)*) => {
        pub const CASES: &[crate::Case] = &[$(crate::Case {
            name: stringify!($body),
            body: $body,
            environment: &[$(($variable, $value))?],
        }),*];
    };
}

mod allocations;
#[cfg(unix)]
mod fork;
mod pools;
mod product;

use libtest_mimic::{Arguments, Failed, Trial};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TIME_LIMIT: Duration = Duration::from_secs(60);
/// The variable that names the case which this process is to run.
const CASE: &str = "MODPOLY_HOST_CASE";

struct Case {
    name: &'static str,
    body: fn(),
    environment: &'static [(&'static str, &'static str)],
}

impl Case {
    /// A case passes if it ends well and in time, and prints no complaint.
    fn run_in_own_process(&self) -> Result<(), Failed> {
        let mut process = Command::new(std::env::current_exe()?)
            .envs([(CASE, self.name), ("RAYON_NUM_THREADS", "4")])
            .envs(self.environment.iter().copied())
            .stderr(Stdio::piped())
            .spawn()?;
        let start = Instant::now();
        while process.try_wait()?.is_none() {
            if start.elapsed() > TIME_LIMIT {
                process.kill()?;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let output = process.wait_with_output()?;
        if output.status.success() && output.stderr.is_empty() {
            return Ok(());
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        Err(format!("{} after {:.1?}\n{complaint}", output.status, start.elapsed()).into())
    }
}

fn main() {
    let groups = [
        allocations::CASES,
        #[cfg(unix)]
        fork::CASES,
        pools::CASES,
    ];
    let mut cases = groups.into_iter().flatten();
    if let Ok(name) = std::env::var(CASE) {
        return (cases.find(|case| case.name == name).expect("the case exists").body)();
    }
    let trials = cases.map(|case| Trial::test(case.name, || case.run_in_own_process())).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

//! `modpoly tune`: the planner's search, with measurements in the place of its cost model.

mod bench;
mod compile;
mod progress;
mod search;
mod store;

use crate::Kernel;
use anyhow::{Result, anyhow, ensure};
use modpoly::__private::is_available;
use modpoly_codegen::plan::RuleTree;
use modpoly_spec::Spec;
use progress::Progress;
use search::Search;
use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

pub fn run(mut spec: Spec, budget: Duration, out: &Path, verbose: bool) -> Result<String> {
    let start = Instant::now();
    ensure!(
        spec.plan.is_none() && spec.unroll.is_none(),
        "`plan` and `unroll` fix what tuning would choose\nleave them out"
    );
    spec.wisdom = None;
    let kernel = Kernel::of(spec)?;
    let (job, default) = kernel.main_program();
    ensure!(
        is_available(job.simd, default.reduction),
        "this processor cannot run {} with `{}`\ntune on the machine that will run the kernel",
        job.simd,
        default.reduction
    );
    ensure!(
        kernel.spec.inner_product().is_none(),
        "a length with a factor above 7 has no tree to tune\nits time goes into a product with the default plan"
    );
    // A file that cannot be read or written should not cost the whole budget to find out.
    store::check(out)?;

    let progress = Progress::new(start, budget)?;
    let outcome = Search::run(job, default, kernel.spec.threads, start, budget, &progress);
    drop(progress);

    // A save that fails must not cost the user the result of the search.
    let save = |report: &str, plan: &RuleTree, replaces| {
        store::save(out, &kernel.spec, job, plan, replaces).map_err(|cause| {
            let name = out.display();
            anyhow!("cannot save to {name}: {cause:#}\n{report}To use the result, give the macro\n  plan = {plan}")
        })
    };
    let mut text = format!("{} on {}\n  default  {default}\n", kernel.spec, job.simd);
    let Some(outcome) = outcome? else {
        let is_new = save(&text, default, false)?;
        let action = if is_new {
            "The default plan, untuned, was written to"
        } else {
            "The earlier entry stays in"
        };
        writeln!(
            text,
            "The budget of {} s was too small: it ran out before two plans were compared. \
             Give a larger `--budget`.
{action} {}.",
            budget.as_secs(),
            out.display()
        )?;
        return Ok(text);
    };
    let worst = outcome.measured.last().expect("the default was measured");
    writeln!(text, "  best     {}\n  worst    {}", outcome.best.plan, worst.plan)?;
    for measured in outcome.measured.iter().filter(|_| verbose) {
        writeln!(text, "  {:<8.3} {}", measured.ratio, measured.plan)?;
    }
    writeln!(
        text,
        "Timed and checked {} candidates. Time against the default's {:.2} us: best {:.3}, worst {:.3}.",
        outcome.tried,
        outcome.default_time.as_secs_f64() * 1e6,
        outcome.best.ratio,
        worst.ratio
    )?;
    save(&text, &outcome.chosen, true)?;
    let verdict = match (outcome.is_faster, outcome.chosen == *default) {
        (true, _) => "The best plan is faster",
        (false, true) => "The default plan stays",
        (false, false) => "The default tree stays, with measured thresholds",
    };
    writeln!(text, "{verdict}. Wrote to {}:\n  {}", out.display(), outcome.chosen)?;
    Ok(text)
}

//! The last stage of the search: from where on each rule that has a threshold pays.

use super::{STAGE_ENDS, Search, Workload};
use anyhow::Result;
use modpoly_codegen::plan::{self, RuleTree};
use modpoly_codegen::rules;

/// A threshold moves only where the other side takes at most this share of the time.
const CLEARLY_FASTER: f64 = 0.9;

impl Search<'_> {
    /// Times each rule's probes with the rule and without it, for as long as the rule wins.
    pub(super) fn thresholds(&mut self, plan: &mut RuleTree, threads: usize) -> Result<()> {
        let job = self.workload.job;
        for (name, setting) in rules::settings() {
            let (plan::Search::Threshold { always, never, probes }, Some(mut value)) =
                (&setting.search, plan.settings.get(name).copied())
            else {
                continue;
            };
            let probes = probes(&job, value);
            if probes.is_empty() || !self.clock.is_before(STAGE_ENDS[2]) {
                continue;
            }
            let with = |value: &usize| {
                let mut plan = plan.clone();
                plan.settings.insert(name, *value);
                plan
            };
            let candidates = self.clock.compile(&job, &[always, never].map(with), STAGE_ENDS[2])?;
            let [taking, leaving] = &candidates[..] else { break };
            self.tried += 2;
            for probe in probes.iter().take_while(|_| self.clock.is_before(STAGE_ENDS[2])) {
                let workload = Workload { job, threads, cases: vec![probe.lens] };
                let ratio = workload
                    .runner(taking)?
                    .against(&mut workload.runner(leaving)?, self.clock.slice())[1];
                let is_taken = value.abs_diff(*never) >= probe.takes.abs_diff(*never);
                if ratio <= CLEARLY_FASTER && !is_taken {
                    value = probe.takes;
                } else if 1.0 / ratio <= CLEARLY_FASTER {
                    value = if is_taken { probe.leaves } else { value };
                    break;
                }
            }
            plan.settings.insert(name, value);
        }
        Ok(())
    }
}

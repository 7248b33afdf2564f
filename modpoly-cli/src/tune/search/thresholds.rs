//! The last stage of the search: where definition and threads start to pay.

use super::trees::{chain, shrunk, with_binary_radices};
use super::{Library, STAGE_ENDS, Search, Workload};
use anyhow::Result;
use modpoly_codegen::plan::Plan;
use modpoly_core::{MAX_LEN, MAX_SHORT};

/// A threshold moves only where the other way takes at most this share of the time.
const CLEARLY_FASTER: f64 = 0.9;

impl Search<'_> {
    /// The time of the first plan over the second's, unless the budget is spent.
    fn compare(
        &mut self,
        library: &Library,
        workload: &Workload,
        plans: [Plan; 2],
    ) -> Result<Option<f64>> {
        if !self.clock.is_before(STAGE_ENDS[2]) {
            return Ok(None);
        }
        self.tried += 2;
        let mut second = workload.runner(library, &plans[1])?;
        Ok(Some(workload.runner(library, &plans[0])?.against(&mut second, self.clock.slice())[1]))
    }

    pub(super) fn short_operands(&mut self, library: &Library, plan: &mut Plan) -> Result<()> {
        let job = self.workload.job;
        let Some(limit) = plan.short_up_to.filter(|_| job.lens == [None; 2]) else { return Ok(()) };
        let ways = [MAX_SHORT, 0].map(|len| Plan { short_up_to: Some(len), ..plan.clone() });
        for short in [8, 16, 24, 32, 48, 64]
            .into_iter()
            .filter(|short| 16 * short <= job.len && !job.role.kind().wraps())
        {
            let workload = Workload {
                cases: vec![[short, job.len.min(1 << 15) - short]],
                ..self.workload.clone()
            };
            match self.compare(library, &workload, ways.clone())? {
                Some(ratio) if short > limit && ratio <= CLEARLY_FASTER => {
                    plan.short_up_to = Some(short)
                }
                Some(ratio) if short <= limit && 1.0 / ratio <= CLEARLY_FASTER => {
                    plan.short_up_to = plan.short_up_to.min(Some(short - 1))
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// From the largest size down, as long as threads pay.
    pub(super) fn threads(
        &mut self,
        library: &Library,
        plan: &mut Plan,
        threads: usize,
    ) -> Result<()> {
        let (job, Some(tree), Some(threshold)) =
            (self.workload.job, plan.tree.clone(), plan.parallel_from)
        else {
            return Ok(());
        };
        let mut binary: Vec<_> =
            tree.radices.iter().copied().filter(|radix| radix % 2 == 0).collect();
        let schedule = plan.schedule(&job);
        for halvings in 0..=(job.binary_size() / tree.span).ilog2() as usize {
            let smaller = shrunk(&job, halvings);
            let (size, is_near) = (smaller.size(), smaller.size() <= 4 * threshold);
            if threads == 1
                || size < 1 << 12
                || (halvings > 0 && !job.role.has_smaller_sizes())
                || job.lens != [None; 2] && halvings > 0
            {
                break;
            }
            if halvings > 0 {
                binary = chain(&schedule, smaller.binary_size());
            }
            let ways = [1, 2 * MAX_LEN].map(|from| Plan {
                parallel_from: Some(from),
                ..with_binary_radices(plan, &binary)
            });
            let ratio = if is_near {
                self.compare(library, &Workload::typical(&smaller, threads), ways)?
            } else {
                None
            };
            match ratio {
                Some(ratio) if ratio <= CLEARLY_FASTER => {
                    plan.parallel_from = plan.parallel_from.min(Some(size))
                }
                Some(ratio) => {
                    plan.parallel_from = plan.parallel_from.max((ratio > 1.0).then_some(2 * size));
                    break;
                }
                None => {}
            }
        }
        Ok(())
    }
}

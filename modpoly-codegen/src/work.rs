//! Counts the operations of a whole product or transform, from those of its passes.

use crate::codelet::Counts;
use crate::passes::Sweep;
use crate::program::Program;
use modpoly_core::{DEFINITION_TERMS, Entry, Kind, Slot};

/// How often each pass runs its codelet.
struct Tally<'a> {
    program: &'a Program,
    /// How many transforms go forward, and how many back.
    transforms: [usize; 2],
    total: Counts,
}

/// The work for one result of the greatest length: a product of balanced operands, or one forward
/// transform.
pub fn work(program: &Program) -> Counts {
    let Program { job, schedule, plan, .. } = program;
    let mut tally = Tally {
        program,
        transforms: if job.role.is_product() { [2, 1] } else { [1, 0] },
        total: Counts::default(),
    };
    let balanced = if job.role.kind().wraps() { job.len } else { job.len.div_ceil(2) };
    let lens = job.lens.map(|len| len.unwrap_or(balanced));
    if program.routines.iter().any(|routine| routine.slot == Slot::Unrolled) {
        tally.add(Slot::Unrolled, 1, 1);
    } else if plan.tree.is_none() {
        tally.add(Slot::Define, lens[1] + DEFINITION_TERMS - 1, lens[0].div_ceil(DEFINITION_TERMS));
    } else {
        let size = job.size();
        let can_truncate = program
            .routines
            .iter()
            .any(|routine| matches!(routine.slot, Slot::Store { next: true, .. }));
        let truncates = can_truncate && job.role.kind() == Kind::Tft;
        tally.root(size, if truncates { schedule.padded(job.len).min(size) } else { size }, lens);
    }
    tally.total
}

impl Tally<'_> {
    fn add(&mut self, slot: Slot, columns: usize, times: usize) {
        for routine in self.program.routines.iter().filter(|routine| routine.slot == slot) {
            let repeats = if matches!(routine.sweep, Sweep::Leaves(_)) { 2 } else { 1 };
            let runs = columns.div_ceil(self.program.schedule.lanes) * times * repeats;
            for counts in routine.parts.iter().map(|part| part.counts()) {
                self.total.butterflies += runs * counts.butterflies;
                self.total.multiplications += runs * counts.multiplications;
                self.total.reductions += runs * counts.reductions;
            }
        }
    }

    fn level(&mut self, slots: [Slot; 2], columns: usize, nodes: usize) {
        for (slot, transforms) in slots.into_iter().zip(self.transforms) {
            self.add(slot, columns, nodes * transforms);
        }
    }

    fn root(&mut self, size: usize, kept: usize, lens: [usize; 2]) {
        let schedule = self.program.schedule;
        let twisted = self.program.job.role.kind() == Kind::Negacyclic;
        let radix = if kept < size { schedule.truncation_radix } else { schedule.root_radix(size) };
        for len in lens.into_iter().take(self.transforms[0]) {
            let entry = if 2 * len <= size { Entry::HalfEmpty } else { Entry::Cyclic };
            self.add(
                Slot::load(radix, if twisted { Entry::Twisted } else { entry }),
                size / radix,
                1,
            );
        }
        if kept < size {
            return self.edge(size / radix, kept, &|known, next| Slot::Store {
                radix,
                known,
                next,
            });
        }
        self.add(Slot::store(radix, twisted), size / radix, self.transforms[1]);
        let mut nodes = radix;
        for radix in schedule.odd_levels() {
            self.level([Slot::forward(radix), Slot::inverse(radix)], size / nodes / radix, nodes);
            nodes *= radix;
        }
        self.subtrees(size / nodes, nodes);
    }

    /// A truncated node with rows of this length, whose own forward pass is counted.
    fn edge(&mut self, row: usize, kept: usize, inverse: &dyn Fn(usize, bool) -> Slot) {
        let (full_rows, rest) = (kept / row, kept % row);
        self.subtrees(row, full_rows);
        self.add(inverse(full_rows, rest > 0), row - rest, self.transforms[1]);
        if rest > 0 {
            self.add(inverse(full_rows + 1, false), rest, self.transforms[1]);
            let radix = self.program.schedule.truncated_radix(row);
            self.add(
                Slot::Forward { radix, kept: rest.div_ceil(row / radix) },
                row / radix,
                self.transforms[0],
            );
            self.edge(row / radix, rest, &|known, next| Slot::Inverse { radix, known, next });
        }
    }

    fn subtrees(&mut self, mut size: usize, mut nodes: usize) {
        let schedule = self.program.schedule;
        while size > schedule.span {
            let radix = schedule.radix(size);
            self.level([Slot::forward(radix), Slot::inverse(radix)], size / radix, nodes);
            (size, nodes) = (size / radix, nodes * radix);
        }
        let (slots, block) = if size < schedule.span {
            ([Slot::HalfBlockForward, Slot::HalfBlockInverse], size)
        } else {
            ([Slot::BlockForward, Slot::BlockInverse], schedule.block)
        };
        let blocks = (size * nodes).div_ceil(block);
        self.level(slots, 1, blocks);
        self.add(Slot::Multiply, block / (2 * schedule.leaf_degree), blocks);
    }
}

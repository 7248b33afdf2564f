//! The closure of a rule tree: every pass that the runtime can call for a job.

use super::LARGE_LEAF_DEGREE;
use crate::job::{Job, Role, Unroll};
use modpoly_core::{Entry, Kind, Schedule, Slot, Strategy};
use std::collections::BTreeSet;

/// The slots that a program for this job must fill.
pub fn slots(job: &Job, schedule: &Schedule) -> BTreeSet<Slot> {
    let mut slots = BTreeSet::new();
    if job.role.is_product() {
        slots.extend([Slot::Stage, Slot::Define, Slot::Combine, Slot::store(1, false)]);
    }
    if schedule.span == 0 {
        return slots;
    }
    slots.extend([Slot::BlockForward, Slot::BlockInverse]);
    if schedule.least_node < schedule.block {
        slots.extend([Slot::HalfBlockForward, Slot::HalfBlockInverse]);
    }
    if job.role.is_product() {
        slots.extend([Slot::Multiply, Slot::Accumulate]);
        slots.extend((schedule.leaf_degree < LARGE_LEAF_DEGREE).then_some(Slot::Square));
        slots.extend((job.unroll == Some(Unroll::Full)).then_some(Slot::Unrolled));
    }
    let smallest = if job.role.has_smaller_sizes() { schedule.least_size() } else { job.size() };
    for size in std::iter::successors(Some(job.size()), |size| Some(size / 2))
        .take_while(|&size| size >= smallest)
    {
        let radix = schedule.root_radix(size);
        slots.extend(entries(job.role).iter().map(|&entry| Slot::load(radix, entry)));
        slots.extend(
            entries(job.role).iter().map(|&entry| Slot::store(radix, entry == Entry::Twisted)),
        );
        let is_halved = match job.role {
            Role::Product(kind) => schedule.halves(kind, job.len, size),
            Role::AnyProduct => schedule.halves(Kind::Tft, size - 1, size),
            Role::Dft | Role::Tft => false,
        };
        if is_halved {
            let radices = [radix, schedule.truncation_radix].into_iter().filter(|&radix| radix > 0);
            slots.extend(radices.flat_map(|radix| {
                [Entry::Cyclic, Entry::Twisted].map(|entry| Slot::load(radix / 2, entry))
            }));
        }
        let mut inner: Vec<usize> = schedule.odd_levels().collect();
        let mut rest = (1 << size.trailing_zeros()) / radix;
        while rest > schedule.span {
            inner.push(schedule.radix(rest));
            rest /= schedule.radix(rest);
        }
        if size < job.size() && size > schedule.span {
            inner.push(schedule.radix(size));
        }
        slots.extend(
            inner.into_iter().flat_map(|radix| [Slot::forward(radix), Slot::inverse(radix)]),
        );
    }
    if job.role.truncates() {
        truncations(job, schedule, &mut slots);
    }
    slots
}

fn entries(role: Role) -> &'static [Entry] {
    match role {
        Role::AnyProduct => &[Entry::Cyclic, Entry::HalfEmpty, Entry::Twisted],
        Role::Product(Kind::Negacyclic) => &[Entry::Twisted],
        Role::Product(_) | Role::Tft => &[Entry::Cyclic, Entry::HalfEmpty],
        Role::Dft => &[Entry::Cyclic],
    }
}

fn truncations(job: &Job, schedule: &Schedule, slots: &mut BTreeSet<Slot>) {
    let radix = schedule.truncation_radix;
    if let [Some(z1), Some(z2)] = job.lens {
        let (mut strategy, mut len) =
            (Strategy::choose(schedule, Kind::Tft, job.size(), [z1, z2]), z1 + z2 - 1);
        // Only the passes on the one path that the fixed length takes, and those of its tail.
        while let Strategy::Transform { size, kept } = strategy {
            let (mut node, mut rest) = (size, kept % size);
            while rest > 0 {
                let radix = if node == size { radix } else { schedule.truncated_radix(node) };
                let row = node / radix;
                slots.extend(truncated_node(radix, rest / row, rest % row > 0, node == size));
                (node, rest) = (row, rest % row);
            }
            let Some(tail) = len.checked_sub(kept).filter(|&tail| tail > 0) else { break };
            (strategy, len) = (Strategy::for_tail(schedule, size, tail), 2 * tail - 1);
        }
        return;
    }
    let mut cases = |radix: usize, is_root: bool| {
        for full_rows in (if is_root { radix / 2 } else { 0 })..radix {
            slots.extend(truncated_node(radix, full_rows, true, is_root));
        }
    };
    if job.size() >= radix * schedule.least_node {
        cases(radix, true);
    }
    if job.role == Role::Tft || job.size() >= radix * radix * schedule.block {
        cases(radix, false);
    }
    cases(2, false);
    if job.role == Role::Tft {
        slots.extend([Slot::Stage, Slot::store(1, false)]);
    }
}

/// The passes at a node with so many complete rows, and perhaps a partial one.
fn truncated_node(
    radix: usize,
    full_rows: usize,
    has_partial_row: bool,
    is_root: bool,
) -> Vec<Slot> {
    let kept = full_rows + usize::from(has_partial_row);
    let inverse = |known, next| {
        if is_root {
            Slot::Store { radix, known, next }
        } else {
            Slot::Inverse { radix, known, next }
        }
    };
    let mut slots = vec![inverse(full_rows, has_partial_row), inverse(kept, false)];
    if is_root {
        slots.extend([Entry::Cyclic, Entry::HalfEmpty].map(|entry| Slot::load(radix, entry)));
    } else {
        slots.push(Slot::Forward { radix, kept });
    }
    slots
}

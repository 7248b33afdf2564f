//! A product modulo several primes: the changes of basis, around one plan for each prime.

use super::choice::Layout;
use super::operand::Operand;
use super::{Workspace, tables};
use crate::Error;
use crate::error::{grow, out_of_memory};
use crate::programs::{Entries, Shared, read_only};
use crate::records::{COLUMN_GRAIN, threads};
use alloc::vec::Vec;
use core::ops::Range;
use modpoly::Plan;

/// The words in a cache line.
const LINE: usize = 8;

/// A product, as a row of residues for each prime.
pub(super) struct ResidueRows<'a> {
    program: &'static Entries,
    threads: usize,
    layout: Layout,
    rows: &'a [u64],
    stride: usize,
}

/// The residues of the product. The operands' own lie one row further on, so that each product replaces those of the
/// prime before.
pub(super) fn multiply<'a>(
    space: &'a mut Workspace,
    operands: [Operand; 2],
    layout: Layout,
) -> Result<ResidueRows<'a>, Error> {
    let Layout { primes, lens, .. } = layout;
    let starts = [0, lens[0].next_multiple_of(LINE)];
    // An odd number of lines keeps the rows in different sets of the cache.
    let stride = (starts[1] + lens[1]).next_multiple_of(LINE) | LINE;
    grow(&mut space.rows, (primes + 1).saturating_mul(stride).saturating_add(LINE))?;
    let skipped = space.rows.as_ptr().addr().wrapping_neg() / 8 % LINE;
    let rows = &mut space.rows[skipped..][..(primes + 1) * stride];

    let [a, b] = operands;
    let is_square = core::ptr::eq(a.words, b.words) && a.pitch == b.pitch;
    for side in 0..if is_square { 1 } else { 2 } {
        let rows = &mut rows[stride + starts[side]..];
        to_residues((space.program, space.threads), operands[side], &layout, rows, stride);
    }
    let size = layout.columns().next_power_of_two();
    for prime in 0..primes {
        let (out, row) = rows[prime * stride..].split_at_mut(stride);
        let (out, [x, y]) =
            (&mut out[..layout.columns()], [0, 1].map(|side| &row[starts[side]..][..lens[side]]));
        let mut run = |plan: &Plan<u64>| {
            grow(&mut space.scratch, plan.scratch_len())?;
            let scratch = &mut space.scratch;
            if is_square {
                plan.square_into(x, out, scratch)
            } else {
                plan.mul_into(x, y, out, scratch)
            }
            .map_err(out_of_memory)
        };
        match (tables::shared_plan(prime, size), &mut space.plans) {
            (Some(plan), _) => run(plan?)?,
            (None, None) => run(&tables::plan(prime, size)?.with_threads(space.threads))?,
            (None, Some(plans)) => {
                plans.retain(|plan| plan.max_len() >= size);
                if plans.len() == prime {
                    let size = plans.first().map_or(size, |first| first.max_len());
                    plans.push(tables::plan(prime, size)?);
                }
                run(&plans[prime].clone().with_threads(space.threads))?;
            }
        }
    }
    // A single call has no more use for it, and the reduction of its result may need memory.
    if space.plans.is_none() {
        space.scratch = Vec::new();
    }
    Ok(ResidueRows { program: space.program, threads: space.threads, layout, rows, stride })
}

/// Writes each rank of chunks to the rows, with zeros between the ranks.
fn to_residues(
    (program, limit): (&Entries, usize),
    operand: Operand,
    layout: &Layout,
    rows: &mut [u64],
    stride: usize,
) {
    let Layout { chunk_limbs, primes, len, .. } = *layout;
    let chunks = operand.limbs.div_ceil(chunk_limbs);
    assert!((primes - 1) * stride + (chunks - 1) * len + operand.len <= rows.len());
    for row in rows.chunks_mut(stride).take(primes) {
        (1..chunks).for_each(|rank| row[(rank - 1) * len + operand.len..rank * len].fill(0));
    }
    let (rows_len, rows) = (rows.len(), Shared::new(rows));
    threads(limit, operand.len, primes * (operand.limbs + chunks)).share(
        operand.len,
        COLUMN_GRAIN,
        |columns| {
            for rank in 0..chunks {
                let limbs = chunk_limbs.min(operand.limbs - rank * chunk_limbs);
                // Only the top chunk has a sign.
                let is_signed = operand.is_signed && rank + 1 == chunks;
                let records = tables::residues(limbs, is_signed);
                let numbers = &operand.words[columns.start * operand.pitch + rank * chunk_limbs..];
                let first = rank * len + columns.start;
                // SAFETY: the operand has these limbs, the rows were checked, and each task has its own columns.
                unsafe {
                    (program.to_residues)(
                        read_only(numbers),
                        numbers.len(),
                        rows.at(first),
                        rows_len - first,
                        primes,
                        stride,
                        columns.len(),
                        records.at(0),
                        records.record_len,
                        limbs,
                        usize::from(is_signed),
                        operand.pitch,
                    );
                }
            }
        },
    );
}

impl ResidueRows<'_> {
    /// Calls `task` on some coefficients and their part of the output, until it has had them all.
    pub fn share(&self, out: &mut [u64], task: impl Fn(Range<usize>, &mut [u64]) + Sync) {
        let Layout { len, primes, .. } = self.layout;
        let (pitch, out) = (out.len() / len, Shared::new(out));
        threads(self.threads, self.layout.columns(), primes * primes).share(
            len,
            COLUMN_GRAIN / 4,
            |range| {
                // SAFETY: each task has its own coefficients, and the output has `pitch` words for each.
                task(range.clone(), unsafe { out.part(range.start * pitch, range.len() * pitch) });
            },
        );
    }

    /// Writes some coefficients as signed numbers, which must fit their part of `out`.
    pub fn integers(&self, range: Range<usize>, out: &mut [u64]) {
        let Layout { chunk_limbs, len, primes, limbs, .. } = self.layout;
        let pitch = out.len() / range.len();
        // Ranks past the output's limbs would only extend the sign.
        let ranks = self.layout.ranks().min(pitch.div_ceil(chunk_limbs));
        for rank in 0..ranks {
            let (place, first) = (rank * chunk_limbs, rank * len + range.start);
            let kept = if rank == 0 { 0 } else { limbs - chunk_limbs };
            let room = if rank + 1 == ranks { pitch - place } else { limbs.min(pitch - place) };
            let records = (tables::limbs(primes), &[][..]);
            self.to_limbs(
                first..first + range.len(),
                records,
                &mut out[place..],
                [limbs, pitch, kept, room],
            );
        }
    }

    /// Writes some coefficients of a product without chunks, modulo `M`. The records are those of
    /// [`tables::reduced_limbs`] for these primes and this modulus.
    pub fn remainders(
        &self,
        range: Range<usize>,
        (records, modulus): (&[u64], &[u64]),
        out: &mut [u64],
    ) {
        let pitch = out.len() / range.len();
        self.to_limbs(range, (records, modulus), out, [modulus.len(), pitch, 0, pitch]);
    }

    fn to_limbs(
        &self,
        columns: Range<usize>,
        (limb_records, modulus): (&[u64], &[u64]),
        out: &mut [u64],
        [limbs, pitch, kept, room]: [usize; 4],
    ) {
        let (primes, digits, rows) =
            (self.layout.primes, tables::digits(), &self.rows[columns.start..]);
        assert!(
            columns.end <= self.layout.columns() && (columns.len() - 1) * pitch + room <= out.len()
        );
        assert!(
            limb_records.len() >= (limbs + 1) * modpoly_core::records::limb_record_len(primes + 1)
        );
        // SAFETY: the lengths were just checked. All primes are narrow, and there are fewer limbs than primes and
        // one, so the tile has room.
        unsafe {
            (self.program.to_limbs)(
                read_only(rows),
                rows.len(),
                read_only(modulus),
                modulus.len(),
                out.as_mut_ptr(),
                out.len(),
                kept,
                self.stride,
                columns.len(),
                digits.at(0),
                digits.record_len,
                1,
                primes,
                read_only(limb_records),
                limbs,
                pitch,
                room,
            );
        }
    }
}

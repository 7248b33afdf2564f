//! Runs a program's passes over a remainder tree, in the order of its schedule.
//!
//! There is no arithmetic here. The walk is depth first: both forward transforms, the leaf products
//! and the inverse finish one subtree while it is in cache. Subtrees, and the columns of a large
//! pass, are the parallel tasks.

use super::tables::Tables;
use crate::Word;
use crate::lanes::abi::{Buffer, Field, Span};
use crate::memory::prefetch;
use crate::program::Program;
use crate::threads::Threads;
use modpoly_core::{Schedule, Slot};

/// A subtree this small stays in the first-level cache with its partner, and goes level by level.
const CACHED_BYTES: usize = 8 << 10;
/// Past this much of a transform, a prepared operand is no longer in the second-level cache.
const FAR_BYTES: usize = 256 << 10;
/// The fewest columns in a task.
const COLUMN_GRAIN: usize = 256;

/// What to do to a subtree.
#[derive(Clone, Copy)]
pub(crate) struct Work<W> {
    /// The first operand, and then the result.
    pub data: *mut W,
    /// The second operand.
    pub other: *mut W,
    /// How many of the two need their forward transform.
    pub forward: usize,
    pub multiply: bool,
    pub inverse: bool,
    /// Whether the second buffer holds half a cyclic transform, and its operand is no longer.
    pub in_halves: bool,
}

// SAFETY: pointers by themselves give no access, and tasks work on disjoint subtrees.
unsafe impl<W: Word> Sync for Work<W> {}

impl<W> Work<W> {
    pub fn forward(data: *mut W) -> Self {
        Self { multiply: false, inverse: false, ..Self::product(data, data, 1) }
    }

    pub fn inverse(data: *mut W) -> Self {
        Self { multiply: false, ..Self::product(data, data, 0) }
    }

    pub fn product(data: *mut W, other: *mut W, forward: usize) -> Self {
        Self { data, other, forward, multiply: true, inverse: true, in_halves: false }
    }

    #[inline]
    pub fn skip(&self, count: usize) -> Self {
        Self { data: self.data.wrapping_add(count), other: self.other.wrapping_add(count), ..*self }
    }

    /// Whether the second operand's leaves come from memory, not from a pass just before.
    fn is_prepared(&self) -> bool {
        self.forward == 1 && self.data != self.other
    }

    #[inline]
    pub fn to_transform(&self) -> impl Iterator<Item = *mut W> {
        (0..self.forward).map(|index| if index == 0 { self.data } else { self.other })
    }
}

/// A program that runs on this processor, with tables for the sizes at hand.
///
/// Its unsafe methods share one contract: each working buffer is valid for the nodes named, rounded
/// up as [`Schedule::padded`] says; each of the caller's buffers is valid for its length; the tables
/// reach the nodes; and nothing else uses the memory that is written.
#[derive(Clone, Copy)]
pub(crate) struct Walker<'a, W> {
    pub program: &'a Program<W>,
    pub tables: &'a Tables<W>,
}

impl<'a, W: Word> Walker<'a, W> {
    #[inline]
    pub fn schedule(&self) -> &'a Schedule {
        &self.program.outline.schedule
    }

    #[inline(always)]
    pub unsafe fn run(&self, slot: Slot, span: &Span<W>) {
        // SAFETY: the walker's contract.
        unsafe { self.run_in(&self.tables.field, slot, span) }
    }

    /// Runs a pass modulo another modulus.
    #[inline(always)]
    pub unsafe fn run_in(&self, field: &Field<W>, slot: Slot, span: &Span<W>) {
        let pass =
            self.program.get(slot).expect("the generator emits every pass that the schedule needs");
        // SAFETY: the processor has the program's instructions; the rest is the walker's contract.
        unsafe { pass(field, span) }
    }

    /// Runs a pass, with its columns shared among the threads.
    #[inline(always)]
    pub unsafe fn sweep(&self, slot: Slot, span: Span<W>, threads: Threads) {
        // SAFETY: the walker's contract.
        unsafe {
            if threads.tasks() == 1 {
                self.run(slot, &span)
            } else {
                self.share_columns(slot, &span, threads)
            }
        }
    }

    #[inline(never)]
    unsafe fn share_columns(&self, slot: Slot, span: &Span<W>, threads: Threads) {
        // SAFETY: the walker's contract; columns are independent.
        threads.share(span.columns, COLUMN_GRAIN, |columns| unsafe {
            self.run(slot, &span.columns(columns))
        });
    }

    /// Does the work on `count` complete neighbours of this size.
    #[inline]
    pub unsafe fn subtrees(
        &self,
        work: Work<W>,
        size: usize,
        first: usize,
        count: usize,
        threads: Threads,
    ) {
        // SAFETY: the walker's contract.
        unsafe {
            if size * count <= CACHED_BYTES / size_of::<W>() {
                self.levels(&work, size, first, count);
            } else {
                self.large_subtrees(work, size, first, count, threads);
            }
        }
    }

    #[inline(never)]
    unsafe fn large_subtrees(
        &self,
        work: Work<W>,
        size: usize,
        first: usize,
        count: usize,
        threads: Threads,
    ) {
        let cached = (CACHED_BYTES / size_of::<W>()).max(self.schedule().block);
        let together = (cached >> size.trailing_zeros()).max(1);
        // Subtrees are split until there are enough of them to keep all threads busy.
        if size > cached && !threads.balance(count) {
            // SAFETY: the walker's contract.
            return unsafe { self.split(work, size, first, count, threads) };
        }
        threads.share(count, together, |part| {
            for index in part.clone().step_by(together) {
                let work = work.skip(index * size);
                // SAFETY: the walker's contract; subtrees are disjoint.
                unsafe {
                    if size <= cached {
                        if work.is_prepared()
                            && (first + index) * size * size_of::<W>() >= FAR_BYTES
                        {
                            prefetch(work.other, cached);
                        }
                        self.levels(&work, size, first + index, together.min(part.end - index));
                    } else {
                        self.split(work, size, first + index, 1, Threads::ONE);
                    }
                }
            }
        });
    }

    unsafe fn split(
        &self,
        work: Work<W>,
        size: usize,
        first: usize,
        count: usize,
        threads: Threads,
    ) {
        let radix = self.schedule().radix(size);
        let row = size >> radix.trailing_zeros();
        // SAFETY: the walker's contract; the children tile the nodes.
        unsafe {
            for data in work.to_transform() {
                self.sweep(Slot::forward(radix), Span::new(data, row, first, count), threads);
            }
            self.subtrees(work, row, first * radix, count * radix, threads);
            if work.inverse {
                self.sweep(Slot::inverse(radix), Span::new(work.data, row, first, count), threads);
            }
        }
    }

    /// One call for each level of all the nodes.
    unsafe fn levels(&self, work: &Work<W>, size: usize, node: usize, nodes: usize) {
        let schedule = self.schedule();
        // SAFETY: the walker's contract; the children tile the nodes.
        unsafe {
            if size <= schedule.block {
                let [forward, inverse] = if size == schedule.block {
                    [Slot::BlockForward, Slot::BlockInverse]
                } else {
                    [Slot::HalfBlockForward, Slot::HalfBlockInverse]
                };
                work.to_transform()
                    .for_each(|data| self.run(forward, &Span::new(data, 0, node, nodes)));
                if work.multiply {
                    let slot = if work.data == work.other { Slot::Square } else { Slot::Multiply };
                    self.leaves(
                        slot,
                        work.data,
                        [work.data, work.other],
                        node * size,
                        nodes * size,
                    );
                }
                if work.inverse {
                    self.run(inverse, &Span::new(work.data, 0, node, nodes));
                }
                return;
            }
            let radix = schedule.radix(size);
            let row = size >> radix.trailing_zeros();
            work.to_transform().for_each(|data| {
                self.run(Slot::forward(radix), &Span::new(data, row, node, nodes))
            });
            self.levels(work, row, node * radix, nodes * radix);
            if work.inverse {
                self.run(Slot::inverse(radix), &Span::new(work.data, row, node, nodes));
            }
        }
    }

    /// Multiplies `len` words of leaves, from word `first` of their level. Both are whole nodes.
    #[inline]
    pub unsafe fn leaves(
        &self,
        slot: Slot,
        data: *mut W,
        factors: [*mut W; 2],
        first: usize,
        len: usize,
    ) {
        let schedule = self.schedule();
        let pair_bits = (2 * schedule.leaf_degree * schedule.lanes).trailing_zeros();
        let [left, right] = factors.map(Buffer::at);
        // SAFETY: the walker's contract.
        unsafe {
            self.run(
                slot,
                &Span { left, right, ..Span::new(data, 0, first >> pair_bits, len >> pair_bits) },
            )
        }
    }
}

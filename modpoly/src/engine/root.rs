//! The top of the walk: the passes that read and write the caller's words, and the odd levels.

use super::walk::{Walker, Work};
use crate::Word;
use crate::lanes::abi::{Buffer, Span};
use crate::threads::Threads;
use modpoly_core::{Entry, Layout, Slot};

/// A whole transform.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub size: usize,
    /// How many values are computed: all, or whole nodes.
    pub kept: usize,
    pub negacyclic: bool,
}

impl Shape {
    pub fn cyclic(size: usize) -> Self {
        Self { size, kept: size, negacyclic: false }
    }
}

impl<W: Word> Walker<'_, W> {
    /// The whole job: from the caller's `inputs`, if it has forward transforms, to `out`, if it
    /// has an inverse. An input may be its own working buffer, and `out` may be either one.
    pub unsafe fn transform(
        &self,
        shape: Shape,
        work: Work<W>,
        inputs: [Buffer<W>; 2],
        out: Buffer<W>,
        threads: Threads,
    ) {
        let (Shape { size, kept, negacyclic }, schedule) = (shape, self.schedule());
        let layout = Layout::new(schedule, size, negacyclic);
        let radix = if kept < size { schedule.truncation_radix } else { schedule.root_radix(size) };
        let row = layout.padded_size >> radix.trailing_zeros();
        let root = |data| Span::new(data, row, layout.first_node, 1);
        // SAFETY: the walker's contract; every span lies within the padded size.
        unsafe {
            let whole_operands = work.forward - usize::from(work.in_halves);
            for (data, &left) in work.to_transform().zip(&inputs).take(whole_operands) {
                let entry = match () {
                    () if negacyclic => Entry::Twisted,
                    () if 2 * left.len <= size => Entry::HalfEmpty,
                    () => Entry::Cyclic,
                };
                self.sweep(Slot::load(radix, entry), Span { left, ..root(data) }, threads);
            }
            if radix == 1 {
                self.below_single_row(work, size, layout, threads);
            } else if work.in_halves {
                self.halves(work, inputs[1], row, radix / 2, kept, threads);
            } else {
                self.rows(work, row, layout.first_node * radix, kept, threads);
            }
            if work.inverse {
                let last = || root(work.data).storing(out.take(kept), self.tables.scales(size));
                if kept < size {
                    self.ascend(last(), radix, kept, true, threads);
                } else {
                    self.sweep(Slot::store(radix, negacyclic), last(), threads);
                }
            }
        }
    }

    /// The two children of the root in turn, each of `radix` rows. The short operand is its own
    /// remainder modulo both, so it is loaded for each into the same buffer.
    unsafe fn halves(
        &self,
        work: Work<W>,
        left: Buffer<W>,
        row: usize,
        radix: usize,
        kept: usize,
        threads: Threads,
    ) {
        let half = radix * row;
        for (node, entry, kept) in [(0, Entry::Cyclic, half), (1, Entry::Twisted, kept - half)] {
            let span = Span { left, ..Span::new(work.other, row, node, 1) };
            let work = Work { other: work.other, ..work.skip(node * half) };
            // SAFETY: the walker's contract; the second buffer holds one child.
            unsafe {
                self.sweep(Slot::load(radix, entry), span, threads);
                self.rows(work, row, node * radix, kept, threads);
            }
        }
    }

    /// The odd levels, if any, and the binary subtrees.
    unsafe fn below_single_row(
        &self,
        work: Work<W>,
        size: usize,
        layout: Layout,
        threads: Threads,
    ) {
        // A subtree that is smaller than any pass goes with its neighbours, as one node.
        let node_size = layout.subtree_size.max(self.schedule().least_node);
        let [first, count] = [layout.first_node * layout.subtree_size, layout.padded_size]
            .map(|words| words >> node_size.trailing_zeros());
        let levels = self.schedule().odd_levels();
        let odd_nodes =
            |data, nodes: usize, radix: usize| Span::new(data, size / nodes / radix, nodes, nodes);
        let mut nodes = 1;
        // SAFETY: the walker's contract; the nodes of a level tile the size.
        unsafe {
            for radix in levels.clone() {
                work.to_transform().for_each(|data| {
                    self.level(Slot::forward(radix), radix, odd_nodes(data, nodes, radix), threads)
                });
                nodes *= radix;
            }
            self.subtrees(work, node_size, first, count, threads);
            for radix in levels.rev().filter(|_| work.inverse) {
                nodes /= radix;
                self.level(
                    Slot::inverse(radix),
                    radix,
                    odd_nodes(work.data, nodes, radix),
                    threads,
                );
            }
        }
    }

    /// Runs a pass over some nodes. Threads share the nodes if there are enough, else the columns.
    #[inline]
    unsafe fn level(&self, slot: Slot, radix: usize, span: Span<W>, threads: Threads) {
        if span.nodes == 1 || !threads.balance(span.nodes) {
            // SAFETY: the walker's contract.
            return unsafe { self.sweep(slot, span, threads) };
        }
        threads.share(span.nodes, 1, |part| {
            // SAFETY: the walker's contract; nodes are disjoint.
            unsafe {
                self.run(
                    slot,
                    &Span {
                        node: span.node + part.start,
                        nodes: part.len(),
                        ..span.skip(part.start * radix * span.stride)
                    },
                )
            }
        });
    }
}

//! Products modulo one prime: picks a strategy, finds it memory, and runs it.

use super::{Engine, Shape, Walker, Work};
use crate::lanes::abi::{Buffer, Span};
use crate::memory::{PLACING_WORDS, Storage, place};
use crate::method::{Method, Operands, Pairs, Right, Room};
use crate::threads::{ThreadLimit, Threads};
use crate::{Error, Word};
use core::sync::atomic::Ordering;
use modpoly_core::{Kind, Layout, Slot, Strategy};

/// The whole product as straight-line code, or one of the schedule's strategies.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Unrolled,
    Looped(Strategy),
}

/// The two working buffers, each clear of what its passes read or write beside it. Each start is
/// followed by its length and [`PLACING_WORDS`].
#[inline]
fn placed<W: Word>(
    starts: [*mut W; 2],
    lens: [usize; 2],
    operands: &Operands<W>,
    out: *const W,
) -> [Buffer<W>; 2] {
    let [a, b] = operands.coefficients().map(<[W]>::as_ptr);
    let spectrum =
        if let Right::Prepared(prepared) = operands.right { prepared.spectrum.as_ptr() } else { a };
    let first = place(starts[0], &[a, out, spectrum]);
    [
        Buffer { start: first, len: lens[0] },
        Buffer { start: place(starts[1], &[b, first]), len: lens[1] },
    ]
}

impl<W: Word> Engine<W> {
    pub(super) fn route(&self, operands: &Operands<W>) -> Route {
        let lens = operands.lens();
        if !self.has_transforms() {
            return Route::Looped(Strategy::Definition);
        }
        let is_full = self.kind.wraps() || lens[0] + lens[1] - 1 > self.size / 2;
        if is_full
            && self.program.get(Slot::Unrolled).is_some()
            && !matches!(operands.right, Right::Prepared(_))
        {
            return Route::Unrolled;
        }
        Route::Looped(Strategy::choose(self.schedule(), self.kind, self.size, lens))
    }

    /// The complete transform that holds a product of this length.
    pub(super) fn shape_for(&self, len: usize) -> Shape {
        let size = if self.kind.wraps() {
            self.size
        } else {
            len.next_power_of_two().max(self.schedule().least_size()).min(self.size)
        };
        Shape { size, kept: size, negacyclic: self.kind == Kind::Negacyclic }
    }

    /// Whether a product of this size takes its shorter operand in halves.
    fn is_halved(&self, size: usize, lens: [usize; 2]) -> bool {
        self.schedule().halves(self.kind, self.len, size) && 2 * lens[0].min(lens[1]) <= size
    }

    /// The size that the tables must reach, and the words that the two working buffers need.
    fn needs(&self, route: Route, operands: &Operands<W>) -> (usize, [usize; 2]) {
        match route {
            Route::Unrolled => (self.size, [self.program.outline.unrolled_words, 0]),
            Route::Looped(Strategy::Definition) => (1, [0, 0]),
            Route::Looped(Strategy::Sections { size }) => {
                let len = operands.left.len().max(operands.lens()[1]);
                (
                    size,
                    [
                        if len < self.schedule().parallel_from {
                            2 * size
                        } else {
                            len.max(2 * size)
                        },
                        0,
                    ],
                )
            }
            Route::Looped(Strategy::Transform { size, .. }) => {
                let second = match operands.right {
                    Right::Plain(_) if self.is_halved(size, operands.lens()) => size / 2,
                    Right::Plain(_) => self.schedule().padded(size),
                    Right::Same | Right::Prepared(_) => 0,
                };
                (size, [self.schedule().padded(size), second])
            }
        }
    }

    /// The operands, with a prepared one as plain if its spectrum is too short for their product.
    #[inline]
    fn usable<'a>(&self, operands: Operands<'a, W>) -> Operands<'a, W> {
        operands.plain_unless(|size| {
            size == self.size || size >= self.needs(self.route(&operands), &operands).0
        })
    }

    /// # Safety
    /// The walker and the buffers must meet [`Self::needs`], and `out` must have the product's
    /// length. `out` may overlap the second buffer, and nothing else. The operands must be
    /// [`Self::usable`].
    unsafe fn follow(
        &self,
        route: Route,
        walker: Walker<W>,
        operands: Operands<W>,
        buffers: [Buffer<W>; 2],
        out: Buffer<W>,
        limit: ThreadLimit,
    ) {
        let coefficients = operands.coefficients();
        let inputs = coefficients.map(Buffer::of);
        if let Right::Prepared(prepared) = operands.right {
            assert_eq!(prepared.spectrum.len(), self.spectrum_len(0, prepared.size));
        }
        // SAFETY: the caller's promise is the walker's contract. A prepared spectrum covers the
        // route's transform, and is only read.
        self.on_threads(limit, out.len + 1, |threads| unsafe {
            match route {
                Route::Unrolled => {
                    let span = Span {
                        left: inputs[0],
                        right: inputs[1],
                        ..Span::new(buffers[0].start, 0, 0, 1)
                    };
                    walker.run(Slot::Unrolled, &span.storing(out, walker.tables.scales(self.size)));
                }
                Route::Looped(Strategy::Definition) => {
                    self.define(walker, coefficients, out, false, threads)
                }
                Route::Looped(Strategy::Sections { size }) => {
                    walker.sections(operands, size, out, buffers[0], threads)
                }
                Route::Looped(Strategy::Transform { size, kept }) => {
                    let (data, mut coefficients) = (buffers[0].start, coefficients);
                    let work = match operands.right {
                        Right::Plain(_) => {
                            let in_halves = buffers[1].len < size;
                            if in_halves && inputs[0].len < inputs[1].len {
                                coefficients.reverse();
                            }
                            Work { in_halves, ..Work::product(data, buffers[1].start, 2) }
                        }
                        Right::Same => Work::product(data, data, 1),
                        Right::Prepared(prepared) => {
                            Work::product(data, prepared.spectrum.as_ptr().cast_mut(), 1)
                        }
                    };
                    walker.product(
                        Shape { size, kept, negacyclic: self.kind == Kind::Negacyclic },
                        work,
                        coefficients,
                        out,
                        threads,
                    );
                }
            }
        });
    }

    /// Writes or adds the product by definition, wrapped around in a ring.
    unsafe fn define(
        &self,
        walker: Walker<W>,
        operands: [&[W]; 2],
        out: Buffer<W>,
        adds: bool,
        threads: Threads,
    ) {
        let one = walker.tables.field.one;
        let wrapped = (operands[0].len() + operands[1].len()).saturating_sub(out.len + 1);
        let sign = if self.kind == Kind::Negacyclic { walker.tables.minus_one } else { one };
        // SAFETY: the walker's contract.
        unsafe {
            walker.define(operands, 0, out, adds.then_some(one), threads);
            if self.kind.wraps() && wrapped > 0 {
                walker.define(operands, out.len, out.take(wrapped), Some(sign), threads);
            }
        }
    }

    /// Like [`Self::follow_new`], but both buffers and the result lie in `work`, which grows if
    /// it must.
    pub(super) fn follow_in<'a>(
        &self,
        route: Route,
        operands: Operands<W>,
        len: usize,
        work: &'a mut Storage<W>,
        limit: ThreadLimit,
    ) -> Result<&'a [W], Error> {
        let (size, needed) = self.needs(route, &operands);
        let [first, second] = needed.map(|len| len.saturating_add(PLACING_WORDS));
        work.reserve(first.saturating_add(second.max(len)))?;
        let (walker, start) = (self.walker(size)?, work.as_uninit_ptr());
        let out = Buffer { start: start.wrapping_add(first), len };
        let buffers = placed([start, out.start], needed, &operands, out.start);
        // SAFETY: `work` is borrowed and holds the buffers, with slack for their placing, and the
        // product initialises `len` words.
        unsafe {
            self.follow(route, walker, operands, buffers, out, limit);
            Ok(core::slice::from_raw_parts(out.start, len))
        }
    }

    /// The result takes over the second working buffer, which is dead by the last pass.
    fn follow_new(
        &self,
        route: Route,
        operands: Operands<W>,
        len: usize,
        limit: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        let (size, needed) = self.needs(route, &operands);
        let with_slack = |len: usize| if len == 0 { 0 } else { len.saturating_add(PLACING_WORDS) };
        let mut first = Storage::<W>::reserved(with_slack(needed[0]))?;
        let mut out = Storage::<W>::reserved(with_slack(needed[1]).max(len))?;
        let (walker, start) = (self.walker(size)?, out.as_uninit_ptr());
        let buffers = placed([first.as_uninit_ptr(), start], needed, &operands, start);
        // SAFETY: the buffers were just reserved, with slack for their placing, and the product
        // initialises `len` words.
        unsafe {
            self.follow(route, walker, operands, buffers, Buffer { start, len }, limit);
            out.set_len(len);
        }
        drop(first);
        out.shrink_to(len + len / 8 + 2 * PLACING_WORDS);
        Ok(out)
    }
}

impl<W: Word> Method<W> for Engine<W> {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        if !self.has_transforms() {
            return 0;
        }
        let size = self.shape_for((lens[0] + lens[1]).saturating_sub(1).min(self.size)).size;
        let looped = self.schedule().working_words(self.kind, self.len, size);
        looped.max(self.program.outline.unrolled_words) + 2 * PLACING_WORDS
    }

    fn max_size(&self) -> usize {
        self.root.map_or(0, |_| self.size)
    }

    fn built_size(&self) -> usize {
        match self.largest_tables.load(Ordering::Acquire) {
            log if self.tables[log].get().is_none() => 0,
            log if log == self.size.ilog2() as usize => self.max_size(),
            log => self.max_size().min(1 << log),
        }
    }

    fn build_tables(&self, size: usize) -> Result<(), Error> {
        self.walker(size).map(drop)
    }

    fn spectrum_len(&self, _: usize, size: usize) -> usize {
        self.root.map_or(0, |_| self.schedule().padded(size))
    }

    fn multiply(&self, operands: Operands<W>, room: Room<W>) -> Result<(), Error> {
        let operands = self.usable(operands);
        let route = self.route(&operands);
        let (size, needed) = self.needs(route, &operands);
        let (out, mut buffers) = (Buffer::of_mut(room.out), [Buffer::EMPTY; 2]);
        if needed[0] > 0 {
            let (first, rest) = room.scratch.split_at_mut(needed[0] + PLACING_WORDS);
            let fits = rest.len() >= needed[1] + PLACING_WORDS;
            let starts = [first.as_mut_ptr(), if fits { rest.as_mut_ptr() } else { out.start }];
            buffers = placed(starts, needed, &operands, out.start);
            if !fits {
                // Only half of the largest transform can be left over, and the product is longer.
                assert!(needed[1] <= out.len);
                let room = out.len >= needed[1] + PLACING_WORDS;
                buffers[1].start = if room { buffers[1].start } else { out.start };
            }
        }
        // SAFETY: the buffers are disjoint parts of the scratch or of `out`, which are borrowed.
        unsafe { self.follow(route, self.walker(size)?, operands, buffers, out, room.threads) };
        Ok(())
    }

    fn multiply_new(
        &self,
        operands: Operands<W>,
        len: usize,
        threads: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        let operands = self.usable(operands);
        self.follow_new(self.route(&operands), operands, len, threads)
    }

    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        if size > 0 {
            let (shape, inputs) = (self.shape_for(size), [Buffer::of(coefficients); 2]);
            let (walker, work) = (
                self.walker(shape.size)?,
                Work::forward(spectrum[..self.spectrum_len(0, shape.size)].as_mut_ptr()),
            );
            // SAFETY: the spectrum is borrowed, and covers the transform.
            self.on_threads(limit, shape.size, |threads| unsafe {
                walker.transform(shape, work, inputs, Buffer::EMPTY, threads)
            });
        }
        Ok(())
    }

    fn sum(&self, pairs: Pairs<W>, room: Room<W>) -> Result<(), Error> {
        let (shape, out) = (self.shape_for(room.out.len()), Buffer::of_mut(room.out));
        let walker = self.walker(shape.size)?;
        if pairs.iter().next().is_none() {
            room.out.fill(W::default());
            return Ok(());
        }
        if !self.has_transforms() {
            for (index, pair) in pairs.iter().enumerate() {
                // SAFETY: `out` is borrowed, and no root is used.
                unsafe {
                    self.define(walker, pair.map(|x| x.coefficients), out, index > 0, Threads::ONE)
                };
            }
            return Ok(());
        }
        let layout = Layout::new(self.schedule(), shape.size, shape.negacyclic);
        let sums = Buffer::at(place(
            room.scratch[..layout.padded_size + PLACING_WORDS].as_mut_ptr(),
            &[out.start],
        ));
        let (first, inverse) = (layout.first_node * layout.subtree_size, Work::inverse(sums.start));
        self.on_threads(room.threads, shape.size, |threads| {
            threads.share(layout.padded_size, self.schedule().block, |words| {
                for (index, pair) in pairs.iter().enumerate() {
                    let factors = pair.map(|x| x.spectrum[words.clone()].as_ptr().cast_mut());
                    let slot = if index == 0 { Slot::Multiply } else { Slot::Accumulate };
                    // SAFETY: the spectra were just sliced to these words, and are only read.
                    unsafe {
                        walker.leaves(
                            slot,
                            sums.skip(words.start).start,
                            factors,
                            first + words.start,
                            words.len(),
                        )
                    };
                }
            });
            // SAFETY: the sums cover the transform, and `out` is borrowed.
            unsafe { walker.transform(shape, inverse, [Buffer::EMPTY; 2], out, threads) };
        });
        Ok(())
    }
}

//! Products on lanes that are twice or half as wide as the caller's words.

use crate::engine::Engine;
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::{cast, cast_mut, convert};
use crate::method::{Method, Operands, Pairs, Right, Transformed, Workspace};
use crate::threads::ThreadLimit;
use modpoly_core::scratch::{in_lines, with_copies, words_holding};

/// An engine on lanes of type `L`, between copies of the operands and of the result.
#[repr(transparent)]
pub(crate) struct Converted<L: 'static>(pub Engine<L>);

impl<L: Unsigned> Converted<L> {
    pub fn of(engine: &Engine<L>) -> &Self {
        // SAFETY: the two types have the same layout.
        unsafe { &*core::ptr::from_ref(engine).cast() }
    }

    /// A spectrum holds the coefficients in lanes, and then their transform.
    pub const fn spectrum_len<W>(engine: &Engine<L>, len: usize, size: usize) -> usize {
        words_holding(
            in_lines(len).saturating_add(engine.padded(size)),
            [size_of::<L>(), size_of::<W>()],
        )
    }

    /// Copies an operand to the start of `memory`, and takes that part off it.
    fn stage<'a, W: Unsigned>(
        &self,
        operand: &[W],
        memory: &mut &'a mut [L],
    ) -> Result<&'a [L], Error> {
        let lanes =
            memory.split_off_mut(..in_lines(operand.len())).expect("the memory holds each copy");
        let lanes = &mut lanes[..operand.len()];
        if W::WIDTH > L::WIDTH {
            // SAFETY: a program under wider words narrows them.
            unsafe { self.0.narrow(operand, lanes) }?;
        } else {
            convert(operand, lanes);
        }
        Ok(lanes)
    }

    fn part<'a, W: Unsigned>(&self, prepared: Transformed<'a, W>) -> Transformed<'a, L> {
        let (lanes, len, size) =
            (cast(prepared.spectrum), prepared.coefficients.len(), prepared.size);
        Transformed {
            coefficients: &lanes[..len],
            spectrum: &lanes[in_lines(len)..][..self.0.padded(size)],
            size,
        }
    }
}

/// Runs `work` with its output and its scratch in `memory`, and copies that output to `out`.
fn through<W: Unsigned, L: Unsigned>(
    memory: &mut [L],
    out: &mut [W],
    threads: ThreadLimit,
    work: impl FnOnce(Workspace<L>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (result, scratch) = memory.split_at_mut(in_lines(out.len()));
    work(Workspace { out: &mut result[..out.len()], scratch, threads })?;
    convert(result, out);
    Ok(())
}

impl<W: Unsigned, L: Unsigned> Method<W> for Converted<L> {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        let both = (lens[0] + lens[1]).min(self.0.len + 1);
        // Two operands of a linear product are one longer than it, and each ends inside a line.
        let copies = if self.0.kind.wraps() { [self.0.len; 3] } else { [both, 1, both] };
        with_copies(copies, self.0.scratch_len(lens), [size_of::<L>(), size_of::<W>()])
    }

    fn max_size(&self) -> usize {
        self.0.max_size()
    }

    fn built_size(&self) -> usize {
        self.0.built_size()
    }

    fn build_tables(&self, size: usize) -> Result<(), Error> {
        self.0.build_tables(size)
    }

    fn spectrum_len(&self, len: usize, size: usize) -> usize {
        Self::spectrum_len::<W>(&self.0, len, size)
    }

    fn multiply(&self, operands: Operands<W>, space: Workspace<W>) -> Result<(), Error> {
        let mut memory = cast_mut(space.scratch);
        let left = self.stage(operands.left, &mut memory)?;
        let right = match operands.right {
            Right::Plain(operand) => Right::Plain(self.stage(operand, &mut memory)?),
            Right::Same => Right::Same,
            Right::Prepared(prepared) => Right::Prepared(self.part(prepared)),
        };
        through(memory, space.out, space.threads, |space| {
            self.0.multiply(Operands { left, right }, space)
        })
    }

    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        let mut memory = cast_mut(spectrum);
        self.0.prepare(self.stage(coefficients, &mut memory)?, size, memory, threads)
    }

    fn sum(&self, pairs: Pairs<W>, space: Workspace<W>) -> Result<(), Error> {
        let get = |index| Some((pairs.get)(index)?.map(|operand| self.part(operand)));
        let pairs = Pairs { count: pairs.count, get: &get };
        through(cast_mut(space.scratch), space.out, space.threads, |space| self.0.sum(pairs, space))
    }
}

//! The memory of the Chinese remainder step: a row of residues for each prime, seen in chunks.

use crate::engine::Engine;
use crate::lanes::abi::{Factor, Field, Unsigned};
use crate::threads::Shared;
use modpoly_core::crt::{Basis, MAX_PRIMES};
use modpoly_core::scratch::for_rows;

/// Coefficients that go through all steps together, while they are in cache.
pub(super) const CHUNK: usize = 512;

/// Equally long rows of residues, of which the unused ones are empty.
pub(crate) struct Residues<'a, L> {
    pub(super) basis: Basis,
    pub(super) rows: [&'a mut [L]; MAX_PRIMES],
}

impl<'a, L> Residues<'a, L> {
    /// Rows of `len` at the start of `memory`, and the rest of it. The first row may be given
    /// apart, so that the result needs no memory of its own.
    pub fn take(
        basis: Basis,
        len: usize,
        mut first: Option<&'a mut [L]>,
        mut memory: &'a mut [L],
    ) -> (Self, &'a mut [L]) {
        let mut rows: [&mut [L]; MAX_PRIMES] = Default::default();
        for row in &mut rows[..basis.rows()] {
            let words = first.take().or_else(|| memory.split_off_mut(..for_rows(1, len)));
            *row = &mut words.expect("the memory holds every row")[..len];
        }
        (Self { basis, rows }, memory)
    }

    /// The rows, for tasks that each take their own chunks.
    pub(super) fn chunks(&mut self) -> Chunks<L> {
        Chunks(self.rows.each_mut().map(|row| (Shared(row.as_mut_ptr()), row.len())))
    }
}

/// The start and the length of each row.
pub(super) struct Chunks<L>([(Shared<L>, usize); MAX_PRIMES]);

impl<L> Chunks<L> {
    /// Up to [`CHUNK`] words of each row, from `offset` on.
    ///
    /// # Safety
    /// The rows must stay borrowed, and nothing else may use these words meanwhile.
    pub unsafe fn at<'a>(&self, offset: usize) -> [&'a mut [L]; MAX_PRIMES] {
        self.0.each_ref().map(|&(ref start, len)| {
            let offset = offset.min(len);
            // SAFETY: the words lie within the row; the rest is the caller's promise.
            unsafe { core::slice::from_raw_parts_mut(start.at(offset), CHUNK.min(len - offset)) }
        })
    }
}

/// Some neighbouring coefficients, as one row for each digit.
pub(crate) struct Digits<'a, L: 'static = u64> {
    pub(super) engine: &'a Engine<L>,
    /// The degree of the first.
    pub offset: usize,
    /// Empty for the primes that are not in use.
    pub rows: [&'a mut [L]; MAX_PRIMES],
}

impl<L: Unsigned> Digits<'_, L> {
    /// How many digits each number has.
    pub fn count(&self) -> usize {
        self.rows.iter().filter(|row| !row.is_empty()).count()
    }

    /// Row `target` becomes `factors[0] * itself + factors[1] * row source + addend` in the field.
    /// If the source is the target, it is left out.
    pub fn combine(
        &mut self,
        field: &Field,
        target: usize,
        source: usize,
        factors: [Factor; 2],
        addend: u64,
    ) {
        let out = core::mem::take(&mut self.rows[target]);
        let other = (source != target).then_some(&*self.rows[source]);
        self.engine.combine(field, out, other, factors, L::truncate(addend));
        self.rows[target] = out;
    }
}

//! Products modulo the transform primes, and Garner's step from residues to digits.
//!
//! The digits `v` of a number are those with `x = v1 + v2 p1 + v3 p1 p2 + ...` and `vi < pi`.

use crate::Error;
use crate::engine::{Encoder, Engine, Walker};
use crate::lanes::abi::{Buffer, Factor, Field, Span};
use crate::memory::LINE_WORDS;
use crate::program::Program;
use crate::threads::{Shared, ThreadLimit};
use modpoly_core::crt::{Family, MAX_PRIMES};
use modpoly_core::modular::inverse_mod;
use modpoly_core::{Kind, Slot};

/// Coefficients that go through all steps together, while they are in cache.
const CHUNK: usize = 512;

/// One row of residues for each prime in use, each row on a cache line.
pub(crate) struct Residues<'a> {
    words: &'a mut [u64],
    len: usize,
    pub count: usize,
}

impl<'a> Residues<'a> {
    pub fn words_for(count: usize, len: usize) -> usize {
        // The extra line keeps equal places of the rows in different cache sets.
        count.saturating_mul(len.next_multiple_of(LINE_WORDS) + LINE_WORDS)
    }

    /// `count` rows of `len` at the start of `memory`, and the rest of it.
    pub fn take(memory: &'a mut [u64], count: usize, len: usize) -> (Self, &'a mut [u64]) {
        let (words, rest) = memory.split_at_mut(Self::words_for(count, len));
        (Self { words, len, count }, rest)
    }

    pub fn row(&mut self, prime: usize) -> &mut [u64] {
        &mut self.words[Self::words_for(prime, self.len)..][..self.len]
    }
}

/// Some neighbouring coefficients, as one row for each digit.
pub(crate) struct Digits<'a> {
    walker: Walker<'a, u64>,
    /// The degree of the first.
    pub offset: usize,
    /// Empty for the primes that are not in use.
    pub rows: [&'a mut [u64]; MAX_PRIMES],
}

impl Digits<'_> {
    /// Row `target` becomes `factors[0] * itself + factors[1] * row source + addend` in the field.
    pub fn combine(
        &mut self,
        field: &Field<u64>,
        target: usize,
        source: usize,
        factors: [Factor<u64>; 2],
        addend: u64,
    ) {
        let out = Buffer::of_mut(self.rows[target]);
        let right = if source == target { out } else { Buffer::of(self.rows[source]) };
        // SAFETY: the rows are borrowed, the pass heeds their lengths, and it uses no root.
        unsafe {
            self.walker.run_in(
                field,
                Slot::Combine,
                &Span {
                    left: out,
                    right,
                    out,
                    factors,
                    addend,
                    ..Span::new(out.start, out.len, 0, 1)
                },
            )
        }
    }
}

/// An engine for each transform prime.
pub(crate) struct Primes {
    pub family: Family,
    pub engines: [Engine<u64>; MAX_PRIMES],
    fields: [Field<u64>; MAX_PRIMES],
    /// For `i < k`, entry `[k][i]` is `1 / pi` modulo `pk`, and its negative.
    steps: [[[Factor<u64>; 2]; MAX_PRIMES]; MAX_PRIMES],
}

/// The inverse of prime `i` modulo prime `k`, at `[k][i]`.
const fn inverses(family: Family) -> [[u64; MAX_PRIMES]; MAX_PRIMES] {
    let mut inverses = [[1; MAX_PRIMES]; MAX_PRIMES];
    let mut entry = 0;
    while entry < MAX_PRIMES * MAX_PRIMES {
        let (k, i) = (entry / MAX_PRIMES, entry % MAX_PRIMES);
        if i < k {
            inverses[k][i] = inverse_mod(family.primes()[i], family.primes()[k]);
        }
        entry += 1;
    }
    inverses
}

impl Primes {
    /// # Safety
    /// The programs must have been generated for such a product modulo the family's primes.
    pub unsafe fn new(
        family: Family,
        programs: &[&'static Program<u64>],
        kind: Kind,
        len: usize,
    ) -> Self {
        let primes = family.primes();
        let inverses = match family {
            Family::Narrow => const { inverses(Family::Narrow) },
            Family::Wide => const { inverses(Family::Wide) },
        };
        let program = Program::choose(programs, primes[0]);
        let encoders = primes.map(|prime| Encoder::new(program.outline.form, prime));
        let steps = |k: usize| {
            inverses[k].map(|inverse| [inverse, primes[k] - inverse].map(|x| encoders[k].factor(x)))
        };
        Self {
            family,
            // SAFETY: the program was chosen for this processor; the rest is the caller's promise.
            engines: primes.map(|prime| unsafe { Engine::for_products(program, kind, len, prime) }),
            fields: encoders.map(|encoder| encoder.field()),
            steps: core::array::from_fn(steps),
        }
    }

    /// Turns residues into digits, and hands them over a chunk at a time.
    ///
    /// If `signed`, half the last prime is added to the last digit. That shifts every number by
    /// the amount that [`Family::needed`] leaves room for.
    pub fn digits(
        &self,
        residues: Residues,
        signed: bool,
        limit: ThreadLimit,
        finish: &(dyn Fn(Digits) + Sync),
    ) -> Result<(), Error> {
        let (len, start) = (residues.len, Shared(residues.words.as_mut_ptr()));
        let (walker, count) = (self.engines[0].walker(1)?, residues.count);
        let task = |part: core::ops::Range<usize>| {
            for offset in part.clone().step_by(CHUNK) {
                // SAFETY: the residues are borrowed, and chunks and rows are disjoint.
                let rows = unsafe { chunk(start, len, count, offset, part.end) };
                self.finish_chunk(walker, rows, offset, signed, finish);
            }
        };
        self.engines[0].on_threads(limit, len / 2, |threads| threads.share(len, CHUNK, task));
        Ok(())
    }

    /// The same on one thread, for a `finish` that carries something from chunk to chunk.
    pub fn digits_in_order(
        &self,
        residues: Residues,
        signed: bool,
        mut finish: impl FnMut(Digits),
    ) -> Result<(), Error> {
        let (len, start) = (residues.len, Shared(residues.words.as_mut_ptr()));
        let walker = self.engines[0].walker(1)?;
        for offset in (0..len).step_by(CHUNK) {
            // SAFETY: the residues are borrowed, and rows are disjoint.
            let rows = unsafe { chunk(start, len, residues.count, offset, len) };
            self.finish_chunk(walker, rows, offset, signed, &mut finish);
        }
        Ok(())
    }

    fn finish_chunk<'a>(
        &self,
        walker: Walker<'a, u64>,
        rows: [&'a mut [u64]; MAX_PRIMES],
        offset: usize,
        signed: bool,
        finish: impl FnOnce(Digits),
    ) {
        let last = rows.iter().filter(|row| !row.is_empty()).count() - 1;
        let shift = if signed { self.engines[last].prime / 2 } else { 0 };
        let mut digits = Digits { walker, offset, rows };
        for (k, i) in (1..=last).flat_map(|k| (0..k).map(move |i| (k, i))) {
            digits.combine(
                &self.fields[k],
                k,
                i,
                self.steps[k][i],
                if i + 1 == last { shift } else { 0 },
            );
        }
        if signed && last == 0 {
            digits.combine(&self.fields[0], 0, 0, [self.fields[0].one, Factor::default()], shift);
        }
        finish(digits);
    }
}

/// The chunk at `offset`, up to `end`, of `count` rows of `len` residues.
unsafe fn chunk<'a>(
    start: Shared<u64>,
    len: usize,
    count: usize,
    offset: usize,
    end: usize,
) -> [&'a mut [u64]; MAX_PRIMES] {
    core::array::from_fn(|row| match row < count {
        // SAFETY: the caller owns this part of every row.
        true => unsafe {
            core::slice::from_raw_parts_mut(
                start.at(Residues::words_for(row, len) + offset),
                CHUNK.min(end - offset),
            )
        },
        false => &mut [],
    })
}

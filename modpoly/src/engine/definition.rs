//! Products by definition: for short operands, and for the few coefficients past a truncation.

use super::walk::Walker;
use crate::Word;
use crate::lanes::abi::{Buffer, Factor, Span};
use crate::memory::LINE_WORDS;
use crate::threads::Threads;
use core::mem::MaybeUninit;
use modpoly_core::{DEFINITION_TERMS, Slot};

/// Coefficients of the product that are summed at a time.
const COLUMNS: usize = 512;
/// Coefficients of the short operand that are staged at a time.
const TERMS: usize = 128;
/// Fewer terms than this are not worth staging for vectors.
const SCALAR_TERMS: usize = 32;

#[repr(C, align(64))]
struct Staging<W> {
    sums: [MaybeUninit<W>; COLUMNS],
    short: [MaybeUninit<W>; TERMS],
    long: [MaybeUninit<W>; COLUMNS + TERMS + LINE_WORDS],
}

impl<W: Word> Walker<'_, W> {
    /// Writes the coefficients of the linear product from `from` on. With a `weight`, adds that
    /// multiple of them to what `out` holds.
    pub unsafe fn define(
        &self,
        [a, b]: [&[W]; 2],
        from: usize,
        out: Buffer<W>,
        weight: Option<Factor<W>>,
        threads: Threads,
    ) {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if weight.is_none() && short.len().saturating_mul(out.len) <= SCALAR_TERMS {
            // SAFETY: the walker's contract.
            return (0..out.len).for_each(|i| unsafe {
                out.start.add(i).write(W::truncate(self.tables.divisor.coefficient(a, b, from + i)))
            });
        }
        threads.share(out.len, COLUMNS, |part| {
            let mut staging = MaybeUninit::<Staging<W>>::uninit();
            for start in part.clone().step_by(COLUMNS) {
                let out = out.skip(start).take(COLUMNS.min(part.end - start));
                // SAFETY: the walker's contract; `sum_terms` initialises the vectors that cover `out`.
                unsafe {
                    let sums =
                        self.sum_terms(staging.as_mut_ptr(), short, long, from + start, out.len);
                    let reduced =
                        if weight.is_some() { Buffer { start: sums, len: out.len } } else { out };
                    self.run(
                        Slot::store(1, false),
                        &Span::new(sums, out.len, 0, 1).storing(reduced, [self.tables.unscale; 2]),
                    );
                    if let Some(weight) = weight {
                        self.add_multiple(out, reduced, weight);
                    }
                }
            }
        });
    }

    /// The unreduced sums for `count <= COLUMNS` coefficients from `from` on.
    unsafe fn sum_terms(
        &self,
        staging: *mut Staging<W>,
        short: &[W],
        long: &[W],
        from: usize,
        count: usize,
    ) -> *mut W {
        let lanes = self.schedule().lanes;
        let whole_vectors = |len: usize| (len + lanes - 1) & !(lanes - 1);
        let columns = whole_vectors(count);
        let used_terms = (from + 1).saturating_sub(long.len())..short.len().min(from + count);
        // SAFETY: the walker's contract. At most `TERMS` terms and `COLUMNS + TERMS` words of the
        // long operand are staged, with less than a vector after them, and only those are read.
        unsafe {
            let sums: *mut W = (&raw mut (*staging).sums).cast();
            let (staged_short, staged_long): (*mut W, *mut W) =
                ((&raw mut (*staging).short).cast(), (&raw mut (*staging).long).cast());
            let stage = |to: *mut W, left: Buffer<W>, len: usize| {
                self.run(Slot::Stage, &Span { left, ..Span::new(to, len, 0, 1) })
            };
            sums.write_bytes(0, columns);
            for first in used_terms.clone().step_by(TERMS) {
                let terms = (used_terms.end - first).min(TERMS).next_multiple_of(DEFINITION_TERMS);
                stage(staged_short, Buffer::of(short).skip(first), terms);
                // Staged word i is coefficient `from + i - reach` of the long operand.
                let (reach, staged) = (first + terms - 1, columns + terms - 1);
                let zeros = reach.saturating_sub(from).min(staged);
                staged_long.write_bytes(0, zeros);
                stage(
                    staged_long.add(zeros),
                    Buffer::of(long).skip(from.saturating_sub(reach)),
                    staged - zeros,
                );
                for term in (0..terms).step_by(DEFINITION_TERMS) {
                    // Only the columns where these terms meet the long operand.
                    let begin = (first + term).saturating_sub(from) & !(lanes - 1);
                    let end = (first + term + DEFINITION_TERMS - 1 + long.len() - from).min(count);
                    let left = Buffer::at(staged_long.add(terms - term - DEFINITION_TERMS + begin));
                    let span = Span {
                        left,
                        right: Buffer::at(staged_short.add(term)),
                        stride: 1,
                        ..Span::new(sums.add(begin), end - begin, 0, 1)
                    };
                    self.run(Slot::Define, &span);
                }
            }
            sums
        }
    }

    /// `out += weight * addend`, over the addend's length. Both are reduced.
    pub unsafe fn add_multiple(&self, out: Buffer<W>, addend: Buffer<W>, weight: Factor<W>) {
        let (out, factors) = (out.take(addend.len), [self.tables.field.one, weight]);
        // SAFETY: the walker's contract.
        unsafe {
            self.run(
                Slot::Combine,
                &Span {
                    left: out,
                    right: addend,
                    out,
                    factors,
                    ..Span::new(out.start, out.len, 0, 1)
                },
            )
        }
    }
}

//! A field, over the array of roots and constants that [`Tables`] describes.

use crate::error::Error;
use crate::lanes::abi::{Factor, Field, Table, Unsigned};
use crate::lanes::divisor::Divisor;
use crate::memory::Aligned;
use core::ptr::null;
use modpoly_core::{Encoder, RootTable, Sections, Tables};

/// A value that starts on a cache line.
#[repr(C, align(64))]
pub struct OnLine<T>(pub T);

/// The low bits of a number. A trait's method could not be called in a constant.
#[inline]
const fn word<W: Unsigned>(value: u64) -> W {
    let place = if cfg!(target_endian = "big") { size_of::<u64>() / size_of::<W>() - 1 } else { 0 };
    // SAFETY: a word is no wider than the number, and every bit pattern is one.
    unsafe { *(&raw const value).cast::<W>().add(place) }
}

/// A residue, encoded for multiplication.
#[inline(always)]
pub(crate) const fn factor<W: Unsigned>(encoder: &Encoder, value: u64) -> Factor<W> {
    let [value, companion] = encoder.factor(value);
    Factor { value: word(value), companion: word(companion) }
}

/// A field without roots or constants.
#[inline(always)]
pub(crate) const fn bare_field<W: Unsigned>(encoder: &Encoder) -> Field<W> {
    Field {
        modulus: word(encoder.modulus),
        inverse: word(encoder.inverse),
        reducer: word(encoder.reducer()),
        one: factor(encoder, 1),
        divisor: Divisor::new(encoder.modulus),
        roots: [null(); 2],
        inverse_roots: [null(); 2],
        odd_roots: [null(); 2],
        odd_inverse_roots: [null(); 2],
        block_roots: [null(); 2],
        constants: null(),
        plain_constants: null(),
    }
}

/// The field that points into these words.
pub const fn field_over<W: Unsigned>(
    encoder: Encoder,
    sections: Sections,
    words: &[W],
) -> Field<W> {
    const fn pointers<W>(words: &[W], starts: [usize; 2]) -> Table<W> {
        [words.as_ptr().wrapping_add(starts[0]), words.as_ptr().wrapping_add(starts[1])]
    }
    let [constants, plain_constants] = pointers(words, sections.constants());
    Field {
        roots: pointers(words, sections.table(RootTable::Binary as usize)),
        inverse_roots: pointers(words, sections.table(RootTable::InverseBinary as usize)),
        odd_roots: pointers(words, sections.table(RootTable::Odd as usize)),
        odd_inverse_roots: pointers(words, sections.table(RootTable::InverseOdd as usize)),
        block_roots: pointers(words, sections.table(RootTable::Blocks as usize)),
        constants: constants.cast(),
        plain_constants,
        ..bare_field(&encoder)
    }
}

/// A field with the words that it points into.
pub(super) struct OwnedField<W> {
    pub field: Field<W>,
    _words: Aligned<W>,
}

impl<W: Unsigned> OwnedField<W> {
    pub fn new(tables: &Tables) -> Result<Self, Error> {
        let mut words = Aligned::zeros(tables.sections().words())?;
        let slots = &mut words[..];
        tables.fill(&mut |place, value| slots[place] = W::truncate(value));
        Ok(Self { field: field_over(tables.encoder, tables.sections(), &words), _words: words })
    }
}

//! A field, over the array of roots and constants that [`Tables`] describes.

use crate::error::Error;
use crate::lanes::abi::{Factor, Field, Unsigned};
use crate::lanes::divisor::Divisor;
use crate::memory::Aligned;
use core::ptr::null;
use modpoly_core::{Encoder, RootTable, Sections, Tables};

/// A value that starts on a cache line.
#[repr(C, align(64))]
pub struct OnLine<T>(pub T);

/// A residue, encoded for multiplication.
#[inline(always)]
pub(crate) const fn factor(encoder: &Encoder, value: u64) -> Factor {
    let [value, companion] = encoder.factor(value);
    Factor { value, companion }
}

/// A field without roots or constants.
#[inline(always)]
pub(crate) const fn bare_field(encoder: &Encoder) -> Field {
    Field {
        modulus: encoder.modulus,
        inverse: encoder.inverse,
        reducer: encoder.reducer(),
        one: factor(encoder, 1),
        divisor: Divisor::new(encoder.modulus),
        roots: [null(); 2],
        inverse_roots: [null(); 2],
        odd_roots: [null(); 2],
        odd_inverse_roots: [null(); 2],
        block_roots: [null(); 2],
        constants: null(),
    }
}

/// The field that points to these roots, which are words of the encoder's width, and to these constants.
pub const fn field_over(
    encoder: Encoder,
    sections: Sections,
    roots: *const (),
    constants: &[[u64; 3]],
) -> Field {
    let (mut tables, mut number) = ([[roots; 2]; RootTable::COUNT], 0);
    while number < RootTable::COUNT {
        let ([values, companions], bytes) =
            (sections.table(number), encoder.word_bits as usize / 8);
        tables[number] =
            [roots.wrapping_byte_add(values * bytes), roots.wrapping_byte_add(companions * bytes)];
        number += 1;
    }
    let [roots, inverse_roots, odd_roots, odd_inverse_roots, block_roots] = tables;
    Field {
        roots,
        inverse_roots,
        odd_roots,
        odd_inverse_roots,
        block_roots,
        constants: constants.as_ptr().cast(),
        ..bare_field(&encoder)
    }
}

/// A field with the words that it points into.
pub(super) struct OwnedField<W> {
    pub field: Field,
    _words: Aligned<W>,
    _constants: alloc::vec::Vec<[u64; 3]>,
}

impl<W: Unsigned> OwnedField<W> {
    pub fn new(tables: &Tables) -> Result<Self, Error> {
        let mut words = Aligned::zeros(tables.sections().words())?;
        let slots = &mut words[..];
        tables.fill(&mut |place, value| slots[place] = W::truncate(value));
        let mut constants = alloc::vec![[0; 3]; modpoly_core::Constant::COUNT];
        tables.constants(&mut |constant, value| {
            constants[constant.index()] = tables.encoder.element(value)
        });
        let field =
            field_over(tables.encoder, tables.sections(), words.as_ptr().cast(), &constants);
        Ok(Self { field, _words: words, _constants: constants })
    }
}

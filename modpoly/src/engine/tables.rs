//! A field, over the array of roots and constants that [`Tables`] describes.

use super::Engine;
use crate::error::Error;
use crate::lanes::abi::{Closure, Factor, Field, Unsigned};
use crate::lanes::divisor::Divisor;
use crate::memory::{Aligned, reserved};
use alloc::vec::Vec;
use modpoly_core::{Constant, Encoder, RootTable, Sections, Tables, fields};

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
        ..Field::EMPTY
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

/// A field with the memory that it points into.
pub(super) struct OwnedField {
    pub field: Field,
    _roots: Option<Aligned<u64>>,
    _constants: Vec<[u64; 3]>,
}

impl OwnedField {
    /// For the engine's prime of this index, and transforms of up to this size.
    pub fn new(engine: &Engine, prime: usize, size: usize) -> Result<Self, Error> {
        let tables = engine.tables(prime, size);
        let mut roots = room_for(&tables)?;
        let start = roots.as_mut_ptr().cast();
        // SAFETY: the memory was just made for these tables.
        unsafe { fill(&tables, start) };
        Ok(Self { _roots: Some(roots), ..Self::over(engine, &tables, start)? })
    }

    /// With its roots in memory that it does not own.
    fn over(engine: &Engine, tables: &Tables, roots: *const ()) -> Result<Self, Error> {
        let mut constants = reserved(Constant::COUNT)?;
        constants.resize(Constant::COUNT, [0; 3]);
        fields::of_prime(
            tables,
            engine.primes.family(),
            engine.polynomial.as_ref(),
            &mut constants,
        );
        Ok(Self {
            field: field_over(tables.encoder, tables.sections(), roots, &constants),
            _roots: None,
            _constants: constants,
        })
    }
}

fn room_for(tables: &Tables) -> Result<Aligned<u64>, Error> {
    Aligned::zeros(
        tables.sections().words().div_ceil((u64::BITS / tables.encoder.word_bits) as usize),
    )
}

/// # Safety
/// The memory must be [room for](room_for) these tables, and nothing else may use it.
unsafe fn fill(tables: &Tables, roots: *mut ()) {
    unsafe fn in_lanes<L: Unsigned>(tables: &Tables, roots: *mut ()) {
        // SAFETY: the caller's promise.
        let lanes = unsafe {
            core::slice::from_raw_parts_mut(roots.cast::<L>(), tables.sections().words())
        };
        tables.fill(lanes, L::truncate);
    }
    // SAFETY: the caller's promise.
    unsafe {
        match tables.encoder.word_bits {
            16 => in_lanes::<u16>(tables, roots),
            32 => in_lanes::<u32>(tables, roots),
            _ => in_lanes::<u64>(tables, roots),
        }
    }
}

/// Runs a call, given the field of each prime and what fills in the roots of one.
type InTurn<'a> = dyn FnMut(&[*const Field], &Closure<*const Field>) + 'a;

impl Engine {
    /// Gives `run` the fields of so many primes, which take turns in one memory for their roots. It must use the roots
    /// of a prime only until it asks for the next, and ask on its own thread.
    #[cold]
    pub(crate) fn with_fields_in_turn(
        &self,
        count: usize,
        size: usize,
        run: &mut InTurn,
    ) -> Result<(), Error> {
        let tables: Vec<_> =
            (0..count).map(|prime| self.tables(prime, self.table_size(size))).collect();
        let mut roots = room_for(&tables[0])?;
        let start = roots.as_mut_ptr().cast::<()>();
        let owned = tables
            .iter()
            .map(|tables| OwnedField::over(self, tables, start))
            .collect::<Result<Vec<_>, _>>()?;
        let fields: Vec<_> = owned.iter().map(|owned| &raw const owned.field).collect();
        let with_roots: &dyn Fn(usize) -> *const Field = &|prime| {
            // SAFETY: the tables of all primes are equally long, and those of the last one are no longer used.
            unsafe { fill(&tables[prime], start) };
            fields[prime]
        };
        // SAFETY: the closure outlives `run`, whose one thread calls it.
        run(&fields, &unsafe { Closure::new(&with_roots) });
        Ok(())
    }
}

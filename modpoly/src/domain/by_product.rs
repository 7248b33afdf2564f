//! The product that a transform without a tree takes, with its tables.

use crate::error::Error;
use crate::lanes::abi::{Call, Child, Unsigned};
use crate::memory::{Aligned, zeros};
use crate::method::{Method, Right, Transformed};
use crate::threads::ThreadLimit;
use alloc::boxed::Box;
use alloc::vec::Vec;
use modpoly_core::{Algorithm, Domain, ProductTable, ProductTables};
use once_cell::race::OnceBox;

/// The cyclic product inside Rader's or Bluestein's rule.
pub struct ByProduct<W: 'static> {
    layout: ProductTables,
    product: Product<W>,
}

enum Product<W: 'static> {
    /// A small kernel's.
    Fixed {
        operand: &'static [W],
        chirp: &'static [W],
        generator_powers: &'static [u32],
        lend: Lend<W>,
    },
    /// A method, for which the operand is prepared at first use.
    Prepared { method: Box<Method>, tables: OnceBox<Tables<W>> },
}

/// Lends the method of a small kernel, and scratch for it on the stack.
type Lend<W> = fn(&mut dyn FnMut(&Method, &mut [W]));

struct Tables<W> {
    operand: Vec<W>,
    spectrum: Aligned<W>,
    chirp: Vec<W>,
    generator_powers: Vec<u32>,
}

impl<W: Unsigned> ByProduct<W> {
    pub(super) fn new(domain: &Domain, method: Method) -> Self {
        let product = Product::Prepared { method: Box::new(method), tables: OnceBox::new() };
        Self { layout: ProductTables::of(domain), product }
    }

    /// For a small kernel.
    ///
    /// # Safety
    /// The tables and the method must be those of the domain.
    pub const unsafe fn fixed(
        domain: Domain,
        [operand, chirp]: [&'static [W]; 2],
        generator_powers: &'static [u32],
        lend: Lend<W>,
    ) -> Self {
        Self {
            layout: ProductTables::of(&domain),
            product: Product::Fixed { operand, chirp, generator_powers, lend },
        }
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.layout.algorithm
    }

    pub(super) fn scratch_len(&self) -> usize {
        match &self.product {
            Product::Fixed { .. } => 0,
            Product::Prepared { method, .. } => method.child_scratch_len(),
        }
    }

    /// Hands `run` the call with its child and its tables, which are built if they must be.
    ///
    /// # Safety
    /// The scratch must be valid, and as long as [`Self::scratch_len`].
    pub(super) unsafe fn with_child(
        &self,
        call: Call,
        (scratch, len): (*mut W, usize),
        limit: ThreadLimit,
        run: &mut dyn FnMut(Call),
    ) -> Result<(), Error> {
        let mut with =
            |method: &Method, right: Right<W>, scratch: *mut [W], chirp: &[W], powers: &[u32]| {
                let call = Call {
                    chirp: chirp.as_ptr().cast_mut().cast(),
                    generator_powers: powers.as_ptr(),
                    ..call
                };
                method.as_child(right, scratch, limit, &mut |child: &Child| {
                    run(Call { child, ..call })
                })
            };
        match &self.product {
            Product::Fixed { operand, chirp, generator_powers, lend } => {
                let mut result = Ok(());
                lend(&mut |method, scratch| {
                    result = with(method, Right::Plain(operand), scratch, chirp, generator_powers)
                });
                result
            }
            Product::Prepared { method, tables } => {
                let Tables { operand, spectrum, chirp, generator_powers } =
                    tables.get_or_try_init(|| self.build(method).map(Box::new))?;
                let prepared =
                    Transformed { coefficients: operand, spectrum, size: method.engine.max_size() };
                with(
                    method,
                    Right::Prepared(prepared),
                    core::ptr::slice_from_raw_parts_mut(scratch, len),
                    chirp,
                    generator_powers,
                )
            }
        }
    }

    fn build(&self, method: &Method) -> Result<Tables<W>, Error> {
        let [len, chirp, powers] = self.layout.lens();
        let (mut operand, mut chirp, mut generator_powers) =
            (zeros(len)?, zeros(chirp)?, zeros(powers)?);
        self.layout.fill(&mut |table, place, value| match table {
            ProductTable::Operand => operand[place] = W::truncate(value),
            ProductTable::Chirp => chirp[place] = W::truncate(value),
            ProductTable::GeneratorPowers => generator_powers[place] = value as u32,
        });
        let size = method.engine.max_size();
        method.build_tables(size)?;
        let mut spectrum = Aligned::zeros(method.spectrum_len(&method.engine, len, size))?;
        // SAFETY: the method is for this operand's ring and word.
        unsafe { method.prepare(&operand, size, &mut spectrum, 1) }?;
        Ok(Tables { operand, spectrum, chirp, generator_powers })
    }
}

//! The product that a transform without a tree takes, with its tables.

use crate::engine::{Engine, factor};
use crate::error::Error;
use crate::lanes::abi::{Call, Convolution, Unsigned};
use crate::memory::{Aligned, zeros};
use crate::method::{Method, Operands, Right, Transformed, Workspace};
use crate::pair::each;
use crate::threads::ThreadLimit;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use modpoly_core::{Algorithm, Domain, ProductTable, ProductTables, Root};
use once_cell::race::OnceBox;

/// The cyclic product inside Rader's or Bluestein's rule.
pub struct ByProduct<W: 'static> {
    layout: ProductTables,
    product: Product<W>,
}

enum Product<W: 'static> {
    /// A small kernel's, which multiplies by the operand and has its scratch on the stack.
    Fixed { chirp: &'static [W], generator_powers: &'static [u32], multiply: fn(&[W], &mut [W]) },
    /// A method, for which the operand is prepared at first use.
    Prepared { method: Arc<dyn Method<W>>, tables: OnceBox<Tables<W>> },
}

struct Tables<W> {
    operand: Vec<W>,
    spectrum: Aligned<W>,
    chirp: Vec<W>,
    generator_powers: Vec<u32>,
}

impl<W: Unsigned> ByProduct<W> {
    pub(super) fn new(domain: &Domain, method: Arc<dyn Method<W>>) -> Self {
        let product = Product::Prepared { method, tables: OnceBox::new() };
        Self { layout: ProductTables::of(domain), product }
    }

    /// For a small kernel.
    ///
    /// # Safety
    /// The tables must be those of the domain.
    pub const unsafe fn fixed(
        domain: Domain,
        chirp: &'static [W],
        generator_powers: &'static [u32],
        multiply: fn(&[W], &mut [W]),
    ) -> Self {
        Self {
            layout: ProductTables::of(&domain),
            product: Product::Fixed { chirp, generator_powers, multiply },
        }
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.layout.algorithm
    }

    pub(super) fn scratch_len(&self) -> usize {
        match &self.product {
            Product::Fixed { .. } => 0,
            Product::Prepared { method, .. } => method.scratch_len([self.layout.product_len; 2]),
        }
    }

    /// Points the call to the tables, which are built if they must be.
    pub(super) fn provide(&self, engine: &Engine<W>, call: &mut Call<W>) -> Result<(), Error> {
        let (chirp, generator_powers) = match &self.product {
            Product::Fixed { chirp, generator_powers, .. } => (*chirp, *generator_powers),
            Product::Prepared { method, tables } => {
                let tables = tables.get_or_try_init(|| self.build(&**method).map(Box::new))?;
                (&tables.chirp[..], &tables.generator_powers[..])
            }
        };
        let Root { order: len, prime, .. } = self.layout.root;
        (call.chirp, call.generator_powers) =
            (chirp.as_ptr().cast_mut(), generator_powers.as_ptr());
        call.left_factor = factor(&engine.encoder(), prime - (prime - 1) / len);
        Ok(())
    }

    fn build(&self, method: &dyn Method<W>) -> Result<Tables<W>, Error> {
        let [len, chirp, powers] = self.layout.lens();
        let (mut operand, mut chirp, mut generator_powers) =
            (zeros(len)?, zeros(chirp)?, zeros(powers)?);
        self.layout.fill(&mut |table, place, value| match table {
            ProductTable::Operand => operand[place] = W::truncate(value),
            ProductTable::Chirp => chirp[place] = W::truncate(value),
            ProductTable::GeneratorPowers => generator_powers[place] = value as u32,
        });
        let size = method.max_size();
        method.build_tables(size)?;
        let mut spectrum = Aligned::zeros(method.spectrum_len(len, size))?;
        method.prepare(&operand, size, &mut spectrum, 1)?;
        Ok(Tables { operand, spectrum, chirp, generator_powers })
    }

    /// # Safety
    /// The vectors and the scratch must be valid and disjoint, and the operand initialised.
    pub(super) unsafe fn convolve(
        &self,
        vectors: Convolution<W>,
        scratch: (*mut W, usize),
        threads: ThreadLimit,
    ) {
        // SAFETY: the caller's promise. Memory is cleared before it becomes a slice.
        let (left, [out, scratch]) = unsafe {
            let cleared = |(start, len): (*mut W, usize)| {
                start.write_bytes(0, len);
                from_raw_parts_mut(start, len)
            };
            (
                from_raw_parts(vectors.operand, vectors.operand_len),
                each([(vectors.out, vectors.out_len), scratch], cleared),
            )
        };
        match &self.product {
            Product::Fixed { multiply, .. } => multiply(left, out),
            Product::Prepared { method, tables } => {
                let Tables { operand, spectrum, .. } =
                    tables.get().expect("the call has its tables");
                let prepared =
                    Transformed { coefficients: operand, spectrum, size: method.max_size() };
                let operands = Operands { left, right: Right::Prepared(prepared) };
                method
                    .multiply(operands, Workspace { out, scratch, threads })
                    .expect("the tables are there");
            }
        }
    }
}

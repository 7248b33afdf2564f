//! The tables and the product that a transform without a tree takes. The generator's `rader.rs` and
//! `bluestein.rs` state the identities.

use crate::engine::{Engine, factor};
use crate::error::Error;
use crate::lanes::abi::{Call, Convolution, Unsigned};
use crate::memory::{Aligned, reserved, zeros};
use crate::method::{Method, Operands, Right, Transformed, Workspace};
use crate::threads::ThreadLimit;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use modpoly_core::factors::primitive_root;
use modpoly_core::modular::mul_mod;
use modpoly_core::{Algorithm, Domain, Root};
use once_cell::race::OnceBox;

pub(crate) struct ByProduct<W> {
    /// Its order is the length.
    root: Root,
    algorithm: Algorithm,
    product_len: usize,
    method: Arc<dyn Method<W>>,
    tables: OnceBox<Tables<W>>,
}

pub(super) struct Tables<W> {
    /// The second operand of the product, and its spectrum.
    operand: Vec<W>,
    spectrum: Aligned<W>,
    chirp: Vec<W>,
    generator_powers: Vec<u32>,
}

impl<W: Unsigned> ByProduct<W> {
    pub fn new(domain: &Domain, method: Arc<dyn Method<W>>) -> Self {
        let (root, len) = (Root::of(domain), domain.blocks());
        let algorithm = Algorithm::by_product(len);
        let product_len = algorithm.product_len(len).expect("it has no tree");
        Self {
            root: root.coarser(root.order / len as u64),
            algorithm,
            product_len,
            method,
            tables: OnceBox::new(),
        }
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    pub(super) fn scratch_len(&self) -> usize {
        self.method.scratch_len([self.product_len; 2])
    }

    /// The tables, which the call then points to.
    pub(super) fn tables(
        &self,
        engine: &Engine<W>,
        call: &mut Call<W>,
    ) -> Result<&Tables<W>, Error> {
        let tables = self.tables.get_or_try_init(|| self.build().map(Box::new))?;
        let Root { order: len, prime, .. } = self.root;
        (call.chirp, call.generator_powers) =
            (tables.chirp.as_ptr().cast_mut(), tables.generator_powers.as_ptr());
        call.left_factor = factor(&engine.encoder(), prime - (prime - 1) / len);
        Ok(tables)
    }

    fn build(&self) -> Result<Tables<W>, Error> {
        let (len, prime) = (self.root.order as usize, self.root.prime);
        let (mut operand, mut chirp, mut generator_powers) =
            (zeros(self.product_len)?, Vec::new(), Vec::new());
        let powers = |base: u64, modulus: u64| {
            core::iter::successors(Some(1), move |&x| Some(mul_mod(x, base, modulus)))
        };
        if self.algorithm == Algorithm::Rader {
            generator_powers = reserved(len)?;
            generator_powers
                .extend(powers(primitive_root(len as u64), len as u64).take(len).map(|x| x as u32));
            let mut roots = reserved(len)?;
            roots.extend(powers(self.root.value, prime).take(len).map(W::truncate));
            for (word, &exponent) in operand.iter_mut().zip(generator_powers.iter().rev()) {
                *word = roots[exponent as usize];
            }
        } else {
            // T(m + 1) = T(m) + m, and T(-m) = T(m + 1).
            let triangular = |base: u64| {
                powers(base, prime).scan(1, move |x, step| {
                    Some(W::truncate(core::mem::replace(x, mul_mod(*x, step, prime))))
                })
            };
            chirp = reserved(len + 1)?;
            chirp.extend(triangular(self.root.value).take(len + 1));
            for (m, word) in triangular(self.root.inverse().value).take(len + 1).enumerate() {
                if m < len {
                    operand[m] = word;
                }
                if m > 1 {
                    operand[self.product_len + 1 - m] = word;
                }
            }
        }
        let size = self.method.max_size();
        self.method.build_tables(size)?;
        let mut spectrum = Aligned::zeros(self.method.spectrum_len(self.product_len, size))?;
        self.method.prepare(&operand, size, &mut spectrum, 1)?;
        Ok(Tables { operand, spectrum, chirp, generator_powers })
    }

    /// # Safety
    /// The vectors and the scratch must be valid and disjoint, and the operand initialised.
    pub(super) unsafe fn convolve(
        &self,
        tables: &Tables<W>,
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
                [(vectors.out, vectors.out_len), scratch].map(cleared),
            )
        };
        let prepared = Transformed {
            coefficients: &tables.operand,
            spectrum: &tables.spectrum,
            size: self.method.max_size(),
        };
        let operands = Operands { left, right: Right::Prepared(prepared) };
        self.method
            .multiply(operands, Workspace { out, scratch, threads })
            .expect("the tables are there");
    }
}

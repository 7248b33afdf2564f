//! One generated program, with the tables of the primes that it works modulo.

mod call;
#[cfg(library)]
mod rootless;
mod tables;

pub(crate) use call::{WorkingVectors, with_slack};
#[cfg(library)]
pub(crate) use rootless::by_schoolbook;
pub use tables::{OnLine, field_over};
pub(crate) use tables::{bare_field, factor};

use crate::error::Error;
use crate::lanes::abi::{Field, Needs};
use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};
use modpoly_core::crt::{Family, MAX_PRIMES};
use modpoly_core::{
    Domain, Encoder, Geometry, Kind, Polynomial, Root, SIZE_CLASSES, Tables, modular, support,
};
use once_cell::race::OnceBox;
use tables::OwnedField;

/// Smaller tables are not worth a step of their own.
pub(crate) const LEAST_TABLE_SIZE: usize = 1 << 12;

/// What the transforms of an engine work modulo.
#[derive(Clone, Copy)]
pub enum Primes {
    /// The caller's modulus.
    Own(u64),
    /// The primes of a multimodular product.
    Of(Family),
}

impl Primes {
    #[inline]
    pub(crate) const fn get(self, index: usize) -> u64 {
        match self {
            Self::Own(prime) => prime,
            Self::Of(family) => family.primes()[index],
        }
    }

    #[inline]
    pub(crate) const fn family(self) -> Option<Family> {
        if let Self::Of(family) = self { Some(family) } else { None }
    }
}

/// A program with the tables of its primes.
pub struct Engine {
    pub(crate) program: &'static Program,
    pub(crate) primes: Primes,
    pub(crate) kind: Kind,
    /// The longest product or transform.
    pub(crate) len: usize,
    /// The size of the largest transform.
    pub(crate) size: usize,
    /// The shape of its tree. Without one, all is done by schoolbook or by another engine.
    pub(crate) tree: Option<Geometry>,
    /// What it transforms to, unless it multiplies.
    pub(crate) domain: Option<Domain>,
    /// What its linear products are wrapped around, if the program does not hold that itself.
    pub(crate) polynomial: Option<Polynomial>,
    /// If not, each call builds the tables of one prime after the other, in the same memory.
    pub(crate) keeps_tables: bool,
    /// Above this size, tables are built for the largest transform at once.
    grows_up_to: usize,
    /// The field of each prime of a small kernel, and the most that a call of it needs.
    pub(crate) fixed: Option<(&'static [Field], Needs)>,
    /// For each prime, by the logarithm of their size. They grow with the products, so a kernel with a generous
    /// `L` costs nothing until it is used. Threads that race build twice, and never wait.
    tables: [[OnceBox<OwnedField>; SIZE_CLASSES]; MAX_PRIMES],
    largest_tables: [AtomicUsize; MAX_PRIMES],
}

impl Engine {
    /// # Safety
    /// The program must run on this processor, and have been generated for this kind and length and for these
    /// primes. A tree must be one that it takes. A program of transforms must then be given its domain.
    pub(crate) const unsafe fn new(
        program: &'static Program,
        (kind, len): (Kind, usize),
        primes: Primes,
        tree: Option<Geometry>,
    ) -> Self {
        Self {
            program,
            primes,
            kind,
            len,
            size: kind.transform_size(len),
            tree,
            domain: None,
            polynomial: None,
            keeps_tables: true,
            grows_up_to: if kind.wraps() { 0 } else { usize::MAX },
            fixed: None,
            tables: [const { [const { OnceBox::new() }; SIZE_CLASSES] }; MAX_PRIMES],
            largest_tables: [const { AtomicUsize::new(0) }; MAX_PRIMES],
        }
    }

    /// The engine of a small kernel, with the most scratch and spare memory that its products take.
    ///
    /// # Safety
    /// The program and the fields must have been generated for this kernel. The engine must be used
    /// only where the processor runs the program.
    pub const unsafe fn fixed(
        program: &'static Program,
        product: (Kind, usize),
        primes: Primes,
        fields: &'static [Field],
        [scratch, spare]: [usize; 2],
    ) -> Self {
        // SAFETY: the caller's promise. A domain would only serve to build tables.
        let mut engine = unsafe { Self::new(program, product, primes, program.outline.tree()) };
        engine.fixed = Some((fields, Needs { roots: engine.max_size(), scratch, spare }));
        engine
    }

    /// This engine with little memory in tables but its largest, so that they take [at most](Self::most_table_bytes) so much.
    #[cfg(all(library, feature = "std"))]
    pub(crate) fn with_few_tables(self) -> Self {
        Self { grows_up_to: self.size / 16, ..self }
    }

    /// The roots and their inverses take two words for each leaf, and the smaller tables an eighth of that.
    #[cfg(all(library, feature = "std"))]
    pub(crate) fn most_table_bytes(&self) -> usize {
        self.tree.map_or(0, |tree| 2 * self.size / tree.leaf_degree * self.lane_bytes() / 8 * 9)
    }

    /// The size of the largest transform, or 0 if it takes none.
    #[inline]
    pub(crate) const fn max_size(&self) -> usize {
        if self.tree.is_some() { self.size } else { 0 }
    }

    /// The lanes in the spectrum of a transform of this size.
    #[inline]
    pub(crate) const fn padded(&self, size: usize) -> usize {
        if self.tree.is_some() { self.program.outline.geometry.padded(size) } else { 0 }
    }

    #[inline]
    pub(crate) const fn lane_bytes(&self) -> usize {
        self.program.outline.lane_bits as usize / 8
    }

    #[inline]
    pub(crate) const fn encoder(&self, modulus: u64) -> Encoder {
        Encoder::new(self.program.outline.reduction, self.program.outline.lane_bits, modulus)
    }

    /// The size of the largest transform whose tables exist for the prime of this index, or 0.
    pub(crate) fn built_size(&self, prime: usize) -> usize {
        match self.largest_tables[prime].load(Ordering::Acquire) {
            _ if self.fixed.is_some() => self.size,
            log if self.tables[prime][log].get().is_none() => 0,
            log if log == self.size.ilog2() as usize => self.size,
            log => 1 << log,
        }
    }

    /// The field of the prime of this index, with roots for transforms of up to this size.
    #[inline]
    pub(crate) fn field(&self, prime: usize, size: usize) -> Result<&Field, Error> {
        if let Some((fields, _)) = self.fixed {
            return Ok(&fields[prime]);
        }
        let log = self.largest_tables[prime].load(Ordering::Acquire);
        match self.tables[prime][log].get() {
            Some(tables) if size >> log <= 1 => Ok(&tables.field),
            _ => self.grow_tables(prime, size),
        }
    }

    #[cold]
    fn grow_tables(&self, prime: usize, size: usize) -> Result<&Field, Error> {
        let size = self.table_size(size);
        let log = size.ilog2() as usize;
        let tables = self.tables[prime][log]
            .get_or_try_init(|| OwnedField::new(self, prime, size).map(Box::new))?;
        self.largest_tables[prime].fetch_max(log, Ordering::Release);
        Ok(&tables.field)
    }

    /// The size of the tables that are built for a transform of this size.
    fn table_size(&self, size: usize) -> usize {
        assert!(size <= self.size, "the tables cannot reach a transform of size {size}");
        let size = size.max(LEAST_TABLE_SIZE);
        if size > self.grows_up_to { self.size } else { size.min(self.size) }
    }

    /// What the tables of this size hold, for the prime of this index.
    fn tables(&self, prime: usize, size: usize) -> Tables {
        let (prime, geometry) =
            (self.primes.get(prime), self.tree.unwrap_or(self.program.outline.geometry));
        let tree = self.tree.map(|_| {
            let order = support::root_order(self.kind, self.len, geometry.leaf_degree);
            let value = self
                .domain
                .map_or_else(|| modular::root_of_order(order, prime), |domain| domain.root);
            (size, Root { value, order, prime }.coarser((self.size / size) as u64))
        });
        Tables { encoder: self.encoder(prime), geometry, tree, domain: self.domain }
    }

    /// The threads for work on so many coefficients: several only if that pays.
    #[inline]
    pub(crate) fn threads(&self, limit: ThreadLimit, coefficients: usize) -> Threads {
        Threads::new(limit, coefficients >= self.program.outline.parallel_from)
    }
}

//! One generated program at work on one prime.

mod call;
mod product;
#[cfg(library)]
mod rootless;
mod tables;

#[cfg(library)]
pub(crate) use rootless::Rootless;
pub use tables::{OnLine, field_over};
pub(crate) use tables::{bare_field, factor};

use crate::error::Error;
use crate::lanes::abi::{Field, Needs, Unsigned};
use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};
use modpoly_core::{Domain, Encoder, Geometry, Kind, Root, SIZE_CLASSES, Tables, modular, support};
use once_cell::race::OnceBox;
use tables::OwnedField;

/// Smaller tables are not worth a step of their own.
const LEAST_TABLE_SIZE: usize = 1 << 12;

/// Below this size, or below a block, a product by definition beats one through several primes.
#[cfg(library)]
const LEAST_ROOTED_SIZE: usize = 64;

/// A program with the tables of one prime.
pub struct Engine<W: 'static> {
    pub(crate) program: &'static Program<W>,
    pub(crate) prime: u64,
    pub(crate) kind: Kind,
    /// The longest product or transform.
    pub(crate) len: usize,
    /// The size of the largest transform.
    pub(crate) size: usize,
    /// The shape of its tree. Without one, all is done by definition or by another engine.
    pub(crate) tree: Option<Geometry>,
    /// What it transforms to, unless it multiplies.
    domain: Option<Domain>,
    /// The tables of a small kernel, and the most that a call of it needs.
    fixed: Option<(&'static Field, Needs)>,
    /// By the logarithm of their size. They grow with the products, so a kernel with a generous
    /// `L` costs nothing until it is used. Threads that race build twice, and never wait.
    tables: [OnceBox<OwnedField<W>>; SIZE_CLASSES],
    largest_tables: AtomicUsize,
}

impl<W: Unsigned> Engine<W> {
    /// # Safety
    /// The program must run on this processor, and have been generated for this kind and length:
    /// for transforms if there is a domain, and else for products. A tree must be one that it takes.
    pub(crate) const unsafe fn new(
        program: &'static Program<W>,
        (kind, len): (Kind, usize),
        prime: u64,
        tree: Option<Geometry>,
        domain: Option<Domain>,
    ) -> Self {
        let size = kind.transform_size(len);
        let tables = [const { OnceBox::new() }; SIZE_CLASSES];
        let largest_tables = AtomicUsize::new(0);
        Self { program, prime, kind, len, size, tree, domain, fixed: None, tables, largest_tables }
    }

    /// The engine of a small kernel. `most` is the scratch and the spare memory of its products.
    ///
    /// # Safety
    /// The program and the field must have been generated for this kernel. The engine must be used
    /// only where the processor runs the program.
    pub const unsafe fn fixed(
        program: &'static Program<W>,
        kind: Kind,
        len: usize,
        prime: u64,
        field: &'static Field,
        [scratch, spare]: [usize; 2],
    ) -> Self {
        // SAFETY: the caller's promise. A domain would only serve to build tables.
        let mut engine = unsafe { Self::idle(program, kind, len, prime) };
        engine.fixed = Some((field, Needs { roots: engine.size, scratch, spare }));
        engine
    }

    /// An engine without tables, which stands in for a transform prime that a small kernel never runs.
    ///
    /// # Safety
    /// As for [`Self::fixed`].
    pub const unsafe fn idle(
        program: &'static Program<W>,
        kind: Kind,
        len: usize,
        prime: u64,
    ) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::new(program, (kind, len), prime, program.outline.tree(), None) }
    }

    /// An engine of the general-size library, if the program can do such a product modulo this
    /// prime. A short product can do without roots.
    ///
    /// # Safety
    /// The program must be one of that library's products, for this prime and this processor.
    #[cfg(library)]
    pub(crate) unsafe fn general(
        program: &'static Program<W>,
        kind: Kind,
        len: usize,
        prime: u64,
    ) -> Option<Self> {
        let (geometry, size) = (program.outline.geometry, kind.transform_size(len));
        let tree = geometry.with_odd_levels(size, program.outline.max_odd_radix).filter(|_| {
            size.is_multiple_of(geometry.least_node)
                && support::reaches(kind, len, prime, geometry.leaf_degree)
        });
        // SAFETY: the caller's promise, and the tree was just checked.
        (tree.is_some() || size < geometry.block.max(LEAST_ROOTED_SIZE))
            .then(|| unsafe { Self::new(program, (kind, len), prime, tree, None) })
    }

    /// The same engine, without the tables that this one has built.
    pub(crate) fn unused_copy(&self) -> Self {
        // SAFETY: these are the arguments that made this engine.
        unsafe {
            Self::new(self.program, (self.kind, self.len), self.prime, self.tree, self.domain)
        }
    }

    /// Whether it takes any product by transforms.
    pub(crate) const fn has_transforms(&self) -> bool {
        self.tree.is_some()
    }

    #[inline]
    pub(crate) const fn encoder(&self) -> Encoder {
        Encoder::new(self.program.outline.form, W::WIDTH, self.prime)
    }

    /// The size of the largest transform whose tables exist, or 0.
    fn tables_reach(&self) -> usize {
        match self.largest_tables.load(Ordering::Acquire) {
            _ if self.fixed.is_some() => self.size,
            log if self.tables[log].get().is_none() => 0,
            log if log == self.size.ilog2() as usize => self.size,
            log => 1 << log,
        }
    }

    /// The field, with roots for transforms of up to this size.
    #[inline]
    fn field(&self, size: usize) -> Result<&Field, Error> {
        if let Some((field, _)) = self.fixed {
            return Ok(field);
        }
        let log = self.largest_tables.load(Ordering::Acquire);
        match self.tables[log].get() {
            Some(tables) if size >> log <= 1 => Ok(&tables.field),
            _ => self.grow_tables(size),
        }
    }

    #[cold]
    fn grow_tables(&self, size: usize) -> Result<&Field, Error> {
        assert!(size <= self.size, "the tables cannot reach a transform of size {size}");
        let size =
            if self.kind.wraps() { self.size } else { size.max(LEAST_TABLE_SIZE).min(self.size) };
        let log = size.ilog2() as usize;
        let tables = self.tables[log].get_or_try_init(|| {
            let geometry = self.tree.unwrap_or(self.program.outline.geometry);
            let tree =
                self.tree.map(|_| (size, self.root(&geometry).coarser((self.size / size) as u64)));
            OwnedField::new(&Tables {
                encoder: self.encoder(),
                geometry,
                tree,
                domain: self.domain,
            })
            .map(Box::new)
        })?;
        self.largest_tables.fetch_max(log, Ordering::Release);
        Ok(&tables.field)
    }

    /// The root of the largest transform.
    fn root(&self, geometry: &Geometry) -> Root {
        let (order, prime) =
            (support::root_order(self.kind, self.len, geometry.leaf_degree), self.prime);
        let value =
            self.domain.map_or_else(|| modular::root_of_order(order, prime), |domain| domain.root);
        Root { value, order, prime }
    }

    /// The threads for work on so many coefficients: several only if that pays.
    #[inline]
    pub(crate) fn threads(&self, limit: ThreadLimit, coefficients: usize) -> Threads {
        Threads::new(limit, coefficients >= self.program.outline.parallel_from)
    }
}

//! One generated program at work on one prime.

mod call;
mod encode;
mod product;
mod tables;
mod transform;

pub(crate) use encode::Encoder;
pub use transform::Transform;

use crate::error::Error;
use crate::lanes::abi::Field;
use crate::lanes::abi::Unsigned;
use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};
use modpoly_core::{Geometry, Kind, SIZE_CLASSES, modular, support};
use once_cell::race::OnceBox;
use tables::{Root, Tables};

/// Smaller tables are not worth a step of their own.
const LEAST_TABLE_SIZE: usize = 1 << 12;

/// A program with the tables of one prime.
pub struct Engine<W: 'static> {
    pub(crate) program: &'static Program<W>,
    pub(crate) prime: u64,
    kind: Kind,
    /// The longest product.
    len: usize,
    /// The size of the largest transform.
    pub(crate) size: usize,
    /// The root of that transform; absent where all is done by definition.
    root: Option<Root>,
    multiplies: bool,
    /// By the logarithm of their size. They grow with the products, so a kernel with a generous
    /// `L` costs nothing until it is used. Threads that race build twice, and never wait.
    tables: [OnceBox<Tables<W>>; SIZE_CLASSES],
    largest_tables: AtomicUsize,
}

impl<W: Unsigned> Engine<W> {
    /// Whether the prime has the roots that this program needs for such a product.
    #[cfg(library)]
    pub fn can_serve(program: &Program<W>, kind: Kind, len: usize, prime: u64) -> bool {
        let geometry = &program.outline.geometry;
        !needs_roots(geometry, kind.transform_size(len))
            || support::reaches(kind, len, prime, geometry.leaf_degree)
    }

    /// # Safety
    /// The program must run on this processor, and have been generated for such a product.
    pub unsafe fn for_products(
        program: &'static Program<W>,
        kind: Kind,
        len: usize,
        prime: u64,
    ) -> Self {
        let (geometry, size) = (&program.outline.geometry, kind.transform_size(len));
        let has_half_block = size == geometry.least_size()
            && support::reaches(kind, len, prime, geometry.leaf_degree);
        let root = (needs_roots(geometry, size) || has_half_block).then(|| {
            let order = support::root_order(kind, len, geometry.leaf_degree);
            Root { value: modular::root_of_order(order, prime), order, prime }
        });
        let tables = [const { OnceBox::new() }; SIZE_CLASSES];
        Self {
            program,
            prime,
            kind,
            len,
            size,
            root,
            multiplies: true,
            tables,
            largest_tables: AtomicUsize::new(0),
        }
    }

    /// For transforms of this size, and of smaller ones if the kind does not wrap.
    ///
    /// # Safety
    /// The program must run on this processor, and have been generated for such a transform.
    pub unsafe fn for_transforms(
        program: &'static Program<W>,
        kind: Kind,
        size: usize,
        prime: u64,
        root: u64,
    ) -> Self {
        // SAFETY: the caller's promise.
        let engine = unsafe { Self::for_products(program, kind, size, prime) };
        Self {
            root: Some(Root { value: root, order: size as u64, prime }),
            multiplies: false,
            ..engine
        }
    }

    /// Whether it takes any product by transforms.
    pub fn has_transforms(&self) -> bool {
        self.root.is_some()
    }

    /// The size of the largest transform whose tables exist, or 0.
    fn tables_reach(&self) -> usize {
        match self.largest_tables.load(Ordering::Acquire) {
            log if self.tables[log].get().is_none() => 0,
            log if log == self.size.ilog2() as usize => self.size,
            log => 1 << log,
        }
    }

    /// The field, with roots for transforms of up to this size.
    #[inline]
    fn field(&self, size: usize) -> Result<&Field<W>, Error> {
        let log = self.largest_tables.load(Ordering::Acquire);
        match self.tables[log].get() {
            Some(tables) if size >> log <= 1 => Ok(&tables.field),
            _ => self.grow_tables(size),
        }
    }

    #[cold]
    fn grow_tables(&self, size: usize) -> Result<&Field<W>, Error> {
        assert!(size <= self.size, "the tables cannot reach a transform of size {size}");
        let size =
            if self.kind.wraps() { self.size } else { size.max(LEAST_TABLE_SIZE).min(self.size) };
        let (log, outline) = (size.ilog2() as usize, &self.program.outline);
        let transform = self.root.map(|root| (size, root.coarser((self.size / size) as u64)));
        let tables = self.tables[log].get_or_try_init(|| {
            Tables::new(outline, self.prime, transform, self.multiplies).map(Box::new)
        })?;
        self.largest_tables.fetch_max(log, Ordering::Release);
        Ok(&tables.field)
    }

    /// The threads for work on so many coefficients: several only if that pays.
    #[inline]
    pub(crate) fn threads(&self, limit: ThreadLimit, coefficients: usize) -> Threads {
        Threads::new(limit, coefficients >= self.program.outline.parallel_from)
    }
}

/// A smaller product can do without, by definition.
const fn needs_roots(geometry: &Geometry, size: usize) -> bool {
    geometry.bottom != 0 && size >= geometry.bottom
}

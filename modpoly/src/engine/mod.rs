//! One generated program at work on one prime.

mod definition;
mod encode;
mod product;
mod root;
mod sections;
mod span;
mod tables;
mod tail;
mod truncated;
mod walk;
mod window;

pub(crate) use encode::Encoder;
pub(crate) use root::Shape;
pub(crate) use walk::{Walker, Work};

use crate::program::Program;
use crate::threads::{ThreadLimit, Threads};
use crate::{Error, Word};
use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};
use modpoly_core::{Kind, SIZE_CLASSES, Schedule, modular, support};
use once_cell::race::OnceBox;
use tables::{Root, Tables};

/// Smaller tables are not worth a step of their own.
const LEAST_TABLE_SIZE: usize = 1 << 12;

pub(crate) struct Engine<W: 'static> {
    pub program: &'static Program<W>,
    pub prime: u64,
    kind: Kind,
    /// The longest product.
    len: usize,
    /// The size of the largest transform.
    pub size: usize,
    /// The root of that transform; absent where all is done by definition.
    root: Option<Root>,
    multiplies: bool,
    /// By the logarithm of their size. They grow with the products, so a kernel with a generous
    /// `L` costs nothing until it is used. Threads that race build twice, and never wait.
    tables: [OnceBox<Tables<W>>; SIZE_CLASSES],
    largest_tables: AtomicUsize,
}

impl<W: Word> Engine<W> {
    /// Whether the prime has the roots that this program needs for such a product.
    pub const fn can_serve(program: &Program<W>, kind: Kind, len: usize, prime: u64) -> bool {
        let schedule = &program.outline.schedule;
        !needs_roots(schedule, kind.transform_size(len))
            || support::reaches(kind, len, prime, schedule.leaf_degree)
    }

    /// # Safety
    /// The program must run on this processor, and have been generated for such a product.
    pub unsafe fn for_products(
        program: &'static Program<W>,
        kind: Kind,
        len: usize,
        prime: u64,
    ) -> Self {
        let (schedule, size) = (&program.outline.schedule, kind.transform_size(len));
        let has_half_block = size == schedule.least_size()
            && support::reaches(kind, len, prime, schedule.leaf_degree);
        let root = (needs_roots(schedule, size) || has_half_block).then(|| {
            let order = support::root_order(kind, len, schedule.leaf_degree);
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

    #[inline]
    pub fn schedule(&self) -> &'static Schedule {
        &self.program.outline.schedule
    }

    /// Whether it takes any product by transforms.
    pub fn has_transforms(&self) -> bool {
        self.root.is_some()
    }

    /// A walker for transforms of up to this size.
    #[inline]
    pub fn walker(&self, size: usize) -> Result<Walker<'_, W>, Error> {
        let log = self.largest_tables.load(Ordering::Acquire);
        let tables = match self.tables[log].get() {
            Some(tables) if size >> log <= 1 => tables,
            _ => self.grow_tables(size)?,
        };
        Ok(Walker { program: self.program, tables })
    }

    #[cold]
    fn grow_tables(&self, size: usize) -> Result<&Tables<W>, Error> {
        let size =
            if self.kind.wraps() { self.size } else { size.max(LEAST_TABLE_SIZE).min(self.size) };
        let (log, outline) = (size.ilog2() as usize, &self.program.outline);
        let tables = self.tables[log].get_or_try_init(|| match self.root {
            Some(root) => {
                Tables::new(outline, size, root.coarser((self.size / size) as u64), self.multiplies)
                    .map(Box::new)
            }
            None => Ok(Box::new(Tables::without_roots(outline, self.prime))),
        })?;
        self.largest_tables.fetch_max(log, Ordering::Release);
        Ok(tables)
    }

    /// Does work on so many coefficients, on several threads if that pays.
    #[inline]
    pub fn on_threads(
        &self,
        limit: ThreadLimit,
        coefficients: usize,
        work: impl Fn(Threads) + Sync,
    ) {
        Threads::run(limit, coefficients >= self.schedule().parallel_from, work);
    }
}

/// A smaller product can do without, by definition.
const fn needs_roots(schedule: &Schedule, size: usize) -> bool {
    schedule.span != 0 && size >= schedule.span
}

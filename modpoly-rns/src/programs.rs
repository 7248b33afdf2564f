//! The generated programs, and the choice among them for this processor.
//!
//! Each entry is a problem of the generator's `rules/residues`, whose file says what it takes. Its parameters are the
//! symbols that it uses, in their order. They come in pairs of an address and a length, and then as numbers.

use modpoly_core::{Reduction, Simd, WidePrices};
use modpoly_programs::program::is_available;

type Address = *mut u64;

/// The entries for one instruction set. A reference to one proves that this processor runs it.
pub struct Entries {
    simd: Simd,
    pub(crate) prices: WidePrices,
    /// Operand, digits, result, `stride`, `record`, `has_signs`.
    pub(crate) weighted_sum:
        unsafe fn(Address, usize, Address, Address, usize, usize, Address, usize),
    /// Addresses, result, `record`.
    pub(crate) sum_of_products: unsafe fn(Address, usize, Address, usize, Address),
    pub(crate) convert: Convert,
    pub(crate) to_residues: ToResidues,
    pub(crate) to_limbs: ToLimbs,
    pub(crate) permute_coefficients: Permute,
    pub(crate) permute_values: Permute,
}

/// Operand, result, `rows`, `stride`, `columns`, `records`, `record_len`, `is_narrow`, `digits`.
#[rustfmt::skip]
type Convert = unsafe fn(Address, usize, Address, usize, usize, usize, usize, Address, usize, usize, usize);

/// Operand, result, `rows`, `stride`, `columns`, `records`, `record_len`, `limbs`, `flips_top`, `pitch`.
#[rustfmt::skip]
type ToResidues = unsafe fn(Address, usize, Address, usize, usize, usize, usize, Address, usize, usize, usize, usize);

/// Operand, modulus, result, `kept`, `stride`, `columns`, `records`, `record_len`, `is_narrow`, `digits`,
/// `limb_records`, `limbs`, `pitch`, `room`.
#[rustfmt::skip]
type ToLimbs = unsafe fn(
    Address, usize, Address, usize, Address, usize, usize, usize, usize, Address, usize, usize, usize,
    Address, usize, usize, usize,
);

/// Operand, result, `record`, `has_signs`, `exponent`.
pub(crate) type Permute = unsafe fn(Address, usize, Address, usize, Address, usize, usize);

macro_rules! programs {
    ($($module:ident $simd:ident $prices:expr,)*) => {
        pub static PROGRAMS: &[super::Entries] = &[$(super::Entries {
            simd: super::Simd::$simd,
            prices: $prices,
            weighted_sum: $module::rules::weighted_sum,
            sum_of_products: $module::rules::sum_of_products,
            convert: $module::rules::convert,
            to_residues: $module::rules::to_residues,
            to_limbs: $module::rules::to_limbs,
            permute_coefficients: $module::rules::permute_coefficients,
            permute_values: $module::rules::permute_values,
        }),*];
    };
}

#[allow(unused, clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated code")]
mod generated {
    mod runtime {
        pub use modpoly_programs::{lanes, scalars};
    }

    use super::WidePrices;

    include!(concat!(env!("OUT_DIR"), "/programs.rs"));
}

pub(crate) use generated::{PRIMES, short::schoolbook};

impl Entries {
    /// The sets of entries that this processor runs, the best first.
    pub fn available() -> impl Iterator<Item = &'static Self> {
        generated::PROGRAMS.iter().filter(|program| is_available(program.simd, Reduction::Shoup))
    }

    pub(crate) fn best() -> &'static Self {
        Self::available().next().expect("the last program is a scalar one")
    }

    /// The name of its instruction set.
    pub fn simd(&self) -> &'static str {
        self.simd.name()
    }
}

/// The address of words that a program only reads.
#[inline]
pub(crate) fn read_only(words: &[u64]) -> Address {
    words.as_ptr().cast_mut()
}

/// An output that tasks share, each writing its own part.
pub(crate) struct Shared(Address);

// SAFETY: a pointer by itself gives no access; whoever uses it vouches that the parts are disjoint.
unsafe impl Sync for Shared {}

impl Shared {
    pub fn new(words: &mut [u64]) -> Self {
        Self(words.as_mut_ptr())
    }

    pub fn at(&self, offset: usize) -> Address {
        self.0.wrapping_add(offset)
    }

    /// # Safety
    /// These words are within the output, and no one else uses them while the slice lives.
    pub unsafe fn part<'a>(&self, offset: usize, len: usize) -> &'a mut [u64] {
        // SAFETY: the caller's promise.
        unsafe { core::slice::from_raw_parts_mut(self.at(offset), len) }
    }
}

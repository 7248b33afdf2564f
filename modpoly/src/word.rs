//! The types of coefficient.

use crate::general::library;
use crate::program::Program;

/// A type of coefficient: `u32` or `u64`.
///
/// ```
/// fn square<W: modpoly::Word>(a: &[W], modulus: W) -> Vec<W> {
///     modpoly::mul(a, a, modulus).unwrap()
/// }
/// assert_eq!(square(&[1u64, 1], 2), [1, 0, 1]);
/// ```
pub trait Word:
    Sealed
    + core::panic::RefUnwindSafe
    + Copy
    + Default
    + Ord
    + Into<u64>
    + core::fmt::Debug
    + Send
    + Sync
    + 'static
{
}

/// Keeps [`Word`] to unsigned integers, for which every bit pattern is a value.
pub trait Sealed: Sized + 'static {
    const WIDTH: u32;
    /// The general-size programs, the preferred first.
    const LIBRARY: &[&Program<Self>];

    /// The low bits of `value`.
    fn truncate(value: u64) -> Self;
}

macro_rules! words {
    ($($word:ty: $library:ident),*) => {$(
        impl Word for $word {}

        impl Sealed for $word {
            const WIDTH: u32 = Self::BITS;
            const LIBRARY: &[&Program<Self>] = library::$library;

            #[inline]
            fn truncate(value: u64) -> Self {
                value as Self
            }
        }
    )*};
}

words!(u32: WORDS32, u64: WORDS64);

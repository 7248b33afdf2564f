//! The fields whose elements modpoly can take as words.

use p3_field::{PrimeField64, TwoAdicField};

/// A field that [`Dft`](crate::Dft) serves: BabyBear, KoalaBear or Goldilocks.
pub trait Field: TwoAdicField + PrimeField64 + Transparent {}

/// # Safety
/// An element must be laid out as one word, which is a fixed multiple of its value modulo the prime.
/// Every word below the prime must be an element.
pub unsafe trait Transparent: Sized {
    type Word: modpoly::Word;

    /// The value of an element, or the prime.
    fn word(value: u64) -> Self::Word;
}

macro_rules! fields {
    ($($field:ty: $word:ty),*) => {$(
        impl Field for $field {}

        // SAFETY: Plonky3 declares the type `repr(transparent)` over this word. The 31-bit fields keep
        // it in Montgomery form, and Goldilocks keeps the value, perhaps unreduced.
        unsafe impl Transparent for $field {
            type Word = $word;

            fn word(value: u64) -> $word {
                const { assert!(size_of::<$field>() == size_of::<$word>()) };
                value as $word
            }
        }
    )*};
}
fields!(p3_baby_bear::BabyBear: u32, p3_koala_bear::KoalaBear: u32, p3_goldilocks::Goldilocks: u64);

/// An element as modpoly takes a root or a shift.
pub(crate) fn value<F: Field>(element: F) -> F::Word {
    F::word(element.as_canonical_u64())
}

/// Elements as the data of a transform. That is linear, so the factor of Montgomery's form passes
/// through it.
///
/// # Safety
/// Only words below the prime may be written. A transform of modpoly leaves no others.
pub(crate) unsafe fn words<F: Field>(elements: &mut [F]) -> &mut [F::Word] {
    // SAFETY: an element is a word; the rest is the caller's promise.
    unsafe { core::slice::from_raw_parts_mut(elements.as_mut_ptr().cast(), elements.len()) }
}

//! The operations that row passes call, beside those of `modpoly`'s own tables of 64-bit words.
//!
//! `scalar` documents the interface. An estimate is a double in a vector, and there the parameter `FIXED` means nothing.

/// The operations on estimates, for a table that has `add_doubles`, `sub_doubles` and `or`.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! estimates_as_doubles {
    () => {
        primitives! {
            /// The double whose last place is worth `2^log`, and whose mantissa is zero.
            fn rounder(log: u32) -> Vector { splat(u64::from(1023 + 52 + log) << 52) }

            pub fn estimate<const FIXED: u32>(x: Vector) -> Vector { sub_doubles(or(x, rounder(0)), rounder(0)) }
            pub fn fraction<const FIXED: u32>(x: Vector) -> Vector { x }

            pub fn nearest<const FIXED: u32>(x: Vector, log: u32) -> Vector {
                shift_left(sub(add_doubles(x, rounder(log)), rounder(log)), log)
            }
        }
    };
}

/// What every table takes over.
macro_rules! common {
    ($simd:ident: $($name:ident),*) => {
        pub use super::listed;
        pub use modpoly_programs::lanes::control::opaque_index;
        #[allow(unused_imports, reason = "range analysis decides which of them the passes call")]
        pub use modpoly_programs::lanes::$simd::words64::{LANES, Vector, load_at, splat, store_at, $($name),*};
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(modpoly_avx512_model)))]
pub mod avx512;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub mod neon;
pub mod scalar;

/// An entry of a list of addresses.
///
/// # Safety
/// The list has so many entries.
#[inline(always)]
pub unsafe fn listed(list: *mut u64, index: usize) -> *mut u64 {
    // SAFETY: the caller's promise.
    unsafe { *list.cast::<*mut u64>().wrapping_add(index) }
}

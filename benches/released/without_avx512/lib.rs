//! Detects the processor's features, but denies AVX-512. Plans and free functions have no option for
//! the instruction set, and so take AVX2.

pub use std::arch::is_x86_feature_detected;

/// A module whose `get` tells whether the processor has all these features.
#[macro_export]
macro_rules! new {
    ($name:ident, $($feature:tt),+) => {
        mod $name {
            #[inline]
            pub fn get() -> bool {
                $(!$feature.starts_with("avx512") && $crate::is_x86_feature_detected!($feature))&&+
            }
        }
    };
}

//! A software model of the AVX-512 instructions that modpoly uses, so that any x86-64 processor can
//! test that back end.
//!
//! `.ci/avx512` builds this crate with rustc alone, and hands it to the library with `--extern` and
//! `--cfg modpoly_avx512_model`. An intrinsic that `intrinsics.rs` lacks is then an unresolved name.
//! Give a new one its row there, and its line in `against_processor.rs`.

pub mod intrinsics;

use std::sync::LazyLock;

/// Whether the modelled processor has IFMA. It has unless `MODPOLY_MODEL_WITHOUT_IFMA` is set.
pub fn has_ifma() -> bool {
    static HAS_IFMA: LazyLock<bool> =
        LazyLock::new(|| std::env::var_os("MODPOLY_MODEL_WITHOUT_IFMA").is_none());
    *HAS_IFMA
}

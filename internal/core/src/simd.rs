//! The instruction sets, with all that the generator needs to know of each.

use crate::Reduction::{self, Fma, Goldilocks, Ifma, Montgomery, Shoup, Signed};
use crate::choices::named_choices;

named_choices! {
    /// The architecture that code is for.
    Target {
        /// x86-64.
        X86_64 = "x86_64",
        /// AArch64 with NEON.
        Aarch64 = "aarch64",
        /// WebAssembly with its vectors.
        Wasm32 = "wasm32",
        /// Anything else.
        Portable = "portable",
    }
}

impl Target {
    /// The one instruction set for which the library has its shortest products. Wider vectors would stay half empty.
    #[inline]
    pub const fn short_products(self) -> Simd {
        match self {
            Self::X86_64 => Simd::Avx2,
            Self::Aarch64 => Simd::Neon,
            Self::Wasm32 => Simd::Simd128,
            Self::Portable => Simd::Scalar,
        }
    }

    /// Its instruction sets, the best first. The last is the scalar one.
    pub fn instruction_sets(self) -> impl Iterator<Item = Simd> {
        Simd::ALL
            .iter()
            .copied()
            .rev()
            .filter(move |simd| [self, Self::Portable].contains(&simd.facts().target))
    }
}

/// What tells one instruction set from another.
#[derive(Clone, Copy)]
pub struct Facts {
    /// Its architecture.
    pub target: Target,
    /// What `target_feature` must enable.
    pub features: &'static str,
    /// The bits in a vector; 0 for one word.
    pub bits: u32,
    /// The registers that are left for data, beside the constants.
    pub free_registers: usize,
    /// What it costs to store and reload a vector that has none, in instructions.
    pub spill: u8,
    /// Its reductions on 64-bit words. On narrower words it has all.
    pub wide_reductions: &'static [Reduction],
}

macro_rules! instruction_sets {
    ($(
        $(#[$doc:meta])*
        $simd:ident = $name:literal: $target:ident, $features:literal, $bits:literal, $free:literal,
            $spill:literal, $reductions:expr;
    )*) => {
        named_choices! {
            /// An instruction set.
            Simd { $($(#[$doc])* $simd = $name,)* }
        }

        impl Simd {
            /// Its row of the table.
            #[inline]
            pub const fn facts(self) -> Facts {
                match self {
                    $(Self::$simd => Facts {
                        target: Target::$target,
                        features: $features,
                        bits: $bits,
                        free_registers: $free,
                        spill: $spill,
                        wide_reductions: &$reductions,
                    },)*
                }
            }
        }
    };
}

impl Simd {
    /// The words of this width in a vector.
    pub fn lanes(self, word_bits: u32) -> usize {
        (self.facts().bits / word_bits).max(1) as usize
    }
}

// The columns are the fields of `Facts`. Within a target, a later row is the better.
instruction_sets! {
    /// No vector instructions.
    Scalar = "scalar": Portable, "", 0, 10, 3, [Shoup, Montgomery, Goldilocks];
    /// x86-64 with SSE4.2.
    Sse42 = "sse42": X86_64, "sse4.2", 128, 10, 3, [];
    /// x86-64 with AVX2 and FMA.
    Avx2 = "avx2": X86_64, "avx2,fma", 256, 10, 3, [Shoup, Montgomery, Goldilocks, Fma, Signed];
    /// x86-64 with AVX-512 F, DQ, BW and VL.
    Avx512 = "avx512": X86_64, "avx512f,avx512dq,avx512bw,avx512vl", 512, 24, 3, [Shoup, Montgomery, Goldilocks, Ifma];
    /// AArch64 with NEON.
    Neon = "neon": Aarch64, "neon", 128, 24, 3, [Fma];
    /// WebAssembly with vectors of 128 bits. Its engines compile in haste, and spill badly in long blocks.
    Simd128 = "simd128": Wasm32, "simd128", 128, 16, 12, [];
}

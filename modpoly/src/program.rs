//! A generated program as the runtime holds it, and the choice among programs for this processor.

use crate::lanes::abi::Code;
use modpoly_core::{Geometry, Multiply, Simd};

/// All about a program but its code.
#[derive(Clone, Copy)]
pub struct Outline {
    /// The instruction set that it needs.
    pub simd: Simd,
    /// Its form of multiplication.
    pub form: Multiply,
    /// The least and the greatest prime for which its ranges hold.
    pub primes: (u64, u64),
    /// Its rule tree. One of the general-size library has that for products by definition, and
    /// then one for each size of transform.
    pub plans: &'static [&'static str],
    /// The least length that is worth several threads.
    pub parallel_from: usize,
    /// What its tables must follow.
    pub geometry: Geometry,
}

/// The code for one prime, or one class of primes, on one instruction set.
pub struct Program<W> {
    /// What it is.
    pub outline: Outline,
    /// Its entries.
    pub code: Code<W>,
}

impl<W> Program<W> {
    /// The first of the programs that serves the prime and runs here. The one dispatch point.
    pub(crate) fn choose(programs: &[&'static Self], prime: u64) -> &'static Self {
        let fits = |program: &&Self| {
            let Outline { simd, form, primes, .. } = program.outline;
            (primes.0..=primes.1).contains(&prime) && is_available(simd, form)
        };
        programs.iter().copied().find(fits).expect("every list of programs ends in a scalar one")
    }
}

/// Whether this processor has the instructions.
pub fn is_available(simd: Simd, form: Multiply) -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        cpufeatures::new!(sse42, "sse4.2", "sse4.1", "ssse3");
        cpufeatures::new!(avx2, "avx2", "fma");
        cpufeatures::new!(avx512, "avx512f", "avx512dq", "avx512bw", "avx512vl");
        cpufeatures::new!(ifma, "avx512ifma");
        match simd {
            Simd::Sse42 => return sse42::get(),
            Simd::Avx2 => return avx2::get(),
            Simd::Avx512 => return avx512::get() && (form != Multiply::Ifma || ifma::get()),
            Simd::Scalar | Simd::Neon => {}
        }
    }
    let has_neon = cfg!(all(target_arch = "aarch64", target_feature = "neon"));
    (simd == Simd::Scalar || (simd == Simd::Neon && has_neon))
        && !matches!(form, Multiply::Ifma | Multiply::Fma)
}

macro_rules! sources {
    ($($file:literal),*) => { &[$(($file, include_str!(concat!("lanes/", $file)))),*] };
}

/// The files of the `lanes` module, which the tuner compiles its candidates with.
pub const LANES_SOURCE: &[(&str, &str)] = sources![
    "mod.rs",
    "abi.rs",
    "arithmetic.rs",
    "avx2.rs",
    "avx512.rs",
    "control.rs",
    "divisor.rs",
    "halves.rs",
    "memory.rs",
    "neon.rs",
    "scalar.rs",
    "sse42.rs",
    "words.rs"
];

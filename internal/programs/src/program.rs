//! A generated program as the runtime holds it, and the choice among programs for this processor.

use crate::lanes::abi::Code;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use modpoly_core::{Geometry, Reduction, Simd, Target};

/// The target that this crate is built for.
pub const TARGET: Target = include!(concat!(env!("OUT_DIR"), "/target.rs"));

/// All about a program but its code.
#[derive(Clone, Copy)]
pub struct Outline {
    /// The instruction set that it needs.
    pub simd: Simd,
    /// Its reduction.
    pub reduction: Reduction,
    /// The width of its lanes.
    pub lane_bits: u32,
    /// The least and the greatest prime for which its ranges hold.
    pub primes: (u64, u64),
    /// Its rule trees.
    pub plans: Plans,
    /// The least length that is worth several threads.
    pub parallel_from: usize,
    /// The greatest odd radix that it has, if it is of the general-size library.
    pub max_odd_radix: usize,
    /// What its tables must follow.
    pub geometry: Geometry,
}

/// The rule trees of a program, as text.
#[derive(Clone, Copy)]
pub struct Plans {
    /// A kernel's one. The general-size library has that for no transform, and then one for each
    /// power of two.
    pub whole: &'static [&'static str],
    /// In that library, what comes before the levels of odd radix.
    pub opening: &'static str,
    /// For each power of two, what comes after the levels of odd radix.
    pub subtrees: &'static [&'static str],
}

impl Outline {
    /// The tree of a kernel's program, unless it has none.
    #[inline]
    pub const fn tree(&self) -> Option<Geometry> {
        if self.geometry.bottom == 0 { None } else { Some(self.geometry) }
    }

    /// Whether it is of the general-size library, and so learns its ring from each call.
    #[inline]
    pub const fn is_general(&self) -> bool {
        self.plans.whole.len() > 1
    }

    /// Whether the program serves this modulus, and runs here.
    #[inline]
    pub fn serves(&self, modulus: u64) -> bool {
        (self.primes.0..=self.primes.1).contains(&modulus)
            && is_available(self.simd, self.reduction)
    }

    /// The library's rule tree for a power of two; for 0, the one without a transform.
    #[inline]
    pub fn binary_plan(&self, size: usize) -> &'static str {
        self.plans.whole
            [(size / self.geometry.least_size()).checked_ilog2().map_or(0, |log| log as usize + 1)]
    }

    /// The rule tree for any size.
    pub fn plan(&self, tree: Option<Geometry>, size: usize) -> alloc::borrow::Cow<'static, str> {
        if !self.is_general() {
            return self.plans.whole[0].into();
        }
        let Some(tree) = tree.filter(|_| !size.is_power_of_two()) else {
            return self.binary_plan(tree.map_or(0, |_| size)).into();
        };
        let subtree = self.plans.subtrees[(size / tree.least_size()).trailing_zeros() as usize];
        let splits = tree.odd_levels().map(|radix| alloc::format!("split({radix}, "));
        let opening = splits
            .fold(alloc::string::String::from(self.plans.opening), |text, split| text + &split);
        (opening + subtree + &")".repeat(tree.odd_levels().count())).into()
    }
}

/// The code for one prime, or one class of primes, on one instruction set.
pub struct Program {
    /// What it is.
    pub outline: Outline,
    /// Its entries.
    pub code: Code,
}

impl Program {
    /// The first of the programs that serves the prime and runs here.
    #[inline]
    pub fn choose(programs: &[&'static Self], prime: u64) -> &'static Self {
        let fits = |program: &&Self| program.outline.serves(prime);
        programs.iter().copied().find(fits).expect("every list of programs ends in a scalar one")
    }
}

/// What a small kernel is on each of its programs, the preferred first.
pub struct Choice<T, const N: usize> {
    instances: [(&'static Outline, T); N],
    /// `N` until the processor has been asked.
    chosen: AtomicUsize,
}

impl<T, const N: usize> Choice<T, N> {
    /// The last program must be a scalar one.
    pub const fn new(instances: [(&'static Outline, T); N]) -> Self {
        Self { instances, chosen: AtomicUsize::new(N) }
    }

    /// The first that runs here.
    #[inline]
    pub fn get(&self) -> &T {
        &self.instances.get(self.chosen.load(Relaxed)).unwrap_or_else(|| self.choose()).1
    }

    #[cold]
    fn choose(&self) -> &(&'static Outline, T) {
        let runs = |(outline, _): &(&Outline, T)| is_available(outline.simd, outline.reduction);
        let index = self
            .instances
            .iter()
            .position(runs)
            .expect("every list of programs ends in a scalar one");
        self.chosen.store(index, Relaxed);
        &self.instances[index]
    }
}

/// Whether this processor runs `scalars::bits` fast.
#[inline]
pub fn has_carryless() -> bool {
    core::cfg_select! {
        all(target_arch = "x86_64", target_feature = "sse2") => {
            cpufeatures::new!(carryless, "avx2", "pclmulqdq");
            carryless::get()
        }
        _ => { false }
    }
}

/// Whether this processor has the instructions. The one dispatch point.
#[inline]
pub fn is_available(simd: Simd, reduction: Reduction) -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        cpufeatures::new!(sse42, "sse4.2", "sse4.1", "ssse3");
        cpufeatures::new!(avx2, "avx2", "fma");
        cpufeatures::new!(avx512, "avx512f", "avx512dq", "avx512bw", "avx512vl");
        cpufeatures::new!(ifma, "avx512ifma");
        #[cfg(modpoly_avx512_model)]
        if simd == Simd::Avx512 {
            return reduction != Reduction::Ifma || avx512_model::has_ifma();
        }
        match simd {
            Simd::Sse42 => return sse42::get(),
            Simd::Avx2 => return avx2::get(),
            Simd::Avx512 => return avx512::get() && (reduction != Reduction::Ifma || ifma::get()),
            _ => {}
        }
    }
    // On any other target, all that there is is known when the crate is built.
    reduction != Reduction::Ifma && [TARGET, Target::Portable].contains(&simd.facts().target)
}

//! Prints the cost model's answers as the library's dispatcher: for each sort of processor, a chain of comparisons with numbers.

use crate::job::Job;
use crate::plan::{PARALLEL, RuleTree};
use modpoly_core::cost::{Condition, Lanes, Offer, Rivals, offers};
use modpoly_core::crt::Family;
use modpoly_core::{Reduction, Simd, Target};
use std::ops::RangeInclusive;

/// One of the library's programs for products, as the cost model sees it.
#[derive(Clone)]
pub struct Class {
    simd: Simd,
    moduli: RangeInclusive<u64>,
    lanes: Lanes,
}

impl Class {
    /// The program for this job by this complete plan.
    pub fn new(job: &Job, plan: &RuleTree) -> Self {
        let ((least, greatest), parallel_from) = (job.prime.bounds(), plan.settings[PARALLEL]);
        Self {
            simd: job.simd,
            moduli: least..=greatest,
            lanes: Lanes { reduction: plan.reduction, count: job.lanes(), parallel_from },
        }
    }
}

/// The module `dispatcher`, whose function `way` chooses for any product that is not tiny. The classes are
/// those of 32-bit lanes and then those of 64-bit ones, each the preferred first.
pub fn module(target: Target, classes: &[Class]) -> String {
    let (mut functions, mut choice) = (String::new(), String::new());
    for (simd, has_ifma) in target.instruction_sets().flat_map(|simd| [(simd, true), (simd, false)])
    {
        if has_ifma && !simd.facts().wide_reductions.contains(&Reduction::Ifma) {
            continue;
        }
        let runs = |class: &&Class| {
            class.simd <= simd && (has_ifma || class.lanes.reduction != Reduction::Ifma)
        };
        let lanes = |modulus: u64| {
            let class = classes.iter().filter(runs).find(|class| class.moduli.contains(&modulus));
            class.expect("the scalar programs serve every modulus").lanes
        };
        let [narrow, wide] =
            [Family::Bits30, Family::Bits50].map(|family| lanes(family.primes()[0]));
        let offers = offers(&Rivals { narrow, wide }, &|modulus| lanes(modulus).reduction);
        let (name, reduction) = match has_ifma {
            true => (format!("on_{simd}_with_ifma"), Reduction::Ifma),
            false => (format!("on_{simd}"), Reduction::Montgomery),
        };
        functions += &format!(
            "#[inline] pub fn {name}(shape: &LinearProduct, host: &mut impl Host) -> Way {{
                let (modulus, density) = (shape.modulus, shape.density());
                {}Multimodular(shape.several_primes(&{:?}, || host.has_helpers()).0)
            }}\n",
            offers.iter().map(statement).collect::<String>(),
            Rivals { narrow, wide },
        );
        choice += &match simd {
            Simd::Scalar => format!("{name}(shape, host)\n"),
            _ => format!(
                "if is_available(Simd::{simd:?}, {reduction:?}) {{ return {name}(shape, host); }}\n"
            ),
        };
    }
    format!(
        "pub mod dispatcher {{
            use super::runtime::{{Family::*, Reduction::*, Simd, is_available}};
            use super::runtime::cost::{{Host, Lanes, LinearProduct, Rivals, Way, Way::*}};
            #[inline] pub fn way(shape: &LinearProduct, host: &mut impl Host) -> Way {{\n{choice}}}
            {functions}
        }}\n"
    )
}

fn statement(Offer { way, moduli, densities, conditions }: &Offer) -> String {
    let mut tests = vec![format!("matches!(modulus, {moduli:?})")];
    tests.extend((*densities.start() > 0).then(|| format!("density >= {}", densities.start())));
    tests
        .extend((*densities.end() < usize::MAX).then(|| format!("density <= {}", densities.end())));
    tests.extend(conditions.iter().map(test));
    format!("if {} {{ return {way:?}; }}\n", tests.join(" && "))
}

fn test(condition: &Condition) -> String {
    match condition {
        Condition::IsOdd => "shape.is_odd()",
        Condition::IsEven => "!shape.is_odd()",
        Condition::IsPowerOfTwo => "shape.is_power_of_two()",
        Condition::IsNoPowerOfTwo => "!shape.is_power_of_two()",
        Condition::HasFewTerms => "shape.has_few_terms()",
        Condition::FitsBits => "shape.fits_bits()",
        Condition::FitsDigits => "shape.fits_digits()",
        Condition::FitsPairs => "shape.fits_pairs()",
        Condition::FitsRuns => "shape.fits_runs()",
        Condition::FitsScaledTerms(most) => return format!("shape.fits_scaled_terms({most})"),
        Condition::FitsOnePrime(family) => return format!("shape.fits_one_prime({family:?})"),
        Condition::HasCarryless => "host.has_carryless()",
        Condition::HasPairs => "host.has_pairs()",
        Condition::HasRuns => "host.has_runs()",
        Condition::HasOwnRoots => "host.has_own_roots()",
    }
    .into()
}

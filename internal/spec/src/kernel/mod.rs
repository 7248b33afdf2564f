//! Prints a whole kernel: its programs, and the function that hands them to the runtime.

mod lazy;
mod small;

use crate::{Operator, Spec, Target};
use modpoly_codegen::job::{Job, MAX_SMALL_SIZE};
use modpoly_codegen::plan::RuleTree;
use modpoly_core::{Domain, Kind, Simd};

/// The greatest degree of a small kernel with the option `ring`. Those of NTRU Prime go up to 1,277.
const MAX_SMALL_SPARSE_DEGREE: usize = 1280;

/// The name of the runtime's type that the kernel dereferences to.
pub fn type_name(spec: &Spec) -> &'static str {
    match spec.operator {
        Operator::Product(_) => "Multiplier",
        Operator::Transform(Domain { kind: Kind::Tft, .. }) => "TruncatedTransformer",
        Operator::Transform(_) => "Transformer",
    }
}

/// Whether all of the kernel is static. A product's items then include a `SCRATCH_LEN`.
pub fn is_small(spec: &Spec) -> bool {
    match spec.operator {
        Operator::Product(_) => {
            spec.len
                <= if spec.polynomial.is_some() { MAX_SMALL_SPARSE_DEGREE } else { MAX_SMALL_SIZE }
        }
        Operator::Transform(_) => spec.job(Simd::Scalar).is_small(),
    }
}

fn name(job: &Job) -> String {
    format!("{}{}", job.simd, if job.has_ifma { "" } else { "_without_ifma" })
}

/// The items of a kernel with these programs. `fn instance()` gives its one multiplier or transformer.
pub fn items(spec: &Spec, target: Target, selected: &[(Job, RuleTree)]) -> String {
    let items = if is_small(spec) { small::items } else { lazy::items }(spec, target, selected);
    format!("pub type Instance = runtime::{}<u{}>;\n{items}", type_name(spec), spec.word_bits)
}

fn recipe(spec: &Spec) -> String {
    let Spec { len, threads, lens, .. } = spec;
    match spec.operator {
        Operator::Product(kind) => format!(
            "runtime::Recipe {{ kind: runtime::Kind::{kind:?}, len: {len}, modulus: {}, polynomial: {}, threads: {threads}, lens: {lens:?} }}",
            spec.modulus.value() as u64,
            spec.polynomial
                .map_or("None".into(), |polynomial| format!("Some(&runtime::{polynomial:?})")),
        ),
        Operator::Transform(domain) => format!("{}, {threads}", domain_value(domain)),
    }
}

fn domain_value(Domain { kind, len, prime, root, degree, order }: Domain) -> String {
    format!(
        "runtime::Domain {{ kind: runtime::Kind::{kind:?}, len: {len}, prime: {prime}, root: {root}, \
         degree: {degree}, order: runtime::Order::{order:?} }}"
    )
}

//! Prints a whole kernel: its programs, and the function that hands them to the runtime.

use super::module;
use crate::job::Job;
use crate::plan::Plan;
use crate::program::Program;
use crate::side_by_side::side_by_side;
use crate::spec::{Modulus, Operator, Spec};

/// The items of a kernel with these programs. `fn instance()` gives its one multiplier or transformer.
pub fn items(spec: &Spec, selected: &[(Job, Plan)]) -> String {
    let name =
        |job: &Job| format!("{}{}", job.simd, if job.has_ifma { "" } else { "_without_ifma" });
    let modules =
        side_by_side(selected, |(job, plan)| module(&name(job), &Program::generate(job, plan)))
            .concat();
    let list: Vec<_> = selected.iter().map(|(job, _)| format!("&{}::PROGRAM", name(job))).collect();
    let Spec { len, threads, lens, .. } = spec;
    let (word, list) = (spec.word_bits(), list.join(", "));
    let (Modulus::Prime(modulus) | Modulus::Composed(modulus)) = spec.modulus;
    let (type_name, constructor, recipe) = match spec.operator {
        Operator::Product(kind) => (
            "Multiplier",
            if matches!(spec.modulus, Modulus::Prime(_)) { "direct" } else { "composed" },
            format!(
                "Recipe {{ kind: runtime::Kind::{kind:?}, len: {len}, modulus: {modulus}, threads: {threads}, lens: {lens:?} }}"
            ),
        ),
        Operator::Dft { root, natural } => (
            "Transformer",
            "new",
            format!(
                "TransformRecipe {{ len: {len}, prime: {modulus}, root: {root}, natural: {natural}, threads: {threads} }}"
            ),
        ),
        Operator::Tft { root } => (
            "TruncatedTransformer",
            "new",
            format!(
                "TransformRecipe {{ len: {len}, prime: {modulus}, root: {root}, natural: false, threads: {threads} }}"
            ),
        ),
    };
    format!(
        "{modules}
        pub type Instance = runtime::{type_name}<u{word}>;
        pub fn instance() -> &'static Instance {{
            static INSTANCE: runtime::Lazy<Instance> = runtime::Lazy::new();
            INSTANCE.get(|| unsafe {{ Instance::{constructor}(runtime::{recipe}, &[{list}]) }})
        }}\n"
    )
}

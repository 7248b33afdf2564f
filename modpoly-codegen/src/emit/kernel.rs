//! Prints a whole kernel: its programs, and the function that hands them to the runtime.

use super::{Linkage, module};
use crate::program::Program;
use crate::spec::{Modulus, Operator, Spec};

/// The items of a kernel. `fn instance()` gives its one multiplier or transformer.
pub fn items(spec: &Spec, programs: &[Program]) -> String {
    let modules: String = programs
        .iter()
        .map(|program| module(program.job.simd.name(), program, Linkage::Local))
        .collect();
    let list: Vec<_> =
        programs.iter().map(|program| format!("&{}::PROGRAM", program.job.simd)).collect();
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

//! Prints a kernel that is made at first use, and builds its tables as it needs them.

use super::{name, recipe, type_name};
use crate::{Operator, Spec, Target};
use modpoly_codegen::emit::module;
use modpoly_codegen::emit::small::primes_of;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::side_by_side::side_by_side;

pub(super) fn items(spec: &Spec, target: Target, selected: &[(Job, RuleTree)]) -> String {
    let [modules, constructor] = parts(spec, target, selected, "");
    format!(
        "{modules}
        pub fn instance() -> &'static Instance {{
            static INSTANCE: runtime::Lazy<Instance> = runtime::Lazy::new();
            INSTANCE.get(|| unsafe {{ {constructor} }})
        }}\n"
    )
}

/// The modules of the programs, with names that start as given, and the call that makes the instance.
fn parts(spec: &Spec, target: Target, selected: &[(Job, RuleTree)], prefix: &str) -> [String; 2] {
    let name = |job: &Job| format!("{prefix}{}", name(job));
    let module =
        |(job, plan): &(Job, RuleTree)| module(&name(job), &LoopProgram::generate(job, plan), "");
    let mut modules = side_by_side(selected, module).concat();
    let function = if let Operator::Product(_) = spec.operator { "choose" } else { "new" };
    let program = |(job, _): &(Job, RuleTree)| match job.role {
        Role::Product(kind) => format!(
            "(&{}::PROGRAM, (runtime::Kind::{kind:?}, {}), {}), ",
            name(job),
            job.len,
            primes_of(job, "runtime")
        ),
        _ => format!("&{}::PROGRAM, ", name(job)),
    };
    let mut arguments =
        format!("{}, &[{}]", recipe(spec), selected.iter().map(program).collect::<String>());
    if let Some(product) = spec.inner_product() {
        let selected = product.select(target, None).expect("only a user's options can fail");
        let [inner_modules, inner] = parts(&product, target, &selected, "product_");
        modules += &inner_modules;
        arguments += &format!(", Some({inner})");
    } else if function == "new" {
        arguments += ", None";
    }
    [
        modules,
        format!("runtime::{}::<u{}>::{function}({arguments})", type_name(spec), spec.word_bits),
    ]
}

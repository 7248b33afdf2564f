//! Prints a whole kernel: its programs, and the function that hands them to the runtime.

use crate::{Modulus, Operator, Spec, Target};
use modpoly_codegen::emit::{module, small};
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::Plan;
use modpoly_codegen::program::Program;
use modpoly_codegen::side_by_side::side_by_side;
use modpoly_core::{Domain, Kind};

/// The name of the runtime's type that the kernel dereferences to.
pub fn type_name(spec: &Spec) -> &'static str {
    match spec.operator {
        Operator::Product(_) => "Multiplier",
        Operator::Transform(Domain { kind: Kind::Tft, .. }) => "TruncatedTransformer",
        Operator::Transform(_) => "Transformer",
    }
}

/// Whether all of the kernel is static. A product's items then include a `SCRATCH_LEN`.
pub fn is_small(selected: &[(Job, Plan)]) -> bool {
    selected.iter().all(|(job, _)| job.is_small())
}

fn name(job: &Job) -> String {
    format!("{}{}", job.simd, if job.has_ifma { "" } else { "_without_ifma" })
}

/// The items of a kernel with these programs. `fn instance()` gives its one multiplier or transformer.
pub fn items(spec: &Spec, target: Target, selected: &[(Job, Plan)]) -> String {
    let items =
        if is_small(selected) { fixed(spec, selected) } else { lazy(spec, target, selected) };
    format!("pub type Instance = runtime::{}<u{}>;\n{items}", type_name(spec), spec.word_bits)
}

fn recipe(spec: &Spec) -> String {
    let Spec { len, threads, lens, .. } = spec;
    match spec.operator {
        Operator::Product(kind) => format!(
            "runtime::Recipe {{ kind: runtime::Kind::{kind:?}, len: {len}, modulus: {}, threads: {threads}, lens: {lens:?} }}",
            spec.modulus.value() as u64
        ),
        Operator::Transform(Domain { kind, len, prime, root, degree, order }) => format!(
            "runtime::Domain {{ kind: runtime::Kind::{kind:?}, len: {len}, prime: {prime}, root: {root}, \
             degree: {degree}, order: runtime::Order::{order:?} }}, {threads}"
        ),
    }
}

/// One instance for each program, of which the processor picks one.
fn fixed(spec: &Spec, selected: &[(Job, Plan)]) -> String {
    let domain = if let Operator::Transform(domain) = spec.operator { Some(domain) } else { None };
    let word_bits = spec.word_bits;
    let modules = side_by_side(selected, |(job, plan)| {
        let program = Program::generate(job, plan);
        let statics = small::statics(&program, word_bits, domain);
        (module(&name(job), &program, &statics.items), statics.scratch_len)
    });
    let (modules, scratch_lens): (String, Vec<_>) = modules.into_iter().unzip();
    let is_product = domain.is_none();
    let instance = |(job, _): &(Job, Plan)| {
        let (name, recipe, bits) = (name(job), recipe(spec), job.word_bits);
        let arguments = match is_product {
            true if job.narrows => {
                format!("runtime::Fixed::Narrowed{bits}(&{name}::ENGINE), SCRATCH_LEN")
            }
            true => format!("runtime::Fixed::Own(&{name}::ENGINE), SCRATCH_LEN"),
            false => format!("&{name}::ENGINE"),
        };
        format!("(&{name}::PROGRAM.outline, Instance::fixed({recipe}, {arguments})),\n")
    };
    let scratch_len = scratch_lens.into_iter().max().filter(|_| is_product);
    format!(
        "{modules}{scratch_len}
        #[inline]
        pub fn instance() -> &'static Instance {{
            static INSTANCES: runtime::Choice<Instance, {count}> = runtime::Choice::new(unsafe {{ [{instances}] }});
            INSTANCES.get()
        }}\n",
        scratch_len = scratch_len.map_or(String::new(), |len| format!("pub const SCRATCH_LEN: usize = {len};")),
        count = selected.len(),
        instances = selected.iter().map(instance).collect::<String>(),
    )
}

/// The one instance, which is made at first use.
fn lazy(spec: &Spec, target: Target, selected: &[(Job, Plan)]) -> String {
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
fn parts(spec: &Spec, target: Target, selected: &[(Job, Plan)], prefix: &str) -> [String; 2] {
    let name = |job: &Job| format!("{prefix}{}", name(job));
    let module = |(job, plan): &(Job, Plan)| module(&name(job), &Program::generate(job, plan), "");
    let mut modules = side_by_side(selected, module).concat();
    let (function, has_any_lanes) = match (spec.operator, spec.modulus) {
        (Operator::Transform(_), _) => ("new", false),
        (_, Modulus::Prime(_)) => ("direct", true),
        (_, Modulus::Composed(_)) => ("composed", false),
    };
    let program = |(job, _): &(Job, Plan)| match has_any_lanes {
        true => format!("runtime::AnyProgram::Words{}(&{}::PROGRAM), ", job.word_bits, name(job)),
        false => format!("&{}::PROGRAM, ", name(job)),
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

//! Prints a small kernel, all of which is static: one instance for each program, of which the processor
//! picks one.

use super::{domain_value, name, recipe};
use crate::{Modulus, Operator, Spec, Target};
use modpoly_codegen::emit::module;
use modpoly_codegen::emit::small::{EngineSource, WorkingMemory, engine};
use modpoly_codegen::job::Job;
use modpoly_codegen::library::family_of;
use modpoly_codegen::plan::Plan;
use modpoly_codegen::program::Program;
use modpoly_codegen::side_by_side::side_by_side;
use modpoly_core::{Domain, Kind, ProductTables, scratch};

/// What one program does the kernel's work with.
struct MethodSource {
    /// They end in a static `METHOD`.
    items: String,
    /// The variant of the runtime's `Fixed` that holds that, in a product.
    variant: String,
    /// The scratch of its products, in the kernel's words.
    scratch_len: usize,
}

pub(super) fn items(spec: &Spec, target: Target, selected: &[(Job, Plan)]) -> String {
    let by_product = match (spec.operator, spec.inner_product()) {
        (Operator::Transform(domain), Some(product)) => Some(by_product(domain, &product, target)),
        _ => None,
    };
    // A specification cannot go to another thread, but its numbers can.
    let Spec { operator, modulus, len, word_bits, .. } = *spec;
    let methods = side_by_side(selected, |(job, plan)| {
        let program = Program::generate(job, plan);
        let method = match (operator, modulus) {
            (Operator::Product(kind), Modulus::Composed(modulus)) => {
                composed(&program, (kind, len), modulus, word_bits)
            }
            (Operator::Product(_), _) => direct(&program, None, word_bits),
            (Operator::Transform(domain), _) => direct(&program, Some(domain), word_bits),
        };
        (module(&name(job), &program, &method.items), method)
    });
    let (modules, methods): (String, Vec<_>) = methods.into_iter().unzip();
    let instance = |((job, _), MethodSource { variant, .. }): (&(Job, Plan), &MethodSource)| {
        let name = name(job);
        let arguments = match operator {
            Operator::Product(_) => {
                format!("runtime::Fixed::{variant}(&{name}::METHOD), SCRATCH_LEN")
            }
            _ if by_product.is_some() => format!("&{name}::METHOD, Some(&BY_PRODUCT)"),
            _ => format!("&{name}::METHOD, None"),
        };
        format!("(&{name}::PROGRAM.outline, Instance::fixed({}, {arguments})),\n", recipe(spec))
    };
    let instances: String = selected.iter().zip(&methods).map(instance).collect();
    let more = match (operator, methods.iter().map(|method| method.scratch_len).max()) {
        (Operator::Product(_), Some(len)) => format!("pub const SCRATCH_LEN: usize = {len};"),
        _ => by_product.unwrap_or_default(),
    };
    format!(
        "{modules}{more}
        #[inline]
        pub fn instance() -> &'static Instance {{
            static INSTANCES: runtime::Choice<Instance, {}> = runtime::Choice::new(unsafe {{ [{instances}] }});
            INSTANCES.get()
        }}\n",
        selected.len(),
    )
}

/// The bytes in a lane of the job, and in a word of the kernel.
fn bytes(job: &Job, word_bits: u32) -> [usize; 2] {
    [job.word_bits, word_bits].map(|bits| bits as usize / 8)
}

/// On the roots of the kernel's own prime.
fn direct(program: &Program, domain: Option<Domain>, word_bits: u32) -> MethodSource {
    let (job, memory) = (&program.generator.context.job, WorkingMemory::of(program));
    let EngineSource { items, value } = engine(program, job.prime.bounds().0, domain, &memory, "");
    let items =
        items + &format!("pub static METHOD: super::runtime::Engine<Word> = unsafe {{ {value} }};");
    if !job.narrows {
        return MethodSource { items, variant: "Own".into(), scratch_len: memory.scratch_len };
    }
    let scratch_len = scratch::with_copies([job.len; 3], memory.scratch_len, bytes(job, word_bits));
    MethodSource { items, variant: format!("Narrowed{}", job.word_bits), scratch_len }
}

/// Through the transform primes. Only those that a product can need get tables.
fn composed(
    program: &Program,
    (kind, max_len): (Kind, usize),
    modulus: u64,
    word_bits: u32,
) -> MethodSource {
    let (job, memory) = (&program.generator.context.job, WorkingMemory::of(program));
    let (inner, len) = (job.role.kind(), job.len);
    let family = family_of(job.prime).expect("the job is for transform primes");
    let (basis, mut items, mut engines) =
        (family.basis(modulus, inner, len), String::new(), String::new());
    for (index, prime) in family.primes().into_iter().enumerate() {
        if index < basis.count {
            let engine = engine(program, prime, None, &memory, &index.to_string());
            items += &engine.items;
            engines += &format!("{},\n", engine.value);
        } else {
            engines += &format!(
                "super::runtime::Engine::idle(&PROGRAM, super::runtime::Kind::{inner:?}, {len}, {prime}),\n"
            );
        }
    }
    let (both, bytes, is_wrapped) = (2 * max_len, bytes(job, word_bits), inner != kind);
    let scratch_len = scratch::with_residues((inner, len), basis, both, memory.scratch_len, bytes);
    items += &format!(
        "static PRIMES: super::runtime::Primes<Word> = super::runtime::Primes::new(super::runtime::Family::{family:?}, unsafe {{ [{engines}] }});
        pub static {}: super::runtime::Composed<Word> = super::runtime::Composed::fixed(&PRIMES, {modulus});\n",
        if is_wrapped { "LINEAR" } else { "METHOD" },
    );
    if !is_wrapped {
        return MethodSource { items, variant: format!("Composed{}", job.word_bits), scratch_len };
    }
    items += &format!(
        "pub static METHOD: super::runtime::Wrapped<super::runtime::Composed<Word>> =
            super::runtime::Wrapped::fixed(&LINEAR, super::runtime::Kind::{kind:?}, {max_len}, {modulus});"
    );
    MethodSource {
        items,
        variant: format!("Wrapped{}", job.word_bits),
        scratch_len: scratch_len + both,
    }
}

/// A static `BY_PRODUCT`, on a small kernel of its own. Only a program could give the spectrum of its
/// operand, so that is transformed in each call.
fn by_product(domain: Domain, product: &Spec, target: Target) -> String {
    let selected = product.select(target, None).expect("only a user's options can fail");
    let layout = ProductTables::of(&domain);
    let mut tables = layout.lens().map(|len| vec![0; len]);
    layout.fill(&mut |table, place, value| tables[table as usize][place] = value);
    let [operand, chirp, generator_powers] = tables;
    format!(
        "mod product {{ use super::runtime; {items} }}
        static BY_PRODUCT: runtime::ByProduct<u{bits}> = unsafe {{
            runtime::ByProduct::fixed({domain}, &{chirp:?}, &{generator_powers:?}, |words, out| {{
                let scratch = &mut [0; product::SCRATCH_LEN];
                product::instance().mul_into(words, &{operand:?}, out, scratch).expect(\"the lengths fit\")
            }})
        }};",
        items = super::items(product, target, &selected),
        bits = product.word_bits,
        domain = domain_value(domain),
    )
}

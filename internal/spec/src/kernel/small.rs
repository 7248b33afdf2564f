//! Prints a small kernel, all of which is static: one instance for each program, of which the processor
//! picks one.

use super::{domain_value, name, recipe};
use crate::{Operator, Spec, Target};
use modpoly_codegen::emit::module;
use modpoly_codegen::emit::small::engine;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::side_by_side::side_by_side;
use modpoly_core::{Domain, ProductTables};

pub(super) fn items(spec: &Spec, target: Target, selected: &[(Job, RuleTree)]) -> String {
    let domain = if let Operator::Transform(domain) = spec.operator { Some(domain) } else { None };
    let programs = side_by_side(selected, |(job, plan)| {
        let program = LoopProgram::generate(job, plan);
        let (items, scratch_len) = engine(&program, domain);
        (module(&name(job), &program, &items), scratch_len)
    });
    let (modules, scratch_lens): (String, Vec<_>) = programs.into_iter().unzip();
    let (more, last_argument) = match (domain, spec.inner_product()) {
        (None, _) => (
            format!(
                "pub const SCRATCH_LEN: usize = {};",
                scratch_lens.iter().fold(0, |most, &len| len.max(most))
            ),
            "SCRATCH_LEN",
        ),
        (Some(domain), Some(product)) => {
            (by_product(domain, &product, target), "Some(&BY_PRODUCT)")
        }
        (Some(_), None) => (String::new(), "None"),
    };
    let instance = |(job, _): &(Job, RuleTree)| {
        format!(
            "(&{0}::PROGRAM.outline, Instance::fixed({1}, &{0}::ENGINE, {last_argument})),\n",
            name(job),
            recipe(spec)
        )
    };
    let instances: String = selected.iter().map(instance).collect();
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
            runtime::ByProduct::fixed({domain}, [&{operand:?}, &{chirp:?}], &{generator_powers:?}, |borrower| {{
                borrower(product::instance().method(), &mut [0; product::SCRATCH_LEN])
            }})
        }};",
        items = super::items(product, target, &selected),
        bits = product.word_bits,
        domain = domain_value(domain),
    )
}

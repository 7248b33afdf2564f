//! Prints the tables of a small kernel, so that it needs neither a heap nor any set-up.

use crate::context::Context;
use crate::formula::Problem;
use crate::job::Job;
use crate::loops::Counter;
use crate::program::LoopProgram;
use modpoly_core::modular::root_of_order;
use modpoly_core::{Constant, Domain, Encoder, Kind, Root, Tables, fields, scratch, support};
use std::fmt::Write;

/// The scratch and the spare memory of each of [`scratch::GREEDIEST`], in a program's own words. A transform
/// has none, as it works on the stack.
fn memory(program: &LoopProgram) -> [[usize; 2]; 3] {
    let job = &program.generator.context.job;
    scratch::GREEDIEST.map(|operation| {
        let mut counter = Counter::new(&program.generator);
        if job.role.is_product() {
            program.read(&mut counter, operation, job.longest(), &[]);
        }
        [counter.tally.scratch, counter.tally.spare]
    })
}

/// The `Primes` of a kernel's job, given the path of the runtime.
pub fn primes_of(job: &Job, runtime: &str) -> String {
    match job.multimodular {
        Some(multimodular) => {
            format!("{runtime}::Primes::Of({runtime}::Family::{:?})", multimodular.basis.family)
        }
        None => format!("{runtime}::Primes::Own({})", job.prime.bounds().0),
    }
}

/// The statics of a program at work on its primes, or on this domain, which end in one named `ENGINE`; and the
/// scratch that serves all its products, in the caller's words.
pub fn engine(program: &LoopProgram, domain: Option<Domain>) -> (String, usize) {
    let Context { job, plan, geometry, .. } = &program.generator.context;
    // Without a tree, a negacyclic transform is a cyclic one on the coset of its root.
    let is_by_product = domain.is_some() && plan.tree.is_none();
    let kind = if is_by_product { Kind::Cyclic } else { job.role.kind() };
    let (own, basis) =
        ([job.prime.bounds().0], job.multimodular.map(|multimodular| multimodular.basis));
    let primes = basis.map_or(&own[..], |basis| &basis.family.primes()[..basis.most()]);

    let (mut items, mut list) = (String::new(), String::new());
    for (index, &prime) in primes.iter().enumerate() {
        let tree = plan.tree.as_ref().map(|_| {
            let order = support::root_order(kind, job.len, geometry.leaf_degree);
            let value = domain.map_or_else(|| root_of_order(order, prime), |domain| domain.root);
            (job.size(), Root { value, order, prime })
        });
        let encoder = Encoder::new(plan.reduction, job.word_bits, prime);
        let tables = Tables { encoder, geometry: *geometry, tree, domain };
        let mut words = vec![0; tables.sections().words()];
        tables.fill(&mut words, |word| word & (u64::MAX >> (64 - job.word_bits)));
        let mut constants = vec![[0; 3]; Constant::COUNT];
        fields::of_prime(
            &tables,
            basis.map(|basis| basis.family),
            job.polynomial.as_ref(),
            &mut constants,
        );
        constants.truncate(
            constants.iter().rposition(|element| element[2] != 0).map_or(0, |last| last + 1),
        );
        let _ = writeln!(
            items,
            "static ROOTS{index}: super::runtime::OnLine<[Word; {}]> = super::runtime::OnLine({words:?});",
            words.len()
        );
        let _ = writeln!(
            list,
            "super::runtime::field_over(super::runtime::Encoder::new(Reduction::{:?}, {}, {prime}), super::runtime::{:?}, ROOTS{index}.0.as_ptr().cast(), &{constants:?}),",
            plan.reduction,
            job.word_bits,
            tables.sections(),
        );
    }

    // A ring does not ask what each call needs, so it has room for the most of all.
    let (calls, wraps) = (memory(program), job.role.kind().wraps() || job.polynomial.is_some());
    let most = [0, 1].map(|part| calls.iter().map(|call| call[part]).max().unwrap_or(0));
    let bytes = [job.word_bits, job.caller_bits].map(|bits| bits as usize / 8);
    let (changes_ring, partial_sum) =
        (job.problem() != Problem::OPERATION, basis.map_or(0, |_| job.longest()[2]));
    let _ = writeln!(
        items,
        "static FIELDS: [lanes::abi::Field; {}] = [{list}];
        pub static ENGINE: super::runtime::Engine = unsafe {{
            super::runtime::Engine::fixed(&PROGRAM, (super::runtime::Kind::{kind:?}, {}), {}, &FIELDS, {most:?})
        }};",
        primes.len(),
        job.len,
        primes_of(job, "super::runtime"),
    );
    (
        items,
        scratch::for_calls(
            if wraps { [most; 3] } else { calls },
            wraps,
            changes_ring,
            partial_sum,
            bytes,
        ),
    )
}

//! Prints the tables of a small kernel, so that it needs neither a heap nor any set-up.

use crate::context::Context;
use crate::expr::Symbol;
use crate::loops::read::{Reader, starting_values};
use crate::loops::{Counter, Tally};
use crate::program::Program;
use modpoly_core::modular::root_of_order;
use modpoly_core::{Domain, Encoder, Kind, Operation, Root, Tables, scratch, support};

/// A program at work on one prime.
pub struct EngineSource {
    /// The statics that hold its tables.
    pub items: String,
    /// The constant expression that makes it.
    pub value: String,
}

/// The working memory of a program's calls, in its own words.
pub struct WorkingMemory {
    /// The most scratch and the most spare memory that a call asks for.
    most: [usize; 2],
    /// The scratch that serves every product.
    pub scratch_len: usize,
}

impl WorkingMemory {
    /// None for a transform, which works on the stack.
    pub fn of(program: &Program) -> Self {
        let job = &program.generator.context.job;
        if !job.role.is_product() {
            return Self { most: [0; 2], scratch_len: 0 };
        }
        let calls = [Operation::CompleteProduct, Operation::Product].map(|operation| {
            let Tally { scratch, spare, .. } = longest(program, operation);
            [scratch, spare]
        });
        let (most, wraps) = ([0, 1].map(|i| calls[0][i].max(calls[1][i])), job.role.kind().wraps());
        // A ring does not ask what each call needs, so it has room for the most of both.
        let calls = if wraps { [most; 2] } else { calls };
        Self { most, scratch_len: scratch::for_calls(calls, wraps, job.word_bits as usize / 8) }
    }
}

/// The engine for this prime, or for this domain of it. The names of its statics end in `suffix`.
pub fn engine(
    program: &Program,
    prime: u64,
    domain: Option<Domain>,
    memory: &WorkingMemory,
    suffix: &str,
) -> EngineSource {
    let Context { job, plan, geometry, .. } = &program.generator.context;
    // Without a tree, a negacyclic transform is a cyclic one on the coset of its root.
    let is_by_product = domain.is_some() && plan.tree.is_none();
    let kind = if is_by_product { Kind::Cyclic } else { job.role.kind() };
    let tree = plan.tree.as_ref().map(|_| {
        let order = support::root_order(kind, job.len, geometry.leaf_degree);
        let value = domain.map_or_else(|| root_of_order(order, prime), |domain| domain.root);
        (job.size(), Root { value, order, prime })
    });
    let encoder = Encoder::new(plan.form, job.word_bits, prime);
    let tables = Tables { encoder, geometry: *geometry, tree, domain };
    let mut words = vec![0; tables.sections().words()];
    tables.fill(&mut |place, word| words[place] = word & (u64::MAX >> (64 - job.word_bits)));
    let mut constants = vec![[0; 3]; modpoly_core::Constant::COUNT];
    tables.constants(&mut |constant, value| constants[constant.index()] = encoder.element(value));
    let items = format!(
        "static TABLES{suffix}: super::runtime::OnLine<[Word; {len}]> = super::runtime::OnLine({words:?});
        static FIELD{suffix}: lanes::abi::Field = super::runtime::field_over(
            super::runtime::Encoder::new(Multiply::{form:?}, {bits}, {prime}),
            super::runtime::{sections:?},
            TABLES{suffix}.0.as_ptr().cast(),
            &{constants:?},
        );\n",
        len = words.len(),
        form = plan.form,
        bits = job.word_bits,
        sections = tables.sections(),
    );
    let value = format!(
        "super::runtime::Engine::fixed(&PROGRAM, super::runtime::Kind::{kind:?}, {}, {prime}, &FIELD{suffix}, {:?})",
        job.len, memory.most,
    );
    EngineSource { items, value }
}

/// What the longest product takes.
fn longest(program: &Program, operation: Operation) -> Tally {
    let (job, mut counter) = (&program.generator.context.job, Counter::new(&program.generator));
    let [left, right] = job.lens_for(job.len);
    let sizes = [
        (Symbol::Operation, operation as usize),
        (Symbol::LeftLen, left),
        (Symbol::RightLen, right),
        (Symbol::OutLen, job.len),
    ];
    counter.call(&Program::top(&program.generator), &starting_values(&sizes));
    counter.tally
}

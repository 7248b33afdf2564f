//! Prints the tables of a small kernel, so that it needs neither a heap nor any set-up.

use crate::expr::Symbol;
use crate::loops::read::{Reader, starting_values};
use crate::loops::{Counter, Tally};
use crate::program::Program;
use crate::rules::Context;
use modpoly_core::modular::root_of_order;
use modpoly_core::{Domain, Encoder, Operation, Root, Tables, scratch, support};

/// The statics of one program.
pub struct Statics {
    /// They end in an `ENGINE`.
    pub items: String,
    /// The scratch of its products, in the kernel's words.
    pub scratch_len: usize,
}

/// For a kernel on words of this width, with this domain if it is a transform.
pub fn statics(program: &Program, word_bits: u32, domain: Option<Domain>) -> Statics {
    let Context { job, plan, geometry, .. } = &program.generator.context;
    let (kind, prime) = (job.role.kind(), job.prime.bounds().0);
    let tree = plan.tree.as_ref().map(|_| {
        let order = support::root_order(kind, job.len, geometry.leaf_degree);
        let value = domain.map_or_else(|| root_of_order(order, prime), |domain| domain.root);
        (job.size(), Root { value, order, prime })
    });
    let encoder = Encoder::new(plan.form, job.word_bits, prime);
    let tables = Tables { encoder, geometry: *geometry, tree, domain };
    let mut words = vec![0; tables.sections().words()];
    tables.fill(&mut |place, word| words[place] = word & (u64::MAX >> (64 - job.word_bits)));

    let needs =
        |operation| if domain.is_some() { Tally::default() } else { longest(program, operation) };
    let [complete, cheapest] = [Operation::CompleteProduct, Operation::Product].map(needs);
    let most = [complete.scratch.max(cheapest.scratch), complete.spare.max(cheapest.spare)];
    // A ring does not ask what each call needs, so it has room for the most of both.
    let calls =
        if kind.wraps() { [most; 2] } else { [complete, cheapest].map(|x| [x.scratch, x.spare]) };
    let bytes = [job.word_bits, word_bits].map(|bits| bits as usize / 8);
    let mut scratch_len = scratch::for_calls(calls, kind.wraps(), bytes[0]);
    if job.narrows {
        scratch_len = scratch::with_copies([job.len; 3], scratch_len, bytes);
    }
    let items = format!(
        "static TABLES: super::runtime::OnLine<[Word; {len}]> = super::runtime::OnLine({words:?});
        static FIELD: lanes::abi::Field<Word> = super::runtime::field_over(
            super::runtime::Encoder::new(Multiply::{form:?}, {bits}, {prime}),
            super::runtime::{sections:?},
            &TABLES.0,
        );
        pub static ENGINE: super::runtime::Engine<Word> = unsafe {{
            super::runtime::Engine::fixed(&PROGRAM, super::runtime::Kind::{kind:?}, {max_len}, {prime}, &FIELD, {most:?})
        }};",
        len = words.len(),
        form = plan.form,
        bits = job.word_bits,
        sections = tables.sections(),
        max_len = job.len,
    );
    Statics { items, scratch_len }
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

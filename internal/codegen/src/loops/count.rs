//! The counter: the operations and the cost of a program, for known sizes.
//!
//! It gives the figures of `modpoly explain`, and the rules that choose by the operands' lengths ask
//! it where their thresholds lie.

use super::read::{Arguments, Reader, run, starting_values};
use super::{Input, Resource, Shape};
use crate::codelet::Counts;
use crate::expr::{Symbol, Values};
use crate::formula::{Primitive, Problem};
use crate::generator::Generator;
use crate::pass::Pass;
use std::rc::Rc;

/// Entering a pass, with the branches that lead to it and the constants that it loads.
const CALL: usize = 60;
/// Loading the roots of one node, and starting its loop.
const NODE: usize = 4;
/// One scalar product, and the reduction that ends a sum of them.
const SCALAR_TERM: usize = 4;
const SCALAR_REDUCTION: usize = 16;

/// All that the work on a subtree or a level depends on.
const SIZES: [Symbol; 18] = {
    use Symbol::*;
    [
        Kind, MaxLen, Height, LeftLen, RightLen, OutLen, Threads, Second, Size, Kept, Count, Radix,
        Rows, Next, Stride, Columns, Width, Gathers,
    ]
};

/// What a run of a program takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Its operations on vectors.
    pub counts: Counts,
    /// Its products of single words.
    pub scalar_products: usize,
    /// An estimate of its time, in vector instructions.
    pub cost: usize,
    /// The size of its largest transform.
    pub roots: usize,
    /// Its words of scratch.
    pub scratch: usize,
    /// Its words of spare memory.
    pub spare: usize,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.counts.add(other.counts, 1);
        self.scalar_products += other.scalar_products;
        self.cost = self.cost.saturating_add(other.cost);
    }
}

/// A reader that counts.
pub struct Counter<'a> {
    generator: &'a Generator,
    /// So far.
    pub tally: Tally,
}

impl<'a> Counter<'a> {
    /// At zero.
    pub fn new(generator: &'a Generator) -> Self {
        Self { generator, tally: Tally::default() }
    }

    /// The cost of a problem on one thread.
    pub fn cost(
        generator: &'a Generator,
        problem: Problem,
        inputs: &[Input],
        sizes: &[(Symbol, usize)],
    ) -> usize {
        let mut counter = Self::new(generator);
        let shape = Shape::new(problem, generator.context.tags().serial(), inputs);
        counter.call(&shape, &starting_values(sizes));
        counter.tally.cost
    }
}

impl Reader for Counter<'_> {
    fn generator(&self) -> &Generator {
        self.generator
    }

    fn pass(&mut self, pass: &Rc<Pass>, arguments: &Arguments) {
        let [nodes, trips] = arguments.trips(pass.sweep, self.generator.context.geometry.lanes);
        let compiled = self.generator.compiled(pass);
        self.tally.counts.add(compiled.counts, nodes * trips);
        self.tally.cost += CALL + nodes * (NODE + trips * compiled.cost);
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[usize]) {
        let lanes = self.generator.context.geometry.lanes;
        let (products, work) = match (primitive, arguments) {
            (Primitive::Coefficients, &[_, left, _, right, _, len, from]) => {
                let terms =
                    |k: usize| left.min(k + 1).saturating_sub((k + 1).saturating_sub(right));
                ((from..from + len).map(terms).sum(), len * SCALAR_REDUCTION)
            }
            (Primitive::AddMultiple, &[_, len, ..]) => (len, len * SCALAR_REDUCTION),
            (Primitive::Copy | Primitive::Clear, &[_, len, ..]) => (0, 2 * len / lanes),
            (Primitive::Evaluate(modpoly_core::Coefficients::Modulus), &[_, len, .., count, _]) => {
                (len * (count - 1), len * SCALAR_REDUCTION)
            }
            // No choice hangs on the others.
            _ => (0, 0),
        };
        self.tally.scalar_products += products;
        self.tally.cost += CALL / 4 + products * SCALAR_TERM + work;
    }

    /// The work on a subtree does not depend on where it lies, so it is counted once for each size.
    fn call(&mut self, shape: &Shape, values: &Values) {
        if !matches!(shape.problem, Problem::Tree(_) | Problem::Level { .. }) {
            return run(self, shape, values);
        }
        let mut key = Values::of(&[]);
        for symbol in SIZES {
            key[symbol] = values[symbol];
        }
        let tally = self.generator.tally(shape, &key, || {
            let mut inner = Self::new(self.generator);
            run(&mut inner, shape, values);
            inner.tally
        });
        self.tally.add(&tally);
    }

    fn require(&mut self, resource: Resource, amount: usize) {
        let most = match resource {
            Resource::Roots => &mut self.tally.roots,
            Resource::Scratch => &mut self.tally.scratch,
            Resource::Spare => &mut self.tally.spare,
        };
        *most = amount.max(*most);
    }
}

//! Unrolls a problem of known size, by running its loop program on symbolic values.
//!
//! So the small transforms inside a pass, and a whole product under `unroll = full`, come from the
//! same rules as the loops around them.

use super::read::{Arguments, Reader, region, run, starting_values};
use super::{Input, Shape};
use crate::codelet::{Op, Place};
use crate::expr::Symbol;
use crate::formula::Primitive;
use crate::generator::Generator;
use crate::pass::Pass;
use crate::spl::{Algebra, Evaluator, Node, Unrolled};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The output of the problem: its result if it has one, and else its working vector.
pub fn unroll<A: Algebra>(
    generator: &Generator,
    unrolled: &Unrolled,
    inputs: Vec<Vec<A::Value>>,
    algebra: &mut A,
) -> Vec<A::Value> {
    let lanes = if unrolled.tags.vector { generator.context.geometry.lanes } else { 1 };
    let (state, from, to) = match unrolled.problem.has_result() {
        true => (Input::Operand, [Symbol::Left, Symbol::Right], Symbol::Out),
        false => (Input::Working, [Symbol::Data, Symbol::Other], Symbol::Data),
    };
    let shape = Shape::new(unrolled.problem, unrolled.tags, &vec![state; inputs.len()]);
    let addresses = |symbol| (region(symbol)..).step_by(lanes);
    let memory =
        from.into_iter().zip(inputs).flat_map(|(x, input)| addresses(x).zip(input)).collect();
    let mut unroller = Unroller { generator, algebra, lanes, top: unrolled.node, memory };
    let sizes = [&[(Symbol::Node, 1)], &unrolled.sizes[..]].concat();
    run(&mut unroller, &shape, &starting_values(&sizes));
    addresses(to).take(unrolled.width).map(|address| unroller.load(address)).collect()
}

struct Unroller<'a, A: Algebra> {
    generator: &'a Generator,
    algebra: &'a mut A,
    lanes: usize,
    /// The node that the program knows as node 1 of a heap, unless it has the true numbers.
    top: Option<Node>,
    /// By the address of its first word, each vector that is not zero.
    memory: BTreeMap<usize, A::Value>,
}

impl<A: Algebra> Unroller<'_, A> {
    fn load(&mut self, address: usize) -> A::Value {
        self.memory.get(&address).cloned().unwrap_or_else(|| self.algebra.zero())
    }

    fn node(&self, number: usize) -> Node {
        self.top.map_or(Node::fixed(number), |top| {
            let level = 1 << number.ilog2();
            top.child(level, number - level)
        })
    }
}

impl<A: Algebra> Reader for Unroller<'_, A> {
    fn generator(&self) -> &Generator {
        self.generator
    }

    fn pass(&mut self, pass: &Rc<Pass>, arguments: &Arguments) {
        let lanes = self.lanes;
        for run in arguments.iterations(pass.sweep, lanes) {
            let address = |place: Place| arguments.locate(place, pass.sweep, lanes, run)[0];
            let mut read = |op: &Option<Op>| match op {
                Some(Op::Load(place)) => self.load(address(*place)),
                _ => self.algebra.zero(),
            };
            let inputs =
                pass.gather.iter().map(|ops| ops.iter().map(&mut read).collect()).collect();
            let (generator, node) = (self.generator, self.node(run.node));
            let mut evaluator =
                Evaluator { generator, algebra: self.algebra, node, sign: run.sign };
            let outputs = evaluator.single(&pass.body, inputs);
            self.memory.extend(pass.scatter.iter().map(|&place| address(place)).zip(outputs));
        }
    }

    fn primitive(&mut self, primitive: Primitive, _: &[usize]) {
        panic!("{primitive:?} cannot be unrolled");
    }
}

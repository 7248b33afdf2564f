//! Runs a loop program for known values, and hands its passes and primitives to a reader.
//!
//! Addresses are numbers here: each vector lies in the region that [`region`] gives it.

use super::{Body, Resource, Shape, Statement};
use crate::codelet::{Access, Place};
use crate::expr::{Expr, REGION, Sort, Symbol, Values};
use crate::formula::{Formula, Primitive};
use crate::generator::Generator;
use crate::pass::{Argument, Pass, Sweep};
use std::rc::Rc;

/// What is done with the steps of a program. Parallel loops run in order.
pub trait Reader: Sized {
    /// Whether it checks that the dimensions of composed operators agree, which takes time.
    const CHECKS_DIMENSIONS: bool = false;

    /// Whose program it is.
    fn generator(&self) -> &Generator;

    /// A pass.
    fn pass(&mut self, pass: &Rc<Pass>, arguments: &Arguments);

    /// A scalar step.
    fn primitive(&mut self, primitive: Primitive, arguments: &[usize]);

    /// A call, which [`run`] carries out.
    fn call(&mut self, shape: &Shape, values: &Values) {
        run(self, shape, values);
    }

    /// The function of the latest call that has not returned takes this rule.
    fn rule(&mut self, _name: &'static str, _formula: &Formula, _values: &Values) {}

    /// The steps that follow work in the field of this number.
    fn field(&mut self, _number: usize) {}

    /// A run of the child program, on the address and the length of its operand and of its result.
    fn child(&mut self, _vectors: &[usize]) {}

    /// So much of a resource is needed.
    fn require(&mut self, _resource: Resource, _amount: usize) {}

    /// Where a new vector on the stack starts. A reader that keeps the words of a recursive function needs a fresh place.
    fn stack_address(&mut self, name: Symbol) -> usize {
        region(name)
    }

    /// So many words from this address on are a new vector on the stack.
    fn stack(&mut self, _start: usize, _len: usize) {}
}

/// The address of the vector that has this name when the program starts.
pub fn region(symbol: Symbol) -> usize {
    symbol as usize * REGION
}

/// The given numbers, with each address in its region. What is not given is as in a plain product on one thread.
pub fn starting_values(numbers: &[(Symbol, usize)]) -> Values {
    use Symbol::*;
    let zeros = [Used, Second, Kind, MaxLen, Coefficients, RingDegree, PreparedSize, Prime, Field];
    let ones = [Threads, Width, HasRoots];
    let mut values =
        Values::of(&[&zeros.map(|x| (x, 0))[..], &ones.map(|x| (x, 1)), numbers].concat());
    for &symbol in Symbol::ALL.iter().filter(|symbol| symbol.sort() == Sort::Address) {
        values[symbol].get_or_insert(region(symbol));
    }
    values
}

/// Runs the function of this shape.
pub fn run(reader: &mut impl Reader, shape: &Shape, values: &Values) {
    let function = reader.generator().function(shape);
    run_body(reader, &function, &mut values.clone());
}

/// Runs some statements.
pub fn run_body<R: Reader>(reader: &mut R, body: &Body, values: &mut Values) {
    for statement in body {
        let tables = reader.generator().tables();
        let value = |expr: &Expr| {
            expr.value(values, &tables).unwrap_or_else(|| panic!("{expr:?} has no value"))
        };
        match statement {
            Statement::If(condition, arms) => run_body(reader, &arms[1 - value(condition)], values),
            Statement::Case(choice, arms) => {
                let choice = value(choice);
                let arm = arms.iter().find(|arm| arm.0 == choice).expect("a rule has every case");
                run_body(reader, &arm.1, values);
            }
            Statement::Loop(range, body) => {
                for index in (value(&range.from)..value(&range.to)).step_by(value(&range.step)) {
                    values[range.index] = Some(index);
                    run_body(reader, body, values);
                }
            }
            Statement::Where(bindings, body) => {
                let mut inner = values.clone();
                bindings.iter().for_each(|(symbol, x)| inner[*symbol] = Some(value(x)));
                reader.field(inner[Symbol::Field].unwrap_or(0));
                run_body(reader, body, &mut inner);
                reader.field(values[Symbol::Field].unwrap_or(0));
            }
            Statement::Child(vectors) => {
                reader.child(&vectors.iter().map(value).collect::<Vec<_>>())
            }
            Statement::Fits(rule, [need, have]) if R::CHECKS_DIMENSIONS => {
                let (need, have) = (value(need), value(have));
                assert!(need <= have, "the rule `{rule}` takes {need} words of a vector of {have}");
            }
            Statement::Fits(..) => {}
            Statement::Call(shape, arguments) => {
                let mut given = values.of_the_call();
                arguments.iter().for_each(|(symbol, x)| given[*symbol] = x.value(values, &tables));
                reader.call(shape, &given);
            }
            Statement::Pass(pass, arguments) => {
                let known = |(name, x): &(Argument, Expr)| Some((*name, x.value(values, &tables)?));
                reader.pass(pass, &Arguments(arguments.iter().filter_map(known).collect()));
            }
            Statement::Primitive(primitive, arguments) => {
                reader.primitive(*primitive, &arguments.iter().map(value).collect::<Vec<_>>());
            }
            Statement::Stack(symbol, len) => {
                let start = reader.stack_address(*symbol);
                values[*symbol] = Some(start);
                reader.stack(start, *len);
            }
            Statement::Require(resource, amount) => reader.require(*resource, value(amount)),
            Statement::Rule(name, formula) => reader.rule(name, formula, values),
        }
    }
}

/// The values that one run of a pass is given.
pub struct Arguments(Vec<(Argument, usize)>);

/// One run of a pass's codelet.
#[derive(Clone, Copy)]
pub struct Iteration {
    /// The number of its node.
    pub node: usize,
    /// -1 for the second leaf of a pair, else 1.
    pub sign: i8,
    /// Its first word in the first row.
    pub at: usize,
    /// The end of its node's columns in that row.
    pub end: usize,
}

impl Arguments {
    /// The value of one, if it is given.
    pub fn get(&self, name: Argument) -> Option<usize> {
        self.0.iter().find(|argument| argument.0 == name).map(|argument| argument.1)
    }

    fn number(&self, name: Argument) -> usize {
        self.get(name).unwrap_or_else(|| panic!("the pass is not given {name:?}"))
    }

    /// How often the outer loop runs, and how often the inner one in each.
    pub fn trips(&self, sweep: Sweep, lanes: usize) -> [usize; 2] {
        match sweep {
            Sweep::Columns(_) => {
                [self.number(Argument::Count), self.number(Argument::Columns).div_ceil(lanes)]
            }
            Sweep::Blocks(_) => [self.number(Argument::Count), 1],
            Sweep::Leaves(_) => [self.number(Argument::Count), 2],
            Sweep::Once => [1, 1],
        }
    }

    /// The runs of the codelet, in order.
    pub fn iterations(&self, sweep: Sweep, lanes: usize) -> impl Iterator<Item = Iteration> {
        let ([nodes, trips], first) = (self.trips(sweep, lanes), self.get(Argument::Node));
        (0..nodes * trips).map(move |run| {
            let (index, trip) = (run / trips, run % trips);
            let (start, columns) = match sweep {
                Sweep::Columns(rows) => {
                    (index * rows * self.number(Argument::Stride), self.number(Argument::Columns))
                }
                Sweep::Blocks(vectors) | Sweep::Leaves(vectors) => (run * vectors * lanes, 0),
                Sweep::Once => (0, 0),
            };
            let at = if columns > 0 { start + trip * lanes } else { start };
            let sign = if trip == 1 && matches!(sweep, Sweep::Leaves(_)) { -1 } else { 1 };
            Iteration { node: first.unwrap_or(0) + index, sign, at, end: start + columns }
        })
    }

    /// The address of a row's first word in one iteration, and how many of its lanes exist.
    pub fn locate(&self, place: Place, sweep: Sweep, lanes: usize, run: Iteration) -> [usize; 2] {
        let start = self.number(Argument::Start(place.buffer));
        let is_strided = matches!(sweep, Sweep::Columns(_));
        let index =
            run.at + place.row * if is_strided { self.number(Argument::Stride) } else { lanes };
        let bound = match place.access {
            Access::Broadcast => return [start + place.row, 1],
            Access::Spread(times) => return [start + index - run.at + times * run.at, lanes],
            Access::Whole => lanes,
            Access::Bounded | Access::Resized(_) | Access::Half(_) => {
                self.number(Argument::Len(place.buffer.bound())).saturating_sub(index)
            }
            Access::Ragged => run.end - run.at,
        };
        [start + index, bound.min(lanes)]
    }
}

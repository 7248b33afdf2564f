//! Runs a whole program, word by word, on exact integers.
//!
//! It traps where compiled code would go wrong unseen: on a lane that overflows, an address outside
//! the memory that the program said it needs, or a read of a word that nobody wrote.

use crate::lanes::{LaneMachine, Lanes};
use crate::numbers::Numbers;
use modpoly_codegen::codelet::{Access, Counts, Place};
use modpoly_codegen::expr::{FIRST_PAIR_REGION, REGION, Symbol, Values};
use modpoly_codegen::formula::Primitive;
use modpoly_codegen::generator::Generator;
use modpoly_codegen::loops::read::{Arguments, Reader, region, run_body, starting_values};
use modpoly_codegen::loops::slice::Function;
use modpoly_codegen::loops::{Counter, Shape, Tally};
use modpoly_codegen::pass::{Argument, Pass};
use modpoly_codegen::program::Program;
use modpoly_core::modular::mul_mod;
use modpoly_core::{Kind, Operation};
use std::collections::BTreeMap;
use std::rc::Rc;

/// One call of a program.
#[derive(Clone)]
pub struct Call {
    pub operation: Operation,
    pub operands: [Vec<i128>; 2],
    /// What `out` holds at first; its length is the result's.
    pub out: Vec<Option<i128>>,
    /// That of a prepared operand, or the pairs of a sum.
    pub spectra: Vec<Vec<i128>>,
    /// Any other symbols.
    pub numbers: Vec<(Symbol, usize)>,
}

impl Call {
    pub fn new(operation: Operation, operands: [&[u64]; 2], len: usize) -> Self {
        let operands = operands.map(|words| words.iter().map(|&x| x.into()).collect());
        Self { operation, operands, out: vec![None; len], spectra: Vec::new(), numbers: Vec::new() }
    }

    pub fn with(mut self, symbol: Symbol, value: usize) -> Self {
        self.numbers.push((symbol, value));
        self
    }

    fn values(&self) -> Values {
        let lens = [self.operands[0].len(), self.operands[1].len(), self.out.len()];
        let mut numbers = vec![
            (Symbol::Operation, self.operation as usize),
            (Symbol::Pairs, self.spectra.len() / 2),
        ];
        numbers.extend([Symbol::LeftLen, Symbol::RightLen, Symbol::OutLen].into_iter().zip(lens));
        starting_values(&[numbers, self.numbers.clone()].concat())
    }
}

/// What a call gave.
pub struct Outcome {
    pub out: Vec<i128>,
    /// The operations that ran.
    pub counts: Counts,
    /// What the counter says of the same call.
    pub tally: Tally,
    /// The root whose powers the tables hold.
    pub root: u64,
}

/// Runs the functions that the emitter would print.
pub fn interpret(program: &Program, prime: u64, kind: Kind, call: &Call) -> Outcome {
    let (generator, mut values) = (&program.generator, call.values());
    let mut counter = Counter::new(generator);
    counter.call(&Program::top(generator), &values);
    let mut needs = Machine::new(program, &program.needs, Numbers::without_roots(prime, generator));
    needs.call(&program.needs[0].shape, &values);
    let Tally { roots, scratch, spare, .. } = needs.counter.tally;
    assert_eq!(
        [roots, scratch, spare],
        [counter.tally.roots, counter.tally.scratch, counter.tally.spare]
    );

    let numbers = match roots {
        0 => Numbers::without_roots(prime, generator),
        _ => Numbers::new(prime, &generator.context.geometry, roots, kind == Kind::Negacyclic),
    };
    let mut machine = Machine::new(program, &program.functions, numbers);
    let known = |words: &Vec<i128>| words.iter().copied().map(Some).collect();
    let mut out = call.out.clone();
    // A complete transform works where its result is.
    if kind.wraps() && [Operation::Forward, Operation::Inverse].contains(&call.operation) {
        values[Symbol::Left] = values[Symbol::Out];
    }
    // The runtime may lay the spare memory over the result of a product.
    if call.operation == Operation::Product {
        out.resize(out.len().max(spare), None);
        values[Symbol::Spare] = values[Symbol::Out];
    }
    machine.memory.extend([
        (region(Symbol::Left), known(&call.operands[0])),
        (region(Symbol::Right), known(&call.operands[1])),
        (region(Symbol::Out), out),
        (region(Symbol::Scratch), vec![None; scratch]),
        (region(Symbol::Spare), vec![None; spare]),
    ]);
    machine
        .memory
        .extend(call.spectra.first().map(|words| (region(Symbol::Spectrum), known(words))));
    let pairs = (FIRST_PAIR_REGION..).map(|index| index * REGION);
    machine.memory.extend(pairs.zip(call.spectra.iter().map(known)));
    machine.call(&program.functions[0].shape, &values);
    let out = machine.read(region(Symbol::Out), call.out.len());
    Outcome { out, counts: machine.counts, tally: counter.tally, root: machine.numbers.root }
}

struct Machine<'a> {
    program: &'a Program,
    functions: &'a [Function],
    numbers: Numbers,
    /// The words of each region, by its first address.
    memory: BTreeMap<usize, Vec<Option<i128>>>,
    counts: Counts,
    /// Collects the requirements.
    counter: Counter<'a>,
}

fn reversed(index: usize, len: usize) -> usize {
    (0..len.ilog2()).fold(0, |reversed, bit| 2 * reversed + (index >> bit & 1))
}

impl<'a> Machine<'a> {
    fn new(program: &'a Program, functions: &'a [Function], numbers: Numbers) -> Self {
        let (memory, counts) = Default::default();
        Self {
            program,
            functions,
            numbers,
            memory,
            counts,
            counter: Counter::new(&program.generator),
        }
    }

    fn read(&self, start: usize, len: usize) -> Vec<i128> {
        let word = |at: usize| {
            self.memory[&(at - at % REGION)][at % REGION].expect("an unwritten word is read")
        };
        (start..start + len).map(word).collect()
    }

    fn write(&mut self, start: usize, words: &[i128]) {
        let is_read_only = [Symbol::Left, Symbol::Right, Symbol::Spectrum].map(region);
        for (at, &word) in (start..).zip(words) {
            assert!(!is_read_only.contains(&(at - at % REGION)), "an operand is written");
            self.memory.get_mut(&(at - at % REGION)).unwrap()[at % REGION] = Some(word);
        }
    }

    fn product(&self, a: i128, b: i128) -> i128 {
        mul_mod(a.try_into().unwrap(), b.try_into().unwrap(), self.numbers.prime).into()
    }
}

impl Reader for Machine<'_> {
    fn generator(&self) -> &Generator {
        &self.program.generator
    }

    /// A function gets only the parameters that it declares.
    fn call(&mut self, shape: &Shape, values: &Values) {
        let functions = self.functions;
        let function = functions.iter().find(|function| function.shape == *shape).unwrap();
        let mut own = values.of_the_call();
        function.parameters.iter().for_each(|&symbol| own[symbol] = values[symbol]);
        run_body(self, &function.body, &mut own);
    }

    fn require(&mut self, resource: modpoly_codegen::loops::Resource, amount: usize) {
        self.counter.require(resource, amount);
    }

    fn stack(&mut self, start: usize, len: usize) {
        self.memory.insert(start, vec![None; len]);
    }

    fn pass(&mut self, pass: &Rc<Pass>, arguments: &Arguments) {
        let (generator, lanes) = (&self.program.generator, self.numbers.lanes);
        let compiled = self.program.passes.iter().find(|x| x.pass.name() == pass.name()).unwrap();
        assert_eq!(compiled.pass.body, pass.body, "two passes are named {}", pass.name());
        let factor =
            |index| arguments.get(Argument::Factor(index)).map_or(0, |x| self.numbers.constant(x));
        self.numbers.arguments = [0, 1, 2].map(factor);
        self.numbers.addend = arguments.get(Argument::Addend).unwrap_or(0) as u64;
        for run in arguments.iterations(pass.sweep, lanes) {
            (self.numbers.node, self.numbers.sign) = (run.node, run.sign);
            for part in &compiled.parts {
                let locate = |place| arguments.locate(place, pass.sweep, lanes, run);
                let load = |place: Place| -> Lanes {
                    let [start, len] = locate(place);
                    let mut words = self.read(start, len);
                    words.resize(
                        lanes,
                        if place.access == Access::Broadcast { words[0] } else { 0 },
                    );
                    words
                };
                let arithmetic = generator.context.arithmetic();
                let mut machine = LaneMachine {
                    arithmetic,
                    numbers: &self.numbers,
                    pick: &mut |count| count - 1,
                };
                let stored = machine
                    .run(part, &load)
                    .unwrap_or_else(|error| panic!("{}: {error}", pass.name()));
                for (place, words) in stored {
                    let [start, len] = locate(place);
                    self.write(start, &words[..len]);
                }
                self.counts.add(part.counts(lanes), 1);
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[usize]) {
        let p = i128::from(self.numbers.prime);
        match (primitive, arguments) {
            (Primitive::Copy, &[from, len, to, room]) => {
                self.write(to, &self.read(from, len.min(room)))
            }
            (Primitive::Clear, &[to, len]) => self.write(to, &vec![0; len]),
            (Primitive::Coefficients, &[a, a_len, b, b_len, to, len, from]) => {
                let (a, b) = (self.read(a, a_len), self.read(b, b_len));
                let term =
                    |i: usize, k: usize| Some(self.product(a[i], *b.get(k.checked_sub(i)?)?));
                let coefficient = |k| (0..a_len).filter_map(|i| term(i, k)).sum::<i128>() % p;
                self.write(to, &(from..from + len).map(coefficient).collect::<Vec<_>>());
            }
            (Primitive::AddMultiple, &[from, len, to, room, constant]) => {
                let weight = self.numbers.constant(constant).into();
                let pairs =
                    self.read(from, len.min(room)).into_iter().zip(self.read(to, len.min(room)));
                self.write(
                    to,
                    &pairs.map(|(x, old)| (old + self.product(x, weight)) % p).collect::<Vec<_>>(),
                );
            }
            (Primitive::Prefetch, _) => {}
            (
                Primitive::CopyRows | Primitive::PadRows,
                &[from, _, to, _, rows, columns, from_stride, stride],
            ) => {
                for row in 0..rows {
                    let mut words = self.read(from + row * from_stride, columns);
                    words.resize(if primitive == Primitive::PadRows { stride } else { columns }, 0);
                    self.write(to + row * stride, &words);
                }
            }
            (Primitive::ReverseRows, &[start, rows, width, first, count]) => {
                for row in (first..first + count).filter(|&row| row < reversed(row, rows)) {
                    let places = [row, reversed(row, rows)].map(|row| start + row * width);
                    let [own, other] = places.map(|place| self.read(place, width));
                    self.write(places[0], &other);
                    self.write(places[1], &own);
                }
            }
            // The tiles are the runtime's affair, so the first task does the work of all.
            (Primitive::ReverseTiles, &[start, len, first, _]) => {
                let words = self.read(start, len);
                let place = |index| if first == 0 { reversed(index, len) } else { index };
                self.write(start, &(0..len).map(|index| words[place(index)]).collect::<Vec<_>>());
            }
            (Primitive::ScatterReversed, &[from, len, to, _, stride]) => {
                (0..len).for_each(|i| {
                    self.write(to + reversed(i, len) * stride, &self.read(from + i, 1))
                });
            }
            (Primitive::GatherReversed, &[from, _, to, len, stride]) => {
                (0..len).for_each(|i| {
                    self.write(to + i, &self.read(from + reversed(i, len) * stride, 1))
                });
            }
            _ => panic!("{primitive:?} does not take {arguments:?}"),
        }
    }
}

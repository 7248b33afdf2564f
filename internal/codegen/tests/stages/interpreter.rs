//! Runs a whole program, word by word, on exact integers.
//!
//! It traps where compiled code would go wrong unseen: on a lane that overflows, an address outside
//! the memory that the program said it needs, or a read of a word that nobody wrote.

use crate::lanes::{LaneMachine, Lanes};
use crate::numbers::Numbers;
use modpoly_codegen::codelet::{Access, Counts, Place};
use modpoly_codegen::expr::{
    FIRST_ON_DEMAND, FIRST_PAIR_REGION, MODULUS_FIELD, REGION, Symbol, Values,
};
use modpoly_codegen::formula::{Formula, Primitive};
use modpoly_codegen::generator::{Compiled, Generator};
use modpoly_codegen::loops::read::{Arguments, Reader, region, run_body, starting_values};
use modpoly_codegen::loops::slice::Function;
use modpoly_codegen::loops::{Counter, Shape, Tally};
use modpoly_codegen::pass::{Argument, Pass};
use modpoly_codegen::program::LoopProgram;
use modpoly_core::crt::Family;
use modpoly_core::modular::{inverse_mod, mul_mod};
use modpoly_core::{Constant, Kind, MAX_TERMS, Operation, Polynomial};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// One call of a program.
#[derive(Clone)]
pub struct Call {
    pub operation: Operation,
    pub operands: [Vec<i128>; 2],
    /// What `out` holds at first; its length is the result's.
    pub out: Vec<Option<i128>>,
    /// The spectrum of a prepared operand, or those of the pairs of a sum.
    pub spectra: Vec<Vec<i128>>,
    /// Any other symbols.
    pub numbers: Vec<(Symbol, usize)>,
    /// Any other vectors.
    pub vectors: Vec<(Symbol, Vec<i128>)>,
    /// The primes of a multimodular product, and its modulus.
    pub multimodular: Option<(Family, u128)>,
    /// What a linear product is wrapped around.
    pub polynomial: Option<Polynomial>,
    /// The factors that the runtime would encode on demand.
    pub factors: Vec<u64>,
    /// The second operand of the child's product.
    pub child_operand: Vec<u64>,
    /// The table of Rader's rule.
    pub generator_powers: Vec<usize>,
}

impl Call {
    pub fn new(operation: Operation, operands: [&[u64]; 2], len: usize) -> Self {
        let operands = operands.map(|words| words.iter().map(|&x| x.into()).collect());
        let (spectra, numbers, vectors, factors, child_operand, generator_powers) =
            Default::default();
        let (out, multimodular, polynomial) = (vec![None; len], None, None);
        Self {
            operation,
            operands,
            out,
            spectra,
            numbers,
            vectors,
            multimodular,
            polynomial,
            factors,
            child_operand,
            generator_powers,
        }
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
    /// The rules that it took.
    pub rules: BTreeSet<&'static str>,
}

/// The field of each prime and then that of the modulus, with the constants of a base change and of a fold.
fn fields(
    generator: &Generator,
    primes: &[u64],
    roots: usize,
    kind: Kind,
    call: &Call,
) -> BTreeMap<usize, Numbers> {
    let modulus = call.multimodular.map_or(primes[0].into(), |multimodular| multimodular.1);
    let moduli =
        primes.iter().map(|&prime| u128::from(prime)).enumerate().chain([(MODULUS_FIELD, modulus)]);
    let field = |(index, m): (usize, u128)| {
        let mut numbers = match roots {
            1.. if index < MODULUS_FIELD => Numbers::new(
                primes[index],
                &generator.context.geometry,
                roots,
                kind == Kind::Negacyclic,
            ),
            _ => Numbers::without_roots(primes[0], generator),
        };
        numbers.prime = m as u64;
        let mut set = |constant: Constant, value: u128| {
            numbers.given.insert(constant.index(), (value % m) as u64)
        };
        let place =
            |k: usize| primes[..k].iter().fold(1, |place, &prime| place * u128::from(prime) % m);
        let scale = if index < MODULUS_FIELD {
            inverse_mod(place(index) as u64, m as u64).into()
        } else {
            1
        };
        set(Constant::ProductScale, scale);
        for (k, &prime) in primes.iter().enumerate() {
            let half = u128::from(prime / 2);
            set(
                Constant::Place(k),
                if index < MODULUS_FIELD { m - place(k) * scale % m } else { place(k) },
            );
            set(
                Constant::Bias(k),
                if index < MODULUS_FIELD { half } else { m - place(k) * half % m },
            );
        }
        for (term, (_, coefficient)) in
            call.polynomial.map_or([(0, 0); MAX_TERMS - 1], |f| f.terms).into_iter().enumerate()
        {
            set(Constant::Term(term), i128::from(coefficient).rem_euclid(m as i128) as u128);
        }
        if call.operation == Operation::Inverse {
            set(
                Constant::InverseLength,
                inverse_mod(generator.context.job.len as u64 % m as u64, m as u64).into(),
            );
        }
        numbers.given.extend((FIRST_ON_DEMAND..).zip(call.factors.iter().copied()).chain([(0, 0)]));
        (index, numbers)
    };
    moduli.map(field).collect()
}

/// Runs the functions that the emitter would print for a program.
pub fn interpret(program: &LoopProgram, prime: u64, kind: Kind, call: &Call) -> Outcome {
    interpret_functions(
        &program.generator,
        [&program.functions, &program.needs],
        &program.passes,
        (prime, kind),
        call,
    )
}

/// Runs any functions, and those that tell their needs, of which the first are the entries.
pub fn interpret_functions(
    generator: &Generator,
    [functions, needs]: [&[Function]; 2],
    passes: &[Rc<Compiled>],
    (prime, kind): (u64, Kind),
    call: &Call,
) -> Outcome {
    let (top, mut values) = (&functions[0].shape, call.values());
    if call.operation == Operation::Spectrum {
        (values[Symbol::Spectrum], values[Symbol::OutLen]) = (values[Symbol::Out], Some(0));
    }
    let (mut counter, mut derivation) =
        (Counter::new(generator), Derivation(generator, BTreeSet::new()));
    counter.call(top, &values);
    derivation.call(top, &values);
    let primes = call.multimodular.map_or(vec![prime], |(family, _)| family.primes().into());
    let machine = |functions, roots| Machine {
        generator,
        functions,
        passes,
        call,
        fields: fields(generator, &primes, roots, kind, call),
        primes: primes.clone(),
        field: 0,
        memory: BTreeMap::new(),
        counts: Counts::default(),
        counter: Counter::new(generator),
    };
    let mut asking = machine(needs, 0);
    asking.call(top, &values);
    let Tally { roots, scratch, spare, .. } = asking.counter.tally;
    assert_eq!(
        [roots, scratch, spare],
        [counter.tally.roots, counter.tally.scratch, counter.tally.spare]
    );

    let mut machine = machine(functions, roots);
    let known = |words: &Vec<i128>| words.iter().copied().map(Some).collect();
    let mut out = call.out.clone();
    // A complete transform works where its result is.
    if kind.wraps() && [Operation::Forward, Operation::Inverse].contains(&call.operation) {
        values[Symbol::Left] = values[Symbol::Out];
    }
    // The runtime may lay the spare memory over the result of a product that changes no ring.
    let is_direct = call.multimodular.is_none()
        && call.polynomial.is_none()
        && values[Symbol::WordBits].unwrap_or(generator.context.job.caller_bits as usize)
            == generator.context.job.word_bits as usize;
    if call.operation == Operation::Product && is_direct {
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
    machine
        .memory
        .extend(call.vectors.iter().map(|(symbol, words)| (region(*symbol), known(words))));
    machine.call(top, &values);
    let out = machine.read(region(Symbol::Out), call.out.len());
    Outcome {
        out,
        counts: machine.counts,
        tally: counter.tally,
        root: machine.fields[&0].root,
        rules: derivation.1,
    }
}

pub struct Machine<'a> {
    pub generator: &'a Generator,
    functions: &'a [Function],
    passes: &'a [Rc<Compiled>],
    pub call: &'a Call,
    pub primes: Vec<u64>,
    fields: BTreeMap<usize, Numbers>,
    /// The number of the present one.
    field: usize,
    /// The words of each region, by its first address.
    memory: BTreeMap<usize, Vec<Option<i128>>>,
    counts: Counts,
    /// Collects the requirements.
    counter: Counter<'a>,
}

impl Machine<'_> {
    /// The modulus of the present field.
    pub fn modulus(&self) -> u128 {
        u128::from(self.fields[&self.field].prime.wrapping_sub(1)) + 1
    }

    pub fn constant(&self, index: usize) -> u64 {
        self.fields[&self.field].constant(index)
    }

    pub fn read(&self, start: usize, len: usize) -> Vec<i128> {
        let word = |at: usize| {
            self.memory[&(at - at % REGION)][at % REGION].expect("an unwritten word is read")
        };
        (start..start + len).map(word).collect()
    }

    pub fn write(&mut self, start: usize, words: &[i128]) {
        let is_read_only = [Symbol::Left, Symbol::Right, Symbol::Spectrum].map(region);
        for (at, &word) in (start..).zip(words) {
            assert!(!is_read_only.contains(&(at - at % REGION)), "an operand is written");
            self.memory.get_mut(&(at - at % REGION)).unwrap()[at % REGION] = Some(word);
        }
    }
}

impl Reader for Machine<'_> {
    fn generator(&self) -> &Generator {
        self.generator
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

    fn stack_address(&mut self, _: Symbol) -> usize {
        self.memory.keys().next_back().map_or(0, |last| last + REGION)
    }

    fn stack(&mut self, start: usize, len: usize) {
        self.memory.insert(start, vec![None; len]);
    }

    fn pass(&mut self, pass: &Rc<Pass>, arguments: &Arguments) {
        let (generator, lanes) = (self.generator, self.generator.context.geometry.lanes);
        let compiled = { self.passes }.iter().find(|x| x.pass.name() == pass.name()).unwrap();
        assert_eq!(compiled.pass.body, pass.body, "two passes are named {}", pass.name());
        let constant = |name| arguments.get(name).map_or(0, |index| self.constant(index));
        let (factors, addend) =
            ([0, 1, 2].map(|index| constant(Argument::Factor(index))), constant(Argument::Addend));
        for run in arguments.iterations(pass.sweep, lanes) {
            let numbers = self.fields.get_mut(&self.field).unwrap();
            (numbers.node, numbers.sign, numbers.arguments, numbers.addend) =
                (run.node, run.sign, factors, addend);
            for part in &compiled.parts {
                let locate = |place| arguments.locate(place, pass.sweep, lanes, run);
                let load = |place: Place| -> Lanes {
                    let [start, len] = locate(place);
                    let mut words = self.read(start, len);
                    // Montgomery's factor is 1 here, so a high half comes with its weight.
                    if let Access::Half(half) = place.access {
                        let (base, p) =
                            (1 << generator.context.job.word_bits, self.modulus() as i128);
                        words.iter_mut().for_each(|word| {
                            *word = if half == 0 { *word % base } else { *word / base * base % p }
                        });
                    }
                    words.resize(
                        lanes,
                        if place.access == Access::Broadcast { words[0] } else { 0 },
                    );
                    words
                };
                let arithmetic = generator.context.arithmetic();
                let mut machine = LaneMachine {
                    arithmetic,
                    numbers: &self.fields[&self.field],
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
        self.step(primitive, arguments);
    }

    fn field(&mut self, number: usize) {
        self.field = number;
    }

    /// The child is a cyclic product, whose own program is run by other tests.
    fn child(&mut self, vectors: &[usize]) {
        let (&[from, len, to, degree], operand) = (vectors, &self.call.child_operand) else {
            panic!("a child has two vectors")
        };
        let (words, prime) = (self.read(from, len), self.primes[0]);
        let term = |k: usize, i: usize| {
            i128::from(mul_mod(
                words[i].try_into().unwrap(),
                operand[(k + degree - i) % degree],
                prime,
            ))
        };
        self.write(
            to,
            &Vec::from_iter(
                (0..degree).map(|k| (0..len).map(|i| term(k, i)).sum::<i128>() % i128::from(prime)),
            ),
        );
    }
}

/// Follows a call through the rules themselves: it checks their dimensions, and notes their names.
struct Derivation<'a>(&'a Generator, BTreeSet<&'static str>);

impl Reader for Derivation<'_> {
    const CHECKS_DIMENSIONS: bool = true;

    fn generator(&self) -> &Generator {
        self.0
    }

    fn pass(&mut self, _: &Rc<Pass>, _: &Arguments) {}

    fn primitive(&mut self, _: Primitive, _: &[usize]) {}

    fn rule(&mut self, name: &'static str, _: &Formula, _: &Values) {
        self.1.insert(name);
    }
}

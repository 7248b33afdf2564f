//! From a formula to a loop program, merging its index maps into its passes.
//!
//! Lowering follows the data. An index map emits nothing: it only changes the record of where the
//! vectors are. The next pass reads that record, and so loads straight from a slice of the caller's
//! operand, or stores straight to a part of the result. A base change between words and lanes is such a
//! map too: the pass beside it gets its loads or its stores.
//!
//! That record also has the dimensions and the ring of what flows from one operator to the next, so a
//! composition that does not fit fails here, under the name of its rule.

use super::{Body, Input, Resource, Shape, Statement};
use crate::arithmetic::Arithmetic;
use crate::codelet::Buffer;
use crate::context::Context;
use crate::expr::{Expr, Index, Operator, Symbol, UNBOUNDED, min, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Subproblem, Tensor};
use crate::pass::{Argument, Pass};
use modpoly_core::Coefficients;

/// The parameters that hold each vector: its operand, the operand's length, its working vector.
const VECTORS: [[Symbol; 3]; 2] = [
    [Symbol::Left, Symbol::LeftLen, Symbol::Data],
    [Symbol::Right, Symbol::RightLen, Symbol::Other],
];

/// Words in memory.
#[derive(Clone)]
struct View {
    start: Expr,
    len: Expr,
    /// The bits in a word; 0 if they are those of the lanes.
    bits: u32,
}

impl View {
    fn of_lanes(start: Expr, len: &Expr) -> Self {
        Self { start, len: len.clone(), bits: 0 }
    }

    /// The address, as that of its own type of word.
    fn typed_start(&self) -> Expr {
        if self.bits == 0 {
            self.start.clone()
        } else {
            self.start.under(Operator::Cast(self.bits))
        }
    }

    fn slice(&self, [start, len]: &[Expr; 2]) -> Self {
        let address = match (self.bits, start.number()) {
            (0, _) | (_, Some(0)) => self.start.offset(start),
            _ => self.typed_start().offset(start).under(Operator::Cast(0)),
        };
        Self { start: address, len: min(&self.len - start, len), bits: self.bits }
    }

    fn select(condition: &Expr, yes: &Self, no: &Self) -> Self {
        assert_eq!(yes.bits, no.bits, "operands that swap must have the same words");
        Self {
            start: select(condition, &yes.start, &no.start),
            len: select(condition, &yes.len, &no.len),
            bits: yes.bits,
        }
    }
}

/// Where one vector is.
#[derive(Clone)]
struct Vector {
    /// Present until a pass has read it.
    operand: Option<View>,
    working: Option<Expr>,
    /// The length of the working vector, if this function made it.
    room: Option<Expr>,
}

impl Vector {
    fn of_operand(view: View) -> Self {
        Self { operand: Some(view), working: None, room: None }
    }

    fn of_working(start: Expr) -> Self {
        Self { operand: None, working: Some(start), room: None }
    }

    fn operand(&self) -> &View {
        self.operand.as_ref().expect("the rule gives an operand")
    }

    fn working(&self) -> Expr {
        self.working.clone().expect("the rule gives a working vector")
    }
}

/// Where everything is, between two operators.
#[derive(Clone)]
struct Flow {
    vectors: Vec<Vector>,
    result: View,
    /// The factor of an enclosing [`Formula::Store`].
    scale: Option<Expr>,
    /// The words of scratch that are taken.
    used: Expr,
    threads: Expr,
    /// What the present field holds, if the problem says.
    coefficients: Option<Coefficients>,
    arithmetic: Arithmetic,
    /// The rule whose formula this is.
    rule: &'static str,
}

/// The body of the function of this shape, from the formula for its problem.
pub fn lower(context: &Context, shape: &Shape, formula: &Formula) -> Body {
    let vector = |(side, &input): (usize, &Input)| {
        let ([start, len, working], bits) =
            (VECTORS[side].map(|symbol| symbol.expr()), shape.word_bits[side]);
        let operand = (input != Input::Working).then_some(View { start, len, bits });
        Vector { operand, working: (input != Input::Operand).then_some(working), room: None }
    };
    let mut flow = Flow {
        vectors: shape.inputs.iter().enumerate().map(vector).collect(),
        result: View {
            start: Symbol::Out.expr(),
            len: Symbol::OutLen.expr(),
            bits: shape.word_bits[2],
        },
        scale: shape.is_stored.then(|| Symbol::Scale.expr()),
        used: select(shape.problem == context.job.problem(), 0, Symbol::Used),
        threads: Symbol::Threads.expr(),
        coefficients: shape.problem.coefficients(),
        arithmetic: context.arithmetic(),
        rule: "",
    };
    flow.body(formula)
}

impl Flow {
    fn body(&mut self, formula: &Formula) -> Body {
        let mut body = Body::new();
        self.apply(formula, &mut body);
        body
    }

    fn apply(&mut self, formula: &Formula, body: &mut Body) {
        match formula {
            Formula::Identity => {}
            Formula::Compose(factors) => factors.iter().rev().for_each(|x| self.apply(x, body)),
            Formula::Cross(pair) => {
                assert_eq!(self.vectors.len(), 2, "the rule `{}` gives a cross no pair", self.rule);
                let mut outputs = Vec::new();
                for (side, vector) in pair.iter().zip(self.vectors.clone()) {
                    self.vectors = vec![vector];
                    self.apply(side, body);
                    outputs.append(&mut self.vectors);
                }
                self.vectors = outputs;
            }
            Formula::Fan(parts) => {
                let (inputs, mut outputs) = (self.vectors.clone(), Vec::new());
                for part in parts {
                    self.vectors = inputs.clone();
                    self.apply(part, body);
                    outputs.push(self.vectors.swap_remove(0));
                }
                self.vectors = outputs;
            }
            Formula::DirectSum(terms) | Formula::Accumulate(terms) => {
                let input = self.clone();
                for term in terms {
                    *self = input.clone();
                    self.apply(term, body);
                }
            }
            Formula::DirectSumOver(range, term) | Formula::AccumulateOver(range, term) => {
                let (threads, used) = (self.threads.clone(), self.used.clone());
                self.threads = select(range.is_parallel(), 1, &threads);
                body.push(Statement::Loop(range.clone(), self.body(term)));
                (self.threads, self.used) = (threads, used);
            }
            Formula::If(condition, arms) => {
                let mut other = self.clone();
                let arms = [self.body(&arms[0]), other.body(&arms[1])];
                self.join(condition, &other);
                body.push(Statement::If(condition.clone(), arms));
            }
            Formula::Case(choice, arms) => {
                let input = self.clone();
                let mut lower = |(value, arm): &(usize, Formula)| {
                    *self = input.clone();
                    (*value, self.body(arm))
                };
                body.push(Statement::Case(choice.clone(), arms.iter().map(&mut lower).collect()));
            }
            Formula::Gather(gather) => self.gather(gather, body),
            Formula::At(starts, inner) => {
                let whole: Vec<_> = self.vectors.iter().map(|x| x.working.clone()).collect();
                for (vector, start) in self.vectors.iter_mut().zip(starts) {
                    vector.working = vector.working.as_ref().map(|working| working.offset(start));
                    vector.room = None;
                }
                self.apply(inner, body);
                self.vectors.iter_mut().zip(whole).for_each(|(x, working)| x.working = working);
            }
            Formula::Onto(part, inner) => self.writing(self.result.slice(part), inner, body),
            Formula::Store(factor, inner) => {
                self.scale = Some(factor.clone());
                self.apply(inner, body);
                self.scale = None;
            }
            Formula::Into(memory, len, inner) => {
                let start = self.allocate(memory, len, body);
                let used = self.used.clone();
                self.writing(View::of_lanes(start.clone(), len), inner, body);
                let room = Some(len.clone())
                    .filter(|_| !matches!(memory, Memory::InPlace | Memory::Result));
                (self.vectors, self.used) =
                    (vec![Vector { room, ..Vector::of_working(start) }], used);
            }
            Formula::Typed(bits, inner) => self.writing(
                View { bits: self.other_than_lanes(*bits), ..self.result.clone() },
                inner,
                body,
            ),
            Formula::Over(coefficients, bindings, inner) => {
                let outer = self.coefficients.replace(*coefficients);
                body.push(Statement::Where(bindings.clone(), self.body(inner)));
                self.coefficients = outer;
            }
            Formula::Reserve(memory, len) => drop(self.allocate(memory, len, body)),
            Formula::Child => body.push(Statement::Child(self.vectors_of(Primitive::Copy))),
            Formula::Roots(size) => body.push(Statement::Require(Resource::Roots, size.clone())),
            Formula::Tensor(tensor) => {
                // The rows of a base change are read as far as the result is written.
                if tensor.pass.loads().any(|place| matches!(place.buffer, Buffer::Row(_))) {
                    self.vectors
                        .iter()
                        .for_each(|row| self.check(&self.result.len, &row.operand().len, body));
                }
                body.push(self.tensor(tensor));
            }
            Formula::Primitive(primitive, numbers) => {
                let arguments = [self.vectors_of(*primitive), numbers.clone()].concat();
                body.push(Statement::Primitive(*primitive, arguments));
            }
            Formula::Call(call) => {
                self.check_call(call, body);
                body.push(self.call(call));
            }
            Formula::Rule(name, inner) => {
                body.push(Statement::Rule(name, inner.clone()));
                self.rule = name;
                self.apply(inner, body);
            }
        }
    }

    /// Notes that `need` words must fit into `have`. Numbers are checked at once.
    fn check(&self, need: &Expr, have: &Expr, body: &mut Body) {
        match need.at_most(have).number() {
            Some(fits) => {
                assert!(fits == 1, "the rule `{}` takes {need:?} words of {have:?}", self.rule)
            }
            None if need == have => {}
            None => body.push(Statement::Fits(self.rule, [need.clone(), have.clone()])),
        }
    }

    /// A problem must get its own ring, its number of vectors, and room for its transform.
    fn check_call(&self, Subproblem { problem, arguments, tags }: &Subproblem, body: &mut Body) {
        let (rule, count) = (self.rule, self.vectors.len());
        let rings = problem.coefficients().zip(self.coefficients);
        assert!(
            rings.is_none_or(|(own, given)| own == given),
            "the rule `{rule}` gives {problem:?} {:?}",
            self.coefficients
        );
        assert!(
            problem.arity().is_none_or(|own| own == count),
            "the rule `{rule}` gives {problem:?} {count} vectors"
        );
        let size = arguments.iter().find(|argument| argument.0 == Symbol::Size);
        if let (Problem::Transform { .. }, Some((_, size)), false) = (problem, size, tags.columns) {
            self.vectors
                .iter()
                .filter_map(|x| x.room.as_ref())
                .for_each(|room| self.check(size, room, body));
        }
    }

    /// A width as a view has it.
    fn other_than_lanes(&self, bits: u32) -> u32 {
        if bits == self.arithmetic.word_bits { 0 } else { bits }
    }

    fn writing(&mut self, result: View, formula: &Formula, body: &mut Body) {
        let outer = std::mem::replace(&mut self.result, result);
        self.apply(formula, body);
        self.result = outer;
    }

    /// After a branch, a working vector is where the arm that was taken left it. Whether an
    /// operand is still unread is up to the first arm.
    fn join(&mut self, condition: &Expr, other: &Self) {
        for (vector, other) in self.vectors.iter_mut().zip(&other.vectors) {
            if let (Some(yes), Some(no)) = (&vector.working, &other.working) {
                vector.working = Some(select(condition, yes, no));
            }
            vector.room = vector.room.take().filter(|room| other.room.as_ref() == Some(room));
        }
        self.used = select(condition, &self.used, &other.used);
    }

    fn allocate(&mut self, memory: &Memory, len: &Expr, body: &mut Body) -> Expr {
        match memory {
            Memory::Scratch => {
                let start = Symbol::Scratch.offset(&self.used);
                self.used = &self.used + len;
                body.push(Statement::Require(Resource::Scratch, self.used.clone()));
                start
            }
            Memory::Spare => {
                body.push(Statement::Require(Resource::Spare, len.clone()));
                Symbol::Spare.expr()
            }
            Memory::Stack(symbol) => {
                body.push(Statement::Stack(*symbol, len.number().expect("a frame has a size")));
                symbol.expr()
            }
            Memory::Result => self.result.start.clone(),
            Memory::InPlace => self.vectors[0].working(),
            Memory::At(address) => address.clone(),
        }
    }

    fn gather(&mut self, gather: &Gather, body: &mut Body) {
        if let (Gather::Words(len) | Gather::Operand(len), Some(room)) =
            (gather, &self.vectors[0].room)
        {
            self.check(len, room, body);
        }
        let first = &mut self.vectors[0];
        match gather {
            Gather::Slice(part) => first.operand = first.operand.as_ref().map(|x| x.slice(part)),
            Gather::Pad(memory, len) => {
                self.vectors[0].working = Some(self.allocate(memory, len, body));
                self.vectors[0].room = Some(len.clone());
            }
            Gather::Ready(start) => *first = Vector::of_working(start.clone()),
            Gather::Words(len) => {
                first.operand = Some(View::of_lanes(first.working(), len));
            }
            Gather::Operand(len) => {
                *first = Vector::of_operand(View::of_lanes(first.working(), len))
            }
            Gather::Result(start) => {
                let rest = self.result.slice(&[start.clone(), UNBOUNDED.expr()]);
                self.vectors = vec![Vector::of_operand(rest)];
            }
            Gather::Typed(bits) => {
                let view = View {
                    bits: self.other_than_lanes(*bits),
                    ..self.vectors[0].operand().clone()
                };
                self.vectors[0].operand = Some(view);
            }
            Gather::Twice => self.vectors = vec![first.clone(); 2],
            Gather::First => self.vectors.truncate(1),
            Gather::Swap(condition) => {
                let [a, b] = [0, 1].map(|side| self.vectors[side].operand().clone());
                self.vectors[0].operand = Some(View::select(condition, &b, &a));
                self.vectors[1].operand = Some(View::select(condition, &a, &b));
            }
        }
    }

    /// What is left once the vectors are read: the first one's working vector.
    fn consume(&mut self) {
        self.vectors.truncate(1);
        self.vectors[0].operand = None;
    }

    fn tensor(&mut self, tensor: &Tensor) -> Statement {
        let mut arguments = tensor.arguments.clone();
        let mut bind = |buffer, start: Option<&Expr>, len: Option<&Expr>| {
            arguments.extend(start.map(|start| (Argument::Start(buffer), start.clone())));
            arguments.extend(len.map(|len| (Argument::Len(buffer), len.clone())));
        };
        let sides = [Buffer::Left, Buffer::Right].into_iter().zip(&self.vectors);
        let mut widths = vec![(Buffer::Out, self.result.bits)];
        for (buffer, vector) in sides.chain((0..).map(Buffer::Row).zip(&self.vectors)) {
            widths.extend(vector.operand.as_ref().map(|view| (buffer, view.bits)));
            match &vector.operand {
                Some(view) => bind(buffer, Some(&view.start), Some(&view.len)),
                None => bind(buffer, vector.working.as_ref(), None),
            }
        }
        let Vector { operand, working, .. } = self.vectors[0].clone();
        let data = if tensor.is_out_of_place { Some(&self.result.start) } else { working.as_ref() };
        bind(Buffer::Data, data, None);
        bind(Buffer::Out, Some(&self.result.start), Some(&self.result.len));
        arguments.extend(self.scale.clone().map(|scale| (Argument::Factor(0), scale)));
        self.consume();

        widths.retain(|width| width.1 != 0);
        let run = |pass: Pass| {
            let merge = |pass: Pass, &(buffer, bits): &(Buffer, u32)| {
                pass.on_words(buffer, bits, self.arithmetic)
            };
            Statement::Pass(widths.iter().fold(pass, merge).into(), arguments.clone())
        };
        let pass = &tensor.pass;
        match operand.filter(|_| pass.is_in_place()) {
            Some(operand) if pass.merging.skips_padding => {
                let stride = arguments.iter().find(|argument| argument.0 == Argument::Stride);
                let half = &stride.expect("rows have a stride").1 * (pass.gather[0].len() / 2);
                let arms = [true, false].map(|is_half_empty| pass.after_padding(is_half_empty));
                Statement::If(operand.len.at_most(half), arms.map(|pass| vec![run(pass)]))
            }
            Some(_) => run(pass.after_padding(false)),
            None if self.scale.is_some() => run(pass.before_storing()),
            None if !widths.is_empty() => run(Pass::clone(pass)),
            None => Statement::Pass(pass.clone(), arguments),
        }
    }

    /// The addresses and lengths that a primitive takes.
    fn vectors_of(&self, primitive: Primitive) -> Vec<Expr> {
        let operands = match primitive {
            Primitive::Prefetch
            | Primitive::ReverseTiles
            | Primitive::ReverseRows
            | Primitive::GatherRows
            | Primitive::Mirror => {
                return vec![self.vectors[0].working()];
            }
            Primitive::Clear | Primitive::Fill | Primitive::Evaluate(_) => 0,
            Primitive::Coefficients
            | Primitive::Difference(_)
            | Primitive::Signs
            | Primitive::Carryless
            | Primitive::Strip
            | Primitive::AddStrip
            | Primitive::Dot
            | Primitive::DotRun
            | Primitive::PairRun(_)
            | Primitive::Combine { .. }
            | Primitive::DotPair => 2,
            _ => 1,
        };
        let views = self.vectors[..operands].iter().map(Vector::operand).chain([&self.result]);
        views.flat_map(|view| [view.typed_start(), view.len.clone()]).collect()
    }

    fn call(&mut self, call: &Subproblem) -> Statement {
        use Symbol::*;
        let mut handed_on = vec![(Second, Second.expr()), (Spare, Spare.expr())];
        handed_on.push((Used, self.used.clone()));
        handed_on.extend(call.tags.threads.then(|| (Threads, self.threads.clone())));
        handed_on.extend(
            [Width, Gathers].map(|x| (x, x.expr())).into_iter().filter(|_| call.tags.columns),
        );
        let (mut inputs, mut word_bits) = (Vec::new(), [0; 3]);
        for (vector, [start, len, working]) in self.vectors.iter().zip(VECTORS) {
            if let Some(view) = vector.operand.clone() {
                word_bits[inputs.len()] = view.bits;
                handed_on.extend([(start, view.start), (len, view.len)]);
            }
            handed_on.extend(vector.working.clone().map(|address| (working, address)));
            inputs.push(match (&vector.operand, &vector.working) {
                (Some(_), None) => Input::Operand,
                (Some(_), Some(_)) => Input::Padded,
                (None, _) => Input::Working,
            });
        }
        if call.problem.has_result() || self.scale.is_some() {
            word_bits[2] = self.result.bits;
            handed_on.extend([(Out, self.result.start.clone()), (OutLen, self.result.len.clone())]);
        }
        handed_on.extend(self.scale.clone().map(|scale| (Scale, scale)));
        handed_on.retain(|(symbol, _)| call.arguments.iter().all(|named| named.0 != *symbol));
        self.consume();
        let (problem, tags, is_stored) = (call.problem, call.tags, self.scale.is_some());
        let shape = Shape { problem, tags, inputs, is_stored, word_bits };
        Statement::Call(shape, [handed_on, call.arguments.clone()].concat())
    }
}

//! From a formula to a loop program, merging its index maps into its passes.
//!
//! Lowering follows the data. An index map emits nothing: it only changes the record of where the
//! vectors are. The next pass reads that record, and so loads straight from a slice of the caller's
//! operand, or stores straight to a part of the result.

use super::{Body, Input, Resource, Shape, Statement};
use crate::codelet::Buffer;
use crate::expr::{Expr, Index, Symbol, UNBOUNDED, min, select};
use crate::formula::{Call, Formula, Gather, Memory, Primitive, Problem, Tensor};
use crate::pass::{Argument, Pass};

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
}

impl View {
    fn slice(&self, [start, len]: &[Expr; 2]) -> Self {
        Self { start: self.start.offset(start), len: min(&self.len - start, len) }
    }

    fn select(condition: &Expr, yes: &Self, no: &Self) -> Self {
        Self {
            start: select(condition, &yes.start, &no.start),
            len: select(condition, &yes.len, &no.len),
        }
    }
}

/// Where one vector is.
#[derive(Clone)]
struct Vector {
    /// Present until a pass has read it.
    operand: Option<View>,
    working: Option<Expr>,
}

impl Vector {
    fn of_operand(view: View) -> Self {
        Self { operand: Some(view), working: None }
    }

    fn of_working(start: Expr) -> Self {
        Self { operand: None, working: Some(start) }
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
}

/// The body of the function of this shape, from the formula for its problem.
pub fn lower(shape: &Shape, formula: &Formula) -> Body {
    let vector = |(&input, [start, len, working]): (&Input, [Symbol; 3])| Vector {
        operand: (input != Input::Working).then(|| View { start: start.expr(), len: len.expr() }),
        working: (input != Input::Operand).then(|| working.expr()),
    };
    let mut flow = Flow {
        vectors: shape.inputs.iter().zip(VECTORS).map(vector).collect(),
        result: View { start: Symbol::Out.expr(), len: Symbol::OutLen.expr() },
        scale: shape.is_stored.then(|| Symbol::Scale.expr()),
        used: select(shape.problem == Problem::Operation, 0, Symbol::Used),
        threads: Symbol::Threads.expr(),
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
                let mut outputs = Vec::new();
                for (side, vector) in pair.iter().zip(self.vectors.clone()) {
                    self.vectors = vec![vector];
                    self.apply(side, body);
                    outputs.append(&mut self.vectors);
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
                let start = self.allocate(*memory, len, body);
                let used = self.used.clone();
                self.writing(View { start: start.clone(), len: len.clone() }, inner, body);
                (self.vectors, self.used) = (vec![Vector::of_working(start)], used);
            }
            Formula::Roots(size) => body.push(Statement::Require(Resource::Roots, size.clone())),
            Formula::Tensor(tensor) => body.push(self.tensor(tensor)),
            Formula::Primitive(primitive, numbers) => {
                let arguments = [self.vectors_of(*primitive), numbers.clone()].concat();
                body.push(Statement::Primitive(*primitive, arguments));
            }
            Formula::Call(call) => body.push(self.call(call)),
            Formula::Rule(name, inner) => {
                body.push(Statement::Rule(name, inner.clone()));
                self.apply(inner, body);
            }
        }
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
        }
        self.used = select(condition, &self.used, &other.used);
    }

    fn allocate(&mut self, memory: Memory, len: &Expr, body: &mut Body) -> Expr {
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
                body.push(Statement::Stack(symbol, len.number().expect("a frame has a size")));
                symbol.expr()
            }
            Memory::Result => self.result.start.clone(),
            Memory::InPlace => self.vectors[0].working(),
        }
    }

    fn gather(&mut self, gather: &Gather, body: &mut Body) {
        let first = &mut self.vectors[0];
        match gather {
            Gather::Slice(part) => first.operand = first.operand.as_ref().map(|x| x.slice(part)),
            Gather::Pad(memory, len) => {
                self.vectors[0].working = Some(self.allocate(*memory, len, body));
            }
            Gather::Ready(start) => *first = Vector::of_working(start.clone()),
            Gather::Words(len) => {
                first.operand = Some(View { start: first.working(), len: len.clone() });
            }
            Gather::Operand(len) => {
                *first = Vector::of_operand(View { start: first.working(), len: len.clone() })
            }
            Gather::Result(start) => {
                let rest = self.result.slice(&[start.clone(), UNBOUNDED.expr()]);
                self.vectors = vec![Vector::of_operand(rest)];
            }
            Gather::WithResult => self.vectors.insert(0, Vector::of_operand(self.result.clone())),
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
        for (buffer, vector) in [Buffer::Left, Buffer::Right].into_iter().zip(&self.vectors) {
            match &vector.operand {
                Some(view) => bind(buffer, Some(&view.start), Some(&view.len)),
                None => bind(buffer, vector.working.as_ref(), None),
            }
        }
        let Vector { operand, working } = self.vectors[0].clone();
        let data = if tensor.is_out_of_place { Some(&self.result.start) } else { working.as_ref() };
        bind(Buffer::Data, data, None);
        bind(Buffer::Out, Some(&self.result.start), Some(&self.result.len));
        arguments.extend(self.scale.clone().map(|scale| (Argument::Factor(0), scale)));
        self.consume();

        let run = |pass: Pass| Statement::Pass(pass.into(), arguments.clone());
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
            Primitive::Clear | Primitive::Fill => 0,
            Primitive::Coefficients
            | Primitive::Difference(_)
            | Primitive::Signs
            | Primitive::Carryless
            | Primitive::Strip
            | Primitive::AddStrip
            | Primitive::Dot
            | Primitive::DotRun
            | Primitive::DotPair => 2,
            _ => 1,
        };
        let views = self.vectors[..operands].iter().map(Vector::operand).chain([&self.result]);
        views.flat_map(|view| [view.start.clone(), view.len.clone()]).collect()
    }

    fn call(&mut self, call: &Call) -> Statement {
        use Symbol::*;
        let mut handed_on = vec![(Second, Second.expr()), (Spare, Spare.expr())];
        handed_on.push((Used, self.used.clone()));
        handed_on.extend(call.tags.threads.then(|| (Threads, self.threads.clone())));
        handed_on.extend(
            [Width, Gathers].map(|x| (x, x.expr())).into_iter().filter(|_| call.tags.columns),
        );
        let mut inputs = Vec::new();
        for (vector, [start, len, working]) in self.vectors.iter().zip(VECTORS) {
            if let Some(view) = vector.operand.clone() {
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
            handed_on.extend([(Out, self.result.start.clone()), (OutLen, self.result.len.clone())]);
        }
        handed_on.extend(self.scale.clone().map(|scale| (Scale, scale)));
        handed_on.retain(|(symbol, _)| call.arguments.iter().all(|named| named.0 != *symbol));
        self.consume();
        let (problem, tags, is_stored) = (call.problem, call.tags, self.scale.is_some());
        let shape = Shape { problem, tags, inputs, is_stored };
        Statement::Call(shape, [handed_on, call.arguments.clone()].concat())
    }
}

//! The loop program (Σ-SPL): branches, loops and calls around passes.
//!
//! [`lower`] turns the formula of each problem into one function, and [`closure`] finds the
//! functions that a kernel needs. The emitter prints them. The other readers run them through
//! [`read`]: the counter, the unroller, and the interpreter of the tests.

pub mod closure;
mod count;
pub mod lower;
pub mod read;
pub mod slice;
mod unroll;

pub use count::{Counter, Tally};
pub use unroll::unroll;

use crate::expr::{Expr, Symbol};
use crate::formula::{Formula, Primitive, Problem, Range, Tags};
use crate::pass::{Argument, Pass};
use std::rc::Rc;

/// The state of a vector that a function is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    /// Plain words, with no working vector yet.
    Operand,
    /// Plain words, which the first pass will bring into a working vector.
    Padded,
    /// A working vector.
    Working,
}

/// The shape of a problem: all that tells one function from another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    /// What it computes.
    pub problem: Problem,
    /// What it is fitted to.
    pub tags: Tags,
    /// Its one or two vectors.
    pub inputs: Vec<Input>,
    /// Whether its output is scaled and stored in the result.
    pub is_stored: bool,
    /// The bits in the words of each operand and of the result; 0 where they are the lanes' own.
    pub word_bits: [u32; 3],
}

impl Shape {
    /// The problem on these vectors.
    pub fn new(problem: Problem, tags: Tags, inputs: &[Input]) -> Self {
        Self { problem, tags, inputs: inputs.into(), is_stored: false, word_bits: [0; 3] }
    }
}

/// What the runtime must provide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    /// The roots for transforms of some size.
    Roots,
    /// Words at [`Symbol::Scratch`].
    Scratch,
    /// Words at [`Symbol::Spare`].
    Spare,
}

/// Statements, in order.
pub type Body = Vec<Statement>;

/// One step of a function.
#[derive(Clone, Debug)]
pub enum Statement {
    /// The first body if the condition holds, else the second.
    If(Expr, [Body; 2]),
    /// The body that is listed with the expression's value. There always is one.
    Case(Expr, Vec<(usize, Body)>),
    /// A loop, which is parallel if its range is.
    Loop(Range, Body),
    /// A body with other values for some symbols of the call.
    Where(Vec<(Symbol, Expr)>, Body),
    /// Runs the child program, on the address and the length of its operand and of its result.
    Child(Vec<Expr>),
    /// States that the first length is at most the second, as the rule of this name takes for granted. It does nothing.
    Fits(&'static str, [Expr; 2]),
    /// Another function, with the values of its parameters.
    Call(Shape, Vec<(Symbol, Expr)>),
    /// A pass.
    Pass(Rc<Pass>, Vec<(Argument, Expr)>),
    /// A scalar step. The addresses and lengths of its vectors come before its own numbers.
    Primitive(Primitive, Vec<Expr>),
    /// Declares so many words on the stack, for the rest of the body.
    Stack(Symbol, usize),
    /// States that what follows needs so much of a resource. It does nothing.
    Require(Resource, Expr),
    /// States which rule gave what follows. It does nothing.
    Rule(&'static str, Rc<Formula>),
}

impl Statement {
    /// The bodies inside it.
    pub fn bodies(&self) -> Vec<&Body> {
        match self {
            Self::If(_, arms) => arms.iter().collect(),
            Self::Case(_, arms) => arms.iter().map(|arm| &arm.1).collect(),
            Self::Loop(_, body) | Self::Where(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// The expressions that it evaluates itself.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::If(expr, _) | Self::Case(expr, _) | Self::Require(_, expr) => vec![expr],
            Self::Loop(range, _) => vec![&range.from, &range.to, &range.step],
            Self::Call(_, arguments) | Self::Where(arguments, _) => {
                arguments.iter().map(|argument| &argument.1).collect()
            }
            Self::Pass(_, arguments) => arguments.iter().map(|argument| &argument.1).collect(),
            Self::Primitive(_, arguments) | Self::Child(arguments) => arguments.iter().collect(),
            Self::Stack(..) | Self::Rule(..) | Self::Fits(..) => Vec::new(),
        }
    }
}

/// Calls `visit` on every statement of a body, at any depth.
pub fn for_each<'a>(body: &'a Body, visit: &mut dyn FnMut(&'a Statement)) {
    for statement in body {
        visit(statement);
        statement.bodies().into_iter().for_each(|inner| for_each(inner, visit));
    }
}

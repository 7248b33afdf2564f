//! The pipeline, from a job and its plan to functions and passes that are ready to print.

use crate::expr::{Index, Symbol};
use crate::generator::{Compiled, Generator};
use crate::job::Job;
use crate::loops::closure::{Case, closure};
use crate::loops::read::{Reader, starting_values};
use crate::loops::slice::{Function, slice, symbols};
use crate::loops::{Body, Input, Shape, Statement, for_each};
use crate::plan::RuleTree;
use crate::rules;
use modpoly_core::Operation;
use std::collections::BTreeMap;
use std::rc::Rc;

/// All the code for one job.
pub struct LoopProgram {
    /// What made it.
    pub generator: Generator,
    /// The functions that do the work. The runtime calls the first.
    pub functions: Vec<Function>,
    /// The functions that tell what those need. The runtime calls the first.
    pub needs: Vec<Function>,
    /// The passes that the functions call.
    pub passes: Vec<Rc<Compiled>>,
}

impl LoopProgram {
    /// The program for a complete plan that has passed [`RuleTree::check`].
    pub fn generate(job: &Job, plan: &RuleTree) -> Self {
        let generator = Generator::new(rules::context(job, plan), rules::SET);
        let (tables, sizes) = (generator.tables(), generator.context.unknown_sizes());
        Self::for_cases(generator, &[(&tables, &sizes)])
    }

    /// The program with every branch that one of these cases takes.
    pub fn for_cases(generator: Generator, cases: &[Case]) -> Self {
        let [functions, needs] = Self::slices(&generator, Self::top(&generator), cases);
        let passes = compiled(&generator, functions.iter().map(|function| &function.body));
        Self { generator, functions, needs, passes }
    }

    /// The functions that one of this shape reaches, and those that tell what they need.
    pub fn slices(generator: &Generator, top: Shape, cases: &[Case]) -> [Vec<Function>; 2] {
        let closure = closure(generator, top, cases);
        [slice(&closure, &|statement| work(generator, statement)), slice(&closure, &need)]
    }

    /// Only the passes of a generator's program.
    pub fn passes_of(generator: &Generator) -> Vec<Rc<Compiled>> {
        let case = (&*generator.tables(), &generator.context.unknown_sizes()[..]);
        compiled(
            generator,
            closure(generator, Self::top(generator), &[case]).iter().map(|function| &function.1),
        )
    }

    /// Has a reader follow one call of a kernel, given the lengths of its operands and of its result. `more` has
    /// the values of other symbols.
    pub fn read(
        &self,
        reader: &mut impl Reader,
        operation: Operation,
        [left, right, out]: [usize; 3],
        more: &[(Symbol, usize)],
    ) {
        let numbers = [
            (Symbol::Operation, operation as usize),
            (Symbol::LeftLen, left),
            (Symbol::RightLen, right),
            (Symbol::OutLen, out),
            (Symbol::Pairs, 1),
            (Symbol::Primes, self.generator.context.job.primes_for([left, right])),
        ];
        reader.call(&Self::top(&self.generator), &starting_values(&[&numbers, more].concat()));
    }

    /// The shape of the function that the runtime calls.
    pub fn top(generator: &Generator) -> Shape {
        Shape::new(generator.context.job.problem(), generator.context.tags(), &[Input::Operand; 2])
    }
}

/// The passes that these bodies call and that do anything, by name.
fn compiled<'a>(
    generator: &Generator,
    bodies: impl Iterator<Item = &'a Body>,
) -> Vec<Rc<Compiled>> {
    let mut passes = BTreeMap::new();
    for body in bodies {
        for_each(body, &mut |statement| {
            if let Statement::Pass(pass, _) = statement {
                passes.insert(pass.name(), generator.compiled(pass));
            }
        });
    }
    passes.into_values().filter(|compiled| !compiled.arguments.is_empty()).collect()
}

/// The statement if it can lead to a requirement.
fn need(statement: &Statement) -> Option<Statement> {
    match statement {
        Statement::Loop(range, body) if range.is_parallel() => {
            assert!(body.is_empty(), "tasks would share their working memory");
            None
        }
        // Every round would ask for the same.
        Statement::Loop(range, body) if !symbols(body).contains(&range.index) => {
            Some(Statement::If(range.from.below(&range.to), [body.clone(), Body::new()]))
        }
        // What a formula binds are fields and addresses, which no requirement depends on.
        Statement::Where(_, body) => Some(Statement::Where(Vec::new(), body.clone())),
        Statement::Loop(..) | Statement::Require(..) => Some(statement.clone()),
        _ => None,
    }
}

/// The statement if it does anything. A pass gets just the arguments that its code uses.
fn work(generator: &Generator, statement: &Statement) -> Option<Statement> {
    match statement {
        Statement::Require(..) | Statement::Rule(..) | Statement::Fits(..) => None,
        Statement::Pass(pass, given) => {
            let used = generator.compiled(pass).arguments.clone();
            let argument = |name| {
                let found = given.iter().find(|argument| argument.0 == name);
                found.unwrap_or_else(|| panic!("{} is not given {name:?}", pass.name())).clone()
            };
            (!used.is_empty())
                .then(|| Statement::Pass(pass.clone(), used.into_iter().map(argument).collect()))
        }
        _ => Some(statement.clone()),
    }
}

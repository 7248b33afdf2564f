//! The pipeline, from a job and its plan to functions and passes that are ready to print.

use crate::formula::Problem;
use crate::generator::{Compiled, Generator};
use crate::job::Job;
use crate::loops::closure::closure;
use crate::loops::slice::{Function, slice};
use crate::loops::{Input, Shape, Statement, for_each};
use crate::plan::Plan;
use std::collections::BTreeMap;
use std::rc::Rc;

/// All the code for one job.
pub struct Program {
    /// What made it.
    pub generator: Generator,
    /// The functions that do the work. The runtime calls the first.
    pub functions: Vec<Function>,
    /// The functions that tell what those need. The runtime calls the first.
    pub needs: Vec<Function>,
    /// The passes that the functions call.
    pub passes: Vec<Rc<Compiled>>,
}

impl Program {
    /// The program for a complete plan that has passed [`Plan::check`].
    pub fn generate(job: &Job, plan: &Plan) -> Self {
        let generator = Generator::new(job, plan);
        let closure = closure(&generator, Self::top(&generator));
        let functions = slice(&closure, &|statement| work(&generator, statement));
        let is_need = |statement: &Statement| matches!(statement, Statement::Require(..));
        let needs = slice(&closure, &|statement| is_need(statement).then(|| statement.clone()));
        let mut passes = BTreeMap::new();
        for function in &functions {
            for_each(&function.body, &mut |statement| {
                if let Statement::Pass(pass, _) = statement {
                    passes.insert(pass.name(), generator.compiled(pass));
                }
            });
        }
        Self { generator, functions, needs, passes: passes.into_values().collect() }
    }

    /// The shape of the function that the runtime calls.
    pub fn top(generator: &Generator) -> Shape {
        Shape::new(Problem::Operation, generator.context.tags(), &[Input::Operand; 2])
    }
}

/// The statement if it does anything. A pass gets just the arguments that its code uses.
fn work(generator: &Generator, statement: &Statement) -> Option<Statement> {
    match statement {
        Statement::Require(..) | Statement::Rule(..) => None,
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

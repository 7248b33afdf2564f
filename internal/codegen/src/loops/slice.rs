//! Takes from a closure the statements that serve one end, and drops all that they do not need.
//!
//! One slice does the work. Another keeps only the requirements, and so tells the runtime
//! beforehand how much memory and which roots the first will use. They cannot disagree.

use super::{Body, Shape, Statement, for_each};
use crate::expr::{Scope, Symbol};
use std::collections::{BTreeMap, BTreeSet};

/// A function that is ready to print.
#[derive(Clone, Debug)]
pub struct Function {
    /// What it solves.
    pub shape: Shape,
    /// The parameters that it uses, in order.
    pub parameters: Vec<Symbol>,
    /// Its statements.
    pub body: Body,
}

/// What a slice makes of a statement that is neither a branch nor a call: nothing, or itself in a
/// simpler form. A loop or a binding that is kept holds the slice of its body.
pub type Keep<'a> = &'a dyn Fn(&Statement) -> Option<Statement>;

/// The functions that have something to keep. The first stays in any case.
pub fn slice(functions: &[(Shape, Body)], keep: Keep) -> Vec<Function> {
    // Both sets only grow: the functions that matter, and the parameters that each uses.
    let mut live: BTreeMap<Shape, BTreeSet<Symbol>> = BTreeMap::new();
    loop {
        let (mut sliced, mut has_grown) = (Vec::new(), false);
        // Callees tend to come later in the list, so this order needs few rounds.
        for (index, (shape, body)) in functions.iter().enumerate().rev() {
            let body = sliced_body(body, &live, keep);
            if !body.is_empty() || index == 0 {
                let used = parameters(&body);
                has_grown |= live.insert(shape.clone(), used.clone()).as_ref() != Some(&used);
                let parameters = used.into_iter().collect();
                sliced.push(Function { shape: shape.clone(), parameters, body });
            }
        }
        if !has_grown {
            sliced.reverse();
            return reachable(sliced);
        }
    }
}

fn sliced_body(body: &Body, live: &BTreeMap<Shape, BTreeSet<Symbol>>, keep: Keep) -> Body {
    let sliced = |statement: &Statement| {
        let sliced = match statement {
            Statement::If(condition, [yes, no]) => {
                Statement::If(condition.clone(), [yes, no].map(|x| sliced_body(x, live, keep)))
            }
            Statement::Case(choice, arms) if !arms.is_empty() => {
                let arms = arms.iter().map(|(value, arm)| (*value, sliced_body(arm, live, keep)));
                Statement::Case(choice.clone(), arms.collect())
            }
            Statement::Loop(range, body) => {
                keep(&Statement::Loop(range.clone(), sliced_body(body, live, keep)))?
            }
            Statement::Where(bindings, body) => {
                keep(&Statement::Where(bindings.clone(), sliced_body(body, live, keep)))?
            }
            Statement::Call(shape, arguments) => {
                let argument = |symbol: &Symbol| {
                    let given = arguments.iter().find(|argument| argument.0 == *symbol);
                    given.unwrap_or_else(|| panic!("{shape:?} is not given {symbol:?}")).clone()
                };
                return Some(Statement::Call(
                    shape.clone(),
                    live.get(shape)?.iter().map(argument).collect(),
                ));
            }
            _ => return keep(statement),
        };
        sliced.bodies().iter().any(|body| !body.is_empty()).then_some(sliced)
    };
    body.iter().filter_map(sliced).collect()
}

/// The symbols that a body reads.
pub fn symbols(body: &Body) -> BTreeSet<Symbol> {
    let mut symbols = BTreeSet::new();
    for_each(body, &mut |statement| {
        statement.expressions().iter().for_each(|expr| expr.collect_symbols(&mut symbols));
        if matches!(statement, Statement::Loop(range, _) if range.is_parallel()) {
            symbols.insert(Symbol::Threads);
        }
    });
    symbols
}

fn parameters(body: &Body) -> BTreeSet<Symbol> {
    symbols(body).into_iter().filter(|symbol| symbol.scope() == Scope::Parameter).collect()
}

/// Without the functions whose every call was dropped.
fn reachable(mut functions: Vec<Function>) -> Vec<Function> {
    let mut called = vec![functions[0].shape.clone()];
    let mut next = 0;
    while let Some(function) =
        called.get(next).and_then(|x| functions.iter().find(|f| f.shape == *x))
    {
        for_each(&function.body, &mut |statement| match statement {
            Statement::Call(shape, _) if !called.contains(shape) => called.push(shape.clone()),
            _ => {}
        });
        next += 1;
    }
    functions.retain(|function| called.contains(&function.shape));
    functions
}

//! The recursion closure: the functions that a kernel needs, as a fixed point.
//!
//! It starts from the top problem and follows every call. Each new shape of problem becomes one
//! function, and the search stops when no new call appears. Along the way it keeps the values of the
//! symbols that choose among passes, such as a node's size. A branch that no value takes is left
//! out, and with it the passes that only it would need.

use super::{Body, Shape, Statement};
use crate::expr::{Expr, Symbol, Tables, Values};
use crate::generator::Generator;
use std::collections::BTreeSet;

/// Whether the values of a symbol are followed. The others may be anything.
fn is_followed(symbol: Symbol) -> bool {
    use Symbol::*;
    matches!(symbol, Size | Kept | Radix | Rows | Next | Second | Weight | LeftLen | RightLen)
}

/// The tables of one program, and the sizes that its nodes can have where no rule fixes them.
pub type Case<'a> = (&'a Tables, &'a [usize]);

/// The functions that the one of this shape can reach, itself first, each without the branches that
/// no case takes.
pub fn closure(generator: &Generator, top: Shape, cases: &[Case]) -> Vec<(Shape, Body)> {
    let (tables, sizes) = cases[0];
    let (mut search, mut shapes) =
        (Search { tables, sizes, waiting: Vec::new(), taken: BTreeSet::new() }, Vec::new());
    let mut known = BTreeSet::new();
    for &case in cases {
        (search.tables, search.sizes) = case;
        search.waiting.push((top.clone(), Values::of(&[])));
        let mut seen = BTreeSet::new();
        while let Some(call) = search.waiting.pop() {
            if seen.insert((call.1.key(), call.0.clone())) {
                if known.insert(call.0.clone()) {
                    shapes.push(call.0.clone());
                }
                search.follow(&generator.function(&call.0), &call.1);
            }
        }
    }
    let pruned = |shape: Shape| {
        let body = search.pruned(&generator.function(&shape));
        (shape, body)
    };
    shapes.into_iter().map(pruned).collect()
}

struct Search<'a> {
    tables: &'a Tables,
    sizes: &'a [usize],
    waiting: Vec<(Shape, Values)>,
    /// The bodies that some call enters, by their address: the generator keeps every function.
    taken: BTreeSet<*const Body>,
}

impl Search<'_> {
    fn follow(&mut self, body: &Body, values: &Values) {
        self.taken.insert(body);
        for statement in body {
            match statement {
                Statement::If(condition, arms) => match condition.value(values, self.tables) {
                    Some(holds) => self.follow(&arms[1 - holds], values),
                    None => arms.iter().for_each(|arm| self.follow(arm, values)),
                },
                Statement::Case(choice, arms) => {
                    let choice = choice.value(values, self.tables);
                    let possible = arms.iter().filter(|arm| choice.is_none_or(|x| x == arm.0));
                    possible.for_each(|arm| self.follow(&arm.1, values));
                }
                Statement::Loop(_, body) | Statement::Where(_, body) => self.follow(body, values),
                Statement::Call(shape, arguments) => self.call(shape, arguments, values),
                _ => {}
            }
        }
    }

    fn call(&mut self, shape: &Shape, arguments: &[(Symbol, Expr)], values: &Values) {
        let mut known = Values::of(&[]);
        for (symbol, expr) in arguments.iter().filter(|argument| is_followed(argument.0)) {
            known[*symbol] = expr.value(values, self.tables);
        }
        if known[Symbol::Size].is_some() || arguments.iter().all(|x| x.0 != Symbol::Size) {
            return self.waiting.push((shape.clone(), known));
        }
        for &size in self.sizes {
            known[Symbol::Size] = Some(size);
            self.waiting.push((shape.clone(), known.clone()));
        }
    }

    fn is_taken(&self, body: &Body) -> bool {
        self.taken.contains(&std::ptr::from_ref(body))
    }

    fn pruned(&self, body: &Body) -> Body {
        let mut kept = Body::new();
        for statement in body {
            let mut taken = statement.bodies();
            taken.retain(|body| self.is_taken(body));
            match (statement, &taken[..]) {
                (Statement::If(..) | Statement::Case(..), [only]) => kept.extend(self.pruned(only)),
                (Statement::If(condition, [yes, no]), _) => {
                    kept.push(Statement::If(condition.clone(), [yes, no].map(|x| self.pruned(x))));
                }
                (Statement::Case(choice, arms), _) => {
                    let arms = arms.iter().filter(|arm| self.is_taken(&arm.1));
                    let arms = arms.map(|(value, arm)| (*value, self.pruned(arm)));
                    kept.push(Statement::Case(choice.clone(), arms.collect()));
                }
                (Statement::Loop(range, body), _) => {
                    kept.push(Statement::Loop(range.clone(), self.pruned(body)));
                }
                (Statement::Where(bindings, body), _) => {
                    kept.push(Statement::Where(bindings.clone(), self.pruned(body)));
                }
                _ => kept.push(statement.clone()),
            }
        }
        kept
    }
}

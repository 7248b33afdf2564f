//! Prints index expressions. A named one becomes a variable at its first use in a block.

use crate::expr::{Expr, Operator, Scope, Symbol, Table, UNBOUNDED};
use std::collections::BTreeMap;
use std::fmt::Write;

/// How functions reach the passes and the tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Linkage {
    /// By name, since they serve one program.
    Direct,
    /// Through `own(call)`, since they serve a family.
    Shared,
    /// They have neither, nor a `call`: the runtime calls them by name, with their parameters.
    Free,
}

/// The expressions of one function.
pub(super) struct Printer<'a> {
    /// The statements so far.
    pub text: String,
    /// Whether they mention the runtime's `call`.
    pub uses_call: bool,
    /// The variables in scope, innermost last.
    pub variables: Vec<(Expr, String)>,
    /// The function's parameters. Any other symbol that is not local is a field of `call`.
    pub parameters: &'a [Symbol],
    pub linkage: Linkage,
    /// The tables so far, each with whether it stands for one number.
    pub tables: &'a mut BTreeMap<Table, bool>,
}

impl Printer<'_> {
    /// The expression, after any variables that it needs.
    pub fn expr(&mut self, expr: &Expr) -> String {
        self.print(expr).0
    }

    /// The expressions, separated by commas.
    pub fn list<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        exprs.into_iter().map(|expr| self.expr(expr)).collect::<Vec<_>>().join(", ")
    }

    /// The expression in a form that can stand beside an operator.
    pub fn operand(&mut self, expr: &Expr) -> String {
        let (text, is_atom) = self.print(expr);
        if is_atom { text } else { format!("({text})") }
    }

    /// An operand whose new variables are computed only if it is.
    fn lazy(&mut self, expr: &Expr) -> String {
        let (before, outer) = (std::mem::take(&mut self.text), self.variables.len());
        let (value, is_atom) = self.print(expr);
        let variables = std::mem::replace(&mut self.text, before);
        self.variables.truncate(outer);
        match (variables.is_empty(), is_atom) {
            (true, true) => value,
            (true, false) => format!("({value})"),
            (false, _) => format!("{{ {variables}{value} }}"),
        }
    }

    fn print(&mut self, expr: &Expr) -> (String, bool) {
        match expr {
            // The target may have narrower numbers than the host.
            Expr::Number(UNBOUNDED) => ("usize::MAX".into(), true),
            Expr::Number(number) => (number.to_string(), true),
            Expr::Symbol(symbol)
                if symbol.scope() == Scope::Local
                    || self.linkage == Linkage::Free
                    || self.parameters.contains(symbol) =>
            {
                (symbol.name().into(), true)
            }
            // Only the entry lacks this parameter, and it has all the scratch.
            Expr::Symbol(Symbol::Used) => ("0".into(), true),
            Expr::Symbol(symbol) => {
                self.uses_call = true;
                (format!("call.{}", symbol.name()), true)
            }
            Expr::Named(name, inner) => (self.variable(name, inner), true),
            Expr::Apply(operator, operands) => self.operation(*operator, operands),
        }
    }

    fn variable(&mut self, name: &str, value: &Expr) -> String {
        if let Some((_, name)) = self.variables.iter().find(|variable| variable.0 == *value) {
            return name.clone();
        }
        let text = self.expr(value);
        let is_free = |name: &String| {
            self.variables.iter().all(|variable| variable.1 != *name)
                && Symbol::ALL.iter().all(|x| {
                    x.name() != name || !(x.scope() == Scope::Local || self.parameters.contains(x))
                })
        };
        let numbered = (2..).map(|number| format!("{name}{number}"));
        let name =
            [name.into()].into_iter().chain(numbered).find(is_free).expect("numbers do not end");
        let _ = writeln!(self.text, "let {name} = {text};");
        self.variables.push((value.clone(), name.clone()));
        name
    }

    fn operation(&mut self, operator: Operator, operands: &[Expr]) -> (String, bool) {
        let by_number = operands.last().is_some_and(|last| last.number().is_some());
        let (function, infix) = (Ok, Err);
        let spelling = match operator {
            Operator::Add => infix("+"),
            Operator::Multiply => infix("*"),
            Operator::Divide if by_number => infix("/"),
            Operator::Remainder if by_number => infix("%"),
            Operator::Less => infix("<"),
            Operator::AtMost => infix("<="),
            Operator::Equal => infix("=="),
            // A guard is often decided by its first part, so the rest computes its own variables.
            Operator::And => {
                return (
                    format!("{} && {}", self.operand(&operands[0]), self.lazy(&operands[1])),
                    false,
                );
            }
            Operator::Or => infix("||"),
            Operator::Subtract => function("minus"),
            Operator::SaturatingMultiply => function("saturating_times"),
            Operator::Divide => function("over"),
            Operator::Remainder => function("modulo"),
            Operator::DivideUp => function("divided_up"),
            Operator::Min => function("min"),
            Operator::Max => function("max"),
            Operator::Log => function("log"),
            Operator::PowerOfTwo => function("power_of_two"),
            Operator::TwoTo => function("two_to"),
            Operator::LowestBit => function("lowest_bit"),
            Operator::Factor => function("call.factor"),
            Operator::Offset => function("offset"),
            Operator::Exists => function("exists"),
            Operator::Side | Operator::SideLen => {
                let field = if operator == Operator::Side { "starts" } else { "lens" };
                return (
                    format!("{}.{field}[{}]", self.operand(&operands[0]), self.expr(&operands[1])),
                    true,
                );
            }
            Operator::Cast(bits) => {
                let word = if bits == 0 { "Word".into() } else { format!("u{bits}") };
                return (format!("{}.cast::<{word}>()", self.operand(&operands[0])), true);
            }
            Operator::ModulusField => {
                self.uses_call = true;
                return ("call.modulus_field()".into(), true);
            }
            Operator::Residue => function("call.residue"),
            Operator::PrimeField => function("call.prime_field"),
            Operator::DigitField => function("call.digit_field"),
            Operator::Constant => function("call.constant"),
            Operator::Pair => function("call.pair"),
            Operator::Not => return (format!("!{}", self.operand(&operands[0])), true),
            Operator::Select => {
                let [condition, yes, no] = [0, 1, 2].map(|index| self.expr(&operands[index]));
                return (format!("if {condition} {{ {yes} }} else {{ {no} }}"), false);
            }
            Operator::Lookup(table) => {
                let (is_scalar, field) = (operands[0].number() == Some(0), table.0.to_lowercase());
                self.tables.insert(table, is_scalar);
                self.uses_call |= self.linkage == Linkage::Shared;
                let text = match self.linkage {
                    Linkage::Direct | Linkage::Free => {
                        format!("lookup({}, {})", table.0, self.list(operands))
                    }
                    Linkage::Shared if is_scalar => format!("own(call).{field}"),
                    Linkage::Shared => {
                        format!("lookup(own(call).{field}, {})", self.list(operands))
                    }
                };
                return (text, true);
            }
        };
        self.uses_call |= spelling.is_ok_and(|function| function.starts_with("call."));
        match spelling {
            Ok(function) => (format!("{function}({})", self.list(operands)), true),
            Err(infix) => (
                format!("{} {infix} {}", self.operand(&operands[0]), self.operand(&operands[1])),
                false,
            ),
        }
    }
}

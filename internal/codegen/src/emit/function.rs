//! Prints the functions of a loop program.

use super::expr::{Linkage, Printer};
use super::primitive;
use crate::expr::{Expr, Index, Operator, Sort, Symbol, Table};
use crate::formula::{NodeModulus, Problem, Ring, Tags, Work};
use crate::loops::slice::Function;
use crate::loops::{Body, Input, Resource, Shape, Statement, for_each};
use modpoly_core::Coefficients;
use std::collections::BTreeMap;
use std::fmt::Write;

/// What a set of functions is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// They compute.
    Work,
    /// They tell what that takes.
    Needs,
}

/// The functions. The first is the entry, and takes all its parameters from the runtime's `call`.
pub(super) fn print(
    functions: &[Function],
    end: End,
    linkage: Linkage,
    tables: &mut BTreeMap<Table, bool>,
) -> String {
    let (names, mut text) = (names(functions, end), String::new());
    for (index, Function { shape, parameters, body }) in functions.iter().enumerate() {
        let parameters = if index == 0 { &[] } else { &parameters[..] };
        let mut writer = Writer::new(parameters, linkage, tables, &names, end);
        writer.body(body);
        let Printer { text: body, uses_call, .. } = writer.printer;
        let call = if uses_call { "call: &Call<Word>" } else { "_: &Call<Word>" };
        let name = &names[shape];
        let parameters: String =
            parameters.iter().map(|&x| format!(", {}", declaration(x))).collect();
        let _ = match (end, index) {
            (End::Work, 0) => writeln!(
                text,
                "unsafe extern \"C-unwind\" fn run({call}) {{ unsafe {{\n{body}}} }}"
            ),
            (End::Work, _) => {
                writeln!(text, "unsafe fn {name}({call}{parameters}) {{ unsafe {{\n{body}}} }}")
            }
            (End::Needs, 0) => {
                let needs = if body.is_empty() { "_" } else { "needs" };
                writeln!(text, "extern \"C\" fn needs({call}, {needs}: &mut Needs) {{\n{body}}}")
            }
            (End::Needs, _) => {
                writeln!(text, "fn {name}({call}, needs: &mut Needs{parameters}) {{\n{body}}}")
            }
        };
    }
    text
}

/// Functions without a `call`. Those among `needing` take their scratch first, and have a twin that tells
/// how much.
pub(super) fn print_free(functions: &[Function], end: End, needing: &[Shape]) -> String {
    let (names, mut text, tables) = (names(functions, end), String::new(), &mut BTreeMap::new());
    for Function { shape, parameters, body } in functions {
        let mut writer =
            Writer { needing, ..Writer::new(parameters, Linkage::Free, tables, &names, end) };
        writer.body(body);
        let first = match end {
            End::Needs => "needs: &mut Needs, ",
            End::Work if needing.contains(shape) => "scratch: Address, ",
            End::Work => "",
        };
        let mut list = parameters.iter().map(|&x| declaration(x)).collect::<Vec<_>>().join(", ");
        let mut name = names[shape].clone();
        // A summation takes words of any width.
        if parameters.contains(&Symbol::Summation) {
            (name, list) = (name + "<Word>", list.replace("Address", "*mut Word"));
        }
        // Sums of a few terms must unroll in a caller whose lengths are constants. A large frame must
        // not burden the caller's short ways.
        let mut inline =
            if parameters.contains(&Symbol::Summation) { "#[inline(always)]" } else { "#[inline]" };
        for_each(body, &mut |statement| {
            if let Statement::Stack(..) = statement {
                inline = "#[inline(never)]";
            }
        });
        let body = writer.printer.text;
        let _ = match end {
            End::Work => writeln!(
                text,
                "{inline} pub unsafe fn {name}({first}{list}) {{ unsafe {{\n{body}}} }}"
            ),
            End::Needs => writeln!(text, "{inline} pub fn {name}({first}{list}) {{\n{body}}}"),
        };
    }
    text
}

fn declaration(symbol: Symbol) -> String {
    let sort = match symbol.sort() {
        Sort::Number => "usize",
        Sort::Address => "Address",
        Sort::Factor => "Factor",
        Sort::Trait(name) => &format!("&impl {name}"),
    };
    format!("{}: {sort}", symbol.name())
}

/// A name for each function, from its shape. Shapes that would share one are numbered.
fn names(functions: &[Function], end: End) -> BTreeMap<Shape, String> {
    let (mut names, mut counts) = (BTreeMap::new(), BTreeMap::new());
    for Function { shape, .. } in functions {
        let name = describe(shape) + if end == End::Needs { "_needs" } else { "" };
        let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        names.insert(shape.clone(), if *count == 1 { name } else { format!("{name}{count}") });
    }
    names
}

fn describe(shape: &Shape) -> String {
    let verb = match shape.problem.work() {
        Some(Work::Product) => "multiply_",
        Some(Work::Forward) if shape.inputs[0] == Input::Padded => "load_",
        Some(Work::Forward) => "forward_",
        Some(Work::Inverse) if shape.is_stored => "store_",
        Some(Work::Inverse) => "inverse_",
        None => "",
    };
    let object = match shape.problem {
        Problem::OPERATION => "operation",
        Problem::AnyRing => "in_any_ring",
        Problem::Operation(Ring {
            coefficients: Coefficients::Prime,
            has_caller_words: true,
            ..
        }) => "on_other_words",
        Problem::Operation(Ring { coefficients: Coefficients::Prime, .. }) => "wrapped",
        Problem::Operation(_) => "multimodular",
        Problem::BaseChange(_) => "base_change",
        Problem::Product => "product",
        Problem::Convolution => "convolution",
        Problem::Terms => "sum_terms",
        Problem::Transform { is_truncated: true, .. } => "tft",
        Problem::Transform { .. } => "dft",
        Problem::Forest(_) => "forest",
        Problem::Tree(_) => "trees",
        Problem::OddLevels(_) => "odd_levels",
        Problem::Block(_) => "blocks",
        Problem::Edge { is_root: true } => "store_edge",
        Problem::Edge { .. } => "inverse_edge",
        Problem::Level { is_truncated: true, .. } => "truncated_level",
        Problem::Level { divisor: NodeModulus::Cyclic | NodeModulus::CyclicPadded, .. } => {
            "cyclic_level"
        }
        Problem::Level { .. } => "level",
        Problem::Private(name) => name,
    };
    let Tags { columns, exact, threads, .. } = shape.tags;
    let tags = [(columns, "_of_columns"), (exact, "_exactly"), (threads, "_on_threads")];
    tags.iter().filter(|tag| tag.0).fold(format!("{verb}{object}"), |name, tag| name + tag.1)
}

struct Writer<'a> {
    printer: Printer<'a>,
    names: &'a BTreeMap<Shape, String>,
    end: End,
    /// The free functions that take a scratch.
    needing: &'a [Shape],
}

impl<'a> Writer<'a> {
    fn new(
        parameters: &'a [Symbol],
        linkage: Linkage,
        tables: &'a mut BTreeMap<Table, bool>,
        names: &'a BTreeMap<Shape, String>,
        end: End,
    ) -> Self {
        let (text, variables) = Default::default();
        let printer = Printer { text, uses_call: false, variables, parameters, linkage, tables };
        Self { printer, names, end, needing: &[] }
    }

    fn line(&mut self, line: &str) {
        let _ = writeln!(self.printer.text, "{line}");
    }

    fn body(&mut self, body: &Body) {
        let outer = self.printer.variables.len();
        body.iter().for_each(|statement| self.statement(statement));
        self.printer.variables.truncate(outer);
    }

    fn block(&mut self, opening: &str, body: &Body, closing: &str) {
        self.line(opening);
        self.body(body);
        self.line(closing);
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::If(condition, [yes, no]) => {
                let (condition, first) = match yes.is_empty() {
                    true => (format!("!{}", self.printer.operand(condition)), no),
                    false => (self.printer.expr(condition), yes),
                };
                self.block(&format!("if {condition} {{"), first, "}");
                if !yes.is_empty() && !no.is_empty() {
                    self.block("else {", no, "}");
                }
            }
            Statement::Case(_, arms) if arms.is_empty() => self.line("no_rule();"),
            Statement::Case(choice, arms) => {
                let choice = self.printer.expr(choice);
                self.line(&format!("match {choice} {{"));
                arms.iter()
                    .for_each(|(value, arm)| self.block(&format!("{value} => {{"), arm, "}"));
                self.line("_ => no_rule(),\n}");
            }
            Statement::Loop(range, body) if range.is_parallel() => {
                let (tasks, threads) =
                    (self.printer.expr(&range.to), self.printer.expr(&Symbol::Threads.expr()));
                self.printer.uses_call = true;
                self.block(
                    &format!("call.in_parallel({threads}, {tasks}, &move |task| {{"),
                    body,
                    "});",
                );
            }
            Statement::Loop(range, body) => {
                let (from, to) = (self.printer.expr(&range.from), self.printer.operand(&range.to));
                let (index, step) = (range.index.name(), self.printer.expr(&range.step));
                let opening = format!("let mut {index} = {from};\nwhile {index} < {to} {{");
                self.block(&opening, body, &format!("{index} += {step};\n}}"));
            }
            Statement::Where(bindings, body) if bindings.is_empty() => self.body(body),
            Statement::Where(bindings, body) => {
                let field = |(symbol, value): &(Symbol, Expr)| {
                    format!("{}: {}, ", symbol.name(), self.printer.expr(value))
                };
                let mut fields: String = bindings.iter().map(field).collect();
                let is_modulus = |(_, value): &(Symbol, Expr)| {
                    matches!(value, Expr::Apply(Operator::ModulusField, _))
                };
                if self.printer.linkage == Linkage::Shared && bindings.iter().any(is_modulus) {
                    fields += "own: (*call.fields).modulus_own, ";
                }
                self.printer.uses_call = true;
                self.block(&format!("{{ let call = &Call {{ {fields}..*call }};"), body, "}");
            }
            Statement::Child(_) => self.call("run_child", "call, ", statement),
            Statement::Call(shape, _) => {
                let first = match (self.printer.linkage, self.end) {
                    (Linkage::Free, End::Needs) => "needs, ",
                    (Linkage::Free, _) if self.needing.contains(shape) => "scratch, ",
                    (Linkage::Free, _) => "",
                    (_, End::Needs) => "call, needs, ",
                    _ => "call, ",
                };
                self.call(&self.names[shape], first, statement);
            }
            Statement::Pass(pass, _) => {
                let function = match self.printer.linkage {
                    Linkage::Direct | Linkage::Free => format!("Reducer::{}", pass.name()),
                    Linkage::Shared => format!("(own(call).{})", pass.name()),
                };
                self.call(&function, "call.field(), ", statement);
            }
            Statement::Primitive(primitive, _) => {
                let (name, first) = primitive::callee(*primitive);
                self.call(name, first, statement);
            }
            Statement::Stack(symbol, len) => {
                let name = symbol.name();
                self.line(&format!(
                    "let mut {name} = Stack::<Word, {len}>::EMPTY;\nlet {name} = {name}.start();"
                ));
            }
            Statement::Require(resource, amount) => {
                let amount = self.printer.expr(amount);
                let field = match resource {
                    Resource::Roots => "needs.roots",
                    Resource::Scratch => "needs.scratch",
                    Resource::Spare => "needs.spare",
                };
                self.line(&format!("{field} = max({field}, {amount});"));
            }
            Statement::Rule(..) | Statement::Fits(..) => {}
        }
    }

    /// A call on the statement's expressions. `first` holds the arguments that come from `call`.
    fn call(&mut self, function: &str, first: &str, statement: &Statement) {
        self.printer.uses_call |= !first.is_empty();
        let arguments = self.printer.list(statement.expressions());
        self.line(&format!("{function}({first}{arguments});"));
    }
}

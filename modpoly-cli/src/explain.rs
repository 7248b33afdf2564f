//! `modpoly explain`. All that it says of a call comes from running the kernel's loop program.

use crate::Kernel;
use anyhow::{Result, ensure};
use modpoly_codegen::arithmetic::Interval;
use modpoly_codegen::emit;
use modpoly_codegen::expr::{Symbol, Values};
use modpoly_codegen::formula::{Formula, Primitive, Problem};
use modpoly_codegen::generator::Generator;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::loops::read::{Arguments, Reader, run, starting_values};
use modpoly_codegen::loops::{Counter, Shape, Tally};
use modpoly_codegen::pass::Pass;
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::rules;
use modpoly_core::{Domain, Kind, Layout, Operation, Order};
use modpoly_spec::{Operator, Spec};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;

pub fn report(kernel: &Kernel, lens: Option<[usize; 2]>) -> Result<String> {
    let (job, plan) = kernel.main_program();
    let lens = lens.unwrap_or(own_job(&kernel.spec, job).lens_for(kernel.spec.len));
    check(&own_job(&kernel.spec, job), lens)?;
    let program = LoopProgram::generate(job, plan);
    let generator = &program.generator;
    let (top, values) = (LoopProgram::top(generator), call(&kernel.spec, generator, lens));

    let mut text = format!("{:#}\n", kernel.spec);
    writeln!(text, "  instruction set  {}, {} x {} bits", job.simd, job.lanes(), job.word_bits)?;
    writeln!(text, "  plan             {plan}")?;
    writeln!(text, "  lengths          {} and {}", lens[0], lens[1])?;
    if values[Symbol::Threads] > Some(1) {
        writeln!(text, "  threads          shown for {}", values[Symbol::Threads].unwrap_or(1))?;
    }
    if let (Some(multimodular), Some(count)) = (job.multimodular, values[Symbol::Primes]) {
        writeln!(text, "  primes           {count} of {} bits", multimodular.basis.family.bits())?;
    }
    writeln!(text, "\nRule tree")?;
    draw(&mut text, plan, job.size())?;

    let mut derivation =
        Derivation { generator, seen: BTreeSet::new(), open: Vec::new(), steps: Vec::new() };
    derivation.call(&top, &values);
    writeln!(
        text,
        "\nWhat runs: each problem once, with its rules. The rightmost factor comes first."
    )?;
    for Application { depth, problem, rules, formula } in derivation.steps {
        writeln!(
            text,
            "{:depth$} {problem}, by {}\n{:depth$}   -> {formula}",
            "",
            rules.join(", "),
            ""
        )?;
    }

    let mut counter = Counter::new(generator);
    counter.call(&top, &values);
    work(&mut text, generator, &counter.tally)?;
    sizes(&mut text, &program, &counter.tally)?;
    if let Some(product) = kernel.spec.inner_product() {
        write!(text, "\nIts child, {}", report(&Kernel::of(product)?, None)?)?;
    }
    Ok(text)
}

/// The job with the lengths that its user sees. A ring has those of a cyclic product, whatever it is wrapped around.
fn own_job(spec: &Spec, job: &Job) -> Job {
    let role = match spec.operator {
        _ if job.polynomial.is_some() => Role::Product(Kind::Cyclic),
        Operator::Product(kind) => Role::Product(kind),
        Operator::Transform(_) => job.role,
    };
    Job { role, len: spec.len, lens: spec.lens, ..*job }
}

fn check(job: &Job, lens: [usize; 2]) -> Result<()> {
    ensure!(!lens.contains(&0), "with a length of 0 nothing runs\ngive lengths from 1");
    for (len, fixed) in
        lens.into_iter().zip(if job.role.has_dft() { [Some(job.len); 2] } else { job.lens })
    {
        ensure!(
            fixed.is_none_or(|fixed| fixed == len),
            "a length is {len}, but the kernel fixes it at {}",
            fixed.unwrap_or(len)
        );
    }
    let is_linear = job.role.is_product() && !job.role.kind().wraps();
    let (what, len) = match is_linear {
        true => ("the product", (lens[0] - 1).saturating_add(lens[1])),
        false => ("a vector", lens[0].max(lens[1])),
    };
    ensure!(len <= job.len, "{what} has {len} coefficients, but at most {} fit", job.len);
    Ok(())
}

/// What the runtime tells the program, for a product or a forward transform.
fn call(spec: &Spec, generator: &Generator, lens: [usize; 2]) -> Values {
    let (context, job) = (&generator.context, &generator.context.job);
    let (operation, len) = match job.role {
        Role::Dft(_) | Role::Tft => (Operation::Forward, lens[1]),
        _ => (
            Operation::Product,
            if own_job(spec, job).role.kind().wraps() { job.len } else { lens[0] + lens[1] - 1 },
        ),
    };
    let coefficients = match job.role {
        Role::Dft(_) => len,
        Role::Tft => len.max(lens[0]).next_power_of_two(),
        _ => len + 1,
    };
    let len = job.polynomial.map_or(len, |polynomial| polynomial.degree);
    let most = if spec.threads == 0 {
        std::thread::available_parallelism().map_or(1, usize::from)
    } else {
        spec.threads
    };
    starting_values(&[
        (Symbol::Operation, operation as usize),
        (Symbol::LeftLen, lens[0]),
        (Symbol::RightLen, lens[1]),
        (Symbol::OutLen, len),
        (Symbol::Primes, job.primes_for(lens)),
        (
            Symbol::Natural,
            matches!(spec.operator, Operator::Transform(Domain { order: Order::Natural, .. }))
                .into(),
        ),
        (Symbol::Width, job.degree / job.leaf_degree),
        (Symbol::Threads, if coefficients >= context.parallel_from() { most } else { 1 }),
    ])
}

/// A problem, the rules that it takes, and what they make of it.
struct Application {
    depth: usize,
    problem: String,
    rules: Vec<&'static str>,
    formula: String,
}

/// A reader that notes each problem where it is first met.
struct Derivation<'a> {
    generator: &'a Generator,
    seen: BTreeSet<(Shape, String)>,
    /// For each call that has not returned, its place in `steps` if it is shown.
    open: Vec<Option<usize>>,
    steps: Vec<Application>,
}

impl Reader for Derivation<'_> {
    fn generator(&self) -> &Generator {
        self.generator
    }

    fn pass(&mut self, _: &Rc<Pass>, _: &Arguments) {}

    fn primitive(&mut self, _: Primitive, _: &[usize]) {}

    fn call(&mut self, shape: &Shape, values: &Values) {
        let problem = shape.problem.show(values);
        if self.seen.insert((shape.clone(), problem.clone())) {
            // A level is one pass, and its place in the formula above it says as much.
            let is_shown = !matches!(shape.problem, Problem::Level { .. });
            self.open.push(is_shown.then_some(self.steps.len()));
            let (depth, problem) = (self.open.len(), format!("{problem} {}", shape.tags));
            self.steps.extend(is_shown.then(|| Application {
                depth,
                problem,
                rules: Vec::new(),
                formula: String::new(),
            }));
            run(self, shape, values);
            self.open.pop();
        }
    }

    fn rule(&mut self, name: &'static str, formula: &Formula, values: &Values) {
        if let Some(&Some(index)) = self.open.last() {
            self.steps[index].rules.push(name);
            if self.steps[index].formula.is_empty() {
                self.steps[index].formula = formula.show(values, &self.generator.tables());
            }
        }
    }
}

fn draw(text: &mut String, plan: &RuleTree, mut size: usize) -> std::fmt::Result {
    for (depth, (name, number)) in plan.rules().into_iter().enumerate() {
        let choice = rules::choices().find(|choice| choice.0 == name).map(|choice| choice.1);
        let meaning = choice.map_or("the way to reduce products".into(), |x| {
            (x.meaning)(number.unwrap_or(0), size)
        });
        if let (
            Some(modpoly_codegen::plan::Choice {
                place: modpoly_codegen::plan::Position::Split,
                ..
            }),
            Some(radix),
        ) = (choice, number)
        {
            size /= radix;
        }
        let branch =
            if depth == 0 { String::new() } else { format!("{}└─ ", "   ".repeat(depth - 1)) };
        let rule = format!(
            "{branch}{name}{}",
            number.map_or(String::new(), |number| format!(" {number}"))
        );
        writeln!(text, "  {rule:<44} {meaning}")?;
    }
    Ok(())
}

fn work(text: &mut String, generator: &Generator, tally: &Tally) -> std::fmt::Result {
    writeln!(text, "\nWork, in operations on {} lanes", generator.context.geometry.lanes)?;
    writeln!(text, "  butterflies      {}", tally.counts.butterflies)?;
    writeln!(text, "  multiplications  {}", tally.counts.multiplications)?;
    writeln!(text, "  reductions       {}", tally.counts.reductions)?;
    if tally.scalar_products > 0 {
        writeln!(text, "  and on one lane  {} multiplications", tally.scalar_products)?;
    }
    let contracts = generator.contracts();
    let [forward, leaves, inverse] = [contracts.forward, contracts.spectrum, contracts.inverse]
        .map(|Interval { low, high }| format!("[{low}p, {high}p)"));
    writeln!(text, "  ranges           forward {forward}, leaves {leaves}, inverse {inverse}")
}

fn sizes(text: &mut String, program: &LoopProgram, tally: &Tally) -> std::fmt::Result {
    let modpoly_codegen::context::Context { job, geometry, .. } = &program.generator.context;
    let operations: usize =
        program.passes.iter().flat_map(|pass| &pass.parts).map(|part| part.ops.len()).sum();
    let kib = |words: usize| (words * job.word_bits as usize / 8).div_ceil(1024);
    let entries = |size| {
        Layout::new(geometry, size, job.role.kind() == Kind::Negacyclic).table_lens(geometry)
    };
    // A value and a companion, forward and inverse.
    let tables = if tally.roots == 0 { 0 } else { 4 * entries(tally.roots).iter().sum::<usize>() };
    writeln!(text, "\nSizes")?;
    writeln!(
        text,
        "  code             {} functions, {} passes of {operations} operations, {} KiB of source",
        program.functions.len(),
        program.passes.len(),
        emit::code(program).len().div_ceil(1024)
    )?;
    writeln!(text, "  tables           {} KiB", kib(tables))?;
    writeln!(text, "  scratch          {} KiB", kib(tally.scratch + tally.spare))
}

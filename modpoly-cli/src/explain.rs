//! `modpoly explain`.

use crate::Kernel;
use anyhow::Result;
use modpoly_codegen::arithmetic::Interval;
use modpoly_codegen::emit::{self, Linkage};
use modpoly_codegen::formula::{Node, Problem};
use modpoly_codegen::passes::whole_product;
use modpoly_codegen::plan::Plan;
use modpoly_codegen::program::Program;
use modpoly_codegen::spec::Modulus;
use modpoly_codegen::work::work;
use modpoly_core::Kind;
use modpoly_core::crt::{Family, max_terms};
use std::fmt::Write;

pub fn report(kernel: &Kernel) -> Result<String> {
    let (job, plan) = kernel.main_program();
    let program = Program::generate(job, plan);
    let mut text = format!("{}\n", kernel.spec);
    writeln!(text, "  instruction set  {}, {} x {} bits", job.simd, job.lanes(), job.word_bits)?;
    writeln!(text, "  plan             {plan}")?;
    if let Modulus::Composed(modulus) = kernel.spec.modulus {
        let kind = job.role.kind();
        let family = Family::for_product(modulus, kind, job.len);
        let count =
            family.needed(max_terms(kind, job.len), [modulus - 1; 2], kind == Kind::Negacyclic);
        writeln!(
            text,
            "  primes           up to {count} of {} bits; all that follows is for one of them",
            family.bits()
        )?;
    }
    formulas(&mut text, &program)?;
    writeln!(text, "\nRule tree")?;
    draw(&mut text, plan, job.size())?;

    let counts = work(&program);
    writeln!(
        text,
        "\nWork for one result of the greatest length, in operations on {} lanes",
        job.lanes()
    )?;
    writeln!(text, "  butterflies      {}", counts.butterflies)?;
    writeln!(text, "  multiplications  {}", counts.multiplications)?;
    writeln!(text, "  reductions       {}", counts.reductions)?;
    let range = |Interval { low, high }| format!("[{low}p, {high}p)");
    let contracts = program.contracts;
    writeln!(
        text,
        "  ranges           forward {}, leaves {}, inverse {}",
        range(contracts.forward),
        range(contracts.spectrum),
        range(contracts.inverse)
    )?;
    sizes(&mut text, &program)?;
    Ok(text)
}

fn formulas(text: &mut String, program: &Program) -> std::fmt::Result {
    let Program { job, plan, schedule, .. } = program;
    writeln!(text, "\nFormula")?;
    if plan.tree.is_none() {
        return writeln!(text, "  Conv -> for each coefficient, Dot");
    }
    let rules = plan.rules_for(job, schedule);
    let (product, tags) = whole_product(job, &rules);
    let Problem::Conv { size, kept, node, .. } = product else {
        unreachable!("a whole product is a convolution")
    };
    let transforms =
        [Problem::Tft { size, kept, node }, Problem::Itft { size, known: kept, next: false, node }];
    for problem in job.role.is_product().then_some(product).into_iter().chain(transforms) {
        writeln!(
            text,
            "  {}\n    -> {}",
            rules.call(problem.clone(), &tags),
            rules.step(&problem, &tags)
        )?;
    }
    writeln!(
        text,
        "  TFT(2, 2; node)\n    -> {}",
        rules.step(&Problem::forward(2, Node::VARIABLE), &[])
    )?;
    if job.role.is_product() {
        writeln!(
            text,
            "  P(node), for each pair of leaves\n    -> {}",
            rules.leaf_pair_product(Node::VARIABLE)
        )?;
    }
    Ok(())
}

fn draw(text: &mut String, plan: &Plan, mut size: usize) -> std::fmt::Result {
    for (depth, (name, number)) in plan.rules().into_iter().enumerate() {
        let meaning = match (name, number) {
            ("parallel", Some(from)) => format!("threads from size {from}"),
            ("short", Some(len)) => format!("operands of up to {len} coefficients by definition"),
            ("truncate", Some(radix)) => format!("truncated nodes split {radix} ways"),
            ("split", Some(radix)) => {
                size /= radix;
                format!("one pass: {} -> {radix} x {size}", size * radix)
            }
            ("block", Some(span)) => format!("straight-line code for {span} coefficients"),
            ("karatsuba", _) => "three products of half the degree".into(),
            ("definition", Some(1)) => "pointwise products".into(),
            ("definition", Some(degree)) => format!("products modulo x^{degree} - w"),
            ("definition", None) => "every term of the product".into(),
            _ => "the form of multiplication".into(),
        };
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

fn sizes(text: &mut String, program: &Program) -> std::fmt::Result {
    let Program { job, schedule, routines, .. } = program;
    let operations: usize =
        routines.iter().flat_map(|routine| &routine.parts).map(|part| part.ops.len()).sum();
    let source = emit::functions(program, "lanes", Linkage::Local).len();
    let kib = |words: usize| (words * job.word_bits as usize / 8).div_ceil(1024);
    let (tables, scratch) = match program.plan.tree {
        None => (0, 0),
        Some(_) => {
            let layout = modpoly_core::Layout::new(
                schedule,
                job.size(),
                job.role.kind() == Kind::Negacyclic,
            );
            let scratch = if job.role.is_product() {
                schedule
                    .working_words(job.role.kind(), job.len, job.size())
                    .max(program.unrolled_words)
            } else {
                0
            };
            // A value and a companion, forward and inverse.
            (4 * layout.table_lens(schedule).iter().sum::<usize>(), scratch)
        }
    };
    writeln!(text, "\nSizes")?;
    writeln!(
        text,
        "  code             {} passes, {operations} operations, {} KiB of source",
        routines.len(),
        source.div_ceil(1024)
    )?;
    writeln!(text, "  tables           {} KiB", kib(tables))?;
    writeln!(text, "  scratch          {} KiB", kib(scratch))
}

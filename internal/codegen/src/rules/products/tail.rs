//! A product that is a little too long for a cheap transform.
//!
//! The first `kept` values give the product modulo their polynomial `M`. The product is that
//! remainder plus `T M`, where `T` is its *tail*: its coefficients from degree `kept` on. They
//! depend only on as many top coefficients of each operand, and come from a product of those.
//!
//! `Product -> Conv(kept) + M T`
//!
//! The tail is shorter than the smallest subtree that is kept, so the lower terms of `M` do not
//! reach it. With one subtree, `M = x^h - 1`; with two, `M = (x^h - 1)(x^s - c)`. A third would
//! double the terms again, and is not worth it.

use crate::expr::Symbol::{
    self, From, Kept, LeftLen, OutLen, RightLen, Scratch, Spare, Used, Weight,
};
use crate::expr::{Expr, Index, Table, max};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags};
use crate::generator::Generator;
use crate::loops::{Counter, Input};
use crate::rules::add_multiple::{SCALAR_LEN, add_multiple};
use crate::rules::truncate::Grid;
use crate::rules::{Breakdown, Calibration, Context, Rule, always, convolution};
use modpoly_core::{Constant, Second};
use std::collections::BTreeMap;

pub const RULE: Rule = Rule {
    priority: 1,
    calibration: Some(Calibration { round: 2, fill: calibrate }),
    ..Rule::new("tail", break_down)
};

/// Adds `M T` to the remainder by the first `Kept` values.
const TAIL: Problem = Problem::Private("add_tail");
/// For each step of the [`Grid`], the steps past half the size that a product with a tail keeps.
const SECOND_SUBTREE: Table = Table("SECOND_SUBTREE");
/// For each step of the grid, the longest tail that pays, in units of [`unit`].
const LONGEST_TAIL: Table = Table("LONGEST_TAIL");
/// One entry: the longest tail that goes by schoolbook.
const LONGEST_TRIANGLE: Table = Table("LONGEST_TRIANGLE");

fn is_possible(context: &Context) -> bool {
    context.convolves()
        && context.job.truncates()
        && context.job.size() > context.geometry.least_node
}

/// The precision of [`LONGEST_TAIL`].
fn unit(size: impl Index) -> Expr {
    max(size.expr() / 4096, 1)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::Product if is_possible(context) => {
            let grid = Grid::of(context, context.len());
            let kept = (&grid.size / 2 + SECOND_SUBTREE.at(&grid.index) * &grid.step).named("base");
            let tail = (context.len() - &kept).named("tail");
            let longest = LONGEST_TAIL.at(&grid.index) * unit(&grid.size);
            let guard = context.is_linear() & tail.at_most(longest) & tail.below(context.short());
            let remainder = convolution::call(tags, kept.power_of_two(), kept.clone());
            let correction = Formula::call(TAIL, tags, &[(Kept, &kept)]);
            Some((guard & tail.above(0), Formula::Accumulate(vec![remainder, correction])))
        }
        TAIL => {
            let tail = (context.len() - Kept).named("tail");
            let high = ((Kept + 1).power_of_two() / 2).named("high");
            let low = (Kept - &high).named("low");
            // `c` is the root of the first node of size 2 s in the upper half of the tree.
            let level = (high.log() - low.log() - 1).named("level");
            let add = |start: Expr, constant: Expr| {
                let tail_words = Formula::Gather(Gather::Result(Kept.expr()));
                Formula::compose([add_multiple(constant).onto(start, &tail), tail_words])
            };
            let twisted = Formula::Accumulate(vec![
                add(0.expr(), &level + Constant::Root(0)),
                add(high, level + Constant::MinusRoot(0)),
            ]);
            always(Formula::Accumulate(vec![
                coefficients(context, tags, &tail).onto(Kept, &tail),
                add(low.clone(), Constant::MinusOne.expr()),
                twisted.when(low.above(0)),
            ]))
        }
        _ => None,
    }
}

/// The upper half of the product of the operands' top coefficients: a triangle of terms.
fn coefficients(context: &Context, tags: Tags, tail: &Expr) -> Formula {
    let (from, len) = (tail - 1, tail * 2 - 1);
    let scalar = Formula::Primitive(Primitive::Coefficients, vec![from.clone()]);
    let triangle = Formula::call(Problem::Terms, tags, &[(From, &from), (Weight, &0)]);
    // The inner product's result doubles as its spare memory. With its scratch it takes twice its
    // size, which must not be more than the outer transform took.
    let size = max(len.power_of_two(), context.least_node(tags)).named("size");
    let memory = [(Symbol::Second, &Second::Plain as _), (Spare, &Scratch.offset(Used) as _)];
    let product = Formula::call(Problem::Product, tags, &memory).onto(0, len);
    let product =
        Formula::compose([Formula::copy(from, tail), product.into_new(Memory::Scratch, &size)]);
    let is_long = tail.above(LONGEST_TRIANGLE.at(0)) & (size * 2).at_most(Kept.power_of_two());
    let vector = Formula::choose(is_long, product, triangle);
    Formula::compose([
        Formula::choose(tail.at_most(SCALAR_LEN), scalar, vector),
        Formula::cross(Formula::slice(LeftLen - tail, tail), Formula::slice(RightLen - tail, tail)),
    ])
}

/// Compares, for each step of the grid, its cheapest truncation with a tail of growing length.
fn calibrate(generator: &Generator) {
    let context = &generator.context;
    if !is_possible(context) {
        return;
    }
    let cost =
        |problem, sizes: &[_]| Counter::cost(generator, problem, &[Input::Operand; 2], sizes);
    let operands =
        |len: usize| [(LeftLen, len / 2 + 1), (RightLen, len.div_ceil(2)), (OutLen, len)];
    let is_triangle_cheaper = |tail: &usize| {
        let (len, size) =
            (2 * tail - 1, (2 * tail).next_power_of_two().max(context.geometry.least_node));
        let sizes =
            [&operands(len)[..2], &[(OutLen, *tail), (From, tail - 1), (Weight, 0)]].concat();
        2 * size > context.job.size()
            || cost(Problem::Terms, &sizes) < convolution::cost(generator, size, size)
    };
    let longest = [16, 24, 32, 48, 64, 96, 128].into_iter().take_while(is_triangle_cheaper).last();
    generator.set(LONGEST_TRIANGLE, 0, longest.unwrap_or(SCALAR_LEN));

    // By the length of the tail and whether there is a second subtree; the size hardly matters.
    let mut tail_costs = BTreeMap::new();
    for step in Grid::steps(context) {
        let (half, before) = (step.size / 2, step.end - step.width - step.size / 2);
        let dropped = crate::rules::truncate::DROPPED.at(step.index);
        let dropped =
            dropped.value(&crate::expr::Values::of(&[]), &generator.tables()).unwrap_or(0);
        let rival = convolution::cost(generator, step.size, step.size - dropped * step.width);
        let second = before.checked_ilog2().map(|log| 1 << log);
        let second = second.filter(|_| crate::rules::truncate::is_possible(context, step.size));
        let mut best = (0, 0);
        for second in [0].into_iter().chain(second) {
            let (kept, unit) =
                (half + second, unit(step.size).number().expect("the size is known"));
            let budget =
                rival.saturating_sub(convolution::cost(generator, kept.next_power_of_two(), kept));
            let most = (step.end - kept).min(if second > 0 { second } else { half / 2 });
            let pays = |tail: &usize| {
                let sizes = [&operands(kept + tail)[..], &[(Kept, kept)]].concat();
                let key = (*tail, second > 0, 8 * tail <= kept);
                *tail_costs.entry(key).or_insert_with(|| cost(TAIL, &sizes)) < budget
            };
            let reach = lengths(unit, most).take_while(pays).last().unwrap_or(0);
            if kept + reach >= half + best.0 + best.1 * unit && reach > 0 {
                best = (second, reach / unit);
            }
        }
        generator.set(SECOND_SUBTREE, step.index, best.0 / step.width);
        generator.set(LONGEST_TAIL, step.index, best.1);
    }
}

/// Some multiples of `unit` up to `most`, four to an octave.
fn lengths(unit: usize, most: usize) -> impl Iterator<Item = usize> {
    let next = |&count: &usize| Some(count + (1 << count.ilog2() >> 2).max(1));
    std::iter::successors(Some(1), next)
        .map(move |count| count * unit)
        .take_while(move |&len| len <= most)
}

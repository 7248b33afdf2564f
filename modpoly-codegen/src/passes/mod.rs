//! Loops. A tensor product with an identity becomes a loop over columns, and a direct sum over
//! nodes becomes a loop over nodes; what is left inside is one codelet.
//!
//! Zero padding, reduction of the input, scaling and truncation merge into the loads and stores of
//! the first and last pass, so none of them is a sweep of its own.

mod needed;

pub use needed::slots;

use crate::codelet::{Access, Buffer, Builder, Codelet, Holding, Op, Place};
use crate::formula::{Algebra, Factor, Formula, Node, Problem, Tag, Twiddle, evaluate};
use crate::job::{Job, Role};
use crate::rules::Rules;
use modpoly_core::{DEFINITION_TERMS, Entry, Kind, Layout, Schedule, Slot};

/// From this degree, a pair of leaves would not fit the registers, so they go one at a time.
const LONE_LEAF_DEGREE: usize = 4;
/// From this degree, the code for leaves outweighs all other passes, and squares get none.
const LARGE_LEAF_DEGREE: usize = 16;

/// The loops around a codelet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sweep {
    /// Over nodes of this many rows, and over their columns.
    Columns(usize),
    /// Over nodes of this many adjacent vectors.
    Blocks(usize),
    /// Over nodes of two leaves, each of this many adjacent vectors. The second negates the roots.
    Leaves(usize),
    /// None. Rows are adjacent vectors.
    Once,
}

/// A formula with its index maps.
pub struct Pass {
    /// The loops.
    pub sweep: Sweep,
    /// What one iteration computes.
    pub formula: Formula,
    /// For each input of the formula, where each element comes from; zero where absent.
    pub gather: Vec<Vec<Option<Op>>>,
    /// Where the first outputs go. The others are not needed.
    pub scatter: Vec<Place>,
    /// Whether the outputs are added to what is there.
    pub accumulates: bool,
}

fn rows(buffer: Buffer, holding: Holding, access: Access, count: usize) -> Vec<Place> {
    (0..count).map(|row| Place { buffer, holding, access, row }).collect()
}

/// Reads the rows, then zeros up to `width`.
fn padded(rows: Vec<Place>, width: usize) -> Vec<Option<Op>> {
    (0..width).map(|row| rows.get(row).copied().map(Op::Load)).collect()
}

fn whole(buffer: Buffer, holding: Holding, count: usize) -> Vec<Place> {
    rows(buffer, holding, Access::Whole, count)
}

fn callers(buffer: Buffer, count: usize) -> Vec<Place> {
    let holding = if buffer == Buffer::Out { Holding::Reduced } else { Holding::Word };
    rows(buffer, holding, Access::Bounded, count)
}

/// Multiplies the first `count` of `width` outputs by the caller's scale.
fn scaled(formula: Formula, count: usize, width: usize) -> Formula {
    let factor = |row| if row < count { Factor::of(Twiddle::Argument(0)) } else { Factor::ONE };
    Formula::Compose(vec![Formula::Diagonal((0..width).map(factor).collect()), formula])
}

impl Pass {
    fn new(sweep: Sweep, formula: Formula, inputs: Vec<Vec<Place>>, scatter: Vec<Place>) -> Self {
        let gather = inputs.into_iter().map(|rows| padded(rows, formula.width())).collect();
        Self { sweep, formula, gather, scatter, accumulates: false }
    }

    /// The pass for a slot.
    pub fn of(slot: Slot, job: &Job, rules: &Rules) -> Self {
        use {Buffer::*, Holding::*};
        let base_case = |problem| rules.call(problem, &[]);
        let column = |radix, formula, input, output| {
            Self::new(Sweep::Columns(radix), formula, vec![input], output)
        };
        // Rows end inside a vector below a length's power of two, and at any point of an exact
        // truncation.
        let access = |radix: usize, is_inverse: bool| {
            let is_short = radix % 2 == 1 && job.binary_size() < job.lanes();
            if is_short || (is_inverse && job.role == Role::Tft) {
                Access::Ragged
            } else {
                Access::Whole
            }
        };
        match slot {
            Slot::Load { radix, entry } => {
                let node = if entry == Entry::Twisted { Node::VARIABLE } else { Node::fixed(0) };
                let filled = if entry == Entry::HalfEmpty { radix / 2 } else { radix };
                column(
                    radix,
                    base_case(Problem::forward(radix, node)),
                    callers(Left, filled),
                    whole(Data, Forward, radix),
                )
            }
            Slot::Forward { radix, kept } => {
                let data = |count| rows(Data, Forward, access(radix, false), count);
                column(
                    radix,
                    base_case(Problem::Tft { size: radix, kept, node: Node::VARIABLE }),
                    data(radix),
                    data(kept),
                )
            }
            Slot::Inverse { radix, known, next } => {
                let data = |count| rows(Data, Inverse, access(radix, true), count);
                let formula =
                    base_case(Problem::Itft { size: radix, known, next, node: Node::VARIABLE });
                column(radix, formula, data(radix), data(known + usize::from(next)))
            }
            Slot::Store { radix, known, next } => {
                let formula =
                    base_case(Problem::Itft { size: radix, known, next, node: Node::fixed(0) });
                let mut output = callers(Out, known);
                output.extend(whole(Data, Inverse, known + 1).pop().filter(|_| next));
                column(radix, scaled(formula, known, radix), whole(Data, Inverse, known), output)
            }
            Slot::StoreTwisted { radix } => {
                let formula = rules.scaled_inverse(radix, Node::VARIABLE);
                column(radix, formula, whole(Data, Inverse, radix), callers(Out, radix))
            }
            Slot::BlockForward | Slot::BlockInverse => {
                Self::block(slot == Slot::BlockInverse, job, rules)
            }
            Slot::HalfBlockForward | Slot::HalfBlockInverse => {
                let half = rules.schedule.least_node;
                let schedule = &Schedule { span: half, block: half, ..*rules.schedule };
                Self::block(slot == Slot::HalfBlockInverse, job, &Rules { schedule, ..*rules })
            }
            Slot::Multiply | Slot::Square | Slot::Accumulate => {
                let (sweep, count, formula) = match rules.schedule.leaf_degree {
                    degree @ LONE_LEAF_DEGREE.. => {
                        (Sweep::Leaves(degree), degree, rules.leaf_product(Node::VARIABLE, 1))
                    }
                    degree => (
                        Sweep::Blocks(2 * degree),
                        2 * degree,
                        rules.leaf_pair_product(Node::VARIABLE),
                    ),
                };
                let inputs = vec![
                    whole(Left, Spectrum, count),
                    whole(if slot == Slot::Square { Left } else { Right }, Spectrum, count),
                ];
                let pass = Self::new(sweep, formula, inputs, whole(Data, Inverse, count));
                Self { accumulates: slot == Slot::Accumulate, ..pass }
            }
            Slot::Stage => column(1, Formula::Identity(1), callers(Left, 1), whole(Data, Tight, 1)),
            Slot::Define => {
                // Rows are one word apart, so a later row meets an earlier term.
                let mut terms = rows(Right, Tight, Access::Broadcast, DEFINITION_TERMS);
                terms.reverse();
                let inputs = vec![whole(Left, Tight, DEFINITION_TERMS), terms];
                let pass = Self::new(
                    Sweep::Columns(1),
                    Formula::Dot(DEFINITION_TERMS),
                    inputs,
                    whole(Data, Inverse, 1),
                );
                Self { accumulates: true, ..pass }
            }
            Slot::Combine => {
                let [f0, f1] = [0, 1].map(|index| Factor::of(Twiddle::Argument(index)));
                let inputs = [Left, Right].map(|buffer| rows(buffer, Digit, Access::Bounded, 1)[0]);
                let mut pass = column(
                    1,
                    Formula::Matrix(vec![vec![f0, f1, Factor::ONE]]),
                    inputs.into(),
                    callers(Out, 1),
                );
                pass.gather[0][2] = Some(Op::Addend);
                pass
            }
            Slot::Unrolled => Self::unrolled(job, rules),
        }
    }

    /// A product leaves its leaves where the lanes have them. A transform's leaves are its result,
    /// so they go back in order, reduced.
    fn block(is_inverse: bool, job: &Job, rules: &Rules) -> Self {
        let count = rules.registers();
        let mut formula = rules.block_forward(Node::VARIABLE);
        let mut leaves = if is_inverse { Holding::Inverse } else { Holding::Spectrum };
        if !job.role.is_product() {
            formula = Formula::Compose(vec![rules.block_unshuffle(), formula]);
            leaves = if is_inverse { Holding::Word } else { Holding::Reduced };
        }
        let (formula, from, to) = if is_inverse {
            (formula.mirror(), leaves, Holding::Inverse)
        } else {
            (formula, Holding::Forward, leaves)
        };
        Self::new(
            Sweep::Blocks(count),
            formula,
            vec![whole(Buffer::Data, from, count)],
            whole(Buffer::Data, to, count),
        )
    }

    fn unrolled(job: &Job, rules: &Rules) -> Self {
        let (problem, tags) = whole_product(job, rules);
        let Problem::Conv { lens, kept, .. } = problem else {
            unreachable!("only products unroll")
        };
        let [left, right, out] = [lens[0], lens[1], kept].map(|len| len.div_ceil(job.lanes()));
        Self {
            sweep: Sweep::Once,
            formula: scaled(rules.call(problem, &tags), out, out),
            gather: vec![
                padded(callers(Buffer::Left, left), left),
                padded(callers(Buffer::Right, right), right),
            ],
            scatter: callers(Buffer::Out, out),
            accumulates: false,
        }
    }

    /// The body of the loops, before range analysis.
    pub fn codelet(&self, rules: &Rules) -> Codelet {
        let mut builder = Builder::default();
        let mut read =
            |ops: &Vec<Option<Op>>| ops.iter().map(|op| builder.input(op.clone()?)).collect();
        let inputs = self.gather.iter().map(&mut read).collect();
        let outputs = evaluate(&self.formula, inputs, rules, &mut builder);
        for (mut output, &place) in outputs.into_iter().zip(&self.scatter) {
            if self.accumulates {
                let old = builder.input(Op::Load(place));
                output = builder.add(&old, &output);
            }
            builder.store(&output, place);
        }
        builder.finish()
    }
}

/// The job's largest product as one problem, with its tags.
pub fn whole_product(job: &Job, rules: &Rules) -> (Problem, Vec<Tag>) {
    let (size, kind) = (job.size(), job.role.kind());
    let kept = if kind == Kind::Tft {
        job.len.next_multiple_of(rules.schedule.block).min(size)
    } else {
        size
    };
    let layout = Layout::new(rules.schedule, size, kind == Kind::Negacyclic);
    let node = Node::fixed(if layout.subtrees > 1 { 1 } else { layout.first_node });
    let lens = job.lens.map(|len| len.unwrap_or(job.len));
    (Problem::Conv { size, lens, kept, node }, vec![Tag::Threads, Tag::Vector(job.lanes())])
}

//! Consumes the vector tag where the rows are too short for it: the last layers of a transform, on a block of registers.
//!
//! Write a coefficient's place in the block in binary. A layer pairs places that differ in one
//! bit, so that bit must choose the register, not the lane. Once a layer is done with a bit, an
//! exchange trades it for the highest bit still in the lanes. In the end each lane holds other
//! leaves, and `2 d` registers hold the `d` coefficients of a pair of them, so the leaf products
//! need no shuffle. Lanes always hold consecutive nodes, so twiddles come from one plain load.
//!
//! The degree `d` need not be a power of two: an exchange only needs a window of an even number of
//! registers, whose halves are the two children of each node in it.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, Count, Size};
use crate::expr::{Index, Table};
use crate::formula::{Formula, Problem, Tags, Work};
use crate::generator::Generator;
use crate::job::Role;
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::plan::Tree;
use crate::plan::cost::Model;
use crate::rules::{Breakdown, Calibration, Choice, Context, Numbers, Position, Rule, always};
use crate::spl::{MatrixEntry, Node, Shuffle, Spl};
use modpoly_core::{Geometry, MAX_LEN, Simd};

pub const RULE: Rule = Rule {
    priority: 2,
    calibration: Some(Calibration { round: 0, fill: calibrate }),
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |size| (1..=MAX_LEN).contains(&size),
            description: "a size from 1 to 2^30",
        }),
        meaning: |size, _| format!("straight-line code for {size} coefficients"),
        place: Position::Block,
    }),
    ..Rule::new(crate::plan::BLOCK, break_down)
};

/// One entry: 1 if a transform of the library takes two blocks at a time.
const GOES_BY_TWOS: Table = Table("GOES_BY_TWOS");

/// Its small block has only two butterflies in each layer, and the processor waits for them. A larger one would leave short
/// transforms without a block. So the primes that lattice and homomorphic schemes take get the code for both.
fn calibrate(generator: &Generator) {
    let (job, arithmetic) = (&generator.context.job, generator.context.arithmetic());
    let pays = matches!(job.simd, Simd::Avx2 | Simd::Avx512) && !arithmetic.is_reduced();
    generator.set(GOES_BY_TWOS, 0, usize::from(pays && arithmetic.capacity() >= 4));
}

/// See [`Problem::Block`], for the present nodes.
pub(crate) fn call(tags: Tags, work: Work) -> Formula {
    let sizes = [(Size, &Size as _), (Symbol::Node, &Symbol::Node as _), (Count, &Count as _)];
    Formula::call(Problem::Block(work), tags, &sizes)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::Tree(Work::Forward) => Some((
            Size.at_most(context.block(tags)),
            call(tags, Work::Forward).when(tags.vector.expr()),
        )),
        Problem::Block(work) => {
            let loops = [(Argument::Node, &Symbol::Node as _), (Argument::Count, &Count as _)];
            let (block, half) = (context.geometry.block, context.geometry.least_node);
            let whole = Formula::tensor(pass(context, work, block), &loops);
            if context.job.role == Role::AnyTransform && !context.job.is_for_rings {
                let (node, count) = (Symbol::Node / 2, Count / 2);
                let two =
                    Pass { object: "two_ordered_blocks".into(), ..pass(context, work, 2 * block) };
                let two =
                    Formula::tensor(two, &[(Argument::Node, &node), (Argument::Count, &count)]);
                let are_even = (Symbol::Node % 2).is(0) & (Count % 2).is(0);
                return always(Formula::choose(GOES_BY_TWOS.at(0).is(1) & are_even, two, whole));
            }
            // The library's programs share this formula, so it names both passes in all of them.
            if half == block && context.job.role != Role::AnyProduct {
                return always(whole);
            }
            let half = Pass { object: "half_block".into(), ..pass(context, work, half) };
            always(Formula::choose(
                Size.is(context.block(tags)),
                whole,
                Formula::tensor(half, &loops),
            ))
        }
        _ => None,
    }
}

/// The pass for whole blocks, or for their halves.
///
/// A product leaves its leaves where the lanes have them. A transform's leaves are its result, so
/// they go back in order, reduced.
pub(crate) fn pass(context: &Context, work: Work, size: usize) -> Pass {
    let geometry =
        Geometry { block: size, bottom: size.min(context.geometry.bottom), ..context.geometry };
    let (registers, is_product) = (size / geometry.lanes, context.job.role.is_product());
    // Only the products at the leaves need the words of a leaf in different registers.
    let unit = if is_product { 1 } else { geometry.leaf_degree.min(geometry.lanes) };
    let mut forward = layers(&geometry, unit);
    if !is_product {
        forward = Spl::compose([unshuffle(&geometry, unit, context.job.word_bits), forward]);
    }
    let (verb, body, from, to) = match (work, is_product) {
        (Work::Forward, true) => ("forward", forward, Holding::Forward, Holding::Spectrum),
        (Work::Forward, false) => ("forward", forward, Holding::Forward, Holding::Reduced),
        (_, true) => ("inverse", forward.mirror(), Holding::Inverse, Holding::Inverse),
        (_, false) => ("inverse", forward.mirror(), Holding::Word, Holding::Inverse),
    };
    let data = |holding| rows(Buffer::Data, holding, Access::Whole, registers);
    let object = if is_product { "block" } else { "ordered_block" };
    Pass::new((verb, object), Sweep::Blocks(registers), body, &[data(from)], data(to))
}

/// From the nodes of a block to their leaves. The loop's node numbers the block as if it were one. A `unit`
/// of neighbouring words, which is a power of two, stays together in one register.
fn layers(geometry: &Geometry, unit: usize) -> Spl {
    let (registers, window) = (geometry.block / geometry.lanes, 2 * geometry.leaf_degree / unit);
    let lane_bits = geometry.lanes.ilog2() as usize;
    // The lowest bits of a place, which have yet to leave the lanes.
    let mut bits_in_lanes = lane_bits;
    let mut steps = vec![Spl::Identity(registers)];
    for bit in (0..(geometry.block / geometry.leaf_degree).ilog2()).rev() {
        let half = geometry.leaf_degree << bit;
        let distance = half >> bits_in_lanes;
        let groups = registers / (2 * distance);
        if half < geometry.bottom {
            let nodes_in_lanes = 1 << (lane_bits - bits_in_lanes);
            let spread = (nodes_in_lanes > 1).then_some(bits_in_lanes);
            let twiddle = |register: usize| {
                let group = register / (2 * distance);
                let index = Node::VARIABLE.child(groups * nodes_in_lanes, group * nodes_in_lanes);
                if register % (2 * distance) < distance {
                    MatrixEntry::ONE
                } else {
                    MatrixEntry::root(index, spread)
                }
            };
            steps.push(Spl::Diagonal((0..registers).map(twiddle).collect()));
            steps.push(Spl::tensor(groups, Spl::butterfly(), distance));
        }
        if 1 << bits_in_lanes > unit && 2 * distance == window {
            bits_in_lanes -= 1;
            steps.push(Spl::tensor(groups, exchange(bits_in_lanes, window), 1));
        }
    }
    steps.reverse();
    Spl::compose(steps)
}

/// Trades a lane bit for the highest register bit of a window, and makes it the lowest.
fn exchange(bit: usize, window: usize) -> Spl {
    Spl::compose([
        Spl::stride(window, window / 2),
        Spl::tensor(1, Spl::Shuffle(Shuffle::Exchange(bit)), window / 2),
    ])
}

/// Puts the leaves of a block back in the order of their nodes. Where a leaf is one `unit`, the first of two
/// registers holds the even leaves and the second the odd ones. A zip sorts those, and so does undoing the exchanges.
fn unshuffle(geometry: &Geometry, unit: usize, word_bits: u32) -> Spl {
    let bits = unit.ilog2() as usize..geometry.lanes.ilog2() as usize;
    let shuffles = match (unit, word_bits) {
        _ if bits.is_empty() => return Spl::Identity(geometry.block / geometry.lanes),
        (1, _) => vec![Shuffle::Zip],
        (2, 16) => vec![Shuffle::ZipPairs],
        _ => bits.rev().map(Shuffle::Exchange).collect(),
    };
    let sort = Spl::compose(Vec::from_iter(shuffles.into_iter().map(Spl::Shuffle)));
    Spl::tensor(geometry.block / geometry.lanes / 2, sort, 1)
}

/// A first or last pass without butterflies.
const LONE_EDGE: f64 = 3.0;
/// The average loss to coarse truncation at small sizes.
const ROUNDING: f64 = 2.0;
/// Idle slots in a step with a single chain of dependent instructions.
const STALL: f64 = 8.0;

/// What the size of its block costs each transform of a tree.
pub(crate) fn overhead(model: &Model, tree: &Tree) -> f64 {
    let (job, bottom) = (&model.job, tree.bottom);
    let registers = (tree.block(job.lanes()) / job.lanes()) as f64;
    // With no pass above the block, loading and storing are sweeps of their own.
    let edges = if bottom == job.size() { LONE_EDGE } else { 0.0 };
    // A product of any length is rounded up to blocks, or at best to their halves.
    let is_coarse = bottom > (job.size() / 4).clamp(128, 256);
    let rounding = if job.role.has_smaller_sizes() && is_coarse { ROUNDING } else { 0.0 };
    edges + rounding + STALL / registers + registers / 32.0
}

/// The block passes and the leaves of a tree.
pub fn price(model: &Model, tree: &Tree) -> f64 {
    let (job, bottom, degree) = (&model.job, tree.bottom, tree.leaf.degree);
    let registers = tree.block(job.lanes()) / job.lanes();
    let layers = f64::from((bottom / degree).ilog2()) * model.butterfly() / 2.0;
    // A block that is mostly padding does its work for few coefficients.
    let padding = (registers * job.lanes()).div_ceil(job.size()) as f64;
    // After its first layer a block is two halves, which take turns in the registers. On AVX2 that makes 16 vectors the
    // fastest block for a ring. A linear product would lose at short lengths what it gains at long ones.
    let goes_by_halves =
        job.simd == Simd::Avx2 && job.word_bits > 16 && !job.role.has_smaller_sizes();
    let live = if goes_by_halves { registers / 2 + 2 } else { registers + 4 };
    let transform = layers + overhead(model, tree) + model.spills(live);
    let leaves = tree.leaf.price_per_vector(model);
    padding * (model.transforms() * transform + if job.role.is_product() { leaves } else { 0.0 })
}

//! The product on a block, by multiply-add of pairs: the tree stops at leaves that fill whole vectors.
//!
//! Modulo `x^d - w`, the product with `b` is a Toeplitz matrix whose diagonals are `w b` and `b`, end to end:
//!
//! `a b mod (x^d - w) -> Toeplitz(a, (w b, b))`
//!
//! So no layer needs a shuffle, the prime needs few roots, and each coefficient is reduced once. One pass
//! takes both operands through the layers of the block, and *stages* those three vectors on the stack. A
//! second multiplies them and takes the result back up.
//!
//! Such leaves are cheaper for a whole product, but dearer by themselves, and they are all that each further term of a
//! sum of products pays for. So prepared operands go on to smaller leaves, where the plan has any.

use crate::arithmetic::Prime;
use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, Count, First, Size, StagedLeft};
use crate::expr::{Expr, Index, min};
use crate::formula::{Formula, Memory, Problem, Tags, Work};
use crate::job::Unroll;
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::plan::cost::Model;
use crate::plan::{PAIRS, Tree};
use crate::rules::{Breakdown, Choice, Context, Numbers, Position, Rule, always, block, level};
use crate::spl::{MatrixEntry, Node, Spl};
use modpoly_core::support::PAIRS_DEGREES;
use modpoly_core::{MAX_LANES, Second};

pub const RULE: Rule = Rule {
    priority: 9,
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |degree| PAIRS_DEGREES.contains(&degree),
            description: "a degree of 8, 16, 24, 32, 48 or 64",
        }),
        meaning: |degree, _| format!("products modulo x^{degree} - w, by multiply-add of pairs"),
        place: Position::Pairs,
    }),
    ..Rule::new(PAIRS, break_down)
};

/// About so many coefficients are staged at a time. A load from the middle of two stores must wait until
/// they are in the cache, so the first stores should lie well back.
const STAGED: usize = 512;
/// The staged vectors for each vector of an operand: `w b`, `b` and `a`.
const SPREAD: Access = Access::Spread(3);

/// Whether prepared operands stop at these leaves too.
pub(crate) fn is_alone(context: &Context) -> bool {
    context.plan.tree.as_ref().is_some_and(Tree::is_by_pairs_alone)
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (Problem::Block(work), Some(_)) = (problem, context.plan.tree.as_ref()?.pairs) else {
        return None;
    };
    if work != Work::Product {
        // The layers of the block are part of each product.
        return always(Formula::Identity).filter(|_| is_alone(context));
    }
    let is_plain = !Symbol::Second.is(Second::Prepared) & Size.is(context.block(tags));
    let product = products(context, Symbol::Node * Size, Count * Size);
    Some((is_plain | is_alone(context), product.into_new(Memory::InPlace, Count * Size)))
        .filter(|_| !tags.unrolled)
}

/// Writes the products on `len` words of blocks, from word `first` of their level.
pub(crate) fn products(context: &Context, first: Expr, len: Expr) -> Formula {
    let (block, size) = (context.geometry.block, context.job.size());
    let most = STAGED.next_multiple_of(block).min(size);
    let part = |start: Expr, len: Expr| {
        let (node, count) = ((&first + &start) / block, &len / block);
        let [stage, multiply] = passes(context).expect("the plan has pairs").map(|pass| {
            Formula::tensor(pass, &[(Argument::Node, &node), (Argument::Count, &count)])
                .out_of_place()
        });
        let stage = stage.at(&start).into_new(Memory::Stack(StagedLeft), 3 * most);
        Formula::compose([multiply.onto(start, len), stage])
    };
    if most == size {
        return part(0.expr(), len);
    }
    part(First.expr(), min(&len - First, most).named("words")).over(First, 0, len, most)
}

/// The pass that stages a block and the one that multiplies it, if the plan has this rule.
pub(crate) fn passes(context: &Context) -> Option<[Pass; 2]> {
    let (degree, geometry) = (context.plan.tree.as_ref()?.pairs?, &context.geometry);
    let (leaves, vectors) = (geometry.block / degree, degree / geometry.lanes);
    let (registers, sweep) = (leaves * vectors, Sweep::Blocks(leaves * vectors));
    let layers = |work| {
        let column = level::column(Problem::Tree(work), leaves, &[(Count, 1)], Node::VARIABLE);
        Spl::tensor(1, column, vectors)
    };
    let diagonals = |leaf: usize| {
        let root = MatrixEntry::root(Node::VARIABLE.child(leaves / 2, leaf / 2), None);
        let wrap = if leaf.is_multiple_of(2) { root } else { root.times(-1) };
        Spl::tensor(1, Spl::Matrix(vec![vec![wrap], vec![MatrixEntry::ONE]]), vectors)
    };
    let second = Spl::compose([
        Spl::direct_sum(Vec::from_iter((0..leaves).map(diagonals))),
        Spl::Diagonal(vec![missing_scale(context, degree); registers]),
        layers(Work::Forward),
    ]);
    let stage = Spl::direct_sum([second, layers(Work::Forward)]);
    let toeplitz = Spl::tensor(leaves, Spl::Toeplitz { factors: vectors, count: vectors }, 1);
    let multiply = Spl::compose([layers(Work::Inverse), toeplitz]);

    let whole = |buffer, holding| rows(buffer, holding, Access::Whole, registers);
    let operands = [Buffer::Right, Buffer::Left].map(|x| whole(x, Holding::Forward)).concat();
    // The diagonals come first, so that a pair of vectors shares a cache line.
    let [b, a] =
        [(Holding::Tight, 0..2 * registers), (Holding::Paired, 2 * registers..3 * registers)].map(
            |(holding, range)| {
                move |buffer| rows(buffer, holding, SPREAD, range.end).split_off(range.start)
            },
        );
    let (staged, inputs) =
        ([b(Buffer::Data), a(Buffer::Data)].concat(), [a(Buffer::Left), b(Buffer::Left)]);
    Some([
        Pass::new(("stage", "pairs"), sweep, stage, &[operands], staged),
        Pass::new(
            ("multiply", "by_pairs"),
            sweep,
            multiply,
            &inputs,
            whole(Buffer::Data, Holding::Inverse),
        ),
    ])
}

/// Each inverse layer doubles the result, and the last pass expects all of them down to the plan's leaves.
fn missing_scale(context: &Context, degree: usize) -> MatrixEntry {
    match (degree / context.geometry.leaf_degree, context.job.prime) {
        (scale @ 2.., Prime::Known(_)) => MatrixEntry::fraction(scale as i64, 1),
        (scale, _) => MatrixEntry::integer(scale as i32),
    }
}

/// The degrees that suit a job. Beyond four vectors, the sums would not fit the registers.
pub(crate) fn degrees(model: &Model) -> impl Iterator<Item = usize> {
    let (job, lanes) = (model.job, model.job.lanes());
    let is_possible = job.role.is_product() && !job.role.is_general() && job.word_bits == 16;
    let suits = move |&degree: &usize| {
        degree.is_multiple_of(lanes) && (degree <= 4 * lanes || lanes == 1) && job.reaches(degree)
    };
    let is_wanted = is_possible && job.unroll != Some(Unroll::Full);
    PAIRS_DEGREES.into_iter().filter(move |_| is_wanted).filter(suits)
}

/// What each term costs more where a vector is a cache line, so that every load of one straddles two.
const STRADDLING: f64 = 0.35;
/// The shuffles of values and of roots that a transform saves, for each bit of a lane's number. The price
/// of other blocks leaves them out, since all of them have the same.
const SHUFFLES: f64 = 2.0;
/// A block of more vectors than this spills on every instruction set, since both operands are staged at once.
const MOST_REGISTERS: usize = 8;
const CROWDING: f64 = 25.0;
/// How much of a kernel's work is taken to be on prepared operands.
const PREPARED_SHARE: f64 = 0.1;

/// Staging and multiplying one vector of leaves.
pub(crate) fn leaf_price(model: &Model, degree: usize) -> f64 {
    let (lanes, weights) = (model.job.lanes(), model.arithmetic.weights());
    let straddling = if lanes == MAX_LANES { STRADDLING * degree as f64 } else { 0.0 };
    f64::from(weights.toeplitz(degree / lanes) + 3 * weights.scale) + straddling
}

/// The block of a tree that has this rule, with its leaves.
pub(crate) fn price(model: &Model, tree: &Tree) -> f64 {
    let (degree, registers) =
        (tree.pairs.expect("it has the rule"), tree.bottom / model.job.lanes());
    let layers = f64::from((tree.bottom / degree).ilog2()) * model.butterfly() / 2.0;
    let saved = SHUFFLES * f64::from(model.job.lanes().ilog2());
    let transform = layers + block::overhead(model, tree) + model.spills(registers) - saved;
    let crowding = if registers > MOST_REGISTERS { CROWDING } else { 0.0 };
    let own = model.transforms() * transform + leaf_price(model, degree) + crowding;
    match tree.is_by_pairs_alone() {
        true => own,
        false => own + PREPARED_SHARE * (block::price(model, tree) - own),
    }
}

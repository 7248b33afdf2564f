//! Consumes the vector tag: `A ⊗ I(m) -> (A ⊗ I(m / lanes)) ⊗ I(lanes)`, which is one pass.
//!
//! `A` is the transform on one column. It is the same problem again, without the tag, and is
//! unrolled. At radix 2 it is a butterfly, and there the rules end.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{self, Columns, Count, Kept, Next, Radix, Rows, Size, Stride};
use crate::expr::{Expr, Index};
use crate::formula::{Formula, NodeModulus, Problem, Tags, Work};
use crate::job::Role;
use crate::pass::{Argument, Merging, Pass, Sweep, rows};
use crate::plan::BINARY_RADICES;
use crate::rules::{Breakdown, Context, Rule, always, odd, truncate};
use crate::spl::{MatrixEntry, Node, Spl, Twiddle, Unrolled};
use modpoly_core::{Constant, Kind, ODD_RADICES};
use std::collections::BTreeSet;

pub const RULE: Rule = Rule::new("level", break_down);

/// A complete level of `count` nodes from `node` on, whose rows have this length.
pub(crate) fn call(
    tags: Tags,
    work: Work,
    divisor: NodeModulus,
    radix: impl Index,
    node: impl Index,
    count: impl Index,
    row: impl Index,
) -> Formula {
    Formula::call(
        Problem::Level { work, is_truncated: false, divisor },
        tags.of_a_vector(),
        &[(Radix, &radix), (Symbol::Node, &node), (Count, &count), (Stride, &row), (Columns, &row)],
    )
}

/// The forward level of one node, of which only the first rows are needed.
pub(crate) fn forward_truncated(
    tags: Tags,
    radix: Expr,
    rows: Expr,
    node: Expr,
    row: Expr,
) -> Formula {
    Formula::call(
        Problem::Level { work: Work::Forward, is_truncated: true, divisor: NodeModulus::Any },
        tags,
        &[
            (Radix, &radix),
            (Rows, &rows),
            (Symbol::Node, &node),
            (Count, &1),
            (Stride, &row),
            (Columns, &row),
        ],
    )
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let Problem::Level { work, is_truncated, divisor } = problem else { return None };
    let mut radices = vec![2];
    match is_truncated {
        _ if !tags.vector => {}
        true => radices.extend(truncate::root_radix(context).filter(|&radix| radix > 2)),
        false => radices = [&[1][..], &BINARY_RADICES, &ODD_RADICES].concat(),
    }
    let tensor = |radix, known, next| {
        let pass = Column { work, radix, known, next, divisor }.pass(context, tags);
        let loops = [(Argument::Count, &Count as _), (Argument::Stride, &Stride as _)];
        let rest = [(Argument::Node, &Symbol::Node as _), (Argument::Columns, &Columns as _)];
        Formula::tensor(pass, &[loops, rest].concat())
    };
    let of_radix = |radix: usize| {
        // More than half the values of a whole transform are kept.
        let least = if divisor == NodeModulus::Any { 0 } else { radix / 2 };
        // A few rows too many cost little, and save a sixth of the code. The rows
        // that they overwrite are dead.
        let is_generous = tags.vector && !tags.unrolled && context.job.role != Role::Tft;
        let with_rows = |known| match work {
            Work::Forward if is_generous => (known > 0).then(|| tensor(radix, radix, false)),
            Work::Inverse if known == least || (is_generous && known < radix) => {
                Some(tensor(radix, known, true))
            }
            Work::Inverse if known < radix => Some(Formula::choose(
                Next.is(1),
                tensor(radix, known, true),
                tensor(radix, known, false),
            )),
            _ => (known > 0).then(|| tensor(radix, known, false)),
        };
        let arms =
            || (least..=radix).filter_map(|known| Some((known, with_rows(known)?))).collect();
        if is_truncated { Formula::Case(Rows.expr(), arms()) } else { tensor(radix, radix, false) }
    };
    always(Formula::Case(
        Radix.expr(),
        radices.into_iter().map(|radix| (radix, of_radix(radix))).collect(),
    ))
}

/// The pass of a complete level.
pub(crate) fn complete(context: &Context, work: Work, radix: usize, divisor: NodeModulus) -> Pass {
    Column { work, radix, known: radix, next: false, divisor }.pass(context, context.tags())
}

/// The levels of a ring's own plan, each with how often a value goes through it.
pub(crate) fn planned(context: &Context) -> Vec<(Pass, f64)> {
    let radices = context.plan.tree.as_ref().map_or(&[][..], |tree| &tree.radices);
    let (top, inner) = radices.split_first().unwrap_or((&1, &[]));
    let divisors = match context.job.role.kind() {
        Kind::Negacyclic => [NodeModulus::Any, NodeModulus::Negacyclic],
        _ => [NodeModulus::Cyclic; 2],
    };
    let operands = if context.job.role.is_product() { 2.0 } else { 1.0 };
    let mut passes = vec![
        (complete(context, Work::Forward, *top, divisors[0]).after_padding(false), operands),
        (complete(context, Work::Inverse, *top, divisors[1]).before_storing(), 1.0),
    ];
    for &radix in BTreeSet::from_iter(inner) {
        let levels = inner.iter().filter(|&&other| other == radix).count() as f64;
        passes.push((complete(context, Work::Forward, radix, NodeModulus::Any), operands * levels));
        passes.push((complete(context, Work::Inverse, radix, NodeModulus::Any), levels));
    }
    passes
}

/// The transform on one column.
#[derive(Clone, Copy)]
struct Column {
    work: Work,
    radix: usize,
    /// How many rows hold remainders: after the forward transform, or before the inverse.
    known: usize,
    /// Whether the inverse also gives the remainder in the row after those.
    next: bool,
    divisor: NodeModulus,
}

impl Column {
    fn is_cyclic(self) -> bool {
        matches!(self.divisor, NodeModulus::Cyclic | NodeModulus::CyclicPadded) && self.radix > 1
    }

    fn pass(self, context: &Context, tags: Tags) -> Pass {
        let Self { work, radix, known, next, divisor } = self;
        let (verb, holding) = if work == Work::Forward {
            ("forward", Holding::Forward)
        } else {
            ("inverse", Holding::Inverse)
        };
        // Rows end inside a vector below a length's power of two, and at any point of an exact
        // truncation.
        let is_ragged = (ODD_RADICES.contains(&radix)
            && context.job.binary_size() < context.job.lanes())
            || (tags.exact && divisor == NodeModulus::Any);
        let data = |count| {
            rows(
                Buffer::Data,
                holding,
                if is_ragged { Access::Ragged } else { Access::Whole },
                count,
            )
        };
        // At the root, the coefficients past the known ones are zero.
        let input = data(if work == Work::Inverse && self.is_cyclic() { known } else { radix });
        let body = if tags.vector { self.unrolled() } else { self.butterfly() };
        let mut object = format!("radix{radix}");
        object += &if known < radix { format!("_first{known}") } else { String::new() };
        object += if next { "_and_next" } else { "" };
        object += if self.is_cyclic() { "_cyclic" } else { "" };
        object += if is_ragged { "_ragged" } else { "" };
        let merging = Merging {
            skips_padding: divisor == NodeModulus::CyclicPadded && radix % 2 == 0,
            keeps_last_row: next,
            scaled_body: (divisor == NodeModulus::Negacyclic && radix % 2 == 0)
                .then(|| scaled_inverse(radix)),
        };
        let output = data(known + usize::from(next));
        Pass {
            merging,
            ..Pass::new((verb, &object), Sweep::Columns(radix), body, &[input], output)
        }
    }

    fn unrolled(self) -> Spl {
        let Self { work, radix, known, next, .. } = self;
        if ODD_RADICES.contains(&radix) {
            let forward = odd::transform(radix, (!self.is_cyclic()).then_some(Node::VARIABLE));
            return if work == Work::Forward { forward } else { forward.mirror() };
        }
        let node = if self.is_cyclic() { Node::fixed(0) } else { Node::VARIABLE };
        let step = |problem| column(problem, radix, &[(Kept, known), (Next, next.into())], node);
        let forest = step(Problem::Forest(work));
        match work {
            Work::Inverse if known < radix => {
                Spl::compose([step(Problem::Edge { is_root: false }), forest])
            }
            _ => forest,
        }
    }

    /// With the node's root `w`, the halves `l, h` have the remainders `u, v = l ± w h`. The inverse
    /// gives them doubled, as `L, H`. From `u` and `H` come `L = 2u - w H` and `v = u - w H`; from `L`
    /// and `H` comes `u = (L + w H) / 2`.
    fn butterfly(self) -> Spl {
        let twiddles =
            Spl::Diagonal(vec![MatrixEntry::ONE, MatrixEntry::root(Node::VARIABLE, None)]);
        let half = MatrixEntry::of(Twiddle::Constant(Constant::Halvings(1)));
        let mut factors = match (self.work, self.known, self.next) {
            (Work::Forward, ..) => vec![Spl::butterfly()],
            (_, 2, _) => return Self { work: Work::Forward, ..self }.butterfly().mirror(),
            (_, 0, _) => vec![Spl::Diagonal(vec![half, MatrixEntry::integer(0)]), Spl::butterfly()],
            (_, _, true) => {
                vec![Spl::integers(&[&[1, 1], &[0, 1]]), Spl::integers(&[&[1, 0], &[1, -1]])]
            }
            (_, _, false) => vec![Spl::integers(&[&[2, -1], &[0, 0]])],
        };
        factors.push(twiddles);
        Spl::compose(factors)
    }
}

/// The transform on one column, or a part of it, at a node of so many rows.
pub(crate) fn column(problem: Problem, size: usize, sizes: &[(Symbol, usize)], node: Node) -> Spl {
    let sizes = [&[(Size, size)], sizes].concat();
    Spl::Unrolled(Unrolled { problem, tags: Tags::COLUMN, sizes, node: Some(node), width: size })
}

/// The inverse at the root of a negacyclic tree, times the caller's factor. The upper half takes
/// one multiplication for both that factor and the root.
fn scaled_inverse(radix: usize) -> Spl {
    let factors =
        [Twiddle::Argument(0), Twiddle::Constant(Constant::TwistedScale)].map(MatrixEntry::of);
    let half = |index| {
        column(
            Problem::Tree(Work::Inverse),
            radix / 2,
            &[(Count, 1)],
            Node::VARIABLE.child(2, index),
        )
    };
    Spl::compose([
        Spl::tensor(1, Spl::compose([Spl::Diagonal(factors.into()), Spl::butterfly()]), radix / 2),
        Spl::direct_sum([half(0), half(1)]),
    ])
}

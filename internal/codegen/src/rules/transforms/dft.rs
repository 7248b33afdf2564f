//! The transform by itself, on each of `Width` columns: `R ∘ DFT`, and `IDFT ∘ R^-1`.
//!
//! The remainder tree leaves its values with the digits of their index reversed. `R` puts them in
//! natural order, unless the caller wants them bit-reversed. A power of two is transformed and
//! reordered where it lies. Any other length goes through a working vector, a column at a time.

use crate::codelet::Holding;
use crate::expr::Symbol::{
    self, Column, First, Gathers, Natural, OddSize, Out, OutLen, RowCount, Size, Spacing, Staged,
    Start, Width,
};
use crate::expr::{Expr, Index, UNBOUNDED, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags, Work};
use crate::rules::rowwise::{convert, copy_column, in_place, scale};
use crate::rules::{Breakdown, Context, Rule, always, matrix, odd, parallel, split};
use modpoly_core::{Algorithm, Operation};

pub const RULE: Rule = Rule::new("dft", break_down);

/// The words in a tile of [`Primitive::ReverseTiles`].
const TILE_WORDS: usize = 64;
/// The fewest tiles or rows in a task.
const GRAIN: usize = 64;

/// The transform of one vector that is not worked on where it lies.
pub(crate) const FORWARD_VECTOR: Problem = Problem::Private("forward_vector");
const INVERSE_VECTOR: Problem = Problem::Private("inverse_vector");
/// The bit reversal of `RowCount` rows of `Width` words, in place.
const REVERSE: Problem = Problem::Private("reverse_rows");
/// Copies the `OddSize` values of an odd node to natural order, where they are `Spacing` words apart.
const TO_NATURAL: Problem = Problem::Private("to_natural_order");
const FROM_NATURAL: Problem = Problem::Private("from_natural_order");

/// From the operand to the result, which are the same words.
pub(crate) fn vector(tags: Tags, work: Work) -> Formula {
    Formula::call(if work == Work::Forward { FORWARD_VECTOR } else { INVERSE_VECTOR }, tags, &[])
}

/// See [`REVERSE`].
pub(crate) fn reverse(tags: Tags, rows: impl Index, width: impl Index) -> Formula {
    Formula::call(REVERSE, tags.of_a_vector(), &[(RowCount, &rows), (Width, &width)])
}

/// The notice that the whole transform follows.
pub(crate) fn roots(context: &Context) -> Formula {
    Formula::Roots(select(context.algorithm().is(Algorithm::Tree), context.max_len(), 0))
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.has_dft() => {
            let is = |operation| Symbol::Operation.is(operation);
            let [forward, inverse] =
                [Work::Forward, Work::Inverse].map(|x| columns(context, tags, x));
            let formula = Formula::compose([
                Formula::choose(is(Operation::Forward), forward, inverse),
                Formula::Gather(Gather::First),
                roots(context),
            ]);
            Some(((is(Operation::Forward) | is(Operation::Inverse)) & context.wraps(), formula))
        }
        FORWARD_VECTOR => always(Formula::compose([
            reorder(context, tags, Work::Forward),
            Formula::words(context.max_len()),
            tree(context, tags, Work::Forward),
            Formula::pad(context.memory(Staged), context.padded(&context.max_len())),
        ])),
        INVERSE_VECTOR => always(inverse_vector(context, tags)),
        REVERSE => {
            let tiles =
                parallel::share(tags, RowCount.divided_up(TILE_WORDS), GRAIN, |first, count| {
                    Formula::Primitive(Primitive::ReverseTiles, vec![RowCount.expr(), first, count])
                });
            let rows = parallel::share(tags, RowCount, GRAIN, |first, count| {
                Formula::Primitive(
                    Primitive::ReverseRows,
                    vec![RowCount.expr(), Width.expr(), first, count],
                )
            });
            always(Formula::choose(Width.is(1), tiles, rows))
        }
        TO_NATURAL | FROM_NATURAL => always(reverse_digits(context, problem, tags)),
        _ => None,
    }
}

fn tree(context: &Context, tags: Tags, work: Work) -> Formula {
    let problem = Problem::Transform { work, is_truncated: false };
    Formula::call(problem, tags, &[(Size, &context.max_len()), (Gathers, &0)])
}

/// The transform of each column, where they lie.
fn columns(context: &Context, tags: Tags, work: Work) -> Formula {
    let (len, degree) = (context.max_len(), context.geometry.leaf_degree);
    let ordered = |tags: Tags, tree: Formula| {
        let reverse =
            reverse(tags, &len / degree, context.width(tags) * degree).when(Natural.is(1));
        Formula::compose(match work {
            Work::Forward => [reverse, tree, Formula::pad(Memory::Result, OutLen)],
            _ => [tree, reverse, Formula::Gather(Gather::Ready(Out.expr()))],
        })
    };
    let gather = copy_column(&len, Width, 1);
    let each = column_by_column(context, gather, in_place(vector(tags, work), &len));
    let staged = Formula::choose(Width.is(1), vector(tags, work), each);
    if !context.has_transforms() {
        return staged;
    }
    let (matrix, is_long) = (matrix::tags(context), len.at_least(context.block(tags)));
    // A kernel has straight-line code for its one short vector.
    let is_staged = Width.is(1) & (context.geometry.bottom < context.geometry.block && degree == 1);
    let short =
        Formula::choose(is_staged, vector(tags, work), ordered(matrix, short(context, work)));
    let [one, many] = [tags, matrix].map(|tags| ordered(tags, tree(context, tags, work)));
    let binary = Formula::choose(is_long, Formula::choose(Width.is(1), one, many), short);
    Formula::choose(context.is_binary(), binary, staged)
}

/// A matrix with fewer rows than a block. Its rows may end inside a vector even at the root, so it
/// is brought in and out by passes of their own.
fn short(context: &Context, work: Work) -> Formula {
    let (len, words) = (context.max_len(), OutLen.expr());
    let node = context.first_word(&len) / &len;
    let tree = split::subtrees(matrix::tags(context), work, &len, node, 1).with(Gathers, 0);
    let scale_of = || (len.log() + modpoly_core::Constant::Scale(0)).factor();
    Formula::compose(match work {
        Work::Forward => {
            [tree, in_place(convert([Holding::Word, Holding::Forward], &words), &words)]
        }
        _ => [
            in_place(scale([Holding::Inverse, Holding::Reduced], scale_of(), &words), &words),
            tree,
        ],
    })
}

/// For each column: `gather` takes it from the operand to a vector of `L` words, `work` works on
/// that in place, and it goes to its column of the result.
pub(crate) fn column_by_column(context: &Context, gather: Formula, work: Formula) -> Formula {
    let len = context.max_len();
    let column = Formula::compose([
        copy_column(&len, 1, Width).onto(First, UNBOUNDED),
        Formula::words(&len),
        work,
        gather.into_new(context.memory(Column), len),
        Formula::slice(First, UNBOUNDED),
    ]);
    column.over(First, 0, Width, 1)
}

/// Without a tree, value `-k` of the forward transform is `L` times coefficient `k`.
fn inverse_vector(context: &Context, tags: Tags) -> Formula {
    let len = context.max_len();
    let scaled = scale(
        [Holding::Word, Holding::Reduced],
        modpoly_core::Constant::InverseLength.factor(),
        &len,
    );
    let by_forward = Formula::compose([
        in_place(scaled, &len),
        Formula::Primitive(Primitive::Mirror, vec![len.clone()]),
        vector(tags, Work::Forward).into_new(Memory::Result, &len),
    ]);
    let fill = [reorder(context, tags, Work::Inverse), Formula::clear().onto(&len, UNBOUNDED)];
    let by_tree = Formula::compose([
        tree(context, tags, Work::Inverse),
        Formula::DirectSum(fill.into()).into_new(context.memory(Staged), context.padded(&len)),
    ]);
    Formula::choose(context.algorithm().is(Algorithm::Tree), by_tree, by_forward)
}

/// Copies from the order of the tree to the caller's, or back.
fn reorder(context: &Context, tags: Tags, work: Work) -> Formula {
    let problem = if work == Work::Forward { TO_NATURAL } else { FROM_NATURAL };
    let natural =
        Formula::call(problem, tags.serial(), &[(OddSize, &context.max_len()), (Spacing, &1)]);
    Formula::choose(Natural.is(1), natural, Formula::Primitive(Primitive::Copy, Vec::new()))
}

/// Child `k` of an odd node holds the values whose index has `k` as its next digit.
fn reverse_digits(context: &Context, problem: Problem, tags: Tags) -> Formula {
    let between = |formula: Formula, [in_tree, len, natural]: [Expr; 3]| {
        Formula::compose(match problem {
            TO_NATURAL => [formula.onto(natural, UNBOUNDED), Formula::slice(in_tree, len)],
            _ => [formula.onto(in_tree, len), Formula::slice(natural, UNBOUNDED)],
        })
    };
    let children = |radix: usize| {
        let len = OddSize / radix;
        let child = Formula::call(problem, tags, &[(OddSize, &len), (Spacing, &(Spacing * radix))]);
        between(child, [Start * &len, len, Start * Spacing]).over(Start, 0, radix, 1)
    };
    let primitive =
        if problem == TO_NATURAL { Primitive::ScatterReversed } else { Primitive::GatherReversed };
    let binary = Formula::Primitive(primitive, vec![Spacing.expr()]);
    odd::by_next_radix(
        context,
        Spacing,
        children,
        between(binary, [0.expr(), OddSize.expr(), 0.expr()]),
    )
}

//! The tree on every column of a matrix: `DFT ⊗ I(width)`, under the tag `columns`.
//!
//! `DFT(r m) ⊗ I(w) -> (⊕ DFT(m) ⊗ I(w)) ∘ (DFT(r) ⊗ I(m w))`
//!
//! That is `split` with longer rows, so it takes the same passes and no shuffle. A pass needs rows
//! of whole vectors. Where the width is no multiple of the lanes, the last nodes are therefore
//! copied to the stack: a narrow matrix column by column, and a wide one in tiles with padded rows.

use crate::codelet::Holding;
use crate::expr::Symbol::{Count, First, Gathers, Height, Node, Size, Start, Tile, Trace, Width};
use crate::expr::{Expr, Index, UNBOUNDED, max, min, select};
use crate::formula::{Formula, Memory, NodeModulus, Primitive, Problem, Tags, Work};
use crate::rules::rowwise::{convert_vectors, copy_column, in_place};
use crate::rules::{Breakdown, Context, Rule, always, block, level, split};
use modpoly_core::MAX_LANES;

pub const RULE: Rule = Rule { priority: 3, ..Rule::new("matrix", break_down) };

/// The most bytes in a row of a tile.
const STRIP_BYTES: usize = 512;
/// The fewest rows in a tile: one pass of radix 8.
const LEAST_TILE_ROWS: usize = 8;
/// How much of a column is copied at a time, unless a block is longer.
const COLUMN_WORDS: usize = 256;

/// The tags for the columns of a matrix. Even a short one may be wide enough for threads.
pub(crate) fn tags(context: &Context) -> Tags {
    Tags { threads: context.job.has_threads, columns: true, ..context.tags() }
}

/// The rows in a tile. Every larger node has rows of whole vectors.
fn tile_rows(context: &Context) -> Expr {
    max(context.lanes(), LEAST_TILE_ROWS.max(context.geometry.leaf_degree))
}

/// A node of at least so many rows starts on a whole vector, and has all ways to its leaves.
pub(crate) fn least_aligned(context: &Context) -> Expr {
    max(tile_rows(context), context.block(context.tags()))
}

/// A level of radix 2 or 4, or of 8 if the program has that.
pub(crate) fn with_radix(
    context: &Context,
    radix: &Expr,
    of: impl Fn(usize) -> Formula,
) -> Formula {
    let is = |value: usize| radix.is(value) & context.max_column_radix().at_least(value);
    Formula::choose(is(8), of(8), Formula::choose(is(4), of(4), of(2)))
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let (lanes, block) = (context.lanes(), context.block(tags));
    let is_aligned = (Width % &lanes).is(0);
    let is_narrow = Width.below(&lanes + &lanes / 2) & Size.at_least(&block);
    match problem {
        Problem::Tree(Work::Forward) if tags.columns => {
            let unaligned = select(is_narrow, &block, tile_rows(context));
            let last = select(is_aligned, context.geometry.leaf_degree, unaligned).named("last");
            // The odd layers go first, so that the last passes have the greatest radix.
            let layers = (Size / &last).log().named("layers");
            let has_eight = (&layers % 3).is(0) & context.max_column_radix().at_least(8);
            let radix = select(layers.is(1), 2, select(has_eight, 8, 4)).named("radix");
            let row = (Size / &radix).named("row");
            let level = |radix: usize| {
                level::call(tags, Work::Forward, NodeModulus::Any, radix, Node, Count, &row * Width)
            };
            let split = Formula::compose([
                split::subtrees(tags, Work::Forward, &row, Node * &radix, Count * &radix),
                with_radix(context, &radix, level),
            ]);
            let vector = split::subtrees(tags.of_a_vector(), Work::Forward, Size, Node, Count);
            let last = Formula::choose(
                Size.at_most(last),
                block::call(tags.serial(), Work::Forward),
                split,
            );
            always(Formula::choose(Width.is(1) & Size.at_least(block), vector, last))
        }
        Problem::Block(work) if tags.columns => {
            let len = (Count * Size * Width).named("words");
            let holdings = match work {
                Work::Forward => [Holding::Forward, Holding::Reduced],
                _ => [Holding::Word, Holding::Inverse],
            };
            let staged = Formula::choose(
                is_narrow,
                by_columns(context, tags, work),
                in_tiles(context, tags, work),
            );
            let numbers = [Trace.expr(), Height.expr(), Node * Size, Count * Size, Width.expr()];
            let gather = Formula::Primitive(Primitive::GatherRows, numbers.into());
            let gathers = work == Work::Inverse && context.job.role.extends();
            always(Formula::compose([
                Formula::choose(
                    is_aligned,
                    convert_vectors(holdings, &len),
                    in_place(staged, &len),
                ),
                gather.when(Gathers.is(1) & gathers),
            ]))
        }
        _ => None,
    }
}

/// The words from `start` on go to the stack by one copy, are worked on, and return by another.
fn on_the_stack(start: Expr, len: usize, [copy_in, work, copy_out]: [Formula; 3]) -> Formula {
    Formula::compose([
        copy_out.onto(&start, UNBOUNDED),
        Formula::words(len),
        work,
        copy_in.into_new(Memory::Stack(Tile), len),
        Formula::slice(start, UNBOUNDED),
    ])
}

/// `A ⊗ I(w) -> L ∘ (I(w) ⊗ A) ∘ L`, on nodes of one block.
fn by_columns(context: &Context, tags: Tags, work: Work) -> Formula {
    let (block, len) = (context.block(tags), COLUMN_WORDS.max(context.geometry.block));
    let together = len.expr() / &block;
    let count = min(&together, Count - Start).named("nodes");
    let sizes = [(Size, &block as _), (Node, &(Node + Start) as _), (Count, &count as _)];
    let blocks = Formula::call(Problem::Block(work), tags.of_a_vector(), &sizes);
    let rows = &count * &block;
    let steps = [copy_column(&rows, Width, 1), blocks, copy_column(&rows, 1, Width)];
    let column = on_the_stack(Start * block * Width + First, len, steps);
    column.over(First, 0, Width, 1).over(Start, 0, Count, together)
}

/// Each node in strips of columns. A strip is a matrix of whole vectors, once it is padded.
fn in_tiles(context: &Context, tags: Tags, work: Work) -> Formula {
    let strip = context.job.words_in(STRIP_BYTES);
    let columns = min(Width - First, strip).named("strip");
    let stride = columns.rounded_up(context.lanes()).named("padded");
    let copy = |primitive, from: Expr, to: Expr| {
        Formula::Primitive(primitive, vec![Size.expr(), columns.clone(), from, to])
    };
    let steps = [
        copy(Primitive::PadRows, Width.expr(), stride.clone()),
        split::subtrees(tags, work, Size, Node + Start, 1).with(Width, &stride).with(Gathers, 0),
        copy(Primitive::CopyRows, stride.clone(), Width.expr()),
    ];
    // The library's programs share this formula, and no vector of theirs has more than 16 lanes.
    let len = tile_rows(context).number().unwrap_or(16) * strip + MAX_LANES;
    let tile = on_the_stack(Start * Size * Width + First, len, steps);
    tile.over(First, 0, Width, strip).over(Start, 0, Count, 1)
}

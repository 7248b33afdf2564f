//! The low-degree extension of each column, from `n` values to `L` on a coset.
//!
//! `Extension -> (DFT(L) ∘ Pad ∘ Twist ∘ IDFT(n)) ⊗ I(width)`
//!
//! A padded polynomial is its own remainder at every node of size `n`, so the top of the forward
//! tree is only a copy. The inverse's last level, the twist, that copy and the next forward level
//! work on the same rows, and go together, a few rows at a time: one pass over memory.

use crate::codelet::Holding;
use crate::expr::Symbol::{self, First, Gathers, Height, Natural, Start, Trace, Width};
use crate::expr::{Expr, Index, UNBOUNDED, max, min, select};
use crate::formula::{Formula, Gather, Memory, NodeModulus, Primitive, Problem, Tags, Work};
use crate::rules::rowwise::{copy_column, in_place, words_at};
use crate::rules::twist::{self, Twist};
use crate::rules::{Breakdown, Context, Rule, always, dft, level, matrix, parallel, split};
use modpoly_core::Operation;

pub const RULE: Rule = Rule::new("extension", break_down);

const EXTENSION: Problem = Problem::Private("extend");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.extends() => {
            let tree = Formula::call(EXTENSION, matrix::tags(context), &[(Gathers, &0)]);
            let formula = Formula::compose([
                Formula::choose(context.is_binary(), tree, by_columns(context, tags)),
                words_at(Trace, Height * Width),
                Formula::Gather(Gather::First),
                dft::roots(context),
            ]);
            Some((Symbol::Operation.is(Operation::Extension), formula))
        }
        EXTENSION => always(on_the_tree(context, tags)),
        _ => None,
    }
}

fn on_the_tree(context: &Context, tags: Tags) -> Formula {
    let (len, top) = (context.max_len(), context.max_column_radix());
    let least = matrix::least_aligned(context) * &top;
    let is_split = (len.at_least(&least) & Height.at_least(least)).named("is_split");
    let radix = select(&is_split, top, 1).named("radix");
    let row = (Height / &radix).named("row");
    let twist = Twist::of(&row);

    let chunk = min(max(&twist.step, context.lanes()), &row).named("chunk");
    let middle = parallel::share(tags, &row, &chunk, |first, count| {
        let rows = middle(context, &twist, [&is_split, &radix, &row, &chunk]);
        rows.at(Start * Width).over(Start, &first, &first + count, &chunk)
    });
    // The inverse takes its rows bit-reversed. Its last nodes fetch them, unless the trace is already in
    // the result, or has single words, which are reversed faster in tiles.
    let inverse = split::subtrees(tags, Work::Inverse, &row, 0, &radix);
    let is_apart = !Trace.is(Symbol::Out);
    let gathers = (Width.above(1) & &is_apart).named("gathers_rows");
    let copy = Formula::Primitive(Primitive::Copy, Vec::new()).when(is_apart);
    let reversed = Formula::compose([
        dft::reverse(tags, Height, Width),
        copy.into_new(Memory::Result, Height * Width),
    ]);
    let rows = Formula::Gather(Gather::Ready(Symbol::Out.expr()));
    twist.around(Formula::compose([
        dft::reverse(tags, &len, Width).when(Natural.is(1)),
        split::subtrees(tags, Work::Forward, &row, 0, len / &row),
        middle,
        inverse.with(Gathers, select(&gathers, 1, 0)),
        Formula::choose(gathers, rows, reversed),
    ]))
}

/// From the inverse's subtrees to the forward ones, for `chunk` rows of each from row `Start` on.
fn middle(context: &Context, twist: &Twist, [is_split, radix, row, chunk]: [&Expr; 4]) -> Formula {
    let (stride, words) = ((row * Width).named("row_words"), (chunk * Width).named("chunk_words"));
    let level = |work, divisor, node: Expr| {
        let tags = context.tags().serial();
        let of = |radix: usize| {
            level::call(tags, work, divisor, radix, &node, 1, &stride).with(Symbol::Columns, &words)
        };
        matrix::with_radix(context, &context.max_column_radix(), of).when(is_split.clone())
    };
    let twisted = twist.rows([Holding::Inverse, Holding::Forward], &(First * row + Start), chunk);
    let twisted = in_place(twisted, &words).at(First * &stride).over(First, 0, radix, 1);
    // The first coset holds the coefficients, so it comes last.
    let cosets = (context.max_len() / Height).named("cosets");
    let (coset, whole) = (First * Height * Width, Height * Width);
    let copy = [radix.clone(), words.clone(), stride.clone(), stride.clone()];
    let copy = Formula::Primitive(Primitive::CopyRows, copy.into()).onto(&coset, UNBOUNDED);
    let other = Formula::compose([
        level(Work::Forward, NodeModulus::Any, First.expr()).at(coset),
        in_place(copy, &(whole * &cosets)),
    ]);
    Formula::compose([
        level(Work::Forward, NodeModulus::Cyclic, 0.expr()),
        other.over(First, 1, cosets, 1),
        twisted,
        level(Work::Inverse, NodeModulus::Cyclic, 0.expr()),
    ])
}

/// A length with an odd factor has only its own transform. Value `i` goes to place `-i L / n`, and
/// the transform of that begins with `n` times the coefficients.
fn by_columns(context: &Context, tags: Tags) -> Formula {
    let len = context.max_len();
    let spread = Formula::Accumulate(vec![
        Formula::clear(),
        copy_column(Height, Width, len.divided_up(Height)),
    ]);
    let twisted = Formula::DirectSum(vec![
        twist::call(tags, 1).onto(0, Height),
        Formula::clear().onto(Height, UNBOUNDED),
    ]);
    let forward = in_place(dft::vector(tags, Work::Forward), &len);
    let work = Formula::compose([
        forward.clone(),
        in_place(twisted, &len),
        forward,
        Formula::Primitive(Primitive::Mirror, vec![len]),
    ]);
    dft::column_by_column(context, spread, work)
}

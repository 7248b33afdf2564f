//! The product of two transforms in the caller's order: `⊕ (a b mod x^d - w)`, over their blocks.
//!
//! Each lane needs a block of its own. For blocks of two words, unzipping two vectors does that.
//! Longer blocks are rare, as are any in the library's 64-bit words, so they get no code of their own:
//! they are transposed on the stack, and multiplied row by row.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Symbol::{
    self, Accumulates, First, FirstValue, Out, OutLen, Start, Sums, Term, Tile,
};
use crate::expr::{Expr, Index, UNBOUNDED, min, select};
use crate::formula::{Formula, Gather, Memory, Problem, Tags};
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::rules::rowwise::{along_row, copy_column, with_second, words_at};
use crate::rules::{Breakdown, Context, Rule, always, parallel};
use crate::spl::{MatrixEntry, Node, Shuffle, Spl, Twiddle};
use modpoly_core::support::MAX_LEAF_DEGREE;
use modpoly_core::{Constant, MAX_LANES, Operation, RootTable};

pub const RULE: Rule = Rule::new("pointwise", break_down);

/// The blocks that are transposed at a time.
const BLOCKS: usize = MAX_LANES;
/// The fewest words in a task.
const GRAIN: usize = 1 << 12;

/// The words from word `FirstValue` of the transform on. They are added to the result if `Accumulates` is 1.
const POINTWISE: Problem = Problem::Private("multiply_pointwise");

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.has_dft() => {
            let adds = Symbol::Operation.is(Operation::AddedPointwise);
            let formula = parallel::share(tags, OutLen, GRAIN, |start, len| {
                let sizes = [(FirstValue, &start as _), (Accumulates, &select(&adds, 1, 0) as _)];
                let part = || Formula::slice(&start, &len);
                let product = Formula::call(POINTWISE, tags.serial(), &sizes).onto(&start, &len);
                Formula::compose([product, Formula::cross(part(), part())])
            });
            Some((Symbol::Operation.is(Operation::Pointwise) | adds, formula))
        }
        POINTWISE => {
            let either = |of: &dyn Fn(bool) -> Formula| {
                Formula::choose(Accumulates.is(1), of(true), of(false))
            };
            let (degree, step) = (context.degree(), context.lanes() * 2);
            let loops = [
                (Argument::Node, &(FirstValue / &step) as _),
                (Argument::Count, &OutLen.divided_up(&step) as _),
            ];
            let pairs =
                either(&|adds| Formula::tensor(pass(context.geometry.lanes, 2, adds), &loops));
            let has_pairs = context.job.word_bits < 64 || !context.job.role.is_general();
            let blocks = Formula::choose(degree.is(2) & has_pairs, pairs, transposed(context));
            always(Formula::choose(
                degree.is(1),
                either(&|adds| words(adds, &OutLen.expr())),
                blocks,
            ))
        }
        _ => None,
    }
}

/// The products of so many words of two operands, written or added to the result.
pub(crate) fn words(adds: bool, len: &Expr) -> Formula {
    along_row(pass(1, 1, adds), len)
}

/// The value of `x^d` in each lane's block.
fn block_root(lanes: usize) -> MatrixEntry {
    let index = Node::VARIABLE.child(lanes, 0);
    MatrixEntry::of(Twiddle::Root { table: RootTable::Blocks, index, spread: Some(0) })
}

/// For blocks of one word or of two. The first operand takes the Montgomery factor beforehand.
fn pass(lanes: usize, degree: usize, adds: bool) -> Pass {
    let unscale =
        Spl::Diagonal(vec![MatrixEntry::of(Twiddle::Constant(Constant::Montgomery)); degree]);
    let mut steps = vec![Spl::Pointwise { degree, wrap: block_root(lanes) }];
    let (mut sweep, mut object) = (Sweep::Columns(1), "words");
    if degree == 2 {
        let unzip = Spl::Shuffle(Shuffle::Unzip);
        steps.insert(0, Spl::Shuffle(Shuffle::Zip));
        steps.push(Spl::Cross([unzip.clone(), unzip].into()));
        (sweep, object) = (Sweep::Blocks(2), "pairs");
    }
    steps.push(Spl::Cross([unscale, Spl::Identity(degree)].into()));
    let row = |buffer, holding| rows(buffer, holding, Access::Bounded, degree);
    let inputs = [Buffer::Left, Buffer::Right].map(|buffer| row(buffer, Holding::Word));
    let name = (if adds { "accumulate" } else { "multiply" }, object);
    let output = row(Buffer::Out, Holding::Reduced);
    Pass { accumulates: adds, ..Pass::new(name, sweep, Spl::Compose(steps), &inputs, output) }
}

/// The stack gets `3 d` rows: the words of `a`, those of `w b`, and those of `b`. Then word `k` of
/// the product is the sum of row `i` times row `2 d + k - i`.
fn transposed(context: &Context) -> Formula {
    let degree = context.degree();
    let count = min((OutLen - Start) / &degree, BLOCKS).named("blocks");
    let row = |index: Expr| index * BLOCKS;
    let transpose = |first_row: Expr| {
        let column = copy_column(&count, &degree, 1).onto(row(first_row + Term), UNBOUNDED);
        Formula::compose([
            column,
            Formula::slice(Start + Term, UNBOUNDED),
            Formula::Gather(Gather::First),
        ])
    };
    let (lanes, bounded) =
        (context.lanes(), |buffer, holding| rows(buffer, holding, Access::Bounded, 1));
    let wrap = Pass::new(
        ("wrap", "words"),
        Sweep::Blocks(1),
        Spl::Diagonal(vec![block_root(context.geometry.lanes)]),
        &[bounded(Buffer::Left, Holding::Word)],
        bounded(Buffer::Out, Holding::Reduced),
    );
    let node = (FirstValue + Start) / &degree / &lanes;
    let wrap = Formula::tensor(
        wrap,
        &[(Argument::Node, &node), (Argument::Count, &count.divided_up(lanes))],
    );
    let stage = Formula::DirectSum(vec![
        transpose(0.expr()),
        Formula::compose([transpose(&degree * 2), Formula::Gather(Gather::Swap(true.expr()))]),
        Formula::compose([
            wrap.onto(row(&degree + Term), &count),
            Formula::slice(0, &count),
            Formula::Gather(Gather::Result(row(&degree * 2 + Term))),
        ]),
    ]);

    let staged = |index: Expr| words_at(Tile.offset(row(index)), &count);
    let term = with_second(words(true, &count), staged(&degree * 2 + First - Term));
    let old =
        [copy_column(&count, &degree, 1), words_at(Out.offset(Start + First), &count * &degree)];
    let sum = Formula::Accumulate(vec![
        Formula::choose(Accumulates.is(1), Formula::compose(old), Formula::clear()),
        Formula::compose([term, staged(Term.expr())]).accumulated_over(Term, 0, &degree, 1),
    ]);
    let word = Formula::compose([
        copy_column(&count, 1, &degree).onto(Start + First, UNBOUNDED),
        Formula::words(&count),
        sum.into_new(Memory::Stack(Sums), BLOCKS),
    ]);
    let tile_len = 3 * BLOCKS * degree.number().unwrap_or(MAX_LEAF_DEGREE);
    Formula::compose([
        word.over(First, 0, &degree, 1),
        stage.over(Term, 0, &degree, 1).into_new(Memory::Stack(Tile), tile_len),
    ])
    .over(Start, 0, OutLen, degree * BLOCKS)
}

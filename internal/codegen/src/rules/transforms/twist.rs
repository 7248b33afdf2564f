//! The diagonal of a coset: row `j` of a matrix is multiplied by `c s^j`.
//!
//! Encoding a factor takes a division, which only a wide row repays. Narrow rows go several at a
//! time, as `(c s^j) (1, s, s^2, ...)`. That *pattern* has a word for each of theirs, and is the
//! same for all `j`.

use crate::codelet::{Access, Buffer, Holding, Op};
use crate::expr::Symbol::{self, OutLen, Pattern, Term, Width};
use crate::expr::{Expr, Index, Operator, min, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Tags};
use crate::pass::rows;
use crate::rules::rowwise::{along_row, scale, with_second, word_by_word};
use crate::rules::{Breakdown, Context, Rule, always, parallel};
use crate::spl::{MatrixEntry, Spl, Twiddle};
use modpoly_core::{Constant, MAX_LANES, Operation};

pub const RULE: Rule = Rule::new("twist", break_down);

/// The most words in the pattern.
const PATTERN_WORDS: usize = 1024;
/// A row of more words has a factor of its own.
const NARROW_ROW: usize = 128;

const TWIST: Problem = Problem::Private("twist");

/// From any words to reduced ones, on the rows of this width that the result has.
pub(crate) fn call(tags: Tags, width: impl Index) -> Formula {
    Formula::call(TWIST, tags, &[(Width, &width)])
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    match problem {
        Problem::OPERATION if context.job.role.has_dft() => {
            let formula = Formula::compose([call(tags, Width), Formula::Gather(Gather::First)]);
            Some((Symbol::Operation.is(Operation::Twist), formula))
        }
        TWIST => {
            let height = OutLen.divided_up(Width).named("height");
            let twist = Twist::of(&height);
            always(twist.around(parallel::share(tags, &height, &twist.step, |first, count| {
                let part = twist.rows([Holding::Word, Holding::Reduced], &first, &count);
                let place = (first * Width, count * Width);
                Formula::compose([part.onto(&place.0, &place.1), Formula::slice(place.0, place.1)])
            })))
        }
        _ => None,
    }
}

/// `s^exponent`, times `c` if `is_scaled`.
fn power(exponent: Expr, is_scaled: bool) -> Expr {
    Expr::apply(Operator::Factor, &[exponent * 2 + usize::from(is_scaled)])
}

/// The diagonal on some of the rows of `Width` words.
pub(crate) struct Twist {
    /// The rows that share a factor: a power of two.
    pub step: Expr,
}

impl Twist {
    /// For up to so many rows at a time.
    pub fn of(rows: &Expr) -> Self {
        let together = min(PATTERN_WORDS.expr() / Width.power_of_two(), rows.power_of_two());
        Self { step: select(Width.above(NARROW_ROW), 1, together).named("rows_at_once") }
    }

    /// A formula that may use [`Self::rows`], after the pattern. Its rows double, step by step. They
    /// start at the Montgomery factor, which the products with them take out again.
    pub fn around(&self, formula: Formula) -> Formula {
        let done = Expr::apply(Operator::TwoTo, &[Term.expr()]).named("done");
        let len = &done * Width;
        let doubling = Formula::compose([
            scale([Holding::Word, Holding::Reduced], power(done, false), &len).onto(&len, &len),
            Formula::slice(0, &len),
            Formula::Gather(Gather::Result(0.expr())),
        ]);
        let pattern = Formula::DirectSum(vec![
            Formula::Primitive(Primitive::Fill, vec![Constant::Montgomery.expr()]).onto(0, Width),
            doubling.over(Term, 0, self.step.log(), 1),
            Formula::clear().onto(&self.step * Width, MAX_LANES),
        ]);
        let pattern = pattern.when(Width.at_most(NARROW_ROW));
        let pattern = pattern.into_new(Memory::Stack(Pattern), PATTERN_WORDS + MAX_LANES);
        Formula::DirectSum(vec![pattern, formula])
    }

    /// From the operand to the result, for so many rows of which the first has this exponent.
    pub fn rows(&self, holdings: [Holding; 2], exponent: &Expr, count: &Expr) -> Formula {
        let (start, factor) = (Term * Width, power(exponent + Term, true));
        let len = (min(&self.step, count - Term) * Width).named("words");
        let scaled = Spl::Diagonal(vec![MatrixEntry::of(Twiddle::Argument(0))]);
        let body = Spl::Compose(vec![Spl::Dot(1), Spl::Cross([scaled, Spl::Identity(1)].into())]);
        let mut pass = word_by_word("twist", body, holdings);
        let pattern = rows(Buffer::Right, Holding::Reduced, Access::Whole, 1);
        pass.gather.push(vec![Some(Op::Load(pattern[0]))]);
        let narrow = with_second(
            along_row(pass, &len).times(factor.clone()),
            Formula::Gather(Gather::Ready(Pattern.expr())),
        );
        let part = Formula::choose(Width.above(NARROW_ROW), scale(holdings, factor, &len), narrow);
        Formula::compose([part.onto(&start, &len), Formula::slice(start, len)])
            .over(Term, 0, count, &self.step)
    }
}

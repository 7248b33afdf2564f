//! The base change, from residues modulo several primes to another ring.
//!
//! `BaseChange -> Evaluate ∘ Digits`
//!
//! With `P(k) = p(0) ... p(k - 1)`, a number is `Σ v(k) P(k)` for digits `v(k) < p(k)`. Garner's step finds
//! each digit from the residue `r(k)` and the digits before it:
//!
//! `v(k) = r(k) / P(k) - Σ v(i) P(i) / P(k)` modulo `p(k)`
//!
//! Both that and the evaluation are weighted sums of rows, each modulo its own number. [`formula`] puts them together,
//! and `modpoly_core::crt` has their weights. Where the number of primes has no small bound, the sums are row passes,
//! and `residues/` gives them.
//!
//! The rule here ends a product of words, whose few sums are the same pass on lanes, each in its own field. The
//! diagonal `1 / P(k)` takes no work, as it joins the factor in the last pass of each product.
//! A number that may be negative has half the last prime added to its last digit, and taken off again by the
//! evaluation. Only a result that the lanes cannot hold is evaluated on scalars.
//!
//! The last prime of the longest products gets by without a row of its own, in two *rounds*. The first evaluates
//! the digits before it, and keeps only their share in the last digit. The second adds what that digit is worth.

use crate::codelet::Holding;
use crate::expr::Symbol::{
    self, Columns, FitsLanes, From, OutLen, Primes, Round, Row0, Row1, Row2, Row3, Signed, Start,
    Sums, Term, WordBits,
};
use crate::expr::{Expr, Index, Operator, min, select};
use crate::formula::{Formula, Memory, Primitive, Problem, Tags};
use crate::rules::add_multiple::add_multiple;
use crate::rules::multimodular::modulo_the_modulus;
use crate::rules::rowwise::{Multiple, combine, operand, operand_at};
use crate::rules::words::by_width;
use crate::rules::{Breakdown, Context, Rule, always, any_ring, parallel};
use modpoly_core::crt::MAX_PRIMES;
use modpoly_core::{Coefficients, Constant, fields};

pub const RULE: Rule = Rule::new("base change", break_down);

/// The coefficients that go through all steps together, while they are in the first-level cache.
const CHUNK: usize = 512;

const ROWS: [Symbol; MAX_PRIMES] = [Row0, Row1, Row2, Row3];

/// `Evaluate ∘ Digits`, for one tile of coefficients. `digit` gives Garner's step for each of so many digits, which
/// finds those before it in place. A count that is a number leaves no loop.
pub(crate) fn formula(
    evaluation: Formula,
    count: Expr,
    digit: impl Fn(Expr) -> Formula,
) -> Formula {
    let digits = match count.number() {
        Some(count) => Formula::compose((0..count).rev().map(|k| digit(k.expr()))),
        None => digit(Term.expr()).accumulated_over(Term, 0, count, 1),
    };
    Formula::compose([evaluation, digits])
}

/// The whole result from the rows at these addresses, in round 0; or round 1 or 2 of it.
pub(crate) fn call(
    coefficients: Coefficients,
    tags: Tags,
    round: Expr,
    rows: [Expr; MAX_PRIMES],
) -> Formula {
    let rows = rows.map(|row| row.named("row"));
    let part = |first: Expr, count: Expr| {
        let call = Formula::call(
            Problem::BaseChange(coefficients),
            tags.serial(),
            &[(From, &first), (Columns, &count), (Round, &round)],
        );
        ROWS.into_iter().zip(&rows).fold(call, |call, (symbol, row)| call.with(symbol, row))
    };
    match coefficients {
        // A carry, and the first coefficient that does not fit, go from each part to the next.
        Coefficients::Limbs | Coefficients::Integers => part(0.expr(), OutLen.expr()),
        _ => parallel::share(tags, OutLen, CHUNK, part),
    }
}

/// Whether the lanes can work modulo the caller's modulus.
pub(crate) fn fits_lanes(context: &Context) -> Expr {
    let fits = |modulus| {
        fields::fits_lanes(context.plan.reduction, context.job.prime.bounds().1, modulus).expr()
    };
    context.job.multimodular.map_or(FitsLanes.is(1), |multimodular| fits(multimodular.modulus))
}

/// Whether the product takes at least so many primes.
fn takes(context: &Context, count: usize) -> Expr {
    match context.job.multimodular.map(|multimodular| multimodular.basis) {
        Some(basis) if count <= basis.count(1, true) || count > basis.most() => {
            (count <= basis.most()).expr()
        }
        Some(_) => Primes.at_least(count),
        None if count == 1 => true.expr(),
        None => Primes.at_least(count) & any_ring::MAX_PRIMES.at(0).at_least(count),
    }
}

fn is_signed(context: &Context) -> Expr {
    context.job.multimodular.map_or(Signed.is(1), |multimodular| multimodular.basis.signed.expr())
}

/// Whether it may go in two rounds, if its first row is the result.
pub(crate) fn has_rounds(context: &Context, coefficients: Coefficients) -> Expr {
    takes(context, MAX_PRIMES) & !is_signed(context) & (coefficients != Coefficients::Integers)
}

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    let Problem::BaseChange(coefficients) = problem else { return None };
    let len = min(From + Columns - Start, CHUNK).named("len");
    let chunk =
        Chunk { context, coefficients, len, rows: ROWS.map(|row| row.offset(Start)), count: None };
    let whole = chunk.changed(chunk.evaluation());
    let steps =
        Formula::choose(has_rounds(context, coefficients) & Round.above(0), chunk.round(), whole);
    always(steps.over(Start, From, From + Columns, CHUNK))
}

/// A formula modulo the prime of this number.
fn in_field(prime: usize, formula: Formula) -> Formula {
    Formula::Over(
        Coefficients::Prime,
        vec![(Symbol::Field, prime.under(Operator::DigitField))],
        formula.into(),
    )
}

/// The coefficients from degree `Start` on.
#[derive(Clone)]
struct Chunk<'a> {
    context: &'a Context,
    coefficients: Coefficients,
    len: Expr,
    /// The address of each residue or digit.
    rows: [Expr; MAX_PRIMES],
    /// How many are in use, in a round. Those numbers are not signed, and no lane holds their result.
    count: Option<usize>,
}

impl Chunk<'_> {
    fn takes(&self, count: usize) -> Expr {
        self.count.map_or(takes(self.context, count), |own| (own >= count).expr())
    }

    fn is_signed(&self) -> Expr {
        is_signed(self.context) & self.count.is_none()
    }

    /// A digit is linear in its residue, so a residue of zero gives the share of the digits before it.
    fn round(&self) -> Formula {
        let ([first, second, third, _], zeros) = (self.rows.clone(), Sums.expr());
        let of = |rows: [&Expr; MAX_PRIMES], count| Self {
            rows: rows.map(Expr::clone),
            count: Some(count),
            ..self.clone()
        };
        let early = [3, 4].map(|count| of([&first, &second, &third, &zeros], count));
        let keep_share = early[1].onto_row(
            1,
            Formula::compose([Formula::Primitive(Primitive::Copy, Vec::new()), early[1].row(3)]),
        );
        let late = of([&first, &zeros, &zeros, &third], MAX_PRIMES);
        let add_share =
            late.onto_row(3, Formula::compose([add_multiple(Constant::One.expr()), self.row(1)]));
        let round = Formula::choose(
            Round.is(1),
            Formula::compose([keep_share, early[1].changed(early[0].evaluation())]),
            Formula::compose([late.evaluation(), in_field(3, add_share)]),
        );
        Formula::DirectSum(vec![Formula::clear().into_new(Memory::Stack(Sums), CHUNK), round])
    }

    /// The constant to add where digit `k` is the last, unless a kernel never has one. Constant 0 is zero.
    fn bias(&self, k: usize) -> Option<Expr> {
        let index = select(self.is_signed() & !self.takes(k + 2), Constant::Bias(k), 0);
        (index.number() != Some(0)).then_some(index)
    }

    fn row(&self, k: usize) -> Formula {
        operand_at(&self.rows[k], &self.len)
    }

    /// Each of these rows times its place.
    fn terms(&self, rows: std::ops::Range<usize>) -> Vec<(Formula, Multiple)> {
        rows.map(|i| (self.row(i), Multiple::Constant(Constant::Place(i).expr()))).collect()
    }

    fn onto_row(&self, k: usize, formula: Formula) -> Formula {
        formula.into_new(Memory::At(self.rows[k].clone()), &self.len)
    }

    /// Turns the residues into digits, in place, and evaluates those.
    fn changed(&self, evaluation: Formula) -> Formula {
        let digit = |k: Expr| {
            let k = k.number().expect("so few digits are unrolled");
            let sum =
                combine((self.row(k), Holding::Reduced), self.terms(0..k), self.bias(k), &self.len);
            // The first digit is the first residue, unless it takes the bias.
            let is_needed =
                if k == 0 { self.is_signed() & !self.takes(2) } else { self.takes(k + 1) };
            in_field(k, self.onto_row(k, sum)).when(is_needed)
        };
        formula(evaluation, MAX_PRIMES.expr(), digit)
    }

    /// From the digits to the result.
    fn evaluation(&self) -> Formula {
        let (context, job, coefficients) = (self.context, &self.context.job, self.coefficients);
        let numbers = self.rows.clone().into_iter().chain([
            self.count.map_or(Primes.expr(), |count| count.expr()),
            select(self.is_signed(), 1, 0),
        ]);
        if coefficients != Coefficients::Modulus {
            // These steps find their own place in the result, and keep their state after its end.
            return Formula::Primitive(
                Primitive::Evaluate(coefficients),
                [Start.expr(), self.len.clone()].into_iter().chain(numbers).collect(),
            );
        }
        let on_lanes = |count: usize| {
            combine(
                (self.row(0), Holding::Digit),
                self.terms(1..count),
                self.bias(count - 1),
                &self.len,
            )
        };
        let on_lanes = (2..=MAX_PRIMES).fold(on_lanes(1), |fewer, count| {
            Formula::choose(self.takes(count), on_lanes(count), fewer)
        });
        let on_scalars = Formula::Primitive(Primitive::Evaluate(coefficients), numbers.collect());
        let residues = modulo_the_modulus(Formula::choose(
            fits_lanes(context) & self.count.is_none(),
            on_lanes,
            on_scalars,
        ));
        if !job.role.is_general() {
            return residues.onto(Start, &self.len).typed(job.caller_bits);
        }
        // The first row is the result, unless the words differ.
        let copy = |bits| {
            Formula::Primitive(Primitive::Copy, Vec::new()).onto(Start, &self.len).typed(bits)
        };
        let copy = by_width(context, copy).when(!WordBits.is(job.word_bits as usize));
        Formula::compose([copy, operand(&self.len), self.onto_row(0, residues)])
    }
}

//! A product modulo a sparse polynomial that no transform splits: the linear product, wrapped around.
//!
//! `Product(mod f) -> Fold(f) ∘ Product(linear)`
//!
//! With `x^L = Σ c x^e` modulo `f`, the fold adds the upper half of the product to the lower one, times `c x^e`
//! for each term. What that carries past `x^L` is first added to the upper half itself, from the top down.
//!
//! A fold by `x^L - 1` or `x^L + 1` hardly makes the coefficients grow, so a multimodular product does it for
//! each prime, which halves its base change. Any other may make them grow exponentially, and comes last.

use crate::codelet::Holding;
use crate::expr::Symbol::{self, LeftLen, RightLen, RingDegree, Scratch, Start, Used};
use crate::expr::{Expr, Index, min, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Ring, Tags};
use crate::rules::add_multiple::add_multiple;
use crate::rules::any_ring::operation;
use crate::rules::multimodular::modulo_the_modulus;
use crate::rules::rowwise::{Multiple, combine, in_lines, operand_at};
use crate::rules::{Breakdown, Context, Rule, always, base_change};
use modpoly_core::{Coefficients, Constant, Operation};

pub const RULE: Rule = Rule { priority: 1, ..Rule::new("wrap", break_down) };

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let Problem::Operation(ring @ Ring { is_sparse: true, .. }) = problem else { return None };
    let job = &context.job;
    let is_last = ring.coefficients == Coefficients::Modulus
        && job.polynomial.is_some_and(|f| f.kind().is_none());
    if ring.has_caller_words && !is_last {
        return None;
    }
    let degree = job.polynomial.map_or(RingDegree.expr(), |f| f.degree.expr());
    // The library has only x^L - 1 and x^L + 1, and its one coefficient is a symbol.
    let terms =
        job.polynomial.map_or(vec![(0, None)], |f| f.terms().map(|(e, c)| (e, Some(c))).collect());
    let (bits, on_lanes) = if is_last {
        (job.caller_bits, base_change::fits_lanes(context))
    } else {
        (job.word_bits, true.expr())
    };
    let fold = Fold { degree: degree.clone(), terms, bits, on_lanes };

    let linear = operation(context, Ring { is_sparse: false, ..ring }, tags);
    let len =
        select(Symbol::Operation.is(Operation::SumOfProducts), &degree * 2, LeftLen + RightLen) - 1;
    let len = len.named("len");
    let product = Formula::DirectSum(vec![
        linear.clone().onto(0, &len),
        Formula::clear().onto(&len, &degree * 2 - &len).typed(bits),
    ]);
    let folded =
        if is_last { modulo_the_modulus(fold.formula()).typed(bits) } else { fold.formula() };
    let wrapped =
        Formula::compose([folded, product.into_new(Memory::Scratch, in_lines(&degree * 2))]);
    always(Formula::choose(
        Symbol::Operation.is(Operation::Spectrum) | degree.is(0),
        linear.typed(job.word_bits),
        wrapped,
    ))
}

/// The fold of the `2 L` coefficients at the start of the scratch.
struct Fold {
    degree: Expr,
    /// Each `(e, c)`, by rising exponent. A `c` that is not known is only in the field's constants.
    terms: Vec<(usize, Option<i64>)>,
    /// The width of the coefficients' words.
    bits: u32,
    /// Whether the lanes can work in their field.
    on_lanes: Expr,
}

impl Fold {
    /// So many of the coefficients, as an operand.
    fn part(&self, start: impl Index, len: impl Index) -> Formula {
        let whole = operand_at(Scratch.offset(Used), &self.degree * 2);
        Formula::compose([
            Formula::slice(start, len),
            Formula::Gather(Gather::Typed(self.bits)),
            whole,
        ])
    }

    /// A formula whose result is so many of the coefficients.
    fn onto(&self, formula: Formula, start: impl Index, len: impl Index) -> Formula {
        formula
            .onto(start, len)
            .typed(self.bits)
            .into_new(Memory::At(Scratch.offset(Used)), &self.degree * 2)
    }

    /// Adds `len` coefficients from `from` on to those from `to` on, times the coefficient of a term.
    fn add(&self, term: usize, from: Expr, to: Expr, len: Expr) -> Formula {
        let constant = Constant::Term(term).expr();
        let on_scalars = Formula::Primitive(Primitive::AddMultiple, vec![constant.clone()]);
        let add = Formula::choose(self.on_lanes.clone(), add_multiple(constant), on_scalars);
        self.onto(Formula::compose([add, self.part(from, &len)]), to, len)
    }

    /// The result, from the low coefficients at `start` and `len` high ones, times the coefficient of a term.
    fn sum(&self, term: usize, start: usize, len: &Expr) -> Formula {
        let (multiple, addend) = match self.terms[term].1 {
            Some(unit @ (1 | -1)) => (Multiple::Unit(unit as i32), None),
            _ => (Multiple::Constant(Constant::Term(term).expr()), Some(0.expr())),
        };
        let high = vec![(self.part(&self.degree, len), multiple)];
        combine((self.part(start, len), Holding::Reduced), high, addend, len)
    }

    /// The upper half becomes the quotient. A strip takes only from coefficients above itself, which are final.
    fn quotient(&self) -> Formula {
        let Some(&(top @ 2.., _)) = self.terms.last() else { return Formula::Identity };
        let (degree, end) = (&self.degree, (top.expr() - Start).named("end"));
        let first = (&end - (degree - top)).named("first");
        let carries = self.terms.iter().enumerate().filter(|(_, term)| term.0 >= 2).map(
            |(term, &(exponent, _))| {
                let len = (min(&end, exponent) - &first).named("len");
                self.add(term, degree * 2 + &first - exponent, degree + &first, len.clone())
                    .when(len.above(0))
            },
        );
        Formula::Accumulate(carries.collect()).accumulated_over(Start, 0, top, degree - top)
    }

    fn formula(&self) -> Formula {
        let (degree, is_on_lanes) = (&self.degree, self.on_lanes.number() == Some(1));
        let copy = |len: Expr| {
            Formula::compose([Formula::Primitive(Primitive::Copy, Vec::new()), self.part(0, len)])
        };
        let mut steps = vec![self.quotient()];
        // The term of the least exponent comes last, and on lanes it writes the result.
        for (term, &(exponent, _)) in self.terms.iter().enumerate().rev() {
            let len = degree - exponent;
            steps.push(match (is_on_lanes, term) {
                (true, 0) => Formula::DirectSum(vec![
                    copy(exponent.expr()).when(exponent.above(0)),
                    self.sum(term, exponent, &len).onto(exponent, len),
                ]),
                (true, _) => self.onto(self.sum(term, exponent, &len), exponent, len),
                (false, _) => self.add(term, degree.clone(), exponent.expr(), len),
            });
        }
        steps.extend((!is_on_lanes || self.terms.is_empty()).then(|| copy(degree.clone())));
        Formula::Accumulate(steps)
    }
}

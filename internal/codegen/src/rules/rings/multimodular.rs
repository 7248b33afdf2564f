//! A product over any coefficients, from the products modulo enough primes to tell its integer values apart.
//!
//! `Product(Z/m) -> BaseChange ∘ (⊕ Product(Z/p)) ∘ (BaseChange × BaseChange)`
//!
//! All primes share one program, whose field is a symbol, and one working memory. Each leaves a *row* of
//! residues. The first row is the result itself where the words agree, and the last one lies over the spare
//! memory, so `k` rows take the room of `k - 2`.
//!
//! The base change from a word to its residue is what every first pass does anyway. Operands are copied
//! beforehand only to reduce them, where that saves a prime, or for the library's sake (see `words.rs`).

use crate::codelet::Holding;
use crate::expr::Symbol::{
    self, Out, OutLen, Prime, Primes, Reduces, Scratch, Spare, Spectrum, Term, Used, WordBits,
};
use crate::expr::{Expr, Index, Operator, select};
use crate::formula::{Formula, Gather, Memory, Primitive, Problem, Ring, Tags};
use crate::rules::any_ring::operation;
use crate::rules::rowwise::{convert, in_lines};
use crate::rules::words::{by_width, can_merge, on_lanes};
use crate::rules::{Breakdown, Context, Rule, always, base_change};
use modpoly_core::Coefficients;
use modpoly_core::scratch::{CLEARANCE_BYTES, LINE_BYTES, SMALL_BYTES};

pub const RULE: Rule = Rule::new("multimodular", break_down);

/// Writes the operand in words of the lanes' width, reduced if the call says so.
const TO_LANES: Problem = Problem::Private("residues_to_lanes");

/// A formula in the field of the caller's modulus. In the library, its passes may be those of a program for larger primes,
/// which has them for at least as many rows.
pub(crate) fn modulo_the_modulus(formula: Formula) -> Formula {
    Formula::Over(
        Coefficients::Modulus,
        vec![(Symbol::Field, 0.under(Operator::ModulusField))],
        formula.into(),
    )
}

/// Whether the operands are reduced first.
fn reduces(context: &Context) -> Expr {
    let kernel =
        context.job.multimodular.map(|multimodular| multimodular.basis.gains_by_reducing().expr());
    kernel.unwrap_or(Reduces.is(1))
}

fn break_down(context: &Context, problem: Problem, tags: Tags) -> Breakdown {
    let step = |primitive| Formula::Primitive(primitive, Vec::new());
    match problem {
        Problem::Operation(ring) if ring.coefficients != Coefficients::Prime => {
            always(by_primes(context, ring, tags))
        }
        TO_LANES => always(by_width(context, |bits| {
            // Beside transforms on 16-bit lanes, scalar remainders would take a third of the time.
            let reduce = modulo_the_modulus(match context.job.word_bits {
                16 => convert([Holding::Word, Holding::Reduced], &OutLen.expr()),
                _ => step(Primitive::Remainders),
            });
            Formula::compose([
                Formula::choose(reduces(context), reduce, step(Primitive::Copy)),
                Formula::Gather(Gather::Typed(bits)),
            ])
        })),
        _ => None,
    }
}

fn by_primes(context: &Context, ring: Ring, tags: Tags) -> Formula {
    let (job, coefficients) = (&context.job, ring.coefficients);
    let is_same_width = select(job.role.is_general(), WordBits, job.caller_bits as usize)
        .is(job.word_bits as usize);
    let is_in_place = &is_same_width & (coefficients != Coefficients::Integers);

    // Long rows keep clear of each other's cache sets.
    let gap = select(
        OutLen.above(job.words_in(SMALL_BYTES)),
        job.words_in(CLEARANCE_BYTES + LINE_BYTES),
        0,
    );
    let (stride, skipped) =
        ((in_lines(OutLen) + gap).named("stride"), select(&is_in_place, 1, 0).named("skipped"));
    let has_rounds =
        (base_change::has_rounds(context, coefficients) & &is_in_place).named("has_rounds");
    let count = (Primes - select(&has_rounds, 1, 0)).named("row_count");
    let in_scratch = ((&count - 1 - &skipped) * &stride).named("rows");
    let row = |index: Expr| {
        let other = select(
            (&index + 1).at_least(&count),
            Spare,
            Scratch.offset(Used + (&index - &skipped) * &stride),
        );
        select(index.is(0) & &is_in_place, Out, other)
    };

    let child = operation(context, Ring { is_sparse: ring.is_sparse, ..Ring::TRANSFORMS }, tags)
        .into_new(Memory::At(row(Term.expr())), OutLen);
    // A signed word has no one copy that serves all primes.
    let (for_all, for_each) = if coefficients == Coefficients::Integers {
        let lift = Formula::Primitive(Primitive::LiftSigned, Vec::new());
        (Formula::Identity, on_lanes(context, lift, &true.expr(), &in_scratch))
    } else {
        let is_copied =
            (reduces(context) | (!is_same_width & !can_merge(context)) | !context.has_roots())
                & (coefficients == Coefficients::Modulus);
        (
            on_lanes(
                context,
                Formula::call(TO_LANES, Tags::VECTOR, &[]),
                &is_copied.named("is_copied"),
                &in_scratch,
            ),
            Formula::Identity,
        )
    };
    let spectrum = Spectrum.offset(Term * context.padded(&context.prepared_size()));
    let bindings = vec![
        (Symbol::Field, Term.under(Operator::PrimeField)),
        (Prime, Term.expr()),
        (Spectrum, spectrum),
    ];
    let products =
        Formula::Over(Coefficients::Prime, bindings, Formula::compose([child, for_each]).into());
    let round = select(has_rounds, Term + 2 - &count, 0);
    let base_change = base_change::call(
        coefficients,
        tags,
        round,
        std::array::from_fn(|index| row(index.expr())),
    );
    let step = Formula::Accumulate(vec![
        products,
        base_change.when(OutLen.above(0) & (Term + 1).at_least(&count)),
    ]);
    Formula::compose([
        step.accumulated_over(Term, 0, Primes, 1),
        for_all,
        Formula::Reserve(Memory::Spare, select(Primes.above(skipped), OutLen, 0)),
        Formula::Reserve(Memory::Scratch, in_scratch),
    ])
}

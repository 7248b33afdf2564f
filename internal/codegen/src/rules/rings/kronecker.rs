//! Kronecker's substitution, for a tiny modulus: `Window -> Unpack ∘ Product ∘ (Pack × Pack)`.
//!
//! The coefficients become the 16-bit digits of natural numbers, whose sums must not reach 2^16. Modulo 2
//! they become single bits, which are multiplied without carries.

use crate::expr::Symbol::{From, LeftLen, Packing, RightLen};
use crate::expr::{Expr, Index};
use crate::formula::{Digit, Formula, Memory, Primitive, Problem, Tags};
use crate::rules::rowwise::operand;
use crate::rules::{Breakdown, Context, Rule, always, long_karatsuba};

pub const RULE: Rule = Rule::new("kronecker", break_down);

/// The coefficients of a linear product from degree `From` on, by words of this sort.
pub const fn problem(digit: Digit) -> Problem {
    Problem::Private(match digit {
        Digit::Limb => "window_by_limbs",
        Digit::Bits => "window_by_bits",
    })
}

fn break_down(_: &Context, wanted: Problem, tags: Tags) -> Breakdown {
    let (digit, per_word) =
        [(Digit::Limb, 4), (Digit::Bits, 64)].into_iter().find(|x| problem(x.0) == wanted)?;
    let [left, right] = [(LeftLen, "left_words"), (RightLen, "right_words")]
        .map(|(len, name)| len.divided_up(per_word).named(name));
    let pack = |words: &Expr| {
        let pack = Formula::Primitive(Primitive::Pack, vec![Packing.expr()]);
        Formula::compose([operand(words), pack.into_new(Memory::Scratch, words)])
    };
    // Unpacking may look one word further.
    let words = &left + &right;
    let product = Formula::call(long_karatsuba::problem(digit), tags, &[]).onto(0, &words);
    let product = Formula::DirectSum(vec![Formula::clear().onto(&words, 1), product]);
    always(Formula::compose([
        Formula::Primitive(Primitive::Unpack, vec![From.expr(), Packing.expr()]),
        operand(&words + 1),
        product.into_new(Memory::Scratch, words + 1),
        Formula::cross(pack(&left), pack(&right)),
    ]))
}

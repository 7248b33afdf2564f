//! The small formulas that work along a row of words, which many rules have a use for.

use crate::codelet::{Access, Buffer, Holding, Op};
use crate::expr::{Expr, Index, Operator};
use crate::formula::{Formula, Gather, Memory, Primitive};
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::spl::{MatrixEntry, Spl, Twiddle};

/// A pass over so many neighbouring words, whose rows are one word apart.
pub(crate) fn along_row(pass: Pass, columns: &Expr) -> Formula {
    Formula::tensor(
        pass,
        &[(Argument::Count, &1), (Argument::Stride, &1), (Argument::Columns, columns)],
    )
}

/// A pass from the operand to the result, which may be the same words and may end anywhere.
pub(crate) fn word_by_word(verb: &'static str, body: Spl, [from, to]: [Holding; 2]) -> Pass {
    let row = |buffer, holding| rows(buffer, holding, Access::Bounded, 1);
    let object = format!("{from:?}_to_{to:?}").to_lowercase();
    let input = row(Buffer::Left, from);
    Pass::new((verb, &object), Sweep::Columns(1), body, &[input], row(Buffer::Out, to))
}

/// Changes how residues are held, and not their values.
pub(crate) fn convert(holdings: [Holding; 2], len: &Expr) -> Formula {
    along_row(word_by_word("convert", Spl::Identity(1), holdings), len)
}

/// [`convert`] in the working vector, for whole vectors. Without a bound to check, it takes half the time.
pub(crate) fn convert_vectors([from, to]: [Holding; 2], len: &Expr) -> Formula {
    let row = |holding| rows(Buffer::Data, holding, Access::Whole, 1);
    let object = format!("{from:?}_to_{to:?}_vectors").to_lowercase();
    along_row(
        Pass::new(("convert", &object), Sweep::Columns(1), Spl::Identity(1), &[row(from)], row(to)),
        len,
    )
}

/// Multiplies residues by a factor, and changes how they are held.
pub(crate) fn scale(holdings: [Holding; 2], factor: Expr, len: &Expr) -> Formula {
    let body = Spl::Diagonal(vec![MatrixEntry::of(Twiddle::Argument(0))]);
    along_row(word_by_word("scale", body, holdings), len).times(factor)
}

/// An operator with an operand and a result, on the first words of the working vector as both.
pub(crate) fn in_place(formula: Formula, len: &Expr) -> Formula {
    Formula::compose([formula.into_new(Memory::InPlace, len), Formula::words(len)])
}

/// So many words at an address, as an operand.
pub(crate) fn words_at(start: impl Index, len: impl Index) -> Formula {
    Formula::compose([Formula::words(len), Formula::Gather(Gather::Ready(start.expr()))])
}

/// The first words of the working vector as an operand, which has no working vector of its own.
pub(crate) fn operand(len: impl Index) -> Formula {
    Formula::Gather(Gather::Operand(len.expr()))
}

/// An operator on two vectors: the present one, and the one that `second` makes of it.
pub(crate) fn with_second(formula: Formula, second: Formula) -> Formula {
    let pair = Formula::cross(Formula::Identity, second);
    Formula::compose([formula, pair, Formula::Gather(Gather::Twice)])
}

/// Copies single words, which are so far apart in the operand and in the result.
pub(crate) fn copy_column(len: impl Index, from: impl Index, to: impl Index) -> Formula {
    Formula::Primitive(Primitive::CopyRows, vec![len.expr(), 1.expr(), from.expr(), to.expr()])
}

/// What a row is multiplied by in a linear combination.
pub(crate) enum Multiple {
    /// 1 or -1, which takes no multiplication.
    Unit(i32),
    /// The constant of this index. The row may hold the digits of any prime.
    Constant(Expr),
}

/// `first + Σ multiple * row + addend`, for `len` words, reduced. Each formula makes a row from the input, and
/// the addend is the constant of the given index. The result may be one of the rows.
pub(crate) fn combine(
    (first, holding): (Formula, Holding),
    terms: Vec<(Formula, Multiple)>,
    addend: Option<Expr>,
    len: &Expr,
) -> Formula {
    let row = |index, holding| rows(Buffer::Row(index), holding, Access::Bounded, 1);
    let (mut inputs, mut factors, mut arguments) =
        (row(0, holding), vec![MatrixEntry::ONE], Vec::new());
    let (mut sources, mut name) = (vec![first], format!("{holding:?}").to_lowercase());
    for (source, multiple) in terms {
        let (holding, factor, word) = match multiple {
            Multiple::Unit(sign) => (
                Holding::Reduced,
                MatrixEntry::integer(sign),
                if sign < 0 { "_minus" } else { "_plus" },
            ),
            Multiple::Constant(index) => {
                arguments.push((Argument::Factor(arguments.len()), index.factor()));
                (Holding::Digit, MatrixEntry::of(Twiddle::Argument(arguments.len() - 1)), "_scaled")
            }
        };
        inputs.extend(row(sources.len(), holding));
        factors.push(factor);
        sources.push(source);
        name += word;
    }
    factors.extend(addend.is_some().then_some(MatrixEntry::ONE));
    let (body, output) =
        (Spl::Matrix(vec![factors]), rows(Buffer::Out, Holding::Reduced, Access::Bounded, 1));
    let mut pass = Pass::new(("combine", &name), Sweep::Columns(1), body, &[inputs], output);
    if let Some(index) = addend {
        (pass.gather[0][sources.len()], pass.object) = (Some(Op::Addend), name + "_biased");
        arguments.push((Argument::Addend, index.under(Operator::Residue)));
    }
    let mut tensor = along_row(pass, len);
    if let Formula::Tensor(tensor) = &mut tensor {
        tensor.arguments.extend(arguments);
    }
    Formula::compose([tensor, Formula::Fan(sources)])
}

/// So many words at an address, as an operand that has no working vector.
pub(crate) fn operand_at(start: impl Index, len: impl Index) -> Formula {
    Formula::compose([operand(len), Formula::Gather(Gather::Ready(start.expr()))])
}

/// A length, rounded up so that what follows starts on a cache line.
pub(crate) fn in_lines(len: impl Index) -> Expr {
    len.rounded_up(modpoly_core::MAX_LANES)
}

//! Formulas in the notation of the operator language, as they run for known sizes.

use super::{Formula, Gather, Problem, Ring, Subproblem, Tags, Work};
use crate::expr::{Expr, Symbol, Tables, Values};
use crate::pass::Argument;
use modpoly_core::Coefficients;
use std::fmt;

impl fmt::Display for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tags = [
            (self.threads, "threads"),
            (self.vector, "vector"),
            (self.unrolled, "unrolled"),
            (self.columns, "columns"),
            (self.exact, "exact"),
        ];
        let names: Vec<_> = tags.iter().filter(|tag| tag.0).map(|tag| tag.1).collect();
        write!(f, "[{}]", names.join(", "))
    }
}

fn name_of(coefficients: Coefficients) -> &'static str {
    match coefficients {
        Coefficients::Prime => "Z/p",
        Coefficients::Modulus => "Z/m",
        Coefficients::Integers => "Z",
        Coefficients::Limbs => "N",
    }
}

impl Problem {
    /// The problem with those of its sizes that are known.
    pub fn show(self, values: &Values) -> String {
        use Symbol::*;
        let of = |work, names: [&'static str; 3]| names[work as usize];
        let (name, sizes): (&str, &[Symbol]) = match self {
            Self::OPERATION | Self::AnyRing => ("Operation", &[]),
            Self::Operation(Ring { coefficients, is_sparse, has_caller_words }) => {
                let polynomial = if is_sparse { " modulo the polynomial" } else { "" };
                let words = if has_caller_words { ", on the caller's words" } else { "" };
                return format!("Operation({}[x]{polynomial}{words})", name_of(coefficients));
            }
            Self::BaseChange(to) => return format!("BaseChange(residues -> {})", name_of(to)),
            Self::Product => ("Product", &[LeftLen, RightLen]),
            Self::Convolution => ("Conv", &[Size, Kept]),
            Self::Terms => ("Terms", &[LeftLen, RightLen]),
            Self::Transform { work, is_truncated: true } => {
                (of(work, ["TFT", "ITFT", "TFT-product"]), &[Size, Kept])
            }
            Self::Transform { work, .. } => (of(work, ["DFT", "IDFT", "DFT-product"]), &[Size]),
            Self::Forest(work) => {
                (of(work, ["Forest", "IForest", "Forest-product"]), &[Size, Kept])
            }
            Self::Tree(work) => (of(work, ["Tree", "ITree", "Tree-product"]), &[Size, Count]),
            Self::OddLevels(work) => (of(work, ["Odd", "IOdd", "Odd-product"]), &[OddSize, Count]),
            Self::Block(work) => (of(work, ["Block", "IBlock", "Block-product"]), &[Size, Count]),
            Self::Edge { .. } => ("Edge", &[Size, Kept]),
            Self::Level { work, is_truncated, .. } => (
                if work == Work::Forward { "Level" } else { "ILevel" },
                if is_truncated { &[Radix, Rows, Columns] } else { &[Radix, Columns] },
            ),
            Self::Private(name) => (name, &[]),
        };
        let known =
            sizes.iter().filter_map(|&size| Some(format!("{} {}", size.name(), values[size]?)));
        match known.collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => name.into(),
            list => format!("{name}({list})"),
        }
    }
}

impl Formula {
    /// The branches that these values take. A sum over a range shows its first term.
    pub fn show(&self, values: &Values, tables: &Tables) -> String {
        self.shown(values, tables).unwrap_or("I".into())
    }

    /// Nothing for an operator that does nothing.
    fn shown(&self, values: &Values, tables: &Tables) -> Option<String> {
        let value = |expr: &Expr| expr.value(values, tables);
        let number = |expr: &Expr| value(expr).map_or("?".into(), |value| value.to_string());
        let shown = |formula: &Self| formula.shown(values, tables);
        let list = |parts: &[Self]| parts.iter().filter_map(shown).collect::<Vec<_>>();
        let sign = if matches!(self, Self::Accumulate(_) | Self::AccumulateOver(..)) {
            "+"
        } else {
            "⊕"
        };
        Some(match self {
            Self::Identity | Self::Roots(_) | Self::Reserve(..) => return None,
            Self::Child => "Child".into(),
            Self::Fan(parts) => {
                Some(list(parts).join(", ")).filter(|x| !x.is_empty()).map(|x| format!("({x})"))?
            }
            Self::Compose(factors) => Some(list(factors).join(" ∘ ")).filter(|x| !x.is_empty())?,
            Self::Cross(pair) if list(&pair[..]).is_empty() => return None,
            Self::Cross(pair) => {
                format!("({} × {})", pair[0].show(values, tables), pair[1].show(values, tables))
            }
            Self::DirectSum(terms) | Self::Accumulate(terms) => match &list(terms)[..] {
                [] => return None,
                [only] => only.clone(),
                several => format!("({})", several.join(&format!(" {sign} "))),
            },
            Self::DirectSumOver(range, term) | Self::AccumulateOver(range, term) => {
                let mut first = values.clone();
                first[range.index] = value(&range.from);
                let count = value(&range.to)?.saturating_sub(first[range.index]?);
                let parallel = if range.is_parallel() { "parallel " } else { "" };
                let sum = if sign == "+" { "Σ" } else { sign };
                let count = count.div_ceil(value(&range.step)?);
                format!("{parallel}{sum}{count} ({})", term.shown(&first, tables)?)
            }
            Self::If(condition, arms) => shown(&arms[1 - value(condition)?])?,
            Self::Case(choice, arms) => {
                shown(&arms.iter().find(|arm| Some(arm.0) == value(choice))?.1)?
            }
            Self::Gather(Gather::Pad(_, len)) => format!("Pad({})", number(len)),
            Self::Gather(Gather::Slice([start, _])) => format!("Slice({}..)", number(start)),
            Self::Gather(_) => return None,
            Self::At(_, inner) | Self::Onto(_, inner) | Self::Into(_, _, inner) => shown(inner)?,
            Self::Rule(_, inner) => shown(inner)?,
            Self::Typed(_, inner) | Self::Over(_, _, inner) => shown(inner)?,
            Self::Store(_, inner) => format!("Scale ∘ {}", shown(inner)?),
            Self::Tensor(tensor) => {
                let size = |name| tensor.arguments.iter().find(|argument| argument.0 == name);
                let identity = |name| size(name).map(|(_, size)| format!("I({})", number(size)));
                let factors = [
                    identity(Argument::Count),
                    Some(tensor.pass.name()),
                    identity(Argument::Columns),
                ];
                format!("({})", factors.into_iter().flatten().collect::<Vec<_>>().join(" ⊗ "))
            }
            Self::Primitive(primitive, _) => format!("{primitive:?}"),
            Self::Call(Subproblem { problem, arguments, .. }) => {
                let mut inner = Values::of(&[]);
                arguments.iter().for_each(|(symbol, expr)| inner[*symbol] = value(expr));
                problem.show(&inner)
            }
        })
    }
}

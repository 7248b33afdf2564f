//! Formulas in the notation of the operator language.

use super::{Factor, Formula, Node, Problem, Tag, Twiddle};
use modpoly_core::Constant;
use std::fmt::{Display, Formatter, Result};

/// Longer lists show their ends only.
const MAX_LISTED: usize = 4;

fn list<T: Display>(items: &[T], separator: &str) -> String {
    if items.len() > MAX_LISTED {
        return format!("{}{separator}...{separator}{}", items[0], items[items.len() - 1]);
    }
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match (self.scale, self.offset) {
            (0, offset) => write!(f, "{offset}"),
            (1, 0) => write!(f, "node"),
            (scale, 0) => write!(f, "{scale} * node"),
            (scale, offset) => write!(f, "{scale} * node + {offset}"),
        }
    }
}

impl Display for Twiddle {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Root { table, index, spread } => {
                write!(
                    f,
                    "{}{}[{index}",
                    if table.inverse { "1/" } else { "" },
                    if table.odd { "t" } else { "w" }
                )?;
                spread.map_or(Ok(()), |shift| write!(f, " + lane / {}", 1 << shift))?;
                write!(f, "]")
            }
            Self::Constant(Constant::Halvings(count)) => write!(f, "2^-{count}"),
            Self::Constant(Constant::Cosine(radix, k)) => write!(f, "cos({k}/{radix})"),
            Self::Constant(Constant::Sine(radix, k)) => write!(f, "sin({k}/{radix})"),
            Self::Argument(index) => write!(f, "f{index}"),
        }
    }
}

impl Display for Factor {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match (self.integer, self.twiddle) {
            (integer, None) => write!(f, "{integer}"),
            (1, Some(twiddle)) => write!(f, "{twiddle}"),
            (-1, Some(twiddle)) => write!(f, "-{twiddle}"),
            (integer, Some(twiddle)) => write!(f, "{integer} {twiddle}"),
        }
    }
}

impl Display for Tag {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Threads => write!(f, "threads"),
            Self::Vector(lanes) => write!(f, "vec({lanes})"),
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Conv { size, lens: [z1, z2], .. } => write!(f, "Conv({size}, {z1}, {z2})"),
            Self::Tft { size, kept, node } => write!(f, "TFT({size}, {kept}; {node})"),
            Self::Itft { size, known, next, node } => {
                write!(f, "ITFT({size}, {known}{}; {node})", if *next { " + 1" } else { "" })
            }
            Self::BlockProduct(node) => write!(f, "P({node})"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Identity(n) => write!(f, "I({n})"),
            Self::Matrix(rows) => {
                write!(
                    f,
                    "[{}]",
                    list(&rows.iter().map(|row| list(row, ", ")).collect::<Vec<_>>(), "; ")
                )
            }
            Self::Diagonal(factors) => write!(f, "diag({})", list(factors, ", ")),
            Self::Stride { size, stride } => write!(f, "L({size}, {stride})"),
            Self::ZeroPad { from, to } => write!(f, "ZP({from}, {to})"),
            Self::Exchange(bit) => write!(f, "X({bit})"),
            Self::Pointwise { degree, wrap } => write!(f, "P(x^{degree} = {wrap})"),
            Self::Dot(n) => write!(f, "Dot({n})"),
            Self::Compose(parts) => {
                write!(f, "{}", parts.iter().map(Self::to_string).collect::<Vec<_>>().join(" ∘ "))
            }
            Self::Cross(pair) => write!(f, "({} × {})", pair[0], pair[1]),
            Self::Tensor { before, kernel, after } => {
                let before = if *before > 1 { format!("I({before}) ⊗ ") } else { String::new() };
                let after = if *after > 1 { format!(" ⊗ I({after})") } else { String::new() };
                match **kernel {
                    Self::Compose(_) => write!(f, "({before}({kernel}){after})"),
                    _ => write!(f, "({before}{kernel}{after})"),
                }
            }
            Self::DirectSum(parts) => write!(f, "({})", list(parts, " ⊕ ")),
            Self::Parallel(inner) => write!(f, "par{inner}"),
            Self::Call { problem, tags, .. } if tags.is_empty() => write!(f, "{problem}"),
            Self::Call { problem, tags, .. } => write!(f, "{problem}[{}]", list(tags, ", ")),
        }
    }
}

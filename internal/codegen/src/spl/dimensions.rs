//! What an operator takes and gives, and the check that its parts fit together.

use super::Spl;
use std::fmt;

/// The length of a vector, and that of a second one or else 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lens(pub usize, pub usize);

impl Lens {
    fn is_single(self) -> bool {
        self.1 == 0
    }
}

impl fmt::Display for Lens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_single() {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{} × {}", self.0, self.1)
        }
    }
}

/// The vectors on either side of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimensions {
    /// What it takes.
    pub from: Lens,
    /// What it gives.
    pub to: Lens,
}

impl fmt::Display for Dimensions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({} -> {})", self.from, self.to)
    }
}

impl Spl {
    /// What it takes and gives.
    pub fn dimensions(&self) -> Dimensions {
        let (from, to) = match *self {
            Self::Identity(size) | Self::Stride { size, .. } => (Lens(size, 0), size),
            Self::Matrix(ref rows) => (Lens(rows[0].len(), 0), rows.len()),
            Self::Diagonal(ref factors) => (Lens(factors.len(), 0), factors.len()),
            Self::Shuffle(_) => (Lens(2, 0), 2),
            Self::Pointwise { degree, .. } => (Lens(degree, degree), degree),
            Self::Dot(terms) => (Lens(terms, terms), 1),
            Self::Toeplitz { factors, count } => (Lens(factors, factors + count), count),
            Self::Compose(ref parts) => {
                let (first, last) = (parts[parts.len() - 1].dimensions(), parts[0].dimensions());
                return Dimensions { from: first.from, to: last.to };
            }
            Self::Cross(ref pair) => {
                let (a, b) = (pair[0].dimensions(), pair[1].dimensions());
                return Dimensions { from: Lens(a.from.0, b.from.0), to: Lens(a.to.0, b.to.0) };
            }
            Self::Tensor { before, ref kernel, after } => {
                let (Dimensions { from, to }, copies) = (kernel.dimensions(), before * after);
                (Lens(copies * from.0, copies * from.1), copies * to.0)
            }
            Self::DirectSum(ref parts) => {
                parts.iter().map(Self::dimensions).fold((Lens(0, 0), 0), |(from, to), part| {
                    (Lens(from.0 + part.from.0, from.1 + part.from.1), to + part.to.0)
                })
            }
            // A problem with a result is a product. The others transform one vector in place.
            Self::Unrolled(ref unrolled) => {
                let second = if unrolled.problem.has_result() { unrolled.width } else { 0 };
                (Lens(unrolled.width, second), unrolled.width)
            }
        };
        Dimensions { from, to: Lens(to, 0) }
    }

    /// The length of its first input.
    pub fn width(&self) -> usize {
        self.dimensions().from.0
    }

    /// Panics unless it takes inputs of at least these lengths, and gives one at least so long.
    #[track_caller]
    pub fn assert_fits(&self, mut inputs: impl Iterator<Item = usize>, output: usize) {
        let given = Lens(inputs.next().unwrap_or(0), inputs.next().unwrap_or(0));
        let own @ Dimensions { from, to } = self.dimensions();
        let fits = given.0 <= from.0 && given.1 <= from.1 && output <= to.0 && to.is_single();
        assert!(fits, "a pass ({given} -> {output}) has the body {own}");
    }

    /// This operator, once its dimensions are found to agree.
    ///
    /// # Panics
    /// If its parts do not fit together.
    #[track_caller]
    pub(super) fn checked(self) -> Self {
        let parts: Vec<_> = self.parts().iter().map(Self::dimensions).collect();
        let (fits, demand) = match &self {
            Self::Matrix(rows) => (
                !rows.is_empty() && rows.iter().all(|row| row.len() == rows[0].len()),
                "a matrix needs rows of one length",
            ),
            Self::Stride { size, stride } => {
                (size.is_multiple_of(*stride), "a stride must divide its size")
            }
            Self::Compose(_) => (
                !parts.is_empty() && parts.windows(2).all(|pair| pair[0].from == pair[1].to),
                "each factor of a composition must take what the next gives",
            ),
            Self::Cross(_) => (
                parts.iter().all(|part| part.from.is_single() && part.to.is_single()),
                "each side of a cross must take one vector to one",
            ),
            _ => (
                parts.iter().all(|part| {
                    part.to.is_single() && part.from.is_single() == parts[0].from.is_single()
                }),
                "operators side by side must take equally many vectors and give one",
            ),
        };
        assert!(fits, "{demand}{}", String::from_iter(parts.iter().map(|part| format!(" {part}"))));
        self
    }
}

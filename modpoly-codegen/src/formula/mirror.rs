//! Derives the inverse of a complete transform from the transform itself.
//!
//! Up to its size, a Fourier matrix is undone by its conjugate transpose. Transposing a product
//! reverses it, so the inverse always walks the same tree as the forward transform, backwards.

use super::{Formula, Problem};

impl Formula {
    /// The conjugate transpose.
    ///
    /// # Panics
    /// If the operator is not linear, or is truncated.
    pub fn mirror(&self) -> Self {
        match self {
            Self::Identity(_) | Self::Exchange(_) => self.clone(),
            Self::Matrix(rows) => {
                let column = |j: usize| rows.iter().map(|row| row[j].conjugate()).collect();
                Self::Matrix((0..rows[0].len()).map(column).collect())
            }
            Self::Diagonal(factors) => {
                Self::Diagonal(factors.iter().map(|f| f.conjugate()).collect())
            }
            &Self::Stride { size, stride } => Self::Stride { size, stride: size / stride },
            &Self::ZeroPad { from, to } => Self::ZeroPad { from: to, to: from },
            Self::Compose(parts) => Self::Compose(parts.iter().rev().map(Self::mirror).collect()),
            Self::DirectSum(parts) => Self::DirectSum(parts.iter().map(Self::mirror).collect()),
            Self::Tensor { before, kernel, after } => {
                Self::tensor(*before, kernel.mirror(), *after)
            }
            Self::Parallel(inner) => Self::Parallel(Box::new(inner.mirror())),
            Self::Call { problem: Problem::Tft { size, kept, node }, tags, width }
                if kept == size =>
            {
                Self::Call {
                    problem: Problem::inverse(*size, *node),
                    tags: tags.clone(),
                    width: *width,
                }
            }
            _ => panic!("{self} has no mirror"),
        }
    }
}

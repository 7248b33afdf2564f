//! The inverse of a complete transform of fixed size, from the transform itself.

use super::{Shuffle, Spl};

impl Spl {
    /// The conjugate transpose, which undoes a Fourier matrix up to its size.
    ///
    /// # Panics
    /// If the operator is not a product of matrices.
    pub fn mirror(&self) -> Self {
        match self {
            Self::Identity(_) | Self::Shuffle(Shuffle::Exchange(_)) => self.clone(),
            Self::Shuffle(Shuffle::Zip) => Self::Shuffle(Shuffle::Unzip),
            Self::Shuffle(Shuffle::Unzip) => Self::Shuffle(Shuffle::Zip),
            Self::Shuffle(Shuffle::ZipPairs) => Self::Shuffle(Shuffle::UnzipPairs),
            Self::Shuffle(Shuffle::UnzipPairs) => Self::Shuffle(Shuffle::ZipPairs),
            Self::Matrix(rows) => {
                let column = |j: usize| rows.iter().map(|row| row[j].conjugate()).collect();
                Self::Matrix((0..rows[0].len()).map(column).collect())
            }
            Self::Diagonal(factors) => {
                Self::Diagonal(factors.iter().map(|f| f.conjugate()).collect())
            }
            &Self::Stride { size, stride } => Self::Stride { size, stride: size / stride },
            Self::Compose(parts) => Self::Compose(parts.iter().rev().map(Self::mirror).collect()),
            Self::DirectSum(parts) => Self::DirectSum(parts.iter().map(Self::mirror).collect()),
            Self::Tensor { before, kernel, after } => {
                Self::tensor(*before, kernel.mirror(), *after)
            }
            _ => panic!("{self:?} has no mirror"),
        }
    }
}

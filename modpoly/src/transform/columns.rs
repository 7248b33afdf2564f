//! The methods for cosets and matrices.

use super::Transformer;
use crate::domain::Request;
use crate::{Error, Kind, Word};
use modpoly_core::Operation;

impl<W: Word> Transformer<W> {
    /// The transform of the coefficients `x[j] * shift^j`: the values on a coset.
    ///
    /// ```
    /// let f = modpoly::moddft!(L = 4, prime = 17, root = 13);
    /// let mut x = [1, 2, 0, 0];
    /// f.forward_coset(&mut x, 3)?;
    /// assert_eq!(x, [7, 11, 12, 8]);
    /// f.inverse_coset(&mut x, 3)?;
    /// assert_eq!(x, [1, 2, 0, 0]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn forward_coset(&self, x: &mut [W], shift: W) -> Result<(), Error> {
        self.vector(x, Operation::Forward, self.unit(shift)?)
    }

    /// Undoes [`forward_coset`](Self::forward_coset).
    pub fn inverse_coset(&self, x: &mut [W], shift: W) -> Result<(), Error> {
        self.vector(x, Operation::Inverse, self.unit(shift)?)
    }

    /// Transforms each column of a row-major matrix of `L` rows.
    ///
    /// ```
    /// let f = modpoly::moddft!(L = 2, prime = 17);
    /// let mut matrix = [5, 1, 0,   3, 1, 2];
    /// f.forward_columns(&mut matrix)?;
    /// assert_eq!(matrix, [8, 2, 2,   2, 0, 15]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn forward_columns(&self, matrix: &mut [W]) -> Result<(), Error> {
        self.columns(matrix, Operation::Forward, 1)
    }

    /// Undoes [`forward_columns`](Self::forward_columns).
    pub fn inverse_columns(&self, matrix: &mut [W]) -> Result<(), Error> {
        self.columns(matrix, Operation::Inverse, 1)
    }

    /// [`forward_coset`](Self::forward_coset) on each column of a row-major matrix of `L` rows.
    pub fn forward_coset_columns(&self, matrix: &mut [W], shift: W) -> Result<(), Error> {
        self.columns(matrix, Operation::Forward, self.unit(shift)?)
    }

    /// Undoes [`forward_coset_columns`](Self::forward_coset_columns).
    pub fn inverse_coset_columns(&self, matrix: &mut [W], shift: W) -> Result<(), Error> {
        self.columns(matrix, Operation::Inverse, self.unit(shift)?)
    }

    /// The low-degree extension of each column, for a cyclic transform.
    ///
    /// `trace` has `n` rows of `width` words, where `n` divides `L`. Row `i` holds the values at
    /// `root^(i L / n)` of polynomials of degree below `n`, whatever the order of this transform.
    /// `out` gets `L` rows: their values at `shift * root^k`, in this transform's order.
    ///
    /// ```
    /// let f = modpoly::moddft!(L = 4, prime = 17, root = 13);
    /// let mut out = [0; 4];
    /// f.extend_columns(&[3, 16], 1, 3, &mut out)?; // 1 + 2x, from its values at 1 and -1
    /// assert_eq!(out, [7, 11, 12, 8]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn extend_columns(
        &self,
        trace: &[W],
        width: usize,
        shift: W,
        out: &mut [W],
    ) -> Result<(), Error> {
        if !trace.len().is_multiple_of(width) {
            return Err(Error::RaggedMatrix { len: trace.len(), side: width });
        }
        // A matrix without columns has any height.
        self.extend(Some(trace), trace.len().checked_div(width).unwrap_or(1), width, shift, out)
    }

    /// [`extend_columns`](Self::extend_columns), where the trace is the first `height` of the matrix's
    /// `L` rows. What the others hold does not matter.
    ///
    /// ```
    /// let mut matrix = [3, 16, 0, 0];
    /// modpoly::moddft!(L = 4, prime = 17, root = 13).extend_columns_in_place(&mut matrix, 2, 3)?;
    /// assert_eq!(matrix, [7, 11, 12, 8]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn extend_columns_in_place(
        &self,
        matrix: &mut [W],
        height: usize,
        shift: W,
    ) -> Result<(), Error> {
        self.extend(None, height, self.width_of(matrix)?, shift, matrix)
    }

    /// A trace must have `height` rows of `width` words.
    fn extend(
        &self,
        trace: Option<&[W]>,
        height: usize,
        width: usize,
        shift: W,
        out: &mut [W],
    ) -> Result<(), Error> {
        let (len, shift) = (self.max_len(), self.unit(shift)?);
        if self.kind() != Kind::Cyclic {
            return Err(Error::WrongKind { kind: self.kind(), expected: "cyclic" });
        }
        if !len.is_multiple_of(height) {
            return Err(Error::TraceHeight { height, len });
        }
        if len.checked_mul(width) != Some(out.len()) {
            return Err(Error::OutputLength {
                len: out.len(),
                expected: len.saturating_mul(width),
            });
        }
        // SAFETY: the kind and the lengths were just checked.
        unsafe { self.run(Request::Extension { trace, height, width, shift }, out) }
    }

    fn width_of(&self, matrix: &[W]) -> Result<usize, Error> {
        let (len, side) = (matrix.len(), self.max_len());
        if len.is_multiple_of(side) {
            Ok(len / side)
        } else {
            Err(Error::RaggedMatrix { len, side })
        }
    }

    fn unit(&self, shift: W) -> Result<u64, Error> {
        let (shift, prime) = (shift.into(), self.transforms.domain.prime);
        Some(shift % prime).filter(|&unit| unit != 0).ok_or(Error::ZeroShift { shift, prime })
    }

    /// The shift is a reduced unit.
    fn columns(&self, matrix: &mut [W], operation: Operation, shift: u64) -> Result<(), Error> {
        let width = self.width_of(matrix)?;
        // SAFETY: the domain is complete, and the matrix has as many rows.
        unsafe { self.run(Request::Columns { operation, width, shift }, matrix) }
    }
}

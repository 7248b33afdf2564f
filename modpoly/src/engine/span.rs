//! Builds the arguments of passes.

use crate::Word;
use crate::lanes::abi::{Buffer, Factor, Span};

// SAFETY: pointers by themselves give no access; whoever runs a pass vouches for the memory.
unsafe impl<W: Word> Sync for Buffer<W> {}
// SAFETY: as for `Buffer`.
unsafe impl<W: Word> Sync for Span<W> {}

impl<W: Word> Buffer<W> {
    pub(crate) const EMPTY: Self = Self { start: core::ptr::null_mut(), len: 0 };

    /// For a pass to read.
    pub(crate) fn of(words: &[W]) -> Self {
        Self { start: words.as_ptr().cast_mut(), len: words.len() }
    }

    /// For a pass to read and write.
    pub(crate) fn of_mut(words: &mut [W]) -> Self {
        Self { start: words.as_mut_ptr(), len: words.len() }
    }

    /// Working values, whose extent the span gives.
    pub(crate) fn at(start: *mut W) -> Self {
        Self { start, len: 0 }
    }

    /// Without the first `count` words, which may be more than it has.
    pub(crate) fn skip(self, count: usize) -> Self {
        Self { start: self.start.wrapping_add(count), len: self.len.saturating_sub(count) }
    }

    /// At most the first `count` words.
    pub(crate) fn take(self, count: usize) -> Self {
        Self { len: self.len.min(count), ..self }
    }
}

impl<W: Word> Span<W> {
    /// All columns of `nodes` nodes whose rows have this length.
    #[inline]
    pub(crate) fn new(data: *mut W, row: usize, node: usize, nodes: usize) -> Self {
        let (none, factors) = (Buffer::EMPTY, [Factor::default(); 2]);
        Self {
            data,
            left: none,
            right: none,
            out: none,
            stride: row,
            columns: row,
            node,
            nodes,
            factors,
            addend: W::default(),
        }
    }

    /// Writing the caller's words, scaled.
    #[inline]
    pub(crate) fn storing(self, out: Buffer<W>, factors: [Factor<W>; 2]) -> Self {
        Self { out, factors, ..self }
    }

    /// With every buffer `count` words further on.
    #[inline]
    pub(crate) fn skip(self, count: usize) -> Self {
        let (left, right, out) =
            (self.left.skip(count), self.right.skip(count), self.out.skip(count));
        Self { data: self.data.wrapping_add(count), left, right, out, ..self }
    }

    /// Only these columns.
    #[inline]
    pub(crate) fn columns(self, range: core::ops::Range<usize>) -> Self {
        Self { columns: range.len(), ..self.skip(range.start) }
    }
}

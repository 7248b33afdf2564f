//! Allocation that fails with an error, and buffers that start on a cache line.

use crate::{Error, Word};
use alloc::alloc::{Layout, alloc_zeroed};
use alloc::vec::Vec;

/// The most words that it takes to reach a cache line.
pub(crate) const LINE_WORDS: usize = 16;
const LINE_BYTES: usize = 64;

fn out_of_memory<T>(len: usize) -> Error {
    Error::OutOfMemory { bytes: (len as u64).saturating_mul(size_of::<T>() as u64) }
}

/// An empty vector with room for `len` values.
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, Error> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(len).map_err(|_| out_of_memory::<T>(len))?;
    Ok(vector)
}

/// `len` zeros. Large vectors come as untouched pages, which cost nothing until they are used.
pub(crate) fn zeros<W: Word>(len: usize) -> Result<Vec<W>, Error> {
    if len == 0 {
        return Ok(Vec::new());
    }
    let layout = Layout::array::<W>(len).map_err(|_| out_of_memory::<W>(len))?;
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) }.cast::<W>();
    if start.is_null() {
        return Err(out_of_memory::<W>(len));
    }
    // SAFETY: the global allocator gave `len` words with this layout, and zero is a word.
    Ok(unsafe { Vec::from_raw_parts(start, len, len) })
}

/// How many words lie between `start` and the next cache line; less than [`LINE_WORDS`].
pub(crate) fn to_line<W>(start: *const W) -> usize {
    start.addr().wrapping_neg() % LINE_BYTES / size_of::<W>()
}

/// Addresses that are nearer than this, within a page, get in each other's way.
const CLEARANCE: usize = 256;
const PAGE_BYTES: usize = 4096;
/// The most words that [`place`] skips: a line, and two steps for each of three neighbours.
pub(crate) const PLACING_WORDS: usize = LINE_WORDS + 3 * 2 * CLEARANCE / size_of::<u32>();

/// The first cache line from `start` whose offset in a page is clear of up to three neighbours'.
///
/// A processor matches loads with earlier stores by that offset alone, and large allocations all
/// start at the same one. A pass between two such buffers stalls on dependencies that are not there.
#[inline]
pub(crate) fn place<W>(start: *mut W, neighbours: &[*const W]) -> *mut W {
    let is_near = |place: *mut W, other: &*const W| {
        place.addr().wrapping_sub(other.addr()).wrapping_add(CLEARANCE) % PAGE_BYTES < 2 * CLEARANCE
    };
    let mut place = start.wrapping_add(to_line(start));
    while neighbours.iter().any(|other| is_near(place, other)) {
        place = place.wrapping_byte_add(CLEARANCE);
    }
    place
}

/// Hints that these words will soon be read. They need not exist.
#[inline]
pub(crate) fn prefetch<W>(start: *const W, len: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    for offset in (0..len * size_of::<W>()).step_by(LINE_BYTES) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.cast::<i8>().wrapping_add(offset)) };
    }
    let _ = (start, len);
}

/// The same memory as 64-bit words, from its first cache line on.
pub(crate) fn as_wide<W: Word>(words: &[W]) -> &[u64] {
    // SAFETY: every bit pattern is a word of either width.
    unsafe { words[to_line(words.as_ptr())..].align_to().1 }
}

/// See [`as_wide`].
pub(crate) fn as_wide_mut<W: Word>(words: &mut [W]) -> &mut [u64] {
    let skipped = to_line(words.as_ptr());
    // SAFETY: every bit pattern is a word of either width.
    unsafe { words[skipped..].align_to_mut().1 }
}

/// Words that start on a cache line, also after a clone.
pub(crate) struct Aligned<W>(Vec<W>);

impl<W: Word> Aligned<W> {
    pub fn zeros(len: usize) -> Result<Self, Error> {
        zeros(len.saturating_add(LINE_WORDS)).map(Self)
    }
}

impl<W> core::ops::Deref for Aligned<W> {
    type Target = [W];

    fn deref(&self) -> &[W] {
        &self.0[to_line(self.0.as_ptr())..][..self.0.len() - LINE_WORDS]
    }
}

impl<W> core::ops::DerefMut for Aligned<W> {
    fn deref_mut(&mut self) -> &mut [W] {
        let (skipped, len) = (to_line(self.0.as_ptr()), self.0.len() - LINE_WORDS);
        &mut self.0[skipped..][..len]
    }
}

impl<W: Word> Clone for Aligned<W> {
    fn clone(&self) -> Self {
        let mut copy = Self(alloc::vec![W::default(); self.0.len()]);
        copy.copy_from_slice(self);
        copy
    }
}

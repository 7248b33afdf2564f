//! Allocation that fails with an error, the memory that holds coefficients, and its alignment.

use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::pages::prefer_huge_pages;
use alloc::alloc::{Layout, alloc, alloc_zeroed};
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use modpoly_core::scratch::{CLEARANCE_BYTES, LINE_BYTES, SMALL_BYTES};

/// The most words that it takes to reach a cache line.
pub(crate) const LINE_WORDS: usize = LINE_BYTES / size_of::<u16>();

fn out_of_memory<T>(len: usize) -> Error {
    Error::OutOfMemory { bytes: (len as u64).saturating_mul(size_of::<T>() as u64) }
}

/// An empty vector with capacity for `len` values.
#[inline]
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, Error> {
    // SAFETY: an empty vector reads none of its memory.
    unsafe { allocated(len, 0, alloc) }
}

/// `len` zeros. Large vectors come as untouched pages, which cost nothing until they are used.
pub(crate) fn zeros<W: Unsigned>(len: usize) -> Result<Vec<W>, Error> {
    // SAFETY: zero is a word.
    unsafe { allocated(len, len, alloc_zeroed) }
}

/// The shortest products would notice the way round through `try_reserve`.
///
/// # Safety
/// `allocate` must be the global allocator's, and give at least `len <= capacity` valid values.
#[inline]
unsafe fn allocated<T>(
    capacity: usize,
    len: usize,
    allocate: unsafe fn(Layout) -> *mut u8,
) -> Result<Vec<T>, Error> {
    let layout = Layout::array::<T>(capacity).map_err(|_| out_of_memory::<T>(capacity))?;
    if layout.size() == 0 {
        return Ok(Vec::new());
    }
    // SAFETY: the layout is not empty, and is that of such a vector; the rest is the caller's promise.
    unsafe {
        let start = allocate(layout).cast::<T>();
        if start.is_null() {
            Err(out_of_memory::<T>(capacity))
        } else {
            Ok(Vec::from_raw_parts(start, len, capacity))
        }
    }
}

/// Memory that the library allocates for coefficients, or for anything computed from them. With
/// the `zeroize` feature it is wiped before it is freed, also on an error or a panic.
///
/// It is never reallocated under that feature, since that would leave a copy behind.
pub struct Storage<T> {
    values: Vec<T>,
    /// No value past this many was ever written, so a wipe leaves those pages untouched.
    written: usize,
}

impl<W: Unsigned> Storage<W> {
    pub fn zeros(len: usize) -> Result<Self, Error> {
        zeros(len).map(Self::from)
    }

    /// Words that are not cleared, which would take a twentieth of a product through several primes.
    ///
    /// # Safety
    /// Nothing may depend on a word until it is written: an untouched page can change between two reads.
    pub unsafe fn arbitrary(len: usize) -> Result<Self, Error> {
        core::cfg_select! {
            all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)) => {
                let mut storage = Self::reserved(len)?;
                // SAFETY: the compiler must assume that this empty block wrote the words, so slices of
                // them are valid. That their values go unused is the caller's promise.
                unsafe {
                    core::arch::asm!("/* {} */", in(reg) storage.as_uninit_ptr(), options(nostack, preserves_flags));
                    storage.set_len(len);
                }
                Ok(storage)
            }
            _ => { Self::zeros(len) }
        }
    }
}

impl<T> Storage<T> {
    /// No values yet, and capacity for so many, most of which are about to be written.
    #[inline]
    pub fn reserved(capacity: usize) -> Result<Self, Error> {
        let mut storage = Self::sparse(capacity)?;
        prefer_huge_pages(storage.values.as_mut_ptr(), capacity);
        Ok(storage)
    }

    /// No values yet, and capacity for so many, of which only the pages in use take memory.
    #[inline]
    pub fn sparse(capacity: usize) -> Result<Self, Error> {
        Ok(Self { values: reserved(capacity)?, written: 0 })
    }

    /// Makes sure of this capacity. Where that takes new memory, the values are lost.
    pub fn reserve(&mut self, capacity: usize) -> Result<(), Error> {
        if self.values.capacity() < capacity {
            *self = Self::reserved(capacity)?;
        }
        Ok(())
    }

    /// The start of the capacity, all of which the caller may write.
    pub fn as_uninit_ptr(&mut self) -> *mut T {
        self.written = self.values.capacity();
        self.values.as_mut_ptr()
    }

    /// # Safety
    /// So many values must have been written through [`Self::as_uninit_ptr`].
    pub unsafe fn set_len(&mut self, len: usize) {
        // SAFETY: the caller's promise.
        unsafe { self.values.set_len(len) }
    }

    /// Appends values, which must fit the capacity.
    #[inline]
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = T>) {
        assert!(values.len() <= self.values.capacity() - self.len());
        self.written = self.written.max(self.len() + values.len());
        self.values.extend(values);
    }

    /// Forgets the values past `len`, and with `zeroize` wipes them.
    pub fn truncate(&mut self, len: usize) {
        self.values.truncate(len);
        let stale = self.written - self.len();
        wipe(&mut self.values.spare_capacity_mut()[..stale]);
        self.written = self.len();
    }

    /// Gives back the capacity past this much. With `zeroize` it is kept, because the allocator may
    /// move the values and free their old place as it is.
    pub fn shrink_to(&mut self, capacity: usize) {
        if !cfg!(feature = "zeroize") {
            self.truncate(self.len());
            self.values.shrink_to(capacity);
        }
    }

    /// The values as a result for the user. With `zeroize`, nothing lies in its spare capacity.
    pub fn into_vec(mut self) -> Vec<T> {
        self.truncate(self.len());
        self.written = 0;
        core::mem::take(&mut self.values)
    }

    /// No values, and the same capacity.
    fn empty_copy(&self) -> Self {
        Self { values: Vec::with_capacity(self.values.capacity()), written: 0 }
    }
}

impl<T> Default for Storage<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

/// The vector's spare capacity must hold nothing secret.
impl<T> From<Vec<T>> for Storage<T> {
    fn from(values: Vec<T>) -> Self {
        Self { written: values.len(), values }
    }
}

impl<T> Deref for Storage<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T> DerefMut for Storage<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

/// A clone has the same capacity, so it can take the same values later without an allocation.
impl<T: Copy> Clone for Storage<T> {
    fn clone(&self) -> Self {
        let mut copy = self.empty_copy();
        copy.extend(self.iter().copied());
        copy
    }
}

impl<T> Drop for Storage<T> {
    #[inline]
    fn drop(&mut self) {
        if cfg!(feature = "zeroize") {
            self.truncate(0);
        }
    }
}

/// With `zeroize`, overwrites the memory with zeros in a way that the compiler cannot leave out.
#[inline]
fn wipe<T>(memory: &mut [MaybeUninit<T>]) {
    #[cfg(feature = "zeroize")]
    {
        use zeroize::Zeroize;
        // `zeroize` goes through uninitialised memory a byte at a time, so this makes words of it.
        let (start, len) = (memory.as_mut_ptr().cast::<u8>(), size_of_val(memory));
        // SAFETY: the bytes are borrowed, and once they are zero they are valid as any integer.
        let (head, words, tail) = unsafe {
            start.write_bytes(0, len);
            core::slice::from_raw_parts_mut(start, len).align_to_mut::<u64>()
        };
        head.iter_mut().zeroize();
        words.iter_mut().zeroize();
        tail.iter_mut().zeroize();
    }
    let _ = memory;
}

/// How many words lie between `start` and the next cache line; less than [`LINE_WORDS`].
pub(crate) fn to_line<W>(start: *const W) -> usize {
    start.addr().wrapping_neg() % LINE_BYTES / size_of::<W>()
}

const PAGE_BYTES: usize = 4096;

/// The first cache line from `start` whose offset in a page is clear of up to three neighbours',
/// unless the vector of so many bytes that goes there is small.
///
/// A processor matches loads with earlier stores by that offset alone, and large allocations all
/// start at the same one. A pass between two such buffers stalls on dependencies that are not there.
#[inline]
pub(crate) fn place(start: *mut (), bytes: usize, neighbours: &[*mut ()]) -> *mut () {
    let is_near = |place: *mut (), other: &*mut ()| {
        place.addr().wrapping_sub(other.addr()).wrapping_add(CLEARANCE_BYTES) % PAGE_BYTES
            < 2 * CLEARANCE_BYTES
    };
    let mut place = start.wrapping_byte_add(to_line(start.cast::<u8>()));
    while bytes > SMALL_BYTES && neighbours.iter().any(|other| is_near(place, other)) {
        place = place.wrapping_byte_add(CLEARANCE_BYTES);
    }
    place
}

/// Copies as many words as both have. Their values must fit.
#[cfg(library)]
#[inline]
pub(crate) fn convert<W: Unsigned, L: Unsigned>(from: &[W], to: &mut [L]) {
    to.iter_mut().zip(from).for_each(|(to, &word)| *to = L::truncate(word.into()));
}

/// [`Storage`] whose words start on a cache line, also after a clone.
pub(crate) struct Aligned<W>(Storage<W>);

impl<W: Unsigned> Aligned<W> {
    /// For a table, which is about to be filled.
    pub fn zeros(len: usize) -> Result<Self, Error> {
        let mut storage = Storage::zeros(len.saturating_add(LINE_WORDS))?;
        prefer_huge_pages(storage.as_mut_ptr(), len);
        Ok(Self(storage))
    }

    /// See [`Storage::sparse`].
    pub fn sparse(capacity: usize) -> Result<Self, Error> {
        Storage::sparse(capacity.saturating_add(LINE_WORDS)).map(Self::on_empty)
    }

    /// The words that are skipped to reach a line are always there.
    fn on_empty(mut storage: Storage<W>) -> Self {
        storage.extend(core::iter::repeat_n(W::default(), LINE_WORDS));
        Self(storage)
    }

    /// Makes it `len` words, within the capacity, for the caller to overwrite. With `zeroize`
    /// nothing of the old words remains; without it they spare the cost of filling.
    pub fn reuse(&mut self, len: usize) {
        self.0.truncate(if cfg!(feature = "zeroize") { 0 } else { len + LINE_WORDS });
        let missing = len + LINE_WORDS - self.0.len();
        self.0.extend(core::iter::repeat_n(W::default(), missing));
    }
}

impl<W> Deref for Aligned<W> {
    type Target = [W];

    fn deref(&self) -> &[W] {
        &self.0[to_line(self.0.as_ptr())..][..self.0.len() - LINE_WORDS]
    }
}

impl<W> DerefMut for Aligned<W> {
    fn deref_mut(&mut self) -> &mut [W] {
        let (skipped, len) = (to_line(self.0.as_ptr()), self.0.len() - LINE_WORDS);
        &mut self.0[skipped..][..len]
    }
}

impl<W: Unsigned> Clone for Aligned<W> {
    fn clone(&self) -> Self {
        let mut copy = Self::on_empty(self.0.empty_copy());
        copy.reuse(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

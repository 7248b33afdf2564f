//! What the operating system is told about working memory.

/// From this size on, an allocation holds a whole huge page wherever it starts.
const LEAST_BYTES: usize = 4 << 20;

/// Asks Linux to back memory with huge pages. That is for memory that is about to be used whole: a large
/// block often comes fresh from the system, and its page faults could take as long as the transforms
/// do. An error from the system costs only that speed.
#[inline]
pub fn prefer_huge_pages<T>(start: *mut T, len: usize) {
    if len >= LEAST_BYTES / size_of::<T>() {
        advise(start.cast(), len * size_of::<T>());
    }
}

#[cold]
fn advise(start: *mut u8, bytes: usize) {
    core::cfg_select! {
        all(feature = "std", target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)) => {
            use core::ffi::{c_int, c_void};

            // `std` links the C library. The `libc` crate would only add to a user's build.
            unsafe extern "C" {
                fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
            }
            const MADV_HUGEPAGE: c_int = 14;
            const HUGE_PAGE_BYTES: usize = 2 << 20;

            // Only whole huge pages, so that the advice stays within the allocation.
            let skipped = start.addr().wrapping_neg() % HUGE_PAGE_BYTES;
            let whole = (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
            // SAFETY: this advice changes neither the contents of any memory nor the access to it.
            unsafe { madvise(start.wrapping_add(skipped).cast(), whole, MADV_HUGEPAGE) };
        }
        _ => {
            let _ = (start, bytes);
        }
    }
}

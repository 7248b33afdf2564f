//! An allocator that puts an inaccessible page against every allocation, so that a kernel faults
//! as soon as it strays. It serves where valgrind cannot: on AVX-512.
//!
//! `MODPOLY_GUARD=after` or `before` says which side; without it, this is the system's allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// The largest page of any target.
const PAGE: usize = 64 << 10;

/// Mappings of one usable page that were freed, each holding the address of the next. Without
/// them, system calls would take most of the time.
static SPARE: Mutex<usize> = Mutex::new(0);

struct Guarded;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded;

/// The usable bytes between the two guards, and the allocation's offset among them.
fn placement(layout: Layout) -> Option<(usize, usize)> {
    /// The first letter of `MODPOLY_GUARD`, or 0 without it; 1 before it has been read.
    static SIDE: AtomicU8 = AtomicU8::new(1);
    if SIDE.load(Relaxed) == 1 {
        // SAFETY: the name is a C string, nothing changes the environment, and a value has a first byte.
        let letter = unsafe { libc::getenv(c"MODPOLY_GUARD".as_ptr()).as_ref() };
        SIDE.store(letter.map_or(0, |&letter| letter as u8), Relaxed);
    }
    let side = Some(SIDE.load(Relaxed)).filter(|&letter| letter != 0)?;
    let usable = layout.size().next_multiple_of(PAGE);
    // Text and other bytes hold no coefficients, and would use up the kernel's mappings.
    (layout.align() >= 2)
        .then(|| (usable, if side == b'a' { usable - layout.pad_to_align().size() } else { 0 }))
}

// SAFETY: each allocation has its own mapping, at an offset that is a multiple of its alignment.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise; the protected range lies within the new mapping.
        unsafe {
            let Some((usable, offset)) = placement(layout) else { return System.alloc(layout) };
            let mut spare = SPARE.lock().unwrap();
            if usable == PAGE && *spare != 0 {
                let page = *spare as *mut usize;
                *spare = page.read();
                return page.cast::<u8>().add(offset);
            }
            let mapping = libc::mmap(
                null_mut(),
                usable + 2 * PAGE,
                libc::PROT_NONE,
                libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
                -1,
                0,
            );
            if mapping == libc::MAP_FAILED
                || libc::mprotect(
                    mapping.byte_add(PAGE),
                    usable,
                    libc::PROT_READ | libc::PROT_WRITE,
                ) != 0
            {
                return null_mut();
            }
            mapping.cast::<u8>().add(PAGE + offset)
        }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: `alloc` placed it in the same way.
        unsafe {
            match placement(layout) {
                Some((PAGE, offset)) => {
                    let page = start.sub(offset).cast::<usize>();
                    let mut spare = SPARE.lock().unwrap();
                    page.write(std::mem::replace(&mut *spare, page as usize));
                }
                Some((usable, offset)) => {
                    _ = libc::munmap(start.sub(PAGE + offset).cast(), usable + 2 * PAGE)
                }
                None => System.dealloc(start, layout),
            }
        }
    }
}

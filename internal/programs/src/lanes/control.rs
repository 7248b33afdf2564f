//! What the generated loops and branches call: arithmetic on indices, and the runtime's services.
//!
//! Each function on indices is defined for all arguments, because generated code may compute a value
//! before the guard that needs it.

pub use super::abi::{Call, Code, Factor, Needs};
pub use super::{moves, permute, words};

use super::abi::{Closure, Convolution, Field, Unsigned};
use core::mem::MaybeUninit;

macro_rules! on_indices {
    ($($(#[$doc:meta])* $name:ident($($argument:ident),*) = $value:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name($($argument: usize),*) -> usize {
            $value
        }
    )*};
}

on_indices! {
    minus(a, b) = a.saturating_sub(b);
    saturating_times(a, b) = a.saturating_mul(b);
    /// The quotient by a power of two.
    over(a, b) = a.wrapping_shr(b.trailing_zeros());
    /// The remainder by a power of two.
    modulo(a, b) = a & b.wrapping_sub(1);
    divided_up(a, b) = a.div_ceil(max(b, 1));
    min(a, b) = if a < b { a } else { b };
    max(a, b) = if a < b { b } else { a };
    log(a) = (a | 1).ilog2() as usize;
    power_of_two(a) = a.next_power_of_two();
    two_to(a) = 1usize.wrapping_shl(a as u32);
    lowest_bit(a) = a & a.wrapping_neg();
}

#[inline(always)]
pub fn lookup(table: &[u32], index: usize) -> usize {
    if index < table.len() { table[index] as usize } else { 0 }
}

/// The address may lie outside its vector, where no word of that is then used.
#[inline(always)]
pub fn offset<W>(start: *mut W, words: usize) -> *mut W {
    start.wrapping_add(words)
}

#[inline(always)]
pub fn exists<W>(start: *mut W) -> bool {
    !start.is_null()
}

/// The same number, which the compiler cannot see through. It then leaves the loop of this index as it
/// is written, and that saves a tenth of the time to compile a pass.
#[inline(always)]
pub fn opaque_index(index: usize) -> usize {
    if cfg!(target_arch = "x86_64") {
        super::scalar::opaque(index as isize) as usize
    } else {
        index
    }
}

#[cold]
pub fn no_rule() -> ! {
    unreachable!("the program was not generated for this call")
}

#[inline(always)]
pub unsafe fn convolve<W>(
    call: &Call<W>,
    operand: *mut W,
    operand_len: usize,
    out: *mut W,
    out_len: usize,
) {
    // SAFETY: a transform without a tree has its product while it runs.
    unsafe { (*call.convolution).call(Convolution { operand, operand_len, out, out_len }) }
}

/// A vector on the stack.
#[repr(C, align(64))]
pub struct Stack<W, const LEN: usize>(MaybeUninit<[W; LEN]>);

impl<W, const LEN: usize> Stack<W, LEN> {
    pub const EMPTY: Self = Self(MaybeUninit::uninit());

    #[inline(always)]
    pub fn start(&mut self) -> *mut W {
        self.0.as_mut_ptr().cast()
    }
}

impl<W: Unsigned> Call<W> {
    #[inline(always)]
    pub unsafe fn field(&self) -> &Field {
        // SAFETY: a call that runs has its field.
        unsafe { &*self.field }
    }

    #[inline(always)]
    pub unsafe fn constant(&self, index: usize) -> Factor {
        // SAFETY: the caller vouches for the index.
        unsafe { (*self.field().constants.wrapping_add(index)).factor }
    }

    #[inline(always)]
    pub unsafe fn factor(&self, index: usize) -> Factor {
        // SAFETY: an operation that asks for factors has them while it runs.
        unsafe { (*self.factors).call(index) }
    }

    #[inline(always)]
    pub unsafe fn pair(&self, index: usize) -> [*mut W; 2] {
        // SAFETY: a sum of products has its spectra while it runs.
        unsafe { (*self.spectra).call(index).0 }
    }

    /// The tasks must work on disjoint memory.
    #[inline]
    pub unsafe fn in_parallel(&self, threads: usize, tasks: usize, task: &dyn Fn(usize)) {
        // SAFETY: the scheduler returns when no task runs any more; the rest is the caller's promise.
        unsafe { (self.scheduler)(threads, tasks, Closure::new(&task)) }
    }
}

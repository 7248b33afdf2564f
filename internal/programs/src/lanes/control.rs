//! What the generated loops and branches call: arithmetic on indices, and the runtime's services.
//!
//! Each function on indices is defined for all arguments, because generated code may compute a value
//! before the guard that needs it.

pub use super::abi::{Call, Code, Factor, Needs};
pub use super::{digits, moves, permute, words};

use super::abi::{Child, Closure, Field, Pair, Unsigned};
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

/// Hides the value of an index from the compiler, which then leaves the loop of this index as it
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

#[inline]
pub unsafe fn run_child<W>(
    call: &Call<W>,
    left: *mut W,
    left_len: usize,
    out: *mut W,
    out_len: usize,
) {
    // SAFETY: a program that has a child is given it, with all that it needs for these lengths.
    unsafe {
        let Child { code, call } = &*call.child;
        (code.run)(&Call { left: left.cast(), left_len, out: out.cast(), out_len, ..*call });
    }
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
    pub unsafe fn residue(&self, index: usize) -> u64 {
        // SAFETY: the caller vouches for the index.
        unsafe { (*self.field().constants.wrapping_add(index)).value }
    }

    #[inline(always)]
    pub unsafe fn pair(&self, index: usize) -> Pair<W> {
        // SAFETY: a sum of products has its pairs while it runs.
        unsafe { (*self.pair).call([index, self.prime]) }
    }

    #[inline(always)]
    pub unsafe fn prime_field(&self, prime: usize) -> *const Field {
        // SAFETY: a multimodular product has its fields while it runs.
        unsafe {
            (*self.fields)
                .with_roots
                .as_ref()
                .map_or_else(|| self.digit_field(prime), |field| field.call(prime))
        }
    }

    #[inline(always)]
    pub unsafe fn digit_field(&self, prime: usize) -> *const Field {
        // SAFETY: as in `prime_field`.
        unsafe { (*self.fields).primes[prime] }
    }

    #[inline(always)]
    pub unsafe fn modulus_field(&self) -> *const Field {
        // SAFETY: as in `prime_field`.
        unsafe { &raw const (*self.fields).modulus }
    }

    /// The primes, which are the radices of the digits.
    #[inline(always)]
    pub unsafe fn radices(&self) -> [u64; 4] {
        // SAFETY: as in `prime_field`.
        unsafe { (*self.fields).primes.map(|field| (*field).modulus) }
    }

    /// The tasks must work on disjoint memory.
    #[inline]
    pub unsafe fn in_parallel(&self, threads: usize, tasks: usize, task: &dyn Fn(usize)) {
        // SAFETY: the scheduler returns when no task runs any more; the rest is the caller's promise.
        unsafe { (self.scheduler)(threads, tasks, Closure::new(&task)) }
    }
}
